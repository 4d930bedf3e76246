#include "ifc/materials.h"

#include "ifc/classify.h"
#include "model/record_list.h"
#include "model/relations.h"

rec material_of(const struct model *model, rec object) {
    rec material = first_related(model, REL_MATERIAL, object);
    if (material == NO_REC)
        material = first_related(model, REL_MATERIAL, first_related(model, REL_TYPE, object));
    if (model_is_a(model, material, IfcMaterialLayerSetUsage))
        return model_ref(model, material, A_ForLayerSet);
    if (model_is_a(model, material, IfcMaterialProfileSetUsage))
        return model_ref(model, material, A_ForProfileSet);
    return material;
}

void material_items(const struct model *model, struct arena *arena, rec set, rec_vec *items) {
    static const attr_id lists[] = {A_MaterialLayers, A_MaterialProfiles, A_MaterialConstituents,
                                    A_Materials};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        rec_vec_add_attr(model, arena, items, set, lists[i]);
}

void material_leaves(const struct model *model, struct arena *arena, rec material,
                     rec_vec *leaves) {
    rec_vec items = {0};
    material_items(model, arena, material, &items);
    if (!items.count)
        rec_vec_add(arena, &items, material);
    EACH (const rec, item, items) {
        bool is_leaf = model_is_a(model, *item, IfcMaterial);
        rec_vec_add(arena, leaves, is_leaf ? *item : model_ref(model, *item, A_Material));
    }
}

void materials_needs(struct classes *classes, const struct schema *schema) {
    classes_add_named(classes, schema, IfcMaterialDefinition);
    classes_add_named(classes, schema, IfcMaterialUsageDefinition);
    classes_add(classes, schema, IfcMaterialList);
    relation_needs(classes, schema, REL_MATERIAL);
    classify_needs(classes, schema);
}
