// The WHERE rules of defined types, such as that an IfcPositiveLengthMeasure is above 0. They hold
// wherever a value of the type stands: in an attribute, in a list or in a select.
//
// The ranges of numbers are in schema/value_ranges.c, and the fast path tests those too. It gives
// up at a value of any other type with rules, so this file sees only records that did not pass.
#include "rules/catalogue.h"
#include "rules/where/evaluation.h"
#include "schema/value_ranges.h"

enum { ANGLE_PARTS = 4 }; // degrees, minutes, seconds and millionths of a second

// The rules that are not ranges.
static const struct type_row {
    const char *type_name;
    const char *words; // the strings that the type allows

    // For the rules of an angle.
    const char *rule_name, *about;
    size_t part;      // the one that is bounded; or if there are no bounds, how many share a sign
    double low, high; // both inclusive
} rows[] = {
    {"IfcBoxAlignment", "top-left, top-middle, top-right, middle-left, center, middle-right, "
                        "bottom-left, bottom-middle, bottom-right"},
    {"IfcFontStyle", "normal, italic, oblique"},
    {"IfcFontVariant", "normal, small-caps"},
    {"IfcFontWeight", "normal, small-caps, 100, 200, 300, 400, 500, 600, 700, 800, 900"},
    {"IfcTextAlignment", "left, right, center, justify"},
    {"IfcTextDecoration", "none, underline, overline, line-through, blink"},
    {"IfcTextTransformation", "none, capitalize, uppercase, lowercase"},
#define ANGLE(...)                                                                                 \
    { "IfcCompoundPlaneAngleMeasure", NULL, __VA_ARGS__ }
    ANGLE("WR1", "an angle's degrees must be from -360 to 359", 0, -360, 359),
    ANGLE("WR2", "an angle's minutes must be from -60 to 59", 1, -60, 59),
    ANGLE("WR3", "an angle's seconds must be from -60 to 59", 2, -60, 59),
    ANGLE("WR4", "an angle's degrees, minutes and seconds must have one sign", 3),
    ANGLE("MinutesInRange", "an angle's minutes must be from -59 to 59", 1, -59, 59),
    ANGLE("SecondsInRange", "an angle's seconds must be from -59 to 59", 2, -59, 59),
    ANGLE("MicrosecondsInRange", "an angle's millionths must be less than a second", 3, -999999,
          999999),
    ANGLE("ConsistentSign", "all parts of an angle must have one sign", 4),
};

// A rule of the schema, with either the range or the row that implements it.
struct type_rule {
    type_id type;
    const char *name, *about;
    const struct value_range *range;
    const struct type_row *row;
};

struct type_rules {
    VEC(struct type_rule) all;
    size_t first_number;
    // By type: 1 more than the index in `all` of the first rule that holds for its values, or 0.
    VEC(uint8_t) first_of_type;
};

// The name that the official schemas give to a rule of this type and body; or NULL.
static const char *official_name(const char *type_name, uint16_t body) {
    static const enum schema_version official[] = {IFC4, IFC2X3, IFC4X3_ADD2};
    for (size_t i = 0; i < COUNT_OF(official); i++) {
        const struct schema *schema = schema_get(official[i]);
        struct schema_rules own =
            schema_type_rules(schema, schema_find_type(schema, span_of(type_name)));
        EACH (const struct schema_rule, rule, own)
            if (rule->body == body)
                return rule->name;
    }
    return NULL;
}

// Fills in all but `type` and `name`. False if the rule is not evaluated.
static bool implement(struct type_rule *rule, const struct schema *schema, uint16_t body,
                      struct arena *arena) {
    const char *type_name = schema_type(schema, rule->type).name;
    const char *name = official_name(type_name, body);
    if (!name)
        return false;
    if ((rule->range = value_range_of(schema, rule->type))) {
        rule->about =
            arena_format(arena, "an %s must be %s", type_name, rule->range->description).at;
        return true;
    }
    for (const struct type_row *row = rows; row < rows + COUNT_OF(rows); row++) {
        if (strcmp(row->type_name, type_name) != 0 ||
            (row->rule_name && strcmp(row->rule_name, name) != 0))
            continue;
        rule->row = row;
        rule->about =
            row->words ? arena_format(arena, "an %s must be one of: %s", type_name, row->words).at
                       : row->about;
        return true;
    }
    return false;
}

static struct type_rules bind_type_rules(const struct schema *schema, struct arena *arena) {
    struct type_rules rules = {0};
    type_id type;
    for (size_t i = 0; (type = schema_named_type(schema, i)) != NO_TYPE; i++) {
        struct schema_rules own = schema_type_rules(schema, type);
        EACH (const struct schema_rule, declared, own) {
            struct type_rule rule = {type, declared->name};
            if (implement(&rule, schema, declared->body, arena))
                PUSH(arena, &rules.all, rule);
        }
    }
    return rules;
}

void list_type_rules(const struct schema *schema, struct arena *arena, rule_vec *list) {
    struct type_rules rules = bind_type_rules(schema, arena);
    EACH (const struct type_rule, rule, rules.all) {
        const char *name = qualified_name(arena, schema_type(schema, rule->type).name, rule->name);
        PUSH(arena, list, (struct rule){name, SEVERITY_ERROR, rule->about});
    }
}

// Notes the first rule of each named type, be it the type's own or that of one that it stands for.
static void index_by_type(struct type_rules *rules, const struct schema *schema,
                          struct arena *arena) {
    type_id type;
    for (size_t i = 0; (type = schema_named_type(schema, i)) != NO_TYPE; i++) {
        type_id with_rules = schema_type_with_rules(schema, type);
        for (size_t n = rules->all.count; with_rules && n > 0; n--) {
            if (rules->all.at[n - 1].type != with_rules)
                continue;
            while (rules->first_of_type.count <= type)
                if (!PUSH(arena, &rules->first_of_type, 0))
                    return;
            rules->first_of_type.at[type] = (uint8_t)n;
        }
    }
}

const struct type_rules *type_rules_prepare(struct check *check, size_t first_number) {
    struct type_rules *rules = NEW(check->arena, struct type_rules);
    if (!rules)
        return NULL;
    *rules = bind_type_rules(check->model->schema, check->arena);
    rules->first_number = first_number;
    index_by_type(rules, check->model->schema, check->arena);
    for (size_t i = 0; i < rules->all.count && !failed(check->model->diag); i++)
        if (rule_on(check, first_number + i))
            return rules;
    return NULL;
}

static bool angle_fits(const struct type_row *row, value angle) {
    bool positive = false, negative = false;
    struct items parts = value_items(angle);
    value part;
    for (size_t i = 0; i < ANGLE_PARTS && items_next(&parts, &part); i++) {
        double number;
        if (!value_number(part, &number))
            continue;
        if (row->high && i == row->part)
            return number >= row->low && number <= row->high;
        positive |= number > 0 && i < row->part;
        negative |= number < 0 && i < row->part;
    }
    return row->high || !positive || !negative;
}

static bool rule_holds(struct check *check, const struct type_rule *rule, value v) {
    double number;
    if (rule->range)
        return !value_number(v, &number) || value_range_allows(rule->range, number);
    if (!rule->row->words)
        return angle_fits(rule->row, v);
    return value_kind(v) != VALUE_STRING ||
           is_among_words(model_decode(check->model, check->scratch, v), rule->row->words);
}

// The attribute whose value is being checked.
struct typed_site {
    struct check *check;
    const struct type_rules *rules;
    const struct record *record;
    attr_id attr;
    bool member;        // the value is a member of a list, at any depth
    uint64_t *reported; // a bit for each rule, so that a record breaks each only once
};

static void check_rules_of(const struct typed_site *site, size_t first, value v) {
    struct check *check = site->check;
    const struct type_rules *rules = site->rules;
    for (size_t i = first;
         i < rules->all.count && rules->all.at[i].type == rules->all.at[first].type; i++) {
        const struct type_rule *rule = &rules->all.at[i];
        if ((*site->reported & bit_of(i)) || rule_holds(check, rule, v))
            continue;
        *site->reported |= bit_of(i);
        // With the wrong number of attributes, the value may not be of this type at all.
        if (record_has_all_attributes(check->model, site->record))
            REPORT(check, rules->first_number + i,
                   .problem = phrase(check, "%s %s %s", attr_name(site->attr),
                                     site->member ? "holds" : "is", excerpt(check, v)),
                   .expected = rule->about,
                   .cause = CAUSE(check, "%s.%s is no valid %s", class_name(site->record->cls),
                                  attr_name(site->attr),
                                  schema_type(check->model->schema, rule->type).name));
    }
}

// The choice of a select that a typed value names, or NO_TYPE.
static type_id named_choice(const struct schema *schema, type_id select, value v) {
    struct value_word name = value_word(v);
    type_id named = schema_find_type(schema, WORD_SPAN(name));
    size_t count = schema_type(schema, select).count;
    for (size_t i = 0; named && i < count; i++)
        if (schema_choice(schema, select, i) == named)
            return named;
    return NO_TYPE;
}

// This recurses only as deep as the schema's types nest, however deep the file's lists do.
static void check_value(struct typed_site site, type_id id, value v) {
    const struct schema *schema = site.check->model->schema;
    if (id < site.rules->first_of_type.count && site.rules->first_of_type.at[id])
        check_rules_of(&site, site.rules->first_of_type.at[id] - 1U, v);
    enum value_kind kind = value_kind(v);
    if (kind != VALUE_TYPED && kind != VALUE_LIST)
        return;
    id = schema_underlying(schema, id);
    struct type type = schema_type(schema, id);
    type_id choice = type.kind == TYPE_SELECT ? named_choice(schema, id, v) : NO_TYPE;
    if (choice)
        check_value(site, choice, value_unwrap(v));
    site.member = true;
    if (type.kind >= TYPE_LIST && schema_type(schema, type.of).kind != TYPE_ENTITY)
        EACH_ITEM (item, v)
            check_value(site, type.of, item);
}

void check_defined_types(struct check *check, const struct type_rules *rules,
                         const struct record *record) {
    struct attributes all = schema_attributes(check->model->schema, record->cls);
    struct items values = value_items(record->args);
    uint64_t reported = 0;
    value v;
    for (size_t i = 0; i < all.count && items_next(&values, &v); i++)
        if (!all.at[i].derived)
            check_value((struct typed_site){check, rules, record, all.at[i].name, false, &reported},
                        all.at[i].type, v);
}
