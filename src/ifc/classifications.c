#include "ifc/classifications.h"

#include "model/record_list.h"

// Materials and profiles are no objects, and have relationships of their own.
static const struct relation_spec resource_references[] = {
    {IfcExternalReferenceRelationship, A_RelatedResourceObjects, A_RelatingReference,
     .to_class = IfcClassificationReference},
    {IfcMaterialClassificationRelationship, A_ClassifiedMaterial, A_MaterialClassifications},
};

void classifications_of(struct ancestry *ancestry, struct arena *arena, rec r,
                        rec_vec *references) {
    const struct model *model = ancestry->model;
    for (size_t i = 0; !model_is_a(model, r, IfcRoot) && i < COUNT_OF(resource_references); i++)
        rec_vec_add_all(arena, references,
                        multimap_get(relation_spec_map(model, resource_references[i]), r));
    struct u32_slice own = related(model, REL_CLASSIFICATION, r);
    struct u32_slice typed = related(model, REL_CLASSIFICATION, first_related(model, REL_TYPE, r));
    struct hash_table systems = {0};
    rec_vec_add_all(arena, references, own);
    for (size_t i = 0; typed.count && i < own.count; i++)
        hash_set(&systems, arena, classification_system(ancestry, own.at[i]), 1);
    EACH (const rec, reference, typed)
        if (!own.count ||
            hash_get(&systems, classification_system(ancestry, *reference)) == NOT_FOUND)
            rec_vec_add(arena, references, *reference);
}

rec classification_source(struct ancestry *ancestry, rec reference) {
    return model_ref(ancestry->model, reference, A_ReferencedSource);
}

static bool is_system(const void *model, rec r) {
    return model_is_a(model, r, IfcClassification);
}

rec classification_system(struct ancestry *ancestry, rec reference) {
    struct upward_search search = {SEARCH_CLASSIFICATION, classification_source, is_system,
                                   ancestry->model};
    return search_upwards(ancestry, &search, reference);
}

span classification_code(const struct model *model, struct arena *arena, rec reference) {
    span code = model_text(model, arena, reference, A_Identification);
    return code.len ? code : model_text(model, arena, reference, A_ItemReference);
}
