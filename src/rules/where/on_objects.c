// The predicates of WHERE rules on objects, their properties and their relationships.
#include "model/decoded_value.h"
#include "rules/duplicates.h"
#include "rules/where/predicates.h"

// A record that is in the list twice is not taken for a duplicate of itself.
static bool all_names_differ(struct where_evaluation *evaluation, struct u32_slice all) {
    const struct model *model = evaluation->model;
    struct arena *scratch = evaluation->check->scratch;
    keyed_item_vec names = {0};
    if (all.count < 2 || !RESERVE(scratch, &names, all.count))
        return true;
    EACH (const rec, r, all) {
        if (!where_is_listed(evaluation, *r))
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
    return all_names_differ(evaluation, where_targets(evaluation));
}

// Here evaluation->bound->inverse leads from an object straight to its sets, and not to the
// relationships.
bool set_names_differ(struct where_evaluation *evaluation) {
    return all_names_differ(evaluation,
                            multimap_get(evaluation->bound->inverse, evaluation->subject));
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
        EACH_REC (r, evaluation->model, where_attr(evaluation, A_RelatedObjects))
            if (where_is_not(evaluation, r, kinds[i].cls))
                return BROKEN(evaluation, "RelatedObjectsType is %s, but %s is no %s",
                              kinds[i].item, where_mention(evaluation, r),
                              class_name(kinds[i].cls));
    }
    return true;
}

bool has_spatial_parent(struct where_evaluation *evaluation) {
    struct u32_slice wholes = where_first_step(evaluation);
    if (wholes.count != 1)
        return BROKEN(evaluation, "it is part of %zu wholes", wholes.count);
    if (where_is_not(evaluation, wholes.at[0], IfcRelAggregates))
        return BROKEN(evaluation, "Decomposes names %s", where_mention(evaluation, wholes.at[0]));
    rec whole = model_ref(evaluation->model, wholes.at[0], A_RelatingObject);
    return !where_is_not(evaluation, whole, IfcProject) ||
           !where_is_not(evaluation, whole, IfcSpatialStructureElement) ||
           BROKEN(evaluation, "it is part of %s", where_mention(evaluation, whole));
}

bool parts_or_shape(struct where_evaluation *evaluation) {
    size_t count = where_first_step(evaluation).count;
    if (count > 1)
        return BROKEN(evaluation, "%zu relationships give it parts", count);
    return !count || !value_is_set(where_attr(evaluation, A_Representation)) ||
           BROKEN(evaluation, "it has both parts and a Representation");
}

static bool boundary_fits(struct where_evaluation *evaluation, bool is_2x3) {
    const struct model *model = evaluation->model;
    value kind = where_attr(evaluation, A_PhysicalOrVirtualBoundary);
    value named = where_attr(evaluation, A_RelatedBuildingElement);
    rec element = model_resolve(model, named);
    bool physical = value_is(kind, "PHYSICAL"),
         is_virtual = model_is_a(model, element, IfcVirtualElement);
    if (is_2x3 && physical && !value_is_set(named))
        return BROKEN(evaluation, "it is PHYSICAL, but has no RelatedBuildingElement");
    bool opening = !is_2x3 && model_is_a(model, element, IfcOpeningElement);
    bool wrong = physical ? is_virtual
                          : value_is(kind, "VIRTUAL") && where_is_known(evaluation, element) &&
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
    struct u32_slice shapes = where_targets(evaluation);
    EACH (const rec, shape, shapes) {
        value items = model_attr(evaluation->model, *shape, A_Items);
        if (value_is_set(items) && value_count(items) != 1)
            return BROKEN(evaluation, "%s has %zu items", where_mention(evaluation, *shape),
                          value_count(items));
    }
    return true;
}

bool starts_with_listed_item(struct where_evaluation *evaluation) {
    const struct model *model = evaluation->model;
    struct u32_slice shapes = where_targets(evaluation);
    EACH (const rec, shape, shapes) {
        rec item = model_resolve(model, value_item(model_attr(model, *shape, A_Items), 0));
        if (where_is_known(evaluation, item) && !where_is_listed(evaluation, item))
            return BROKEN(evaluation, "%s starts with %s", where_mention(evaluation, *shape),
                          where_mention(evaluation, item));
    }
    return true;
}
