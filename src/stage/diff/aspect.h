// The aspects in which two objects are compared: attributes, properties, relations and shape.
//
// To add one, define a `struct aspect`, and list it in compare.c.
#ifndef STAGE_DIFF_ASPECT_H
#define STAGE_DIFF_ASPECT_H

#include "stage/diff/sides.h"

// One thing that differs. The data hold no records, and numbers are in their own side's units.
struct object_change {
    span path;
    datum_vec values[SIDES];
};
typedef VEC(struct object_change) object_change_vec;

// An object and its partner, while one thread compares them.
struct object_pair {
    struct diff_worker *worker;
    rec at[SIDES];
    object_change_vec changes;
};

struct aspect {
    // For objects whose key is repeated. Equal hashes must mean that `compare` would find nothing.
    uint64_t (*hash)(struct diff_worker *worker, size_t side, rec object);
    // Adds to `changes`. It takes the cheapest way that settles the matter: first copies.h, then
    // hashes, and last the values themselves.
    void (*compare)(struct object_pair *pair);
};

extern const struct aspect attributes_aspect, properties_aspect, relations_aspect,
    placed_shape_aspect;

// All that differs between the two objects. The result lies in the worker's scratch arena.
object_change_vec compare_objects(struct diff_worker *worker, const rec objects[SIDES]);
// The hash of all aspects together.
uint64_t object_hash(struct diff_worker *worker, size_t side, rec object);

// For the aspects.

// Adds a change whose path is one name, unless that is ignored.
void add_change(struct object_pair *pair, const char *path, datum_vec before, datum_vec after);
// One text as data; or none, if it is empty.
datum_vec text_data(struct arena *scratch, span text);
// The same data, with each record replaced by its name.
datum_vec without_records(const struct side_reader *reader, datum_vec data);
// Whether the two objects' types are partners, and are compared too. A change in a value that both
// objects inherit is then reported on the type alone.
bool types_are_compared(const struct object_pair *pair);

#endif
