#include "rules/ids/facet/element.h"

enum { MAX_CACHED_BYTES = 2 << 20 };

void ids_worker_free(struct ids_worker *worker) {
    matcher_free(&worker->matcher);
    arena_free(&worker->cache_arena);
    arena_free(&worker->arena);
}

static uint64_t cache_key(uint32_t what, rec r) {
    return (uint64_t)what << 32 | r;
}

static size_t cache_place(uint64_t key) {
    return (key * UINT64_C(0x9E3779B97F4A7C15) >> 40) % IDS_CACHE_SIZE;
}

void *ids_cache_find(const struct ids_worker *worker, uint32_t what, rec r) {
    const struct ids_cache_entry *entry = &worker->cache[cache_place(cache_key(what, r))];
    return entry->key == cache_key(what, r) ? entry->content : NULL;
}

void ids_cache_add(struct ids_worker *worker, uint32_t what, rec r, void *content, size_t size) {
    uint64_t key = cache_key(what, r);
    worker->cache[cache_place(key)] = (struct ids_cache_entry){key, content};
    worker->cached_bytes += size;
}

struct ids_element ids_element_start(struct ids_worker *worker, struct arena *scratch,
                                     const struct record *record) {
    if (worker->cached_bytes > MAX_CACHED_BYTES) {
        memset(worker->cache, 0, sizeof worker->cache);
        arena_reset(&worker->cache_arena);
        worker->cached_bytes = 0;
    }
    return (struct ids_element){worker, scratch, record,
                                ids_mapped_class(worker->model, record->at)};
}

// The rows of the standard's table that are not of distribution elements. It has the abstract
// IfcElementComponent for an isolator, so the two classes that exporters write stand in for that.
static const struct {
    class_id written, mapped;
} other_mappings[] = {
    {IfcFurnishingElement, IfcFurniture},        {IfcFurnishingElement, IfcSystemFurnitureElement},
    {IfcEquipmentElement, IfcVibrationIsolator}, {IfcDiscreteAccessory, IfcVibrationIsolator},
    {IfcElementComponent, IfcVibrationIsolator},
};

static bool has_mapping(const struct schema *schema) {
    return schema_version(schema) < IFC4;
}

bool ids_class_can_map(const struct schema *schema, class_id written, class_id mapped) {
    bool can = generic_class_can_be(schema, written, mapped);
    for (size_t i = 0; i < COUNT_OF(other_mappings); i++)
        can |= other_mappings[i].written == written && other_mappings[i].mapped == mapped;
    return can && has_mapping(schema);
}

class_id ids_mapped_class(const struct model *model, rec r) {
    class_id written = model_class(model, r);
    if (!has_mapping(model->schema))
        return written;
    for (size_t i = 0; i < COUNT_OF(other_mappings); i++)
        if (other_mappings[i].written == written &&
            class_type_of(other_mappings[i].mapped) == model_class(model, type_of(model, r)))
            return other_mappings[i].mapped;
    // Queries also know types that later schemas dropped, such as IfcElectricHeaterType. IDS does
    // not.
    class_id effective = effective_class(model, r);
    class_id type =
        effective == written ? (class_id)NO_CLASS : model_class(model, type_of(model, r));
    return class_occurrence_of(type) == effective && class_type_of(effective) != type ? written
                                                                                      : effective;
}
