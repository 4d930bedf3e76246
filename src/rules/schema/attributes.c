// Checks the values of a record that did not pass the fast path. It reads spelling as leniently as
// the rest of the program does, since bad spelling is for the group `syntax` to report.
#include "base/suggest.h"
#include "base/utf8.h"
#include "rules/duplicates.h"
#include "rules/schema/group.h"

enum { MAX_NAMED = 12 }; // of the items or choices that a message lists

// The attribute whose value is being checked. The check_ functions below return false if they found
// something wrong, so that a list is read only up to its first bad member.
struct value_site {
    struct check *check;
    class_id cls;
    const struct attribute *attribute;
    bool member; // the value is a member of a list, at any depth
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

// "Name is 12"
static const char *problem_text(const struct value_site *site, const char *found) {
    return phrase(site->check, "%s %s %s", attr_name(site->attribute->name),
                  site->member ? "holds" : "is", found);
}

// "it must be a string"
static const char *expected_text(const struct value_site *site, type_id type) {
    return phrase(site->check, "%s must be %s", site->member ? "each member" : "it",
                  describe_type(site, type));
}

// "IfcMaterial.Name is of the wrong type". It names the class that declares the attribute, so that
// the same mistake in all its subclasses is one cause.
static const char *cause_text(const struct value_site *site, const char *problem) {
    const struct schema *schema = site->check->model->schema;
    attr_id name = site->attribute->name;
    class_id cls = site->cls;
    while (wants_detail(site->check, DETAIL_FULL) &&
           schema_position(schema, schema_parent(schema, cls), name) >= 0)
        cls = schema_parent(schema, cls);
    return CAUSE(site->check, "%s.%s %s", class_name(cls), attr_name(name), problem);
}

static const char *value_text(const struct value_site *site, value v) {
    return v.len ? excerpt(site->check, v) : "nothing";
}

// Returns false.
static bool report_wrong_type(const struct value_site *site, size_t rule, value v, type_id type) {
    const struct schema *schema = site->check->model->schema;
    bool lacks_point = value_kind(v) == VALUE_NUMBER &&
                       schema_type(schema, schema_underlying(schema, type)).kind == TYPE_REAL;
    REPORT(site->check, rule, .problem = problem_text(site, value_text(site, v)),
           .expected = expected_text(site, type),
           .cause = lacks_point ? "a real number is written without a point"
                                : cause_text(site, "is of the wrong type"),
           .remedy_for_all = lacks_point ? "write 25. for 25" : NULL);
    return false;
}

static bool allows_class(const struct schema *schema, type_id id, class_id cls) {
    struct type type = schema_type(schema, id);
    for (size_t i = 0; type.kind == TYPE_SELECT && i < type.count; i++)
        if (schema_is_a(schema, cls, schema_type(schema, schema_choice(schema, id, i)).cls))
            return true;
    return schema_is_a(schema, cls, type.cls);
}

// A reference to a record of an unknown class passes, since that record has a finding of its own.
static bool check_reference(const struct value_site *site, type_id type, value v) {
    struct check *check = site->check;
    const struct model *model = check->model;
    rec r = model_resolve(model, v);
    if (r == NO_REC) {
        REPORT(check, RULE_DANGLING,
               .problem = problem_text(
                   site, phrase(check, "%s, which no record has", value_text(site, v))),
               .expected = expected_text(site, type),
               .cause = cause_text(site, "refers to an id that no record has"));
        return false;
    }
    class_id cls = model_class(model, r);
    if (!schema_has(model->schema, cls) || allows_class(model->schema, type, cls))
        return true;
    REPORT(check, RULE_REFERENCE, .problem = problem_text(site, mention(check, r)),
           .expected = expected_text(site, type),
           .cause = cause_text(site, CAUSE(check, "refers to an %s", class_name(cls))),
           .related = RECORDS(r));
    return false;
}

// "did you mean .METRE.?"; or NULL if no item is close.
static const char *suggest_item(struct check *check, type_id enumeration, span item) {
    const struct schema *schema = check->model->schema;
    struct suggestion guess = {item};
    for (size_t i = 0; i < schema_type(schema, enumeration).count; i++)
        suggest(&guess, span_of(schema_item(schema, enumeration, i)));
    return guess.best.len ? phrase(check, "did you mean .%.*s.?", SPAN_ARG(guess.best)) : NULL;
}

static bool check_item(const struct value_site *site, type_id type, value v) {
    struct check *check = site->check;
    struct value_word item = value_word(v);
    if (schema_find_item(check->model->schema, type, WORD_SPAN(item)) >= 0)
        return true;
    REPORT(check, RULE_ENUMERATION, .problem = problem_text(site, value_text(site, v)),
           .expected = expected_text(site, type),
           .remedy = suggest_item(check, type, WORD_SPAN(item)),
           .cause = cause_text(site, CAUSE(check, "is .%s.", item.at)));
    return false;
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
    REPORT(check, RULE_WIDTH,
           .problem = phrase(check, "%s has %sa string of %zu character%s",
                             attr_name(site->attribute->name),
                             site->member ? "among its members " : "", count, plural(count)),
           .expected = phrase(check, "it must have %s", range_text(check->scratch, type)),
           .cause = cause_text(site, "has a string of the wrong length"));
    return false;
}

static bool check_value(struct value_site site, type_id id, value v);

static bool check_list(struct value_site site, struct type type, value list) {
    struct check *check = site.check;
    const char *name = attr_name(site.attribute->name);
    size_t count = value_count(list);
    if (!in_range(type, count)) {
        bool may_be_unset = !count && !site.member && site.attribute->optional;
        REPORT(check, RULE_BOUNDS,
               .problem = phrase(check, "%s %s %zu member%s", name,
                                 site.member ? "holds a list of" : "has", count, plural(count)),
               .expected = phrase(check, "it must have %s%s", range_text(check->scratch, type),
                                  may_be_unset ? ", or be $" : ""),
               .cause = cause_text(&site, count < type.min ? "has too few members"
                                                           : "has too many members"));
        if (rule_on(check, RULE_BOUNDS))
            return false;
    }
    value twice = type.unique ? repeated_member(check->model, check->scratch, list) : NO_VALUE;
    if (twice.len)
        REPORT(check, RULE_REPEAT,
               .problem = phrase(check, "%s holds %s more than once", name, excerpt(check, twice)),
               .expected = "its members must all differ",
               .cause = cause_text(&site, "holds a member twice"),
               .related = RECORDS(model_resolve(check->model, twice)));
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
    struct value_word name = value_word(v);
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

// This recurses only as deep as the schema's types nest, however deep the file's lists do.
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
        REPORT(site.check, RULE_DERIVED, .problem = problem_text(&site, value_text(&site, v)),
               .expected = "it must be *, since this class derives it",
               .cause = cause_text(&site, "is derived, but is not *"));
    else if (!attribute->derived && kind == VALUE_DERIVED)
        REPORT(site.check, RULE_DERIVED, .problem = problem_text(&site, "*, but is not derived"),
               .expected = expected_text(&site, attribute->type),
               .cause = cause_text(&site, "is *, but is not derived"));
    else if (kind == VALUE_NULL && !attribute->optional)
        REPORT(site.check, RULE_REQUIRED, .problem = problem_text(&site, "$, but is not optional"),
               .expected = expected_text(&site, attribute->type),
               .cause = cause_text(&site, "is $, but is not optional"));
    else if (kind != VALUE_NULL && kind != VALUE_DERIVED)
        check_value(site, attribute->type, v);
}

static void report_class(struct check *check, const struct record *record) {
    const struct schema *schema = check->model->schema;
    if (!record->keyword.len) {
        REPORT(check, RULE_CLASS, .problem = "the record is a complex instance",
               .expected = "in IFC each is of one class");
        return;
    }
    struct buf schemas = {check->scratch};
    for (int version = 0; version < SCHEMA_COUNT; version++) {
        const struct schema *other = schema_get((enum schema_version)version);
        if (schema_has(other, record->cls))
            buf_format(&schemas, "%s%s", schemas.count ? ", " : "", schema_name(other));
    }
    if (schemas.count)
        REPORT(check, RULE_CLASS,
               .problem = phrase(check, "%s has no such class", schema_name(schema)),
               .expected = phrase(check, "it belongs to %s", buf_string(&schemas)),
               .cause = "the class belongs to another schema than the file declares",
               .remedy_for_all = "export it again, or correct FILE_SCHEMA in the header");
    else
        REPORT(check, RULE_CLASS, .problem = "no IFC schema has such a class",
               .remedy = phrase(check, "use one of %s", schema_name(schema)),
               .cause = CAUSE(check, "no IFC schema has a class %s",
                              excerpt(check, model_class_name(check->model, record->at))));
}

static void report_count(struct check *check, class_id cls, size_t count) {
    struct attributes all = schema_attributes(check->model->schema, cls);
    struct buf names = {check->scratch};
    EACH (const struct attribute, attribute, all)
        buf_format(&names, "%s%s", names.count ? ", " : " (", attr_name(attribute->name));
    REPORT(
        check, RULE_ATTRIBUTE_COUNT,
        .problem = phrase(check, "the record has %zu attribute%s", count, plural(count)),
        .expected = phrase(check, "in %s it must have %zu%s%s", schema_name(check->model->schema),
                           all.count, buf_string(&names), all.count ? ")" : ""),
        .cause = CAUSE(check, "an %s has %zu attribute%s", class_name(cls), count, plural(count)));
}

void check_attributes(struct check *check, const struct record *record) {
    const struct schema *schema = check->model->schema;
    if (!schema_has(schema, record->cls)) {
        report_class(check, record);
        return;
    }
    if (schema_is_abstract(schema, record->cls))
        REPORT(check, RULE_ABSTRACT,
               .problem = phrase(check, "the class is abstract in %s", schema_name(schema)),
               .remedy = "use one of its subclasses",
               .cause = CAUSE(check, "%s is abstract", class_name(record->cls)));
    struct attributes all = schema_attributes(schema, record->cls);
    size_t count = value_count(record->args);
    // With too few or too many values, we cannot tell which belongs to which attribute.
    if (count != all.count) {
        report_count(check, record->cls, count);
        return;
    }
    struct value_site site = {check, record->cls, all.at};
    EACH_ITEM (v, record->args) {
        check_attribute(site, v);
        site.attribute++;
    }
}
