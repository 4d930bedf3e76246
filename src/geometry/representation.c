#include "geometry/representation.h"

#include "geometry/walk.h"
#include "ifc/materials.h"
#include "model/record_list.h"
#include "model/relations.h"

void shape_layers(struct shape_maps *shapes, struct arena *arena, rec r, rec_vec *layers) {
    if (!shapes->layers)
        shapes->layers = relation_spec_map(
            shapes->model, (struct relation_spec){IfcPresentationLayerAssignment, A_AssignedItems});
    struct shape_walk walk = {shapes->model, arena, .with_cuts = true};
    walk_add(&walk, r);
    walk_descend(&walk, 0);
    size_t first = layers->count;
    EACH (const struct shape_part, part, walk.parts)
        rec_vec_add_all(arena, layers, multimap_get(shapes->layers, part->r));
    rec_vec_sort_unique(layers, first);
}

static void add_all(struct shape_walk *walk, struct u32_slice records) {
    EACH (const rec, r, records)
        walk_add(walk, *r);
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
        add_all(&walk, multimap_get(shapes->appearances, *material));
    walk_add(&walk, r);
    walk_descend(&walk, 0);
    size_t items = walk.parts.count;
    for (size_t i = 0; i < items; i++)
        add_all(&walk, multimap_get(shapes->styled_items, walk.parts.at[i].r));
    walk_descend(&walk, items);
    EACH (const struct shape_part, part, walk.parts)
        if (model_is_a(model, part->r, IfcSurfaceStyle))
            PUSH(arena, styles, part->r);
}

void shape_profiles(struct shape_maps *shapes, struct arena *arena, rec r, rec_vec *profiles) {
    const struct model *model = shapes->model;
    value stated = model_attr(model, material_of(model, r), A_MaterialProfiles);
    EACH_REC (item, model, stated)
        rec_vec_add_attr(model, arena, profiles, item, A_Profile);
    if (value_is_set(stated))
        return;
    struct shape_walk walk = {model, arena, .body_only = true};
    walk_add(&walk, r);
    walk_descend(&walk, 0);
    EACH (const struct shape_part, part, walk.parts)
        if (model_is_a(model, part->r, IfcExtrudedAreaSolid))
            rec_vec_add_attr(model, arena, profiles, part->r, A_SweptArea);
}
