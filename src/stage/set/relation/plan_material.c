// Plans material=NAME. An element's own material hides its type's, so only NULL touches the type.
#include "stage/set/relation/relation.h"

#include "ifc/materials.h"

enum { MOST_CLASSES = 7 };

// What the WHERE rules of IfcRelAssociatesMaterial allow, from each schema on.
static const struct {
    enum schema_version since;
    class_id classes[MOST_CLASSES];
} allowed[] = {
    {IFC4,
     {IfcElement, IfcElementType, IfcDoorStyle, IfcWindowStyle, IfcStructuralMember, IfcPort}},
    {IFC2X3, {IfcProduct, IfcTypeProduct}},
    {IFC2X2_FINAL, {IfcProduct}},
    {IFC2X_FINAL, {IfcElement}},
};
static const class_id voids[MOST_CLASSES] = {IfcFeatureElementSubtraction, IfcOpeningElement,
                                             IfcVirtualElement};
// A WHERE rule of these classes requires the usage of a layer set or a profile set.
static const class_id standard_cases[MOST_CLASSES] = {IfcWallStandardCase,   IfcSlabStandardCase,
                                                      IfcPlateStandardCase,  IfcBeamStandardCase,
                                                      IfcColumnStandardCase, IfcMemberStandardCase};

static bool is_any_of(const struct schema *schema, class_id cls, const class_id *classes) {
    while (*classes && !schema_is_a(schema, cls, *classes))
        classes++;
    return *classes;
}

static bool check_class(struct edit_planner *planner, bool unset) {
    const struct schema *schema = planner->model->schema;
    class_id cls = planned_class(planner);
    if (is_any_of(schema, cls, standard_cases))
        return reject_input(&planner->parser,
                            "cannot be set: an %s must keep its layers or profiles; to replace "
                            "them, set class=%s too",
                            class_name(cls), class_name(schema_parent(schema, cls)));
    size_t row = 0;
    while (allowed[row].since > schema_version(schema))
        row++;
    return unset ||
           (is_any_of(schema, cls, allowed[row].classes) && !is_any_of(schema, cls, voids)) ||
           reject_input(&planner->parser, "cannot be set: %s allows no material on this class",
                        schema_name(schema));
}

bool plan_material(struct edit_planner *planner, const struct edit_request *request) {
    const struct model *model = planner->model;
    struct u32_slice own = related(model, REL_MATERIAL, planner->r);
    rec shown = material_of(model, planner->r);
    wanted_vec wanted = {0};
    if (!targets_read(planner, request, (struct u32_slice){&shown, shown != NO_REC}, &wanted))
        return false;
    const struct wanted_target *material = wanted.count ? wanted.at : NULL;
    if (shown == NO_REC ? !material && !own.count : is_wanted(wanted, shown) && own.count <= 1)
        return true;
    if (!check_class(planner, !material) ||
        (material && material->r == NO_REC && !check_new_name(planner, material, material->text)))
        return false;
    EACH (const rec, old, own)
        if (!is_wanted(wanted, *old))
            add_step(planner,
                     (struct relation_step){STEP_LEAVE, TARGET_MATERIAL, planner->r, *old});
    if (material && !slice_has(own, material->r))
        add_join(planner, TARGET_MATERIAL, planner->r, material);
    struct u32_slice inherited =
        related(model, REL_MATERIAL, first_related(model, REL_TYPE, planner->r));
    for (size_t i = 0; !material && i < inherited.count; i++)
        leave_through_type(planner, request, inherited.at[i]);
    return note_relation_change(planner, request, wanted);
}
