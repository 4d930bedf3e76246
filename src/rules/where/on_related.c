// The predicates of WHERE rules that look at other records.
#include "ifc/type_conflicts.h"
#include "model/decoded_value.h"
#include "rules/duplicates.h"
#include "rules/where/group.h"

static void add_all(const struct where_evaluation *evaluation, rec_vec *list, value v) {
    EACH_REC (r, evaluation->check->model, v)
        PUSH(evaluation->check->scratch, list, r);
}

// Where the first step of the path leads.
static struct u32_slice first_step(const struct where_evaluation *evaluation) {
    if (evaluation->inverse)
        return multimap_get(evaluation->inverse, evaluation->record->at);
    rec_vec list = {0};
    add_all(evaluation, &list, where_attr(evaluation, evaluation->row->path.first));
    return (struct u32_slice){list.at, list.count};
}

static struct u32_slice follow(const struct where_evaluation *evaluation) {
    struct where_path path = evaluation->row->path;
    struct u32_slice near = first_step(evaluation);
    if (path.one)
        near.count = size_min(near.count, 1);
    if (!path.then)
        return near;
    rec_vec far = {0};
    EACH (const rec, r, near)
        add_all(evaluation, &far, model_attr(evaluation->check->model, *r, path.then));
    return (struct u32_slice){far.at, far.count};
}

static bool is_known(const struct where_evaluation *evaluation, rec r) {
    return schema_has(evaluation->check->model->schema, model_class(evaluation->check->model, r));
}

// Whether a record is known not to be of a class.
static bool is_not(const struct where_evaluation *evaluation, rec r, class_id cls) {
    return is_known(evaluation, r) && !model_is_a(evaluation->check->model, r, cls);
}

static bool is_listed(const struct where_evaluation *evaluation, rec r) {
    const struct where_row *row = evaluation->row;
    bool listed = !row->classes[0];
    for (size_t i = 0; i < MAX_WHERE_CLASSES && row->classes[i]; i++)
        listed = listed || model_is_a(evaluation->check->model, r, row->classes[i]);
    return listed && !(row->except && model_is_a(evaluation->check->model, r, row->except));
}

static bool broken_by_target(struct where_evaluation *evaluation, rec r) {
    struct where_path path = evaluation->row->path;
    return BROKEN(evaluation, "%s%s%s names %s", attr_name(path.first), path.then ? "." : "",
                  attr_name(path.then), where_mention(evaluation, r));
}

bool has_right_type(struct where_evaluation *evaluation) {
    struct u32_slice types = multimap_get(evaluation->inverse, evaluation->record->at);
    class_id needed = evaluation->rule->type_class;
    if (!types.count || !type_has_wrong_class(evaluation->check->model, types.at[0], needed))
        return true;
    evaluation->expected =
        phrase(evaluation->check, "it must be an %s, or this record must change class",
               class_name(needed));
    return BROKEN(evaluation, "its type is %s", where_mention(evaluation, types.at[0]));
}

bool all_of_classes(struct where_evaluation *evaluation) {
    struct u32_slice all = follow(evaluation);
    if (all.count < evaluation->row->min)
        return BROKEN(evaluation, "%s is empty", attr_name(evaluation->row->path.first));
    EACH (const rec, r, all)
        if (is_known(evaluation, *r) && !is_listed(evaluation, *r))
            return broken_by_target(evaluation, *r);
    return true;
}

bool none_of_classes(struct where_evaluation *evaluation) {
    struct u32_slice all = follow(evaluation);
    EACH (const rec, r, all)
        if (is_listed(evaluation, *r))
            return broken_by_target(evaluation, *r);
    return true;
}

bool count_in_range(struct where_evaluation *evaluation) {
    const struct where_row *row = evaluation->row;
    size_t count = 0;
    if (evaluation->inverse) {
        struct u32_slice all = follow(evaluation);
        EACH (const rec, r, all)
            count += is_listed(evaluation, *r);
    } else { // a dangling reference counts as a member too
        value list = where_attr(evaluation, row->path.first);
        count = value_is_set(list) ? value_count(list) : row->min;
    }
    if (count >= row->min && (row->max == UNBOUNDED || count <= row->max))
        return true;
    class_id counted = row->classes[1] ? NO_CLASS : row->classes[0];
    counted = counted ? counted : row->path.through;
    if (counted)
        return BROKEN(evaluation, "it has %zu %s", count, class_name(counted));
    return BROKEN(evaluation, "%s has %zu%s member%s", attr_name(row->path.first), count,
                  row->classes[0] ? " such" : "", plural(count));
}

bool not_self_referring(struct where_evaluation *evaluation) {
    attr_id attr = evaluation->row->attrs[0];
    rec one = attr ? model_resolve(evaluation->check->model, where_attr(evaluation, attr))
                   : evaluation->record->at;
    EACH_REC (r, evaluation->check->model, where_attr(evaluation, evaluation->row->path.first))
        if (r == one)
            return attr ? BROKEN(evaluation, "both %s and %s name %s", attr_name(attr),
                                 attr_name(evaluation->row->path.first),
                                 where_mention(evaluation, r))
                        : broken_by_target(evaluation, r);
    return true;
}

bool nested_same_class(struct where_evaluation *evaluation) {
    const struct model *model = evaluation->check->model;
    rec one = model_resolve(model, where_attr(evaluation, evaluation->row->attrs[0]));
    struct u32_slice all = follow(evaluation);
    EACH (const rec, r, all)
        if (is_known(evaluation, one) && is_known(evaluation, *r) &&
            model_class(model, *r) != model_class(model, one))
            return BROKEN(evaluation, "%s nests %s", where_mention(evaluation, one),
                          where_mention(evaluation, *r));
    return true;
}

bool attr_is_item(struct where_evaluation *evaluation) {
    const struct where_row *row = evaluation->row;
    attr_id attr = row->attrs[0];
    struct u32_slice others = row->path.first ? follow(evaluation) : (struct u32_slice){0};
    if (row->path.first && !others.count)
        return true;
    value v = others.count ? model_attr(evaluation->check->model, others.at[0], attr)
                           : where_attr(evaluation, attr);
    if (value_kind(v) != VALUE_ENUM || value_is(v, row->items[0]))
        return true;
    return BROKEN(evaluation, "%s%s%s is %s", attr_name(attr), others.count ? " of " : "",
                  others.count ? where_mention(evaluation, others.at[0]) : "", value_word(v).at);
}

// A record that is in the list twice is not taken for a duplicate of itself.
static bool all_names_differ(struct where_evaluation *evaluation, struct u32_slice all) {
    const struct model *model = evaluation->check->model;
    struct arena *scratch = evaluation->check->scratch;
    keyed_item_vec names = {0};
    if (all.count < 2 || !RESERVE(scratch, &names, all.count))
        return true;
    EACH (const rec, r, all) {
        if (!is_listed(evaluation, *r))
            continue;
        value name = model_attr(model, *r, A_Name);
        if (!value_is_set(name))
            return true;
        names.at[names.count++] = (struct keyed_item){value_hash(model, scratch, name), *r};
    }
    size_t first, second;
    return !find_duplicate(names, &first, &second) ||
           BROKEN(evaluation, "%s and %s are both named '%s'",
                  where_mention(evaluation, (rec)first), where_mention(evaluation, (rec)second),
                  excerpt(evaluation->check, model_text(model, scratch, (rec)first, A_Name)));
}

bool names_differ(struct where_evaluation *evaluation) {
    return all_names_differ(evaluation, follow(evaluation));
}

// Here evaluation->inverse leads from an object straight to its sets, and not to the relationships.
bool set_names_differ(struct where_evaluation *evaluation) {
    return all_names_differ(evaluation, multimap_get(evaluation->inverse, evaluation->record->at));
}

bool objects_fit_assignment(struct where_evaluation *evaluation) {
    static const struct {
        const char *item;
        class_id cls;
    } kinds[] = {{"PRODUCT", IfcProduct},   {"PROCESS", IfcProcess}, {"CONTROL", IfcControl},
                 {"RESOURCE", IfcResource}, {"ACTOR", IfcActor},     {"GROUP", IfcGroup},
                 {"PROJECT", IfcProject}};
    value kind = where_attr(evaluation, A_RelatedObjectsType);
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (!value_is(kind, kinds[i].item))
            continue;
        EACH_REC (r, evaluation->check->model, where_attr(evaluation, A_RelatedObjects))
            if (is_not(evaluation, r, kinds[i].cls))
                return BROKEN(evaluation, "RelatedObjectsType is %s, but %s is no %s",
                              kinds[i].item, where_mention(evaluation, r),
                              class_name(kinds[i].cls));
    }
    return true;
}

bool has_spatial_parent(struct where_evaluation *evaluation) {
    struct u32_slice wholes = first_step(evaluation);
    if (wholes.count != 1)
        return BROKEN(evaluation, "it is part of %zu wholes", wholes.count);
    if (is_not(evaluation, wholes.at[0], IfcRelAggregates))
        return broken_by_target(evaluation, wholes.at[0]);
    rec whole = model_ref(evaluation->check->model, wholes.at[0], A_RelatingObject);
    return !is_not(evaluation, whole, IfcProject) ||
           !is_not(evaluation, whole, IfcSpatialStructureElement) ||
           BROKEN(evaluation, "it is part of %s", where_mention(evaluation, whole));
}

bool parts_or_shape(struct where_evaluation *evaluation) {
    size_t count = first_step(evaluation).count;
    if (count > 1)
        return BROKEN(evaluation, "%zu relationships give it parts", count);
    return !count || !value_is_set(where_attr(evaluation, A_Representation)) ||
           BROKEN(evaluation, "it has both parts and a Representation");
}

static bool boundary_fits(struct where_evaluation *evaluation, bool is_2x3) {
    const struct model *model = evaluation->check->model;
    value kind = where_attr(evaluation, A_PhysicalOrVirtualBoundary);
    value named = where_attr(evaluation, A_RelatedBuildingElement);
    rec element = model_resolve(model, named);
    bool physical = value_is(kind, "PHYSICAL"),
         is_virtual = model_is_a(model, element, IfcVirtualElement);
    if (is_2x3 && physical && !value_is_set(named))
        return BROKEN(evaluation, "it is PHYSICAL, but has no RelatedBuildingElement");
    bool opening = !is_2x3 && model_is_a(model, element, IfcOpeningElement);
    bool wrong = physical ? is_virtual
                          : value_is(kind, "VIRTUAL") && is_known(evaluation, element) &&
                                !is_virtual && !opening;
    return !wrong || BROKEN(evaluation, "it is %s, but its element is %s", value_word(kind).at,
                            where_mention(evaluation, element));
}

bool boundary_fits_element(struct where_evaluation *evaluation) {
    return boundary_fits(evaluation, false);
}

bool boundary_fits_element_2x3(struct where_evaluation *evaluation) {
    return boundary_fits(evaluation, true);
}

bool one_item_each(struct where_evaluation *evaluation) {
    struct u32_slice shapes = follow(evaluation);
    EACH (const rec, shape, shapes) {
        value items = model_attr(evaluation->check->model, *shape, A_Items);
        if (value_is_set(items) && value_count(items) != 1)
            return BROKEN(evaluation, "%s has %zu items", where_mention(evaluation, *shape),
                          value_count(items));
    }
    return true;
}

bool starts_with_listed_item(struct where_evaluation *evaluation) {
    const struct model *model = evaluation->check->model;
    struct u32_slice shapes = follow(evaluation);
    EACH (const rec, shape, shapes) {
        rec item = model_resolve(model, value_item(model_attr(model, *shape, A_Items), 0));
        if (is_known(evaluation, item) && !is_listed(evaluation, item))
            return BROKEN(evaluation, "%s starts with %s", where_mention(evaluation, *shape),
                          where_mention(evaluation, item));
    }
    return true;
}
