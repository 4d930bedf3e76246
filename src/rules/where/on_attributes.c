// The predicates of WHERE rules that read a record's own values.
#include <stdlib.h>

#include "model/decoded_value.h"
#include "rules/duplicates.h"
#include "rules/where/predicates.h"

static void suggest_setting(struct where_evaluation *evaluation, attr_id attr) {
    struct check *check = evaluation->check;
    const char *name = attr_name(attr);
    if (where_is_a(evaluation, evaluation->subject, IfcRoot))
        evaluation->remedy =
            phrase(check, "%s mends it",
                   set_command(check, evaluation->subject, phrase(check, "%s=TEXT", name)));
}

bool always_holds(struct where_evaluation *evaluation) {
    (void)evaluation;
    return true;
}

// The rule asks only that the label exists, so an empty one will do.
bool has_label(struct where_evaluation *evaluation) {
    const struct schema_rule *rule = evaluation->bound->rule;
    if (!value_is(where_attr(evaluation, rule->enumeration), "USERDEFINED") ||
        value_is_set(where_attr(evaluation, rule->label)))
        return true;
    const struct schema *schema = evaluation->model->schema;
    if (rule->enumeration == A_PredefinedType &&
        rule->label == schema_label(schema, evaluation->cls))
        evaluation->remedy = "`ifcsift fix` mends it";
    else
        suggest_setting(evaluation, rule->label);
    return BROKEN(evaluation, "%s is USERDEFINED, so %s must say what this is",
                  attr_name(rule->enumeration), attr_name(rule->label));
}

bool attr_is_set(struct where_evaluation *evaluation) {
    if (value_is_set(nth_attr(evaluation, 0)))
        return true;
    if (evaluation->row->attrs[0] == A_Name)
        suggest_setting(evaluation, A_Name);
    return BROKEN(evaluation, "%s is unset", nth_name(evaluation, 0));
}

bool some_are_set(struct where_evaluation *evaluation) {
    const struct where_row *row = evaluation->row;
    struct choice_list names = {0};
    size_t count = 0;
    for (size_t n = 0; n < MAX_WHERE_ATTRS && row->attrs[n]; n++)
        count += value_is_set(nth_attr(evaluation, n));
    if (count >= row->min)
        return true;
    for (size_t n = 0; n < MAX_WHERE_ATTRS && row->attrs[n]; n++)
        choices_add(&names, nth_name(evaluation, n));
    evaluation->remedy = count ? "set another" : row->min > 1 ? "set more" : "set one of them";
    return BROKEN(evaluation, "%s of %s is set", count ? "only one" : "none",
                  choices_text(evaluation->check, &names));
}

bool just_one_of_two(struct where_evaluation *evaluation) {
    const struct multimap *inverse = evaluation->bound->attr_inverses[1];
    bool first = value_is_set(nth_attr(evaluation, 0));
    bool second = inverse ? multimap_get(inverse, evaluation->subject).count > 0
                          : value_is_set(nth_attr(evaluation, 1));
    return first != second ||
           BROKEN(evaluation, "it has %s %s %s %s", first ? "both" : "neither",
                  nth_name(evaluation, 0), first ? "and" : "nor", nth_name(evaluation, 1));
}

static bool needs(struct where_evaluation *evaluation, size_t one, size_t other) {
    return !value_is_set(nth_attr(evaluation, one)) || value_is_set(nth_attr(evaluation, other)) ||
           BROKEN(evaluation, "%s is set, but %s is not", nth_name(evaluation, one),
                  nth_name(evaluation, other));
}

bool first_needs_second(struct where_evaluation *evaluation) {
    return needs(evaluation, 0, 1);
}

bool both_or_neither_set(struct where_evaluation *evaluation) {
    return needs(evaluation, 0, 1) && needs(evaluation, 1, 0);
}

static bool types_differ(value a, value b) {
    struct value_word x = value_word(a), y = value_word(b);
    return x.len && y.len && !span_equal(WORD_SPAN(x), WORD_SPAN(y));
}

bool attrs_same_type(struct where_evaluation *evaluation) {
    value a = nth_attr(evaluation, 0), b = nth_attr(evaluation, 1);
    return !types_differ(a, b) || BROKEN(evaluation, "%s is %s, but %s is %s",
                                         nth_name(evaluation, 0), excerpt(evaluation->check, a),
                                         nth_name(evaluation, 1), excerpt(evaluation->check, b));
}

bool list_has_one_type(struct where_evaluation *evaluation) {
    value list = nth_attr(evaluation, 0), first = value_item(list, 0);
    EACH_ITEM (item, list)
        if (types_differ(first, item))
            return BROKEN(evaluation, "%s holds both %s and %s", nth_name(evaluation, 0),
                          excerpt(evaluation->check, first), excerpt(evaluation->check, item));
    return true;
}

bool lists_same_length(struct where_evaluation *evaluation) {
    value a = nth_attr(evaluation, 0), b = nth_attr(evaluation, 1);
    return !value_is_set(a) || !value_is_set(b) ||
           value_count(a) == value_count(b) + evaluation->row->min ||
           BROKEN(evaluation, "%s has %zu, and %s has %zu", nth_name(evaluation, 0), value_count(a),
                  nth_name(evaluation, 1), value_count(b));
}

static bool text_fits(struct where_evaluation *evaluation, rec r) {
    struct check *check = evaluation->check;
    value v = where_attr_of(evaluation, r, evaluation->row->attrs[0]);
    if (value_kind(v) != VALUE_STRING ||
        is_among_words(model_decode(check->model, check->scratch, v), evaluation->row->words))
        return true;
    evaluation->remedy = phrase(check, "use one of: %s", evaluation->row->words);
    bool own = r == evaluation->subject;
    return BROKEN(evaluation, "%s%s%s is %s", nth_name(evaluation, 0), own ? "" : " of ",
                  own ? "" : where_mention(evaluation, r), excerpt(check, v));
}

bool text_is_listed(struct where_evaluation *evaluation) {
    if (!evaluation->row->path.first)
        return text_fits(evaluation, evaluation->subject);
    struct u32_slice all = where_targets(evaluation);
    EACH (const rec, r, all)
        if (where_is_listed(evaluation, *r) && !text_fits(evaluation, *r))
            return false;
    return true;
}

bool attrs_avoid_items(struct where_evaluation *evaluation) {
    const struct where_row *row = evaluation->row;
    for (size_t n = 0; n < COUNT_OF(row->attrs) && row->attrs[n]; n++)
        for (size_t i = 0; i < COUNT_OF(row->items) && row->items[i]; i++)
            if (value_is(nth_attr(evaluation, n), row->items[i]))
                return BROKEN(evaluation, "%s is %s", nth_name(evaluation, n), row->items[i]);
    return true;
}

bool projected_load_is_global(struct where_evaluation *evaluation) {
    return !value_is(where_attr(evaluation, A_ProjectedOrTrue), "PROJECTED_LENGTH") ||
           !value_is(where_attr(evaluation, A_GlobalOrLocal), "LOCAL_COORDS") ||
           BROKEN(evaluation, "GlobalOrLocal is LOCAL_COORDS");
}

// As in EXPRESS, the names of the types do not count: IFCLABEL('A') equals IFCTEXT('A').
bool values_are_listed(struct where_evaluation *evaluation) {
    const struct model *model = evaluation->model;
    struct arena *scratch = evaluation->check->scratch;
    rec enumeration = model_resolve(model, where_attr(evaluation, A_EnumerationReference));
    keyed_item_vec allowed = {0};
    EACH_ITEM (item, model_attr(model, enumeration, A_EnumerationValues))
        PUSH(scratch, &allowed,
             (struct keyed_item){value_hash(model, scratch, value_unwrap(item))});
    if (!allowed.count)
        return true;
    SORT(&allowed, compare_keyed_items);
    EACH_ITEM (item, where_attr(evaluation, A_EnumerationValues)) {
        struct keyed_item wanted = {value_hash(model, scratch, value_unwrap(item))};
        if (!bsearch(&wanted, allowed.at, allowed.count, sizeof wanted, compare_keyed_items))
            return BROKEN(evaluation, "%s does not list %s", where_mention(evaluation, enumeration),
                          excerpt(evaluation->check, item));
    }
    return true;
}
