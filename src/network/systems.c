#include "network/systems.h"

#include "ifc/classify.h"
#include "model/record_list.h"
#include "model/relations.h"

bool is_system(const struct model *model, rec group) {
    class_id cls = model_class(model, group);
    return cls != IfcZone && cls != IfcStructuralAnalysisModel &&
           schema_is_a(model->schema, cls, IfcSystem);
}

void assigned_systems(const struct model *model, struct arena *arena, rec r, rec_vec *systems) {
    struct u32_slice groups = related(model, REL_GROUPS, r);
    EACH (const rec, group, groups)
        if (is_system(model, *group))
            PUSH(arena, systems, *group);
}

static bool is_assigned(const void *model, rec r) {
    struct u32_slice groups = related(model, REL_GROUPS, r);
    EACH (const rec, group, groups)
        if (is_system(model, *group))
            return true;
    return false;
}

static rec group_above(struct ancestry *ancestry, rec group) {
    return first_related(ancestry->model, REL_GROUPS, group);
}

// An element's own systems; or else those of its plain groups and of its ports.
static void add_own(struct ancestry *ancestry, struct arena *arena, rec element, rec_vec *systems) {
    const struct model *model = ancestry->model;
    size_t first = systems->count;
    assigned_systems(model, arena, element, systems);
    if (systems->count > first)
        return;
    const struct upward_search to_assigned = {SEARCH_GROUP_IN_SYSTEM, group_above, is_assigned,
                                              model};
    struct u32_slice groups = related(model, REL_GROUPS, element);
    EACH (const rec, group, groups)
        assigned_systems(model, arena, search_upwards(ancestry, &to_assigned, *group), systems);
    struct u32_slice ports = related(model, REL_PORTS, element);
    EACH (const rec, port, ports)
        assigned_systems(model, arena, *port, systems);
}

static rec assembly_of(struct ancestry *ancestry, rec part) {
    rec whole = first_related(ancestry->model, REL_AGGREGATE, part);
    return model_is_a(ancestry->model, whole, IfcElement) ? whole : NO_REC;
}

struct system_search {
    struct ancestry *ancestry;
    struct arena *arena;
};

static bool has_own_system(const void *context, rec element) {
    const struct system_search *search = context;
    rec_vec systems = {0};
    add_own(search->ancestry, search->arena, element, &systems);
    return systems.count > 0;
}

static void add_indirect(struct ancestry *ancestry, struct arena *arena, rec element,
                         rec_vec *systems) {
    const struct model *model = ancestry->model;
    size_t first = systems->count;
    add_own(ancestry, arena, element, systems);
    if (systems->count > first)
        return;
    const struct upward_search to_assembly = {SEARCH_ASSEMBLY_IN_SYSTEM, assembly_of,
                                              has_own_system,
                                              &(struct system_search){ancestry, arena}};
    rec assembly = search_upwards(ancestry, &to_assembly, assembly_of(ancestry, element));
    if (assembly != NO_REC) {
        add_own(ancestry, arena, assembly, systems);
    } else if (model_is_a(model, element, IfcDistributionFlowElement)) {
        struct u32_slice parts = related(model, REL_PARTS, element);
        EACH (const rec, part, parts)
            add_own(ancestry, arena, *part, systems);
    }
}

void systems_of(struct ancestry *ancestry, struct arena *arena, rec r, rec_vec *systems) {
    const struct model *model = ancestry->model;
    size_t first = systems->count;
    assigned_systems(model, arena, r, systems);
    bool has_groups = relation_map(model, REL_GROUPS)->keys.size > 0;
    if (systems->count == first && has_groups && model_is_a(model, r, IfcElement))
        add_indirect(ancestry, arena, r, systems);
    rec_vec_drop_repeats(arena, systems, first);
}

void systems_needs(struct classes *classes, const struct schema *schema) {
    classes_add_named(classes, schema, IfcGroup);
    classes_add_named(classes, schema, IfcElement);
    relation_needs(classes, schema, REL_GROUPS);
    relation_needs(classes, schema, REL_PORTS);
    relation_needs(classes, schema, REL_AGGREGATE);
}
