// What a record lies in, is part of, or hangs from.
#ifndef IFC_SPATIAL_TREE_H
#define IFC_SPATIAL_TREE_H

#include "model/relations.h"

// Remembers where each climb led, so that none is made twice and none goes round a circle. It
// belongs to one thread: `struct ancestry ancestry = {model, arena};`.
struct ancestry {
    const struct model *model;
    struct arena *arena;
    struct hash_table found;
    rec_vec trail;
};

// The first of a record's container, whole, nest, opening and host.
rec parent_of(struct ancestry *ancestry, rec r);
// The nearest record of a class above one.
rec ancestor_of(struct ancestry *ancestry, rec r, class_id cls);
// A record's container, or else that of its nearest ancestor that has one.
rec container_of(struct ancestry *ancestry, rec r);

struct climb {
    uint32_t key; // stands for `up` and `wanted`. Callers number theirs from FIRST_FREE_KEY.
    rec (*up)(struct ancestry *ancestry, rec r);
    bool (*wanted)(const void *context, rec r);
    const void *context;
};
// A climb to a class has that class as its key.
enum {
    CLIMB_TO_CONTAINED = CLASS_COUNT,
    CLIMB_TO_CLASSIFICATION,
    CLIMB_TO_GROUP_IN_SYSTEM,
    CLIMB_TO_ASSEMBLY_IN_SYSTEM,
    FIRST_FREE_KEY
};

// The first wanted record from `start` upwards, itself included; or NO_REC.
rec ancestry_climb(struct ancestry *ancestry, const struct climb *climb, rec start);

// The IfcClassification at the top of a reference; or NO_REC.
rec classification_system(struct ancestry *ancestry, rec reference);

// From each parent of any kind to all its children.
struct multimap children_build(const struct model *model, struct arena *arena);

// Adds the classes that parents and children are read from, for model_load.
void ancestry_needs(struct classes *classes, const struct schema *schema);

#endif
