// The careful reading of a record's values. It is as lenient about spelling as the rest of the
// program, since that is for `syntax` to judge.
#include "base/suggest.h"
#include "base/utf8.h"
#include "rules/duplicates.h"
#include "rules/schema/group.h"

enum { MAX_NAMED = 12 }; // of the items or choices that a message lists

// Where a value stands.
struct value_site {
    struct check *check;
    const struct attribute *attribute;
    bool member; // of a list
};

static const char *const kind_names[] = {
    [TYPE_INTEGER] = "an integer",      [TYPE_REAL] = "a real number, written with a point",
    [TYPE_NUMBER] = "a number",         [TYPE_STRING] = "a string",
    [TYPE_BINARY] = "a binary",         [TYPE_BOOLEAN] = ".T. or .F.",
    [TYPE_LOGICAL] = ".T., .F. or .U.", [TYPE_LIST] = "a list in brackets",
    [TYPE_SET] = "a list in brackets",  [TYPE_ARRAY] = "a list in brackets",
};

static const char *choice_name(const struct schema *schema, type_id select, size_t index) {
    struct type choice = schema_type(schema, schema_choice(schema, select, index));
    return choice.kind == TYPE_ENTITY ? class_name(choice.cls) : choice.name;
}

// What a value of the type looks like, to follow "it must be".
static const char *describe_type(const struct value_site *site, type_id id) {
    const struct schema *schema = site->check->model->schema;
    struct buf text = {site->check->scratch};
    id = schema_underlying(schema, id);
    struct type type = schema_type(schema, id);
    if (type.kind == TYPE_ENTITY) {
        buf_format(&text, "a reference to an %s", class_name(type.cls));
    } else if (type.kind == TYPE_ENUM || type.kind == TYPE_SELECT) {
        bool items = type.kind == TYPE_ENUM;
        size_t named = type.count <= MAX_NAMED ? type.count : 3;
        buf_format(&text, items ? "an item of %s (" : "an %s (", type.name);
        for (size_t i = 0; i < named; i++)
            buf_format(&text, "%s%s", i ? ", " : "",
                       items ? schema_item(schema, id, i) : choice_name(schema, id, i));
        buf_text(&text, named < type.count ? ", ...)" : ")");
    } else {
        return kind_names[type.kind];
    }
    return buf_string(&text);
}

// Reports "Name is VALUE; it must be WHAT", and returns false.
static bool report_value(const struct value_site *site, size_t rule, const char *shown,
                         const char *wanted) {
    report(site->check, rule, "%s %s %s; %s must be %s", attr_name(site->attribute->name),
           site->member ? "holds" : "is", shown, site->member ? "each member" : "it", wanted);
    return false;
}

static const char *value_text(const struct value_site *site, value v) {
    return v.len ? excerpt(site->check, v) : "nothing";
}

static bool report_wrong_type(const struct value_site *site, size_t rule, value v, type_id type) {
    return report_value(site, rule, value_text(site, v), describe_type(site, type));
}

static bool allows_class(const struct schema *schema, type_id id, class_id cls) {
    struct type type = schema_type(schema, id);
    for (size_t i = 0; type.kind == TYPE_SELECT && i < type.count; i++)
        if (schema_is_a(schema, cls, schema_type(schema, schema_choice(schema, id, i)).cls))
            return true;
    return schema_is_a(schema, cls, type.cls);
}

// A record of an unknown class has its own finding, and is not held against those that name it.
static bool check_reference(const struct value_site *site, type_id type, value v) {
    const struct model *model = site->check->model;
    rec r = model_resolve(model, v);
    if (r == NO_REC) {
        span shown =
            arena_format(site->check->scratch, "%s, which no record has", value_text(site, v));
        return report_value(site, RULE_DANGLING, shown.at, describe_type(site, type));
    }
    class_id cls = model_class(model, r);
    return !schema_has(model->schema, cls) || allows_class(model->schema, type, cls) ||
           report_value(site, RULE_REFERENCE, mention(site->check, r), describe_type(site, type));
}

static bool check_item(const struct value_site *site, type_id type, value v) {
    const struct schema *schema = site->check->model->schema;
    struct word item = value_word(v);
    if (schema_find_item(schema, type, WORD_SPAN(item)) >= 0)
        return true;
    struct suggestion guess = {WORD_SPAN(item)};
    for (size_t i = 0; i < schema_type(schema, type).count; i++)
        suggest(&guess, span_of(schema_item(schema, type, i)));
    const char *wanted = describe_type(site, type);
    if (guess.best.len)
        wanted = arena_format(site->check->scratch, "%s; did you mean .%.*s.?", wanted,
                              SPAN_ARG(guess.best))
                     .at;
    return report_value(site, RULE_ENUMERATION, value_text(site, v), wanted);
}

static const char *range_text(struct arena *scratch, struct type type) {
    if (type.min == type.max)
        return arena_format(scratch, "exactly %u", type.min).at;
    if (type.max == UNBOUNDED)
        return arena_format(scratch, "at least %u", type.min).at;
    return type.min ? arena_format(scratch, "%u to %u", type.min, type.max).at
                    : arena_format(scratch, "at most %u", type.max).at;
}

static bool in_range(struct type type, size_t count) {
    return count >= type.min && (type.max == UNBOUNDED || count <= type.max);
}

static bool check_width(const struct value_site *site, struct type type, value v) {
    struct check *check = site->check;
    size_t count = utf8_length(model_decode(check->model, check->scratch, v));
    if (in_range(type, count))
        return true;
    report(check, RULE_WIDTH, "%s has %sa string of %zu character%s; it must have %s",
           attr_name(site->attribute->name), site->member ? "among its members " : "", count,
           plural(count), range_text(check->scratch, type));
    return false;
}

static bool check_value(struct value_site site, type_id id, value v);

static bool check_list(struct value_site site, struct type type, value list) {
    struct check *check = site.check;
    const char *name = attr_name(site.attribute->name);
    size_t count = value_count(list);
    if (!in_range(type, count)) {
        bool may_be_unset = !count && !site.member && site.attribute->optional;
        report(check, RULE_BOUNDS, "%s %s %zu member%s; it must have %s%s", name,
               site.member ? "holds a list of" : "has", count, plural(count),
               range_text(check->scratch, type), may_be_unset ? ", or be $" : "");
        if (rule_on(check, RULE_BOUNDS))
            return false;
    }
    value twice = type.unique ? repeated_member(check->model, check->scratch, list) : NO_VALUE;
    if (twice.len)
        report(check, RULE_REPEAT, "%s holds %s more than once; its members must all differ", name,
               excerpt(check, twice));
    site.member = true;
    EACH_ITEM (item, list)
        if (!check_value(site, type.of, item))
            return false;
    return !twice.len;
}

static bool check_typed_value(struct value_site site, type_id select, value v) {
    const struct schema *schema = site.check->model->schema;
    span rest = v, keyword;
    value inner;
    if (value_kind(v) != VALUE_TYPED || !next_part(&rest, &keyword, &inner))
        return report_wrong_type(&site, RULE_SELECT, v, select);
    struct word name = value_word(v);
    type_id named = schema_find_type(schema, WORD_SPAN(name));
    for (size_t i = 0; named && i < schema_type(schema, select).count; i++)
        if (schema_choice(schema, select, i) == named)
            return check_value(site, named, value_item(inner, 0));
    return report_wrong_type(&site, RULE_SELECT, v, select);
}

static bool is_written_as(enum type_kind kind, value v) {
    static const enum value_kind written[] = {
        [TYPE_INTEGER] = VALUE_NUMBER, [TYPE_REAL] = VALUE_NUMBER,   [TYPE_NUMBER] = VALUE_NUMBER,
        [TYPE_STRING] = VALUE_STRING,  [TYPE_BINARY] = VALUE_BINARY, [TYPE_ENUM] = VALUE_ENUM,
        [TYPE_ENTITY] = VALUE_REF,     [TYPE_LIST] = VALUE_LIST,     [TYPE_SET] = VALUE_LIST,
        [TYPE_ARRAY] = VALUE_LIST,
    };
    if (kind == TYPE_BOOLEAN || kind == TYPE_LOGICAL)
        return value_is(v, "T") || value_is(v, "F") || (kind == TYPE_LOGICAL && value_is(v, "U"));
    if (kind == (value_is_integer(v) ? TYPE_REAL : TYPE_INTEGER))
        return false;
    return kind == TYPE_SELECT || value_kind(v) == written[kind];
}

// This recurses as deep as the schema's types go, whatever the file holds.
static bool check_value(struct value_site site, type_id id, value v) {
    const struct schema *schema = site.check->model->schema;
    id = schema_underlying(schema, id);
    struct type type = schema_type(schema, id);
    if (!is_written_as(type.kind, v))
        return report_wrong_type(&site, RULE_TYPE, v, id);
    if (value_kind(v) == VALUE_REF)
        return check_reference(&site, id, v);
    if (type.kind == TYPE_SELECT)
        return check_typed_value(site, id, v);
    if (type.kind == TYPE_ENUM)
        return check_item(&site, id, v);
    if (type.kind == TYPE_STRING)
        return check_width(&site, type, v);
    return type.kind < TYPE_LIST || check_list(site, type, v);
}

static void check_attribute(struct value_site site, value v) {
    const struct attribute *attribute = site.attribute;
    enum value_kind kind = value_kind(v);
    if (attribute->derived && kind != VALUE_DERIVED)
        report_value(&site, RULE_DERIVED, value_text(&site, v), "*, since this class derives it");
    else if (!attribute->derived && kind == VALUE_DERIVED)
        report_value(&site, RULE_DERIVED, "*, but is not derived",
                     describe_type(&site, attribute->type));
    else if (kind == VALUE_NULL && !attribute->optional)
        report_value(&site, RULE_REQUIRED, "$, but is not optional",
                     describe_type(&site, attribute->type));
    else if (kind != VALUE_NULL && kind != VALUE_DERIVED)
        check_value(site, attribute->type, v);
}

static void report_class(struct check *check, const struct record *record) {
    const struct schema *schema = check->model->schema;
    if (!record->keyword.len) {
        report(check, RULE_CLASS, "the record is a complex instance; in IFC each is of one class");
        return;
    }
    struct buf schemas = {check->scratch};
    for (int version = 0; version < SCHEMA_COUNT; version++) {
        const struct schema *other = schema_get((enum schema_version)version);
        if (schema_has(other, record->cls))
            buf_format(&schemas, "%s%s", schemas.count ? ", " : "", schema_name(other));
    }
    if (schemas.count)
        report(check, RULE_CLASS, "%s has no such class; it belongs to %s", schema_name(schema),
               buf_string(&schemas));
    else
        report(check, RULE_CLASS, "no IFC schema has such a class; use one of %s",
               schema_name(schema));
}

static void report_count(struct check *check, struct attributes all, size_t count) {
    struct buf names = {check->scratch};
    EACH (const struct attribute, attribute, all)
        buf_format(&names, "%s%s", names.count ? ", " : " (", attr_name(attribute->name));
    report(check, RULE_ATTRIBUTE_COUNT,
           "the record has %zu attribute%s; in %s it must have %zu%s%s", count, plural(count),
           schema_name(check->model->schema), all.count, buf_string(&names), all.count ? ")" : "");
}

void check_attributes(struct check *check, const struct record *record) {
    const struct schema *schema = check->model->schema;
    if (!schema_has(schema, record->cls)) {
        report_class(check, record);
        return;
    }
    if (schema_is_abstract(schema, record->cls))
        report(check, RULE_ABSTRACT, "the class is abstract in %s; use one of its subclasses",
               schema_name(schema));
    struct attributes all = schema_attributes(schema, record->cls);
    size_t count = value_count(record->args);
    // With one too few or too many, there is no telling which value is which.
    if (count != all.count) {
        report_count(check, all, count);
        return;
    }
    struct value_site site = {check, all.at};
    EACH_ITEM (v, record->args) {
        check_attribute(site, v);
        site.attribute++;
    }
}
