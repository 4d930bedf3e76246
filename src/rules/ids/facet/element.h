// The element that facets are tested on, and what a worker remembers from one element to the next.
//
// Many specifications may ask about one element, so its sets and its predefined type are read once.
// Many elements share a type, its sets and its material, so those go in a cache.
#ifndef RULES_IDS_FACET_ELEMENT_H
#define RULES_IDS_FACET_ELEMENT_H

#include "ifc/classify.h"
#include "ifc/spatial_tree.h"
#include "ifc/units.h"
#include "rules/ids/document.h"

enum { IDS_CACHE_SIZE = 4096 };

// What the cache holds for a record. A facet's own results go by CACHED_FOR_FACET + its number.
enum { CACHED_SET = 1, CACHED_MATERIAL, CACHED_REFERENCE, CACHED_FOR_FACET };

// A type as values need it.
struct ids_type {
    const char *name; // "IfcLabel"; or ""
    measure_id measure;
    enum type_kind base;
};

// It belongs to one thread at a time. Zero it, and set the first five fields.
struct ids_worker {
    const struct model *model;
    const struct units *units;
    struct arena arena;       // for as long as the model is checked
    struct arena cache_arena; // emptied with the cache
    struct matcher matcher;

    struct ancestry ancestry;
    struct hash_table wholes; // for partOf: see part_of.c
    struct names type_keywords;
    VEC(struct ids_type) types; // in the order of their keywords
    size_t cached_bytes;
    struct ids_cache_entry {
        uint64_t key;
        void *content;
    } cache[IDS_CACHE_SIZE];
};

void ids_worker_free(struct ids_worker *worker);

// NULL if it is not there, or has been pushed out.
void *ids_cache_find(const struct ids_worker *worker, uint32_t what, rec r);
// The content must lie in `cache_arena`, where it takes about `size` bytes. It stays valid until
// the worker's next element.
void ids_cache_add(struct ids_worker *worker, uint32_t what, rec r, void *content, size_t size);

// These two are property.c's.
typedef VEC(struct ids_set *) ids_set_vec;
typedef VEC(struct named_property) named_property_vec;

struct ids_element {
    struct ids_worker *worker;
    struct arena *scratch; // lasts as long as the element
    const struct record *record;
    class_id mapped_class; // as ids_mapped_class gives it

    // Filled in on first use.
    bool has_sets, has_predefined, has_references;
    ids_set_vec sets;
    named_property_vec room; // what one property facet after another works in
    struct ids_value predefined[2];
    size_t predefined_count;
    rec_vec references;
};

struct ids_element ids_element_start(struct ids_worker *worker, struct arena *scratch,
                                     const struct record *record);

// Before IFC4, a valve is an IfcFlowController with an IfcValveType. IDS knows it by both its class
// and IfcValve, which this gives. Any other record's mapped class is the one that is written.
class_id ids_mapped_class(const struct model *model, rec r);
// Whether records of a class can have that other one as their mapped class.
bool ids_class_can_map(const struct schema *schema, class_id written, class_id mapped);

#endif
