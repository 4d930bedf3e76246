#include "rules/schema/fast_path.h"

#include "rules/duplicates.h"
#include "rules/syntax/strict_lexer.h"
#include "step/lex/lexer.h"

// A type, with its other names resolved. Forms nest only as deep as the schema's types do.
struct form {
    enum type_kind kind;
    size_t min, max;
    bool unique;
    bool of_numbers;                  // an aggregate of them, which may repeat
    const struct form *member;        // of an aggregate
    const bool *targets;              // by keyword: what a reference may lead to; or NULL
    struct names names;               // an enumeration's items, or a select's typed choices
    VEC(const struct form *) choices; // in the order of `names`
};

struct field {
    const struct form *form; // NULL for a derived attribute
    bool optional;
};

// What the records of one keyword must look like.
struct layout {
    const struct field *fields; // NULL if the screen vouches for none of them
    size_t count;
    span keyword;
};

struct screen {
    const struct model *model;
    struct layout *layouts; // by keyword
};

// Compiling.

struct task {
    type_id type;
    struct form *form;
};

struct compiler {
    const struct schema *schema;
    const struct keywords *keywords;
    struct arena *arena;
    struct hash_table task_of; // by type
    VEC(struct task) tasks;
};

// The form is filled in later.
static const struct form *form_of(struct compiler *compiler, type_id type) {
    type = schema_underlying(compiler->schema, type);
    uint32_t fresh = (uint32_t)compiler->tasks.count;
    uint32_t place = hash_add(&compiler->task_of, compiler->arena, type, fresh);
    struct form *form = place == fresh ? NEW(compiler->arena, struct form) : NULL;
    if (form)
        PUSH(compiler->arena, &compiler->tasks, (struct task){type, form});
    return place < compiler->tasks.count ? compiler->tasks.at[place].form : NULL;
}

static void add_targets(const struct compiler *compiler, bool **targets, class_id cls) {
    size_t count = compiler->keywords->names.texts.count;
    if (!*targets)
        *targets = NEW_ARRAY(compiler->arena, bool, count);
    for (size_t keyword = 0; *targets && keyword < count; keyword++)
        (*targets)[keyword] |=
            schema_is_a(compiler->schema, compiler->keywords->tags[keyword], cls);
}

static void add_typed_choice(struct compiler *compiler, struct form *form, type_id choice) {
    span name = span_of(schema_type(compiler->schema, choice).name);
    char *upper = NEW_ARRAY(compiler->arena, char, name.len);
    for (size_t i = 0; upper && i < name.len; i++)
        upper[i] = ascii_upper(name.at[i]);
    const struct form *inner = form_of(compiler, choice);
    if (upper &&
        names_add(&form->names, compiler->arena, (span){upper, name.len}) == form->choices.count)
        PUSH(compiler->arena, &form->choices, inner);
}

static void fill_form(struct compiler *compiler, struct task task) {
    const struct schema *schema = compiler->schema;
    struct type type = schema_type(schema, task.type);
    struct form *form = task.form;
    bool *targets = NULL;
    *form = (struct form){type.kind, type.min, type.max == UNBOUNDED ? SIZE_MAX : type.max,
                          type.unique};
    if (type.kind >= TYPE_LIST) {
        form->member = form_of(compiler, type.of);
        form->of_numbers =
            !type.unique &&
            schema_type(schema, schema_underlying(schema, type.of)).kind <= TYPE_NUMBER;
    }
    if (type.kind == TYPE_ENTITY)
        add_targets(compiler, &targets, type.cls);
    for (size_t i = 0; type.kind == TYPE_ENUM && i < type.count; i++)
        names_add(&form->names, compiler->arena, span_of(schema_item(schema, task.type, i)));
    for (size_t i = 0; type.kind == TYPE_SELECT && i < type.count; i++) {
        type_id choice = schema_choice(schema, task.type, i);
        if (schema_type(schema, choice).kind == TYPE_ENTITY)
            add_targets(compiler, &targets, schema_type(schema, choice).cls);
        else
            add_typed_choice(compiler, form, choice);
    }
    form->targets = targets;
}

static struct layout layout_of(struct compiler *compiler, size_t keyword) {
    class_id cls = compiler->keywords->tags[keyword];
    if (!schema_has(compiler->schema, cls) || schema_is_abstract(compiler->schema, cls))
        return (struct layout){0};
    struct attributes all = schema_attributes(compiler->schema, cls);
    struct field *fields = NEW_ARRAY(compiler->arena, struct field, all.count);
    for (size_t i = 0; fields && i < all.count; i++)
        if (!all.at[i].derived)
            fields[i] = (struct field){form_of(compiler, all.at[i].type), all.at[i].optional};
    return (struct layout){fields, all.count, compiler->keywords->names.texts.at[keyword]};
}

const struct screen *screen_new(const struct model *model, struct arena *arena) {
    struct compiler compiler = {model->schema, &model->source->keywords, arena};
    size_t count = compiler.keywords->names.texts.count;
    struct screen *screen = model->schema ? NEW(arena, struct screen) : NULL;
    if (!screen || !(screen->layouts = NEW_ARRAY(arena, struct layout, count)))
        return NULL;
    screen->model = model;
    for (size_t keyword = 0; keyword < count; keyword++)
        screen->layouts[keyword] = layout_of(&compiler, keyword);
    for (size_t i = 0; i < compiler.tasks.count; i++)
        fill_form(&compiler, compiler.tasks.at[i]);
    return failed(arena->diag) ? NULL : screen;
}

// Reading, which recurses on forms and not on the text. Each function returns the place after what
// it read, or NULL to give up. The record's semicolon stops every loop but that over a string, and
// the trailer of the file makes it safe to look a word further.

struct reading {
    const struct model *model;
    struct arena *scratch;
    const char *end; // where the next record starts
    uint64_t id;     // of the last reference
};

static const char *pass_other(struct reading *reading, const struct form *form, const char *at);

static inline const char *pass_spaces(const char *at) {
    while ((unsigned char)*at <= ' ' && ascii_space(*at))
        at++;
    return at;
}

#define HOT __attribute__((always_inline)) static inline
#define EVERY_BYTE(byte) (UINT64_C(0x0101010101010101) * (byte))

// Eight bytes, with the first lowest.
static inline uint64_t word_at(const char *at) {
    uint64_t word;
    memcpy(&word, at, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    return word;
}

// How many bytes come before the first whose top bit is set.
static inline unsigned unmarked(uint64_t marks) {
    marks &= EVERY_BYTE(0x80);
    return marks ? (unsigned)__builtin_ctzll(marks) / 8 : 8;
}

// A byte that is too high carries into its top bit, and one that is too low borrows from it.
static inline unsigned leading_digits(uint64_t word) {
    return unmarked((word + EVERY_BYTE(0x7F - '9')) | (word - EVERY_BYTE('0')) | word);
}

// Printable ASCII, but for quotes and backslashes.
static inline unsigned leading_plain(uint64_t word) {
    uint64_t quotes = (word ^ EVERY_BYTE('\'')) - EVERY_BYTE(1);
    uint64_t backslashes = (word ^ EVERY_BYTE('\\')) - EVERY_BYTE(1);
    return unmarked((word + EVERY_BYTE(1)) | (word - EVERY_BYTE(' ')) | quotes | backslashes |
                    word);
}

// The number that the first `count` bytes spell, which are from one to eight digits.
static inline uint64_t digits_value(uint64_t word, unsigned count) {
    word = (word & EVERY_BYTE(0x0F)) << (64 - 8 * count);
    word = (word * 10 + (word >> 8)) & UINT64_C(0x00FF00FF00FF00FF);
    word = (word * 100 + (word >> 16)) & UINT64_C(0x0000FFFF0000FFFF);
    return (word * 10000 + (word >> 32)) & UINT32_MAX;
}

static inline const char *skip_digits(const char *at) {
    for (unsigned count = 8; count == 8; at += count)
        count = leading_digits(word_at(at));
    return at;
}

// There must be one.
static inline const char *pass_digits(const char *at) {
    return ascii_digit(*at) ? skip_digits(at + 1) : NULL;
}

HOT const char *pass_number(enum type_kind kind, const char *at) {
    if (!(at = pass_digits(at + (*at == '-'))))
        return NULL;
    if (*at != '.')
        return kind == TYPE_REAL ? NULL : at;
    at = skip_digits(at + 1);
    if (*at == 'E')
        at = pass_digits(at + 1 + (at[1] == '-' || at[1] == '+'));
    return kind == TYPE_INTEGER ? NULL : at;
}

HOT const char *pass_reference(struct reading *reading, const struct form *form, const char *at) {
    enum { SAFE_DIGITS = 19 };
    const char *first = ++at;
    unsigned count = leading_digits(word_at(at));
    uint64_t id = count ? digits_value(word_at(at), count) : 0;
    for (at += count; ascii_digit(*at); at++)
        id = id * 10 + (uint64_t)(*at - '0');
    rec r = id && at - first <= SAFE_DIGITS ? model_find(reading->model, id) : NO_REC;
    reading->id = id;
    return r != NO_REC && form->targets && form->targets[model_keyword(reading->model, r)] ? at
                                                                                           : NULL;
}

// Coordinates and indices, as they are mostly written: with no spaces.
HOT const char *pass_numbers(const struct form *form, const char *at) {
    size_t count = 0;
    if (*at != '(')
        return NULL;
    do {
        at = pass_number(form->member->kind, at + 1);
        count++;
    } while (at && *at == ',');
    return at && *at == ')' && count >= form->min && count <= form->max ? at + 1 : NULL;
}

// References and numbers are most of a model, and are read without a call.
HOT const char *pass_value(struct reading *reading, const struct form *form, const char *at) {
    if (*at == '#')
        return pass_reference(reading, form, at);
    if (form->kind <= TYPE_NUMBER)
        return pass_number(form->kind, at);
    const char *after = form->of_numbers ? pass_numbers(form, at) : NULL;
    return after ? after : pass_other(reading, form, at);
}

// No escape stands for more characters than it has bytes, so only a lower bound needs decoding.
static const char *pass_escaped(struct reading *reading, const struct form *form, const char *at) {
    const char *after = skip_string(at, reading->end);
    if (!after || form->min || (size_t)(after - at) - 2 > form->max)
        return NULL;
    struct slips slips = {0};
    judge_string(&slips, reading->scratch, span_between(at, after), false);
    return slips.any ? NULL : after;
}

static const char *pass_string(struct reading *reading, const struct form *form, const char *at) {
    if (*at != '\'')
        return NULL;
    const char *last = at + 1;
    for (unsigned count = 8; count == 8 && last < reading->end; last += count)
        count = leading_plain(word_at(last));
    if (last >= reading->end || *last != '\'' || last[1] == '\'')
        return pass_escaped(reading, form, at);
    size_t len = (size_t)(last - at) - 1;
    return len >= form->min && len <= form->max ? last + 1 : NULL;
}

static inline span read_name(const char *at) {
    const char *end = at;
    while ((*end >= 'A' && *end <= 'Z') || ascii_digit(*end) || *end == '_')
        end++;
    return span_between(at, end);
}

static const char *pass_item(const struct form *form, const char *at) {
    if (*at != '.')
        return NULL;
    span item = read_name(at + 1);
    bool known = form->kind == TYPE_ENUM ? names_find(&form->names, item) != NOT_FOUND
                                         : span_is(item, "T") || span_is(item, "F") ||
                                               (form->kind == TYPE_LOGICAL && span_is(item, "U"));
    return known && *span_end(item) == '.' ? span_end(item) + 1 : NULL;
}

static const char *pass_typed(struct reading *reading, const struct form *form, const char *at) {
    span name = read_name(at);
    uint32_t choice = names_find(&form->names, name);
    if (choice == NOT_FOUND || *span_end(name) != '(')
        return NULL;
    at = pass_value(reading, form->choices.at[choice], pass_spaces(span_end(name) + 1));
    at = at ? pass_spaces(at) : NULL;
    return at && *at == ')' ? at + 1 : NULL;
}

// Most sets are short, or in rising order, and so are seen to have no repeat as they are read.
struct members {
    uint64_t first[16], highest;
    bool doubtful;
};

static inline void note_member(struct members *members, size_t count, uint64_t id) {
    if (id > members->highest)
        members->highest = id;
    else if (count > COUNT_OF(members->first))
        members->doubtful = true;
    else
        for (size_t i = 0; i < count; i++)
            members->doubtful |= members->first[i] == id;
    if (count < COUNT_OF(members->first))
        members->first[count] = id;
}

static const char *pass_list(struct reading *reading, const struct form *form, const char *at) {
    const char *open = at;
    struct members members;
    members.highest = 0;
    members.doubtful = false;
    size_t count = 0;
    if (*at != '(')
        return NULL;
    if (*pass_spaces(at + 1) == ')')
        return form->min ? NULL : pass_spaces(at + 1) + 1;
    do {
        at = pass_spaces(at + 1);
        bool reference = *at == '#';
        if (!(at = pass_value(reading, form->member, at)))
            return NULL;
        if (form->unique) // what is no reference counts as 0, and so as a repeat of the like
            note_member(&members, count, reference ? reading->id : 0);
        count++;
        at = pass_spaces(at);
    } while (*at == ',');
    if (*at++ != ')' || count < form->min || count > form->max)
        return NULL;
    bool repeats = members.doubtful &&
                   repeated_member(reading->model, reading->scratch, span_between(open, at)).len;
    return repeats ? NULL : at;
}

static const char *pass_other(struct reading *reading, const struct form *form, const char *at) {
    switch (form->kind) {
    case TYPE_STRING:
        return pass_string(reading, form, at);
    case TYPE_BOOLEAN:
    case TYPE_LOGICAL:
    case TYPE_ENUM:
        return pass_item(form, at);
    case TYPE_SELECT:
        return pass_typed(reading, form, at);
    case TYPE_LIST:
    case TYPE_SET:
    case TYPE_ARRAY:
        return pass_list(reading, form, at);
    default:
        return NULL;
    }
}

// To the bracket of `#12=KEYWORD(`.
static inline const char *pass_head(const struct reading *reading, span keyword, const char *at) {
    if (at[1] == '0' || !(at = pass_digits(at + 1)) || *(at = pass_spaces(at)) != '=')
        return NULL;
    at = pass_spaces(at + 1);
    bool same =
        keyword.len < (size_t)(reading->end - at) && memcmp(at, keyword.at, keyword.len) == 0;
    return same ? pass_spaces(at + keyword.len) : NULL;
}

bool screen_passes(const struct screen *screen, struct arena *scratch, rec r) {
    const struct model *model = screen->model;
    if (overlay_edit(&model->overlay, r)) // no trailer follows its text
        return false;
    const struct layout *layout = &screen->layouts[index_keyword(&model->index, r)];
    const char *at = model->bytes.at + index_offset(&model->index, r);
    struct reading reading = {model, scratch,
                              model->bytes.at + index_offset(&model->index, (size_t)r + 1)};
    if (!layout->fields || !(at = pass_head(&reading, layout->keyword, at)))
        return false;
    for (size_t i = 0; i < layout->count; i++) {
        const struct field *field = &layout->fields[i];
        if (*at != (i ? ',' : '('))
            return false;
        at = pass_spaces(at + 1);
        if (!field->form)
            at = *at == '*' ? at + 1 : NULL;
        else
            at = *at == '$' && field->optional ? at + 1 : pass_value(&reading, field->form, at);
        if (!at)
            return false;
        at = pass_spaces(at);
    }
    return *at == ')' && *pass_spaces(at + 1) == ';';
}
