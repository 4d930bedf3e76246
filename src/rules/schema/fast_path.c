#include "rules/schema/fast_path.h"

#include "rules/duplicates.h"
#include "rules/syntax/strict_lexer.h"
#include "step/lex/lexer.h"
#include "step/lex/seek.h"

// A type of the schema, with defined types such as IfcLabel resolved to what they stand for.
struct compiled_type {
    enum type_kind kind;
    size_t min, max;
    bool unique;
    bool of_numbers;                    // an aggregate of numbers, with repeats allowed
    const struct compiled_type *member; // of an aggregate
    const bool *targets;                // by keyword: what a reference may lead to; or NULL
    struct names names;                 // an enumeration's items, or a select's typed choices
    VEC(const struct compiled_type *) choices; // in the order of `names`
};

struct compiled_attribute {
    const struct compiled_type *type; // NULL for a derived attribute
    bool optional;
};

// What the records of one keyword must look like.
struct compiled_class {
    const struct compiled_attribute *attributes; // NULL if no such record can pass
    size_t count;
    span keyword;
};

struct fast_path {
    const struct model *model;
    struct compiled_class *classes; // by keyword
};

// Compiling.

struct pending_type {
    type_id id;
    struct compiled_type *type;
};

struct type_compiler {
    const struct schema *schema;
    const struct keywords *keywords;
    struct arena *arena;
    struct hash_table queue_index; // by type
    VEC(struct pending_type) queue;
};

// The result is empty at first: it is queued for compile_type, so that nothing recurses.
static const struct compiled_type *compiled_type_of(struct type_compiler *compiler, type_id id) {
    id = schema_underlying(compiler->schema, id);
    uint32_t fresh = (uint32_t)compiler->queue.count;
    uint32_t index = hash_add(&compiler->queue_index, compiler->arena, id, fresh);
    struct compiled_type *type = index == fresh ? NEW(compiler->arena, struct compiled_type) : NULL;
    if (type)
        PUSH(compiler->arena, &compiler->queue, (struct pending_type){id, type});
    return index < compiler->queue.count ? compiler->queue.at[index].type : NULL;
}

static void add_targets(const struct type_compiler *compiler, bool **targets, class_id cls) {
    size_t count = compiler->keywords->names.texts.count;
    if (!*targets)
        *targets = NEW_ARRAY(compiler->arena, bool, count);
    for (size_t keyword = 0; *targets && keyword < count; keyword++)
        (*targets)[keyword] |=
            schema_is_a(compiler->schema, compiler->keywords->tags[keyword], cls);
}

static void add_typed_choice(struct type_compiler *compiler, struct compiled_type *type,
                             type_id choice) {
    span name = span_of(schema_type(compiler->schema, choice).name);
    char *upper = NEW_ARRAY(compiler->arena, char, name.len);
    for (size_t i = 0; upper && i < name.len; i++)
        upper[i] = ascii_upper(name.at[i]);
    const struct compiled_type *inner = compiled_type_of(compiler, choice);
    if (upper &&
        names_add(&type->names, compiler->arena, (span){upper, name.len}) == type->choices.count)
        PUSH(compiler->arena, &type->choices, inner);
}

static void compile_type(struct type_compiler *compiler, struct pending_type pending) {
    const struct schema *schema = compiler->schema;
    struct type declared = schema_type(schema, pending.id);
    struct compiled_type *type = pending.type;
    bool *targets = NULL;
    *type = (struct compiled_type){declared.kind, declared.min,
                                   declared.max == UNBOUNDED ? SIZE_MAX : declared.max,
                                   declared.unique};
    if (declared.kind >= TYPE_LIST) {
        type->member = compiled_type_of(compiler, declared.of);
        type->of_numbers =
            !declared.unique &&
            schema_type(schema, schema_underlying(schema, declared.of)).kind <= TYPE_NUMBER;
    }
    if (declared.kind == TYPE_ENTITY)
        add_targets(compiler, &targets, declared.cls);
    for (size_t i = 0; declared.kind == TYPE_ENUM && i < declared.count; i++)
        names_add(&type->names, compiler->arena, span_of(schema_item(schema, pending.id, i)));
    for (size_t i = 0; declared.kind == TYPE_SELECT && i < declared.count; i++) {
        type_id choice = schema_choice(schema, pending.id, i);
        if (schema_type(schema, choice).kind == TYPE_ENTITY)
            add_targets(compiler, &targets, schema_type(schema, choice).cls);
        else
            add_typed_choice(compiler, type, choice);
    }
    type->targets = targets;
}

static struct compiled_class compile_class(struct type_compiler *compiler, size_t keyword) {
    class_id cls = compiler->keywords->tags[keyword];
    if (!schema_has(compiler->schema, cls) || schema_is_abstract(compiler->schema, cls))
        return (struct compiled_class){0};
    struct attributes all = schema_attributes(compiler->schema, cls);
    struct compiled_attribute *attributes =
        NEW_ARRAY(compiler->arena, struct compiled_attribute, all.count);
    for (size_t i = 0; attributes && i < all.count; i++)
        if (!all.at[i].derived)
            attributes[i] = (struct compiled_attribute){compiled_type_of(compiler, all.at[i].type),
                                                        all.at[i].optional};
    return (struct compiled_class){attributes, all.count,
                                   compiler->keywords->names.texts.at[keyword]};
}

const struct fast_path *fast_path_new(const struct model *model, struct arena *arena) {
    struct type_compiler compiler = {model->schema, &model->source->keywords, arena};
    size_t count = compiler.keywords->names.texts.count;
    struct fast_path *fast_path = model->schema ? NEW(arena, struct fast_path) : NULL;
    if (!fast_path || !(fast_path->classes = NEW_ARRAY(arena, struct compiled_class, count)))
        return NULL;
    fast_path->model = model;
    for (size_t keyword = 0; keyword < count; keyword++)
        fast_path->classes[keyword] = compile_class(&compiler, keyword);
    for (size_t i = 0; i < compiler.queue.count; i++)
        compile_type(&compiler, compiler.queue.at[i]);
    return failed(arena->diag) ? NULL : fast_path;
}

// Reading. It recurses only as deep as the schema's types nest. Each pass_ function returns the
// place after what it read, or NULL to give up. Few of them need to test for the end of the text:
// the record's semicolon stops every loop but that over a string, and the file's trailer makes it
// safe to read eight bytes further.

struct fast_reader {
    const struct model *model;
    struct arena *scratch;
    const char *end; // where the next record starts
    uint64_t id;     // of the last reference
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
    uint64_t word;
    memcpy(&word, at, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    return word;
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

// Where read_digits cannot be used, it counts as having read none, and a plain loop goes on.
static inline int leading_digits(const char *at, uint64_t *number) {
    return LITTLE_ENDIAN_CPU ? read_digits(at, number) : 0;
}

static inline const char *skip_digits(const char *at) {
    uint64_t unused;
    for (int count = 8; count == 8; at += count)
        count = leading_digits(at, &unused);
    while (!LITTLE_ENDIAN_CPU && ascii_digit(*at))
        at++;
    return at;
}

// One digit or more.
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

HOT const char *pass_reference(struct fast_reader *reader, const struct compiled_type *type,
                               const char *at) {
    enum { SAFE_DIGITS = 19 };
    const char *first = ++at;
    uint64_t id = 0;
    int count = leading_digits(at, &id);
    for (at += count; ascii_digit(*at); at++)
        id = id * 10 + (uint64_t)(*at - '0');
    rec r = at > first && id && at - first <= SAFE_DIGITS ? model_find(reader->model, id) : NO_REC;
    reader->id = id;
    return r != NO_REC && type->targets && type->targets[model_keyword(reader->model, r)] ? at
                                                                                          : NULL;
}

// A list of numbers with no spaces, which is how coordinates and indices are mostly written.
HOT const char *pass_numbers(const struct compiled_type *type, const char *at) {
    size_t count = 0;
    if (*at != '(')
        return NULL;
    do {
        at = pass_number(type->member->kind, at + 1);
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
        return pass_number(type->kind, at);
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

// Reads up to the bracket of `#12=KEYWORD(`.
static inline const char *pass_head(const struct fast_reader *reader, span keyword,
                                    const char *at) {
    if (at[1] == '0' || !(at = pass_digits(at + 1)) || *(at = pass_spaces(at)) != '=')
        return NULL;
    at = pass_spaces(at + 1);
    bool same =
        keyword.len < (size_t)(reader->end - at) && memcmp(at, keyword.at, keyword.len) == 0;
    return same ? pass_spaces(at + keyword.len) : NULL;
}

bool fast_path_passes(const struct fast_path *fast_path, struct arena *scratch, rec r) {
    const struct model *model = fast_path->model;
    if (overlay_edit(&model->overlay, r)) // an edited record's text has no trailer after it
        return false;
    const struct compiled_class *compiled = &fast_path->classes[index_keyword(&model->index, r)];
    const char *at = model->bytes.at + index_offset(&model->index, r);
    struct fast_reader reader = {model, scratch,
                                 model->bytes.at + index_offset(&model->index, (size_t)r + 1)};
    if (!compiled->attributes || !(at = pass_head(&reader, compiled->keyword, at)))
        return false;
    for (size_t i = 0; i < compiled->count; i++) {
        const struct compiled_attribute *attribute = &compiled->attributes[i];
        if (*at != (i ? ',' : '('))
            return false;
        at = pass_spaces(at + 1);
        if (!attribute->type)
            at = *at == '*' ? at + 1 : NULL;
        else
            at = *at == '$' && attribute->optional ? at + 1
                                                   : pass_value(&reader, attribute->type, at);
        if (!at)
            return false;
        at = pass_spaces(at);
    }
    return *at == ')' && *pass_spaces(at + 1) == ';';
}
