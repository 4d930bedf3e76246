// What all threads share while they measure one model: its units, the mapped shapes that have been
// read, and what is to be warned of. It lasts until relations_forget.
#ifndef GEOMETRY_STORE_H
#define GEOMETRY_STORE_H

#include <pthread.h>

#include "geometry/input.h"

enum shape_aspect {
    ASPECT_EXTENT, // for boxes
    ASPECT_TUBES,  // for the length and the cross-section of segments
    ASPECT_ENDS,   // for the faces at which elements may be joined
    ASPECT_COUNT
};

struct unmeasured {
    rec product;
    enum shape_aspect aspect;
    enum fault_kind kind;
    class_id cls;
};

struct shape_store {
    struct shape_units units;
    pthread_mutex_t lock; // for all that follows
    struct arena *arena;

    struct hash_table by_map; // from a map and an aspect to an index in `shapes`
    VEC(const struct shape *) shapes;
    size_t room; // how many more bytes of them may be kept

    struct recent_mesh *recent_meshes; // mesh.c's; NULL at first

    struct hash_table noted; // every product and aspect that has been in `unmeasured`
    VEC(struct unmeasured) unmeasured;
    struct bits origins_read; // the products whose x, y or z was asked for; it needs no lock
    bool warned_of_origin;
};

// Any thread may ask. NULL if memory has run out.
struct shape_store *shape_store(const struct model *model);

// An input with the model's units.
struct shape_input shape_input_start(const struct model *model, struct arena *arena);

#endif
