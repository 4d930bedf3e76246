// The material facet: any name or category of a material, of its set, or of an item of that set.
#include "ifc/materials.h"
#include "model/record_list.h"
#include "model/relations.h"
#include "rules/ids/facet/facet.h"
#include "rules/ids/wording.h"

// Each once, and those of the materials themselves first.
static ids_value_vec read_names(struct ids_element *element, rec material) {
    const struct model *model = element->worker->model;
    struct arena *arena = &element->worker->cache_arena;
    rec_vec parts = {0};
    struct names texts = {0};
    material_leaves(model, element->scratch, material, &parts);
    material_items(model, element->scratch, material, &parts);
    rec_vec_add(element->scratch, &parts, material);
    EACH (const rec, part, parts) {
        names_add(&texts, element->scratch, model_decode(model, arena, record_name(model, *part)));
        names_add(&texts, element->scratch, model_text(model, arena, *part, A_Category));
    }
    ids_value_vec names = {0};
    EACH (const span, text, texts.texts)
        ids_add_text(arena, &names, *text);
    return names;
}

static struct facet_result test(struct ids_element *element, const struct ids_facet *facet) {
    struct ids_worker *worker = element->worker;
    rec material = material_of(worker->model, element->record->at);
    if (material == NO_REC)
        return (struct facet_result){FACET_ABSENT, NO_REC};
    ids_value_vec *names = ids_cache_find(worker, CACHED_MATERIAL, material);
    if (!names) {
        if (!(names = NEW(&worker->cache_arena, ids_value_vec)))
            return (struct facet_result){FACET_ABSENT, NO_REC};
        *names = read_names(element, material);
        ids_cache_add(worker, CACHED_MATERIAL, material, names,
                      sizeof *names + 2 * names->capacity * sizeof(struct ids_value));
    }
    bool matches = !facet->value || ids_any_allowed(worker, facet->value, names->at, names->count);
    return (struct facet_result){matches ? FACET_MATCHES : FACET_DIFFERS, material,
                                 .values = names->at, names->count};
}

static void describe(struct buf *out, struct ids_element *element, const struct ids_facet *facet,
                     const struct facet_result *result) {
    (void)element, (void)facet;
    buf_text(out, result->outcome == FACET_ABSENT ? "the material is missing"
                  : result->value_count           ? "the material is "
                                                  : "the material has no name");
    word_values(out, result->values, result->value_count);
}

static bool suits(const struct schema *schema, const struct ids_facet *facet, class_id cls) {
    (void)facet;
    return ids_is_object(schema, cls, false);
}

static void prepare(const struct model *model, const struct ids_facet *facet) {
    (void)facet;
    relation_map(model, REL_TYPE);
    relation_map(model, REL_MATERIAL);
}

const struct facet_kind material_facet = {test, describe, suits, prepare};
