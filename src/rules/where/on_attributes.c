// The shapes of rule that read a record's own values.
#include <stdlib.h>

#include "model/decoded_value.h"
#include "rules/duplicates.h"
#include "rules/message_text.h"
#include "rules/where/group.h"

static value nth(const struct trial *trial, size_t n) {
    return trial_attr(trial, trial->clause->attrs[n]);
}

static const char *nth_name(const struct trial *trial, size_t n) {
    return attr_name(trial->clause->attrs[n]);
}

static void offer_text(struct trial *trial, attr_id attr) {
    struct check *check = trial->check;
    if (model_is_a(check->model, trial->record->at, IfcRoot))
        trial->remedy = set_command(check, trial->record->at,
                                    arena_format(check->scratch, "%s=TEXT", attr_name(attr)).at);
}

// The rule asks only that the label exists, so an empty one will do.
bool has_label(struct trial *trial) {
    const struct schema_rule *rule = trial->rule;
    if (!value_is(trial_attr(trial, rule->enumeration), "USERDEFINED") ||
        value_is_set(trial_attr(trial, rule->label)))
        return true;
    const struct schema *schema = trial->check->model->schema;
    if (rule->enumeration == A_PredefinedType &&
        rule->label == schema_label(schema, trial->record->cls))
        trial->remedy = "`ifcsift fix`";
    else
        offer_text(trial, rule->label);
    return BROKEN(trial, "%s is USERDEFINED, so %s must say what this is",
                  attr_name(rule->enumeration), attr_name(rule->label));
}

bool is_set(struct trial *trial) {
    if (value_is_set(nth(trial, 0)))
        return true;
    if (trial->clause->attrs[0] == A_Name)
        offer_text(trial, A_Name);
    return BROKEN(trial, "%s is unset", nth_name(trial, 0));
}

static bool needs(struct trial *trial, size_t one, size_t other) {
    return !value_is_set(nth(trial, one)) || value_is_set(nth(trial, other)) ||
           BROKEN(trial, "%s is set, but %s is not", nth_name(trial, one), nth_name(trial, other));
}

bool first_needs_second(struct trial *trial) {
    return needs(trial, 0, 1);
}

bool set_together(struct trial *trial) {
    return needs(trial, 0, 1) && needs(trial, 1, 0);
}

static bool types_differ(value a, value b) {
    struct word x = value_word(a), y = value_word(b);
    return x.len && y.len && !span_equal(WORD_SPAN(x), WORD_SPAN(y));
}

bool same_type(struct trial *trial) {
    value a = nth(trial, 0), b = nth(trial, 1);
    return !types_differ(a, b) ||
           BROKEN(trial, "%s is %s, but %s is %s", nth_name(trial, 0), excerpt(trial->check, a),
                  nth_name(trial, 1), excerpt(trial->check, b));
}

bool one_type(struct trial *trial) {
    value list = nth(trial, 0), first = value_item(list, 0);
    EACH_ITEM (item, list)
        if (types_differ(first, item))
            return BROKEN(trial, "%s holds both %s and %s", nth_name(trial, 0),
                          excerpt(trial->check, first), excerpt(trial->check, item));
    return true;
}

bool same_length(struct trial *trial) {
    value a = nth(trial, 0), b = nth(trial, 1);
    return !value_is_set(a) || !value_is_set(b) || value_count(a) == value_count(b) ||
           BROKEN(trial, "%s has %zu, and %s has %zu", nth_name(trial, 0), value_count(a),
                  nth_name(trial, 1), value_count(b));
}

static bool is_outside(const struct clause *clause, value v) {
    double number;
    return value_number(v, &number) &&
           (number < clause->min || (clause->max && number > clause->max));
}

bool within(struct trial *trial) {
    value v = nth(trial, 0);
    EACH_ITEM (item, v)
        if (is_outside(trial->clause, item))
            return BROKEN(trial, "%s holds %s", nth_name(trial, 0), excerpt(trial->check, item));
    return !is_outside(trial->clause, v) ||
           BROKEN(trial, "%s is %s", nth_name(trial, 0), excerpt(trial->check, v));
}

bool is_no_item(struct trial *trial) {
    const struct clause *clause = trial->clause;
    for (size_t n = 0; n < COUNT_OF(clause->attrs) && clause->attrs[n]; n++)
        for (size_t i = 0; i < COUNT_OF(clause->items) && clause->items[i]; i++)
            if (value_is(nth(trial, n), clause->items[i]))
                return BROKEN(trial, "%s is %s", nth_name(trial, n), clause->items[i]);
    return true;
}

bool projects_globally(struct trial *trial) {
    return !value_is(trial_attr(trial, A_ProjectedOrTrue), "PROJECTED_LENGTH") ||
           !value_is(trial_attr(trial, A_GlobalOrLocal), "LOCAL_COORDS") ||
           BROKEN(trial, "GlobalOrLocal is LOCAL_COORDS");
}

// Values are compared whatever their types are called, as EXPRESS does.
bool values_are_listed(struct trial *trial) {
    const struct model *model = trial->check->model;
    struct arena *scratch = trial->check->scratch;
    rec enumeration = model_resolve(model, trial_attr(trial, A_EnumerationReference));
    keyed_vec allowed = {0};
    EACH_ITEM (item, model_attr(model, enumeration, A_EnumerationValues))
        PUSH(scratch, &allowed, (struct keyed){value_hash(model, scratch, value_unwrap(item))});
    if (!allowed.count)
        return true;
    SORT(&allowed, compare_keyed);
    EACH_ITEM (item, trial_attr(trial, A_EnumerationValues)) {
        struct keyed wanted = {value_hash(model, scratch, value_unwrap(item))};
        if (!bsearch(&wanted, allowed.at, allowed.count, sizeof wanted, compare_keyed))
            return BROKEN(trial, "%s does not list %s", mention(trial->check, enumeration),
                          excerpt(trial->check, item));
    }
    return true;
}
