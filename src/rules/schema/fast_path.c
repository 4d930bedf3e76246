// Reading recurses only as deep as the schema's types nest. Each pass_ function returns the place
// after what it read, or NULL to give up. Few of them need to test for the end of the text: the
// record's semicolon stops every loop but that over a string, and the file's trailer makes it safe
// to read eight bytes further.
#include "rules/schema/fast_path.h"

#include <math.h>

#include "base/seek.h"
#include "base/threads.h"
#include "rules/duplicates.h"
#include "rules/schema/compiled_types.h"
#include "rules/syntax/strict_lexer.h"
#include "step/lex/lexer.h"

struct fast_path {
    const struct model *model;
    const struct compiled_class *classes; // by keyword
    uint8_t *traits;                      // by record
};

struct fast_reader {
    const struct model *model;
    const uint8_t *traits;
    struct arena *scratch;
    const char *end;                  // where the next record starts
    uint64_t id;                      // of the last reference
    struct fast_attribute *attribute; // the one that is being read
};

static const char *pass_other(struct fast_reader *reader, const struct compiled_type *type,
                              const char *at);

static inline const char *pass_spaces(const char *at) {
    while ((unsigned char)*at <= ' ' && ascii_space(*at))
        at++;
    return at;
}

#define HOT __attribute__((always_inline)) static inline
#define EVERY_BYTE(byte) (UINT64_C(0x0101010101010101) * (byte))

// Eight bytes as a number, with the first byte lowest.
static inline uint64_t word_at(const char *at) {
    return load_word(at, sizeof(uint64_t));
}

// How many of the first bytes are printable ASCII, other than quotes and backslashes. A byte that
// is too high carries into its top bit, and one that is too low borrows from it.
static inline unsigned leading_plain(uint64_t word) {
    uint64_t quotes = (word ^ EVERY_BYTE('\'')) - EVERY_BYTE(1);
    uint64_t backslashes = (word ^ EVERY_BYTE('\\')) - EVERY_BYTE(1);
    uint64_t others =
        (word + EVERY_BYTE(1)) | (word - EVERY_BYTE(' ')) | quotes | backslashes | word;
    others &= EVERY_BYTE(0x80);
    return others ? (unsigned)__builtin_ctzll(others) / 8 : 8;
}

static inline const char *skip_digits(const char *at) {
    uint64_t unused;
    for (size_t count = 8; count == 8; at += count)
        count = read_digits(word_at(at), &unused);
    return at;
}

// One digit or more.
static inline const char *pass_digits(const char *at) {
    return ascii_digit(*at) ? skip_digits(at + 1) : NULL;
}

HOT const char *pass_number_token(enum type_kind kind, const char *at) {
    if (!(at = pass_digits(at + (*at == '-'))))
        return NULL;
    if (*at != '.')
        return kind == TYPE_REAL ? NULL : at;
    at = skip_digits(at + 1);
    if (*at == 'E')
        at = pass_digits(at + 1 + (at[1] == '-' || at[1] == '+'));
    return kind == TYPE_INTEGER ? NULL : at;
}

// What the digits of a valid number tell without converting it. An ordinary number is so far from
// the limits of a double that even the product of two is neither 0 nor infinite.
enum rough_size { SIZE_ZERO, SIZE_ORDINARY, SIZE_EXTREME };

static enum rough_size rough_size_of(span number) {
    enum { ORDINARY_LENGTH = 40 };
    bool nonzero = false;
    size_t at = 0;
    for (; at < number.len && number.at[at] != 'E'; at++)
        nonzero |= number.at[at] > '0';
    if (!nonzero)
        return SIZE_ZERO;
    size_t exponent_digits = 0;
    for (; at < number.len; at++)
        exponent_digits += ascii_digit(number.at[at]);
    return number.len > ORDINARY_LENGTH || exponent_digits > 2 ? SIZE_EXTREME : SIZE_ORDINARY;
}

// Converting is slow, so the digits decide for the commonest: a size above 0, and a ratio of 0.5.
static bool is_in_range(const struct value_range *range, span number) {
    if (range->low == 0 && isinf(range->high) && number.at[0] != '-' &&
        rough_size_of(number) == SIZE_ORDINARY)
        return true;
    if (range->low == 0 && !range->low_excluded && range->high >= 1 && number.at[0] == '0' &&
        number.at[1] == '.' && !memchr(number.at, 'E', number.len))
        return true;
    double converted;
    return value_number(number, &converted) && value_range_allows(range, converted);
}

HOT const char *pass_number(const struct compiled_type *type, const char *at) {
    const char *after = pass_number_token(type->kind, at);
    if (!type->range || !after || (type->is_index && *at > '0'))
        return after;
    return is_in_range(type->range, span_between(at, after)) ? after : NULL;
}

HOT const char *pass_reference(struct fast_reader *reader, const struct compiled_type *type,
                               const char *at) {
    enum { SAFE_DIGITS = 19 };
    const char *first = ++at;
    uint64_t id = 0;
    for (at += read_digits(word_at(at), &id); ascii_digit(*at); at++)
        id = id * 10 + (uint64_t)(*at - '0');
    rec r = at > first && id && at - first <= SAFE_DIGITS ? model_find(reader->model, id) : NO_REC;
    if (r == NO_REC || !type->targets || !type->targets[model_keyword(reader->model, r)])
        return NULL;
    reader->id = id;
    reader->attribute->references++;
    reader->attribute->last = r;
    reader->attribute->traits &= reader->traits[r];
    return at;
}

// A list of numbers with no spaces, which is how coordinates and indices are mostly written.
HOT const char *pass_numbers(const struct compiled_type *type, const char *at) {
    size_t count = 0;
    if (*at != '(')
        return NULL;
    do {
        at = pass_number(type->member, at + 1);
        count++;
    } while (at && *at == ',');
    return at && *at == ')' && count >= type->min && count <= type->max ? at + 1 : NULL;
}

// References and numbers are most of a model, and are read without a call.
HOT const char *pass_value(struct fast_reader *reader, const struct compiled_type *type,
                           const char *at) {
    if (*at == '#')
        return pass_reference(reader, type, at);
    if (type->kind <= TYPE_NUMBER)
        return pass_number(type, at);
    const char *after = type->of_numbers ? pass_numbers(type, at) : NULL;
    return after ? after : pass_other(reader, type, at);
}

// A string with escapes or doubled quotes. It has no more characters than bytes, so an upper bound
// can be checked without decoding. A lower bound cannot, and is left to the full check.
static const char *pass_escaped(struct fast_reader *reader, const struct compiled_type *type,
                                const char *at) {
    const char *after = skip_string(at, reader->end);
    if (!after || type->min || (size_t)(after - at) - 2 > type->max)
        return NULL;
    struct token_errors errors = {0};
    strict_check_string(&errors, reader->scratch, span_between(at, after), false);
    return errors.any ? NULL : after;
}

static const char *pass_string(struct fast_reader *reader, const struct compiled_type *type,
                               const char *at) {
    if (*at != '\'')
        return NULL;
    const char *last = at + 1;
    for (unsigned count = 8; count == 8 && last < reader->end; last += count)
        count = leading_plain(word_at(last));
    if (last >= reader->end || *last != '\'' || last[1] == '\'')
        return pass_escaped(reader, type, at);
    size_t len = (size_t)(last - at) - 1;
    return len >= type->min && len <= type->max ? last + 1 : NULL;
}

static inline span read_name(const char *at) {
    const char *end = at;
    while ((*end >= 'A' && *end <= 'Z') || ascii_digit(*end) || *end == '_')
        end++;
    return span_between(at, end);
}

static const char *pass_item(const struct compiled_type *type, const char *at) {
    if (*at != '.')
        return NULL;
    span item = read_name(at + 1);
    bool known = type->kind == TYPE_ENUM ? names_find(&type->names, item) != NOT_FOUND
                                         : span_is(item, "T") || span_is(item, "F") ||
                                               (type->kind == TYPE_LOGICAL && span_is(item, "U"));
    return known && *span_end(item) == '.' ? span_end(item) + 1 : NULL;
}

static const char *pass_typed(struct fast_reader *reader, const struct compiled_type *type,
                              const char *at) {
    span name = read_name(at);
    uint32_t choice = names_find(&type->names, name);
    if (choice == NOT_FOUND || *span_end(name) != '(')
        return NULL;
    at = pass_value(reader, type->choices.at[choice], pass_spaces(span_end(name) + 1));
    at = at ? pass_spaces(at) : NULL;
    return at && *at == ')' ? at + 1 : NULL;
}

// Rules out repeats in a set of references while it is read. That works if the set is short, or its
// ids rise, as in most. Else `may_repeat` is set, and the set is checked in full.
struct seen_members {
    uint64_t first[16], highest;
    bool may_repeat;
};

static inline void note_member(struct seen_members *members, size_t count, uint64_t id) {
    if (id > members->highest)
        members->highest = id;
    else if (count > COUNT_OF(members->first))
        members->may_repeat = true;
    else
        for (size_t i = 0; i < count; i++)
            members->may_repeat |= members->first[i] == id;
    if (count < COUNT_OF(members->first))
        members->first[count] = id;
}

static const char *pass_list(struct fast_reader *reader, const struct compiled_type *type,
                             const char *at) {
    const char *open = at;
    struct seen_members members;
    members.highest = 0;
    members.may_repeat = false;
    size_t count = 0;
    if (*at != '(')
        return NULL;
    if (*pass_spaces(at + 1) == ')')
        return type->min ? NULL : pass_spaces(at + 1) + 1;
    do {
        at = pass_spaces(at + 1);
        bool reference = *at == '#';
        if (!(at = pass_value(reader, type->member, at)))
            return NULL;
        if (type->unique) // other values all count as id 0, which sets `may_repeat`
            note_member(&members, count, reference ? reader->id : 0);
        count++;
        at = pass_spaces(at);
    } while (*at == ',');
    if (*at++ != ')' || count < type->min || count > type->max)
        return NULL;
    bool repeats = members.may_repeat &&
                   repeated_member(reader->model, reader->scratch, span_between(open, at)).len;
    return repeats ? NULL : at;
}

static const char *pass_other(struct fast_reader *reader, const struct compiled_type *type,
                              const char *at) {
    switch (type->kind) {
    case TYPE_STRING:
        return pass_string(reader, type, at);
    case TYPE_BOOLEAN:
    case TYPE_LOGICAL:
    case TYPE_ENUM:
        return pass_item(type, at);
    case TYPE_SELECT:
        return pass_typed(reader, type, at);
    case TYPE_LIST:
    case TYPE_SET:
    case TYPE_ARRAY:
        return pass_list(reader, type, at);
    default:
        return NULL;
    }
}

// Most keywords have 8 to 32 letters, and a call to memcmp would cost more than comparing them.
static inline bool starts_with(const char *at, span keyword) {
    if (keyword.len < sizeof(uint64_t))
        return memcmp(at, keyword.at, keyword.len) == 0;
    size_t last = keyword.len - sizeof(uint64_t);
    uint64_t differences = word_at(at + last) ^ word_at(keyword.at + last);
    for (size_t i = 0; i < last; i += sizeof(uint64_t))
        differences |= word_at(at + i) ^ word_at(keyword.at + i);
    return !differences;
}

// Reads up to the bracket of `#12=KEYWORD(`.
static inline const char *pass_head(const struct fast_reader *reader, span keyword,
                                    const char *at) {
    if (at[1] == '0' || !(at = pass_digits(at + 1)) || *(at = pass_spaces(at)) != '=')
        return NULL;
    at = pass_spaces(at + 1);
    bool same = keyword.len < (size_t)(reader->end - at) && starts_with(at, keyword);
    return same ? pass_spaces(at + keyword.len) : NULL;
}

static bool pass_record(const struct fast_path *fast_path, struct arena *scratch, rec r,
                        struct fast_attribute *seen) {
    const struct model *model = fast_path->model;
    if (overlay_edit(&model->overlay, r)) // an edited record's text has no trailer after it
        return false;
    const struct compiled_class *compiled = &fast_path->classes[index_keyword(&model->index, r)];
    const char *at = model_source_at(model, r);
    struct fast_reader reader = {model, fast_path->traits, scratch,
                                 model->bytes.at + index_offset(&model->index, (size_t)r + 1)};
    if (!compiled->attributes || compiled->count > MAX_FAST_ATTRIBUTES ||
        !(at = pass_head(&reader, compiled->keyword, at)))
        return false;
    for (size_t i = 0; i < compiled->count; i++) {
        const struct compiled_attribute *attribute = &compiled->attributes[i];
        if (*at != (i ? ',' : '('))
            return false;
        const char *start = at = pass_spaces(at + 1);
        reader.attribute = &seen[i];
        seen[i].references = 0;
        seen[i].traits = UINT8_MAX;
        if (!attribute->type)
            at = *at == '*' ? at + 1 : NULL;
        else
            at = *at == '$' && attribute->optional ? at + 1
                                                   : pass_value(&reader, attribute->type, at);
        if (!at)
            return false;
        seen[i].text = span_between(start, at);
        at = pass_spaces(at);
    }
    return *at == ')' && *pass_spaces(at + 1) == ';';
}

bool fast_path_passes(const struct fast_path *fast_path, struct arena *scratch, rec r,
                      struct fast_record *record) {
    record->at = r;
    record->traits = fast_path->traits[r];
    record->traits_of = fast_path->traits;
    return record->traits || pass_record(fast_path, scratch, r, record->attributes);
}

// Points and directions, which are read first. Each is one list of numbers.

static uint8_t point_traits(value coordinates) {
    const char *end = span_end(coordinates), *comma = seek(coordinates.at, end, ',', ',', ',', ',');
    if (comma == end)
        return 0;
    return seek(comma + 1, end, ',', ',', ',', ',') == end ? TRAIT_2D : TRAIT_3D;
}

static uint8_t direction_traits(value ratios) {
    uint8_t nonzero = 0, trait = TRAIT_X;
    for (span rest = {ratios.at + 1, ratios.len - 2}, ratio; span_split(&rest, ',', &ratio);) {
        enum rough_size size = rough_size_of(ratio);
        if (size == SIZE_EXTREME)
            return 0;
        nonzero |= size == SIZE_ORDINARY ? trait : 0;
        trait = (uint8_t)(trait << 1);
    }
    return nonzero ? nonzero | point_traits(ratios) : 0;
}

static void read_points(void *context, unsigned worker, size_t from, size_t to) {
    (void)worker;
    const struct fast_path *fast_path = context;
    struct arena scratch = {fast_path->model->diag};
    struct fast_attribute seen[MAX_FAST_ATTRIBUTES];
    if (failed(scratch.diag))
        return;
    for (rec r = (rec)from; r < to; r++) {
        class_id cls = model_class(fast_path->model, r);
        if ((cls == IfcCartesianPoint || cls == IfcDirection) &&
            pass_record(fast_path, &scratch, r, seen))
            fast_path->traits[r] =
                cls == IfcDirection ? direction_traits(seen->text) : point_traits(seen->text);
    }
    arena_free(&scratch);
}

const struct fast_path *fast_path_new(const struct model *model, struct arena *arena) {
    struct fast_path *fast_path = model->schema ? NEW(arena, struct fast_path) : NULL;
    if (!fast_path)
        return NULL;
    *fast_path = (struct fast_path){model, compile_classes(model, arena),
                                    NEW_ARRAY(arena, uint8_t, model_size(model))};
    if (!fast_path->classes || !fast_path->traits)
        return NULL;
    parallel_for(model->threads, model->index.count, 16384, read_points, fast_path);
    return fast_path;
}
