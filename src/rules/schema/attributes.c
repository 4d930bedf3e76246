// The careful reading of a record's values. It is as lenient about spelling as the rest of the
// program, since that is for `syntax` to judge.
#include "base/suggest.h"
#include "base/utf8.h"
#include "rules/duplicates.h"
#include "rules/schema/group.h"

enum { MOST_NAMED = 12 }; // of the items or choices that a message lists

// Where a value stands.
struct place {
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
static const char *describe(const struct place *place, type_id id) {
    const struct schema *schema = place->check->model->schema;
    struct buf text = {place->check->scratch};
    id = schema_underlying(schema, id);
    struct type type = schema_type(schema, id);
    if (type.kind == TYPE_ENTITY) {
        buf_format(&text, "a reference to an %s", class_name(type.cls));
    } else if (type.kind == TYPE_ENUM || type.kind == TYPE_SELECT) {
        bool items = type.kind == TYPE_ENUM;
        size_t named = type.count <= MOST_NAMED ? type.count : 3;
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
static bool refuse(const struct place *place, size_t rule, const char *shown, const char *wanted) {
    report(place->check, rule, "%s %s %s; %s must be %s", attr_name(place->attribute->name),
           place->member ? "holds" : "is", shown, place->member ? "each member" : "it", wanted);
    return false;
}

static const char *show(const struct place *place, value v) {
    return v.len ? excerpt(place->check, v) : "nothing";
}

static bool mismatch(const struct place *place, size_t rule, value v, type_id type) {
    return refuse(place, rule, show(place, v), describe(place, type));
}

static bool allows_class(const struct schema *schema, type_id id, class_id cls) {
    struct type type = schema_type(schema, id);
    for (size_t i = 0; type.kind == TYPE_SELECT && i < type.count; i++)
        if (schema_is_a(schema, cls, schema_type(schema, schema_choice(schema, id, i)).cls))
            return true;
    return schema_is_a(schema, cls, type.cls);
}

// A record of an unknown class has its own finding, and is not held against those that name it.
static bool judge_reference(const struct place *place, type_id type, value v) {
    const struct model *model = place->check->model;
    rec r = model_resolve(model, v);
    if (r == NO_REC) {
        span shown = arena_format(place->check->scratch, "%s, which no record has", show(place, v));
        return refuse(place, RULE_DANGLING, shown.at, describe(place, type));
    }
    class_id cls = model_class(model, r);
    return !schema_has(model->schema, cls) || allows_class(model->schema, type, cls) ||
           refuse(place, RULE_REFERENCE, mention(place->check, r), describe(place, type));
}

static bool judge_item(const struct place *place, type_id type, value v) {
    const struct schema *schema = place->check->model->schema;
    struct word item = value_word(v);
    if (schema_find_item(schema, type, WORD_SPAN(item)) >= 0)
        return true;
    struct suggestion guess = {WORD_SPAN(item)};
    for (size_t i = 0; i < schema_type(schema, type).count; i++)
        suggest(&guess, span_of(schema_item(schema, type, i)));
    const char *wanted = describe(place, type);
    if (guess.best.len)
        wanted = arena_format(place->check->scratch, "%s; did you mean .%.*s.?", wanted,
                              SPAN_ARG(guess.best))
                     .at;
    return refuse(place, RULE_ENUMERATION, show(place, v), wanted);
}

static const char *range_words(struct arena *scratch, struct type type) {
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

static bool judge_width(const struct place *place, struct type type, value v) {
    struct check *check = place->check;
    size_t count = utf8_length(model_decode(check->model, check->scratch, v));
    if (in_range(type, count))
        return true;
    report(check, RULE_WIDTH, "%s has %sa string of %zu character%s; it must have %s",
           attr_name(place->attribute->name), place->member ? "among its members " : "", count,
           plural(count), range_words(check->scratch, type));
    return false;
}

static bool judge_value(struct place place, type_id id, value v);

static bool judge_list(struct place place, struct type type, value list) {
    struct check *check = place.check;
    const char *name = attr_name(place.attribute->name);
    size_t count = value_count(list);
    if (!in_range(type, count)) {
        bool may_go = !count && !place.member && place.attribute->optional;
        report(check, RULE_BOUNDS, "%s %s %zu member%s; it must have %s%s", name,
               place.member ? "holds a list of" : "has", count, plural(count),
               range_words(check->scratch, type), may_go ? ", or be $" : "");
        if (rule_on(check, RULE_BOUNDS))
            return false;
    }
    value twice = type.unique ? repeated_member(check->model, check->scratch, list) : NO_VALUE;
    if (twice.len)
        report(check, RULE_REPEAT, "%s holds %s more than once; its members must all differ", name,
               excerpt(check, twice));
    place.member = true;
    EACH_ITEM (item, list)
        if (!judge_value(place, type.of, item))
            return false;
    return !twice.len;
}

static bool judge_choice(struct place place, type_id select, value v) {
    const struct schema *schema = place.check->model->schema;
    span rest = v, keyword;
    value inner;
    if (value_kind(v) != VALUE_TYPED || !next_part(&rest, &keyword, &inner))
        return mismatch(&place, RULE_SELECT, v, select);
    struct word name = value_word(v);
    type_id named = schema_find_type(schema, WORD_SPAN(name));
    for (size_t i = 0; named && i < schema_type(schema, select).count; i++)
        if (schema_choice(schema, select, i) == named)
            return judge_value(place, named, value_item(inner, 0));
    return mismatch(&place, RULE_SELECT, v, select);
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
static bool judge_value(struct place place, type_id id, value v) {
    const struct schema *schema = place.check->model->schema;
    id = schema_underlying(schema, id);
    struct type type = schema_type(schema, id);
    if (!is_written_as(type.kind, v))
        return mismatch(&place, RULE_TYPE, v, id);
    if (value_kind(v) == VALUE_REF)
        return judge_reference(&place, id, v);
    if (type.kind == TYPE_SELECT)
        return judge_choice(place, id, v);
    if (type.kind == TYPE_ENUM)
        return judge_item(&place, id, v);
    if (type.kind == TYPE_STRING)
        return judge_width(&place, type, v);
    return type.kind < TYPE_LIST || judge_list(place, type, v);
}

static void judge_attribute(struct place place, value v) {
    const struct attribute *attribute = place.attribute;
    enum value_kind kind = value_kind(v);
    if (attribute->derived && kind != VALUE_DERIVED)
        refuse(&place, RULE_DERIVED, show(&place, v), "*, since this class derives it");
    else if (!attribute->derived && kind == VALUE_DERIVED)
        refuse(&place, RULE_DERIVED, "*, but is not derived", describe(&place, attribute->type));
    else if (kind == VALUE_NULL && !attribute->optional)
        refuse(&place, RULE_REQUIRED, "$, but is not optional", describe(&place, attribute->type));
    else if (kind != VALUE_NULL && kind != VALUE_DERIVED)
        judge_value(place, attribute->type, v);
}

static void report_class(struct check *check, const struct record *record) {
    const struct schema *schema = check->model->schema;
    if (!record->keyword.len) {
        report(check, RULE_CLASS, "the record is a complex instance; in IFC each is of one class");
        return;
    }
    struct buf homes = {check->scratch};
    for (int version = 0; version < SCHEMA_COUNT; version++) {
        const struct schema *other = schema_get((enum schema_version)version);
        if (schema_has(other, record->cls))
            buf_format(&homes, "%s%s", homes.count ? ", " : "", schema_name(other));
    }
    if (homes.count)
        report(check, RULE_CLASS, "%s has no such class; it belongs to %s", schema_name(schema),
               buf_string(&homes));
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

void judge_values(struct check *check, const struct record *record) {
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
    struct place place = {check, all.at};
    EACH_ITEM (v, record->args) {
        judge_attribute(place, v);
        place.attribute++;
    }
}
