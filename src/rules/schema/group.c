#include "rules/schema/group.h"

static const struct rule rules[] = {
    [RULE_CLASS] = {"class", SEVERITY_ERROR, "a record is of one class, which the schema has"},
    [RULE_ABSTRACT] = {"abstract", SEVERITY_ERROR, "no record is of an abstract class"},
    [RULE_ATTRIBUTE_COUNT] = {"attribute-count", SEVERITY_ERROR,
                              "a record has one value for each attribute of its class"},
    [RULE_REQUIRED] = {"required", SEVERITY_ERROR, "only an optional attribute is $"},
    [RULE_DERIVED] = {"derived", SEVERITY_ERROR, "derived attributes, and no others, are *"},
    [RULE_TYPE] = {"value-type", SEVERITY_ERROR, "a value is of its attribute's type"},
    [RULE_ENUMERATION] = {"enumeration", SEVERITY_ERROR, "an item is one of its enumeration's"},
    [RULE_SELECT] = {"select", SEVERITY_ERROR, "a value in a select names one of its types"},
    [RULE_BOUNDS] = {"bounds", SEVERITY_ERROR, "a list has as many members as its type allows"},
    [RULE_WIDTH] = {"string-width", SEVERITY_ERROR, "a string is as long as its type allows"},
    [RULE_REPEAT] = {"repeated-member", SEVERITY_ERROR,
                     "a set, or a list of unique values, holds no member twice"},
    [RULE_DANGLING] = {"dangling-reference", SEVERITY_ERROR, "a reference leads to a record"},
    [RULE_REFERENCE] = {"reference-class", SEVERITY_ERROR,
                        "a reference leads to a class that its attribute allows"},
    [RULE_INVERSE] = {"inverse", SEVERITY_ERROR,
                      "as many records refer to a record as its inverse attributes allow"},
};

struct schema_state {
    const struct inverse_counts *inverse_counts; // NULL if its rule is off
    const struct unique_rules *unique_rules;
};

static void prepare(struct check *check, struct classes *wanted) {
    struct schema_state *state = check->state = NEW(check->arena, struct schema_state);
    if (!state)
        return;
    state->unique_rules = unique_rules_prepare(check);
    if (rule_on(check, RULE_INVERSE))
        state->inverse_counts = inverse_counts_build(check);
    memset(wanted->has, !failed(check->model->diag), sizeof wanted->has);
}

static void check_record(struct check *check, const struct record *record) {
    const struct schema_state *state = check->state;
    if (!check->passed_fast_path)
        check_attributes(check, record);
    if (state->inverse_counts)
        check_inverses(check, state->inverse_counts, record);
    check_unique_rules(check, state->unique_rules, record);
}

const struct rule_group_kind schema_group = {
    .name = "schema",
    .about = "every record against the declaration of its class",
    .rules = rules,
    .rule_count = COUNT_OF(rules),
    .uses_fast_path = true,
    .more_rules = list_unique_rules,
    .prepare = prepare,
    .record = check_record,
};
