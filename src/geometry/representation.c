#include "geometry/representation.h"

#include "ifc/materials.h"
#include "model/record_list.h"
#include "model/relations.h"

// The attributes that lead down from a product to its items, or from a material's appearance to its
// styles. No other record's text is read.
static const struct shape_edge {
    class_id from;
    attr_id by;
} shape_edges[] = {
    {IfcProduct, A_Representation},
    {IfcTypeProduct, A_RepresentationMaps},
    {IfcProductRepresentation, A_Representations},
    {IfcRepresentation, A_Items},
    {IfcMappedItem, A_MappingSource},
    {IfcRepresentationMap, A_MappedRepresentation},
    {IfcBooleanResult, A_FirstOperand},
    {IfcStyledItem, A_Styles},
    {IfcPresentationStyleAssignment, A_Styles},
};

// A breadth-first walk down a shape. `with_cuts` includes what a Boolean result cuts away.
struct shape_walk {
    const struct model *model;
    struct arena *arena;
    bool body_only, with_cuts;
    struct hash_table seen;
    rec_vec found;
};

static void visit(struct shape_walk *walk, rec r) {
    uint32_t place = (uint32_t)walk->found.count;
    if (r != NO_REC && hash_add(&walk->seen, walk->arena, r, place) == place)
        PUSH(walk->arena, &walk->found, r);
}

static bool is_body(const struct shape_walk *walk, rec r) {
    if (!model_is_a(walk->model, r, IfcShapeRepresentation))
        return true;
    span name = model_text(walk->model, walk->arena, r, A_RepresentationIdentifier);
    return !name.len || span_is_nocase(name, "Body") || span_is_nocase(name, "Facetation");
}

// Visits everything below the records that were found from index `first` on.
static void descend(struct shape_walk *walk, size_t first) {
    const struct model *model = walk->model;
    for (size_t i = first; i < walk->found.count; i++) {
        rec r = walk->found.at[i];
        if (walk->body_only && !is_body(walk, r))
            continue;
        for (const struct shape_edge *d = shape_edges; d < shape_edges + COUNT_OF(shape_edges); d++)
            if (model_is_a(model, r, d->from))
                EACH_REC (below, model, model_attr(model, r, d->by))
                    visit(walk, below);
        if (walk->with_cuts && model_is_a(model, r, IfcBooleanResult))
            visit(walk, model_ref(model, r, A_SecondOperand));
    }
}

void shape_layers(struct shape_maps *shapes, struct arena *arena, rec r, rec_vec *layers) {
    if (!shapes->layers)
        shapes->layers = relation_spec_map(
            shapes->model, (struct relation_spec){IfcPresentationLayerAssignment, A_AssignedItems});
    struct shape_walk walk = {shapes->model, arena, .with_cuts = true};
    visit(&walk, r);
    descend(&walk, 0);
    size_t first = layers->count;
    EACH (const rec, part, walk.found)
        rec_vec_add_all(arena, layers, multimap_get(shapes->layers, *part));
    rec_vec_sort_unique(layers, first);
}

static void visit_all(struct shape_walk *walk, struct u32_slice records) {
    EACH (const rec, r, records)
        visit(walk, *r);
}

void shape_styles(struct shape_maps *shapes, struct arena *arena, rec r, rec_vec *styles) {
    const struct model *model = shapes->model;
    if (!shapes->styled_items) {
        shapes->styled_items =
            relation_spec_map(model, (struct relation_spec){IfcStyledItem, A_Item});
        shapes->appearances =
            relation_spec_map(model, (struct relation_spec){IfcMaterialDefinitionRepresentation,
                                                            A_RepresentedMaterial});
    }
    struct shape_walk walk = {model, arena, .body_only = true, .with_cuts = true};
    rec_vec materials = {0};
    material_leaves(model, arena, material_of(model, r), &materials);
    EACH (const rec, material, materials)
        visit_all(&walk, multimap_get(shapes->appearances, *material));
    visit(&walk, r);
    descend(&walk, 0);
    size_t items = walk.found.count;
    for (size_t i = 0; i < items; i++)
        visit_all(&walk, multimap_get(shapes->styled_items, walk.found.at[i]));
    descend(&walk, items);
    EACH (const rec, part, walk.found)
        if (model_is_a(model, *part, IfcSurfaceStyle))
            PUSH(arena, styles, *part);
}

void shape_profiles(struct shape_maps *shapes, struct arena *arena, rec r, rec_vec *profiles) {
    const struct model *model = shapes->model;
    value stated = model_attr(model, material_of(model, r), A_MaterialProfiles);
    EACH_REC (item, model, stated)
        rec_vec_add_attr(model, arena, profiles, item, A_Profile);
    if (value_is_set(stated))
        return;
    struct shape_walk walk = {model, arena, .body_only = true};
    visit(&walk, r);
    descend(&walk, 0);
    EACH (const rec, part, walk.found)
        if (model_is_a(model, *part, IfcExtrudedAreaSolid))
            rec_vec_add_attr(model, arena, profiles, *part, A_SweptArea);
}
