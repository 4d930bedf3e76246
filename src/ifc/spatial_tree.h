// Parents and ancestors: what a record is contained in, is part of, or is attached to.
#ifndef IFC_SPATIAL_TREE_H
#define IFC_SPATIAL_TREE_H

#include "model/relations.h"

// Caches the result of each upward search, so that no chain of parents is followed twice and a
// cycle cannot loop forever. It belongs to one thread: `struct ancestry ancestry = {model,
// arena};`.
struct ancestry {
    const struct model *model;
    struct arena *arena;
    struct hash_table found;
    rec_vec trail; // the records that the searches in progress have passed
};

// The first that a record has of: its spatial container, the whole that it is part of, what it is
// nested in, the opening that it fills, and the element that it is a feature of.
rec parent_of(struct ancestry *ancestry, rec r);
// The nearest ancestor that is of this class.
rec ancestor_of(struct ancestry *ancestry, rec r, class_id cls);
// A record's container, or else that of its nearest ancestor that has one.
rec container_of(struct ancestry *ancestry, rec r);

// An upward search: follow `up` until `wanted` is true.
struct upward_search {
    uint32_t key; // identifies this pair of `up` and `wanted` in the cache
    rec (*up)(struct ancestry *ancestry, rec r);
    bool (*wanted)(const void *context, rec r);
    const void *context;
};
// The keys in use. A search for a class has that class as its key, and a query numbers its own
// searches from the last of these.
enum {
    SEARCH_CONTAINED = CLASS_COUNT,
    SEARCH_CLASSIFICATION,
    SEARCH_GROUP_IN_SYSTEM,
    SEARCH_ASSEMBLY_IN_SYSTEM,
    SEARCH_FIRST_FREE_KEY
};

// The first wanted record from `start` upwards, itself included; or NO_REC.
rec search_upwards(struct ancestry *ancestry, const struct upward_search *search, rec start);

// Maps each parent, of any kind, to all its children.
struct multimap children_build(const struct model *model, struct arena *arena);

// Adds the classes that must be loaded for these functions.
void ancestry_needs(struct classes *classes, const struct schema *schema);

#endif
