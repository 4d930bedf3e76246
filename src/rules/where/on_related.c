// The predicates of WHERE rules that look at the targets of a path.
#include "ifc/type_conflicts.h"
#include "rules/where/predicates.h"

static bool broken_by_target(struct where_evaluation *evaluation, rec r) {
    struct where_path path = evaluation->row->path;
    return BROKEN(evaluation, "%s%s%s names %s", attr_name(path.first), path.then ? "." : "",
                  attr_name(path.then), where_mention(evaluation, r));
}

bool has_right_type(struct where_evaluation *evaluation) {
    struct u32_slice types = multimap_get(evaluation->bound->inverse, evaluation->subject);
    class_id needed = evaluation->bound->rule->type_class;
    if (!types.count || !type_has_wrong_class(evaluation->model, types.at[0], needed))
        return true;
    evaluation->expected =
        phrase(evaluation->check, "it must be an %s, or this record must change class",
               class_name(needed));
    return BROKEN(evaluation, "its type is %s", where_mention(evaluation, types.at[0]));
}

// Whether a target breaks all_of_classes or none_of_classes, whichever is being evaluated.
static bool is_misfit(const struct where_evaluation *evaluation, rec r) {
    if (evaluation->row->predicate == none_of_classes)
        return where_is_listed(evaluation, r);
    return !where_is_listed(evaluation, r) && where_is_known(evaluation, r);
}

static rec misfit_beyond(const struct where_evaluation *evaluation, rec near) {
    EACH_REC (r, evaluation->model, model_attr(evaluation->model, near, evaluation->row->path.then))
        if (is_misfit(evaluation, r))
            return r;
    return NO_REC;
}

static bool has_no_misfit(struct where_evaluation *evaluation) {
    struct u32_slice near = where_first_step(evaluation);
    EACH (const rec, r, near) {
        rec misfit = evaluation->row->path.then  ? where_ask(evaluation, misfit_beyond, *r)
                     : is_misfit(evaluation, *r) ? *r
                                                 : NO_REC;
        if (misfit != NO_REC)
            return broken_by_target(evaluation, misfit);
    }
    return true;
}

bool all_of_classes(struct where_evaluation *evaluation) {
    const struct where_row *row = evaluation->row;
    if (row->min && where_targets(evaluation).count < row->min)
        return BROKEN(evaluation, "%s is empty", attr_name(row->path.first));
    return has_no_misfit(evaluation);
}

bool none_of_classes(struct where_evaluation *evaluation) {
    return has_no_misfit(evaluation);
}

// False if the count is unknown.
static bool count_targets(const struct where_evaluation *evaluation, size_t *count) {
    const struct where_row *row = evaluation->row;
    value list = where_attr(evaluation, row->path.first);
    bool known = evaluation->bound->inverse || value_kind(list) == VALUE_LIST;
    if (!evaluation->bound->inverse && !row->classes[0]) {
        *count = value_count(list); // a dangling reference is a member too
        return known;
    }
    struct u32_slice all = where_targets(evaluation);
    *count = 0;
    EACH (const rec, r, all)
        *count += where_is_listed(evaluation, *r);
    return known;
}

bool count_in_range(struct where_evaluation *evaluation) {
    const struct where_row *row = evaluation->row;
    size_t count;
    if (!count_targets(evaluation, &count) ||
        (count >= row->min && (row->max == UNBOUNDED || count <= row->max)))
        return true;
    class_id counted = row->classes[1] ? NO_CLASS : row->classes[0];
    counted = counted ? counted : row->path.through;
    if (counted)
        return BROKEN(evaluation, "it has %zu %s", count, class_name(counted));
    return BROKEN(evaluation, "%s has %zu%s member%s", attr_name(row->path.first), count,
                  row->classes[0] ? " such" : "", plural(count));
}

bool has_one_owner(struct where_evaluation *evaluation) {
    const struct model *model = evaluation->model;
    size_t singles = 0, total = 0;
    for (size_t n = 0; n < MAX_WHERE_INVERSES; n++) {
        const struct multimap *inverse = evaluation->bound->attr_inverses[n];
        if (!inverse)
            return true;
        size_t count = multimap_get(inverse, evaluation->subject).count;
        singles += count == 1;
        total += count;
    }
    // Nothing can refer to the later records of a duplicate id, which the group `syntax` reports.
    if (singles % 2 ||
        model_find(model, model_id(model, evaluation->subject)) != evaluation->subject)
        return true;
    evaluation->remedy = total ? "give each owner a copy of its own" : "remove it, or use it";
    if (!total)
        return BROKEN(evaluation, "it belongs to nothing");
    buf_text(&evaluation->problem, "it belongs to ");
    for (size_t n = 0, named = 0; n < MAX_WHERE_INVERSES; n++) {
        struct u32_slice owners =
            multimap_get(evaluation->bound->attr_inverses[n], evaluation->subject);
        for (size_t i = 0; i < owners.count && named < MAX_WHERE_RELATED; i++, named++)
            buf_format(&evaluation->problem, "%s%s", named ? " and " : "",
                       where_mention(evaluation, owners.at[i]));
    }
    if (total > MAX_WHERE_RELATED)
        buf_format(&evaluation->problem, " and %zu more", total - MAX_WHERE_RELATED);
    return false;
}

bool not_self_referring(struct where_evaluation *evaluation) {
    attr_id attr = evaluation->row->attrs[0];
    rec one =
        attr ? model_resolve(evaluation->model, where_attr(evaluation, attr)) : evaluation->subject;
    EACH_REC (r, evaluation->model, where_attr(evaluation, evaluation->row->path.first))
        if (r == one)
            return attr ? BROKEN(evaluation, "both %s and %s name %s", attr_name(attr),
                                 attr_name(evaluation->row->path.first),
                                 where_mention(evaluation, r))
                        : broken_by_target(evaluation, r);
    return true;
}

bool nested_same_class(struct where_evaluation *evaluation) {
    const struct model *model = evaluation->model;
    rec one = model_resolve(model, where_attr(evaluation, evaluation->row->attrs[0]));
    struct u32_slice all = where_targets(evaluation);
    EACH (const rec, r, all)
        if (where_is_known(evaluation, one) && where_is_known(evaluation, *r) &&
            model_class(model, *r) != model_class(model, one))
            return BROKEN(evaluation, "%s nests %s", where_mention(evaluation, one),
                          where_mention(evaluation, *r));
    return true;
}

bool all_of_one_class(struct where_evaluation *evaluation) {
    struct u32_slice all = where_targets(evaluation);
    EACH (const rec, r, all)
        if (where_is_known(evaluation, all.at[0]) && where_is_known(evaluation, *r) &&
            model_class(evaluation->model, *r) != model_class(evaluation->model, all.at[0])) {
            const char *first = where_mention(evaluation, all.at[0]);
            return BROKEN(evaluation, "%s holds both %s and %s",
                          attr_name(evaluation->row->path.first), first,
                          where_mention(evaluation, *r));
        }
    return true;
}

// The enumeration item in attrs[0] of a record. Empty if there is none.
static struct value_word item_of(const struct where_evaluation *evaluation, rec r) {
    value v = r == evaluation->subject ? nth_attr(evaluation, 0)
                                       : where_attr_of(evaluation, r, evaluation->row->attrs[0]);
    return value_word(value_kind(v) == VALUE_ENUM ? v : NO_VALUE);
}

// "ProfileType of #12 IfcCircleProfileDef is CURVE". Returns false.
static bool broken_by_item(struct where_evaluation *evaluation, rec r) {
    bool own = r == evaluation->subject;
    struct value_word item = item_of(evaluation, r);
    return BROKEN(evaluation, "%s%s%s is %s", nth_name(evaluation, 0), own ? "" : " of ",
                  own ? "" : where_mention(evaluation, r), item.at);
}

bool attr_is_item(struct where_evaluation *evaluation) {
    const struct where_row *row = evaluation->row;
    struct u32_slice all =
        row->path.first ? where_targets(evaluation) : (struct u32_slice){&evaluation->subject, 1};
    if (!all.count)
        return true;
    struct value_word item = item_of(evaluation, all.at[0]);
    for (size_t i = 0; i < COUNT_OF(row->items) && row->items[i]; i++)
        if (strcmp(item.at, row->items[i]) == 0)
            return true;
    return !item.len || broken_by_item(evaluation, all.at[0]);
}

bool some_has_item(struct where_evaluation *evaluation) {
    struct u32_slice all = where_targets(evaluation);
    EACH (const rec, r, all) {
        struct value_word item = item_of(evaluation, *r);
        if (!item.len || strcmp(item.at, evaluation->row->items[0]) == 0)
            return true;
    }
    return !all.count || broken_by_item(evaluation, all.at[0]);
}

static bool all_have_item_of(struct where_evaluation *evaluation, struct u32_slice all, rec one) {
    struct value_word needed = item_of(evaluation, one);
    EACH (const rec, r, all) {
        struct value_word item = item_of(evaluation, *r);
        if (needed.len && item.len && strcmp(item.at, needed.at) != 0) {
            broken_by_item(evaluation, one);
            buf_text(&evaluation->problem, ", but ");
            return broken_by_item(evaluation, *r);
        }
    }
    return true;
}

bool items_agree(struct where_evaluation *evaluation) {
    struct u32_slice all = where_targets(evaluation);
    return !all.count || all_have_item_of(evaluation, all, all.at[0]);
}

bool item_is_shared(struct where_evaluation *evaluation) {
    return all_have_item_of(evaluation, where_targets(evaluation), evaluation->subject);
}

bool attrs_are_unset(struct where_evaluation *evaluation) {
    const struct where_row *row = evaluation->row;
    struct u32_slice all = where_targets(evaluation);
    EACH (const rec, r, all)
        for (size_t n = 0; n < MAX_WHERE_ATTRS && row->attrs[n]; n++)
            if (value_is_set(where_attr_of(evaluation, *r, row->attrs[n])))
                return BROKEN(evaluation, "%s of %s is set", nth_name(evaluation, n),
                              where_mention(evaluation, *r));
    return true;
}
