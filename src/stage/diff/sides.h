// The two models that diff compares, and what each thread keeps while it reads them.
#ifndef STAGE_DIFF_SIDES_H
#define STAGE_DIFF_SIDES_H

#include "geometry/placement.h"
#include "ifc/spatial_tree.h"
#include "ifc/units.h"
#include "query/path/read.h"
#include "stage/diff/ignored.h"

enum { BEFORE, AFTER, SIDES };

// How one attribute of a class is compared.
struct attribute_plan {
    attr_id name;
    bool skipped;   // it says nothing about the content, as OwnerHistory does
    bool unordered; // the order of its items means nothing
    measure_id measure;
};

struct class_plan {
    const struct attribute_plan *at;
    size_t count;  // 0 for a class that no schema has
    bool rooted;   // it has a GlobalId, so a reference to it stands for that object
    bool is_shape; // its numbers are coordinates, directions and the like
    // For copies.h.
    enum { COPY_BY_TEXT, COPY_BY_IDENTITY, NEVER_A_COPY } copying;
    size_t skipped_at_start; // how many of the first attributes are `skipped`
};

struct diff_side {
    const struct model *model;
    struct units units;
    const struct class_plan *plans; // by keyword number
    // By record: the hash of its content, or 0 if no thread has worked that out yet.
    _Atomic uint32_t *hashes;
    // By record of the newer model: whether it is a copy, and of which record. NULL if none can be.
    _Atomic uint32_t *verdicts;

    // All objects and types, in file order. An object's place is its index here.
    rec_vec objects;
    uint32_t *partners;   // by place: the place of the same object on the other side, or NOT_FOUND
    struct bits selected; // by record; it has no room if there is no query
    // By place: its key is repeated, and an equal object on the other side has that key too.
    struct bits has_equal;
    bool is_after;
};

// Reads the units, and plans how each class is compared. False on failure.
bool side_open(struct diff_side *side, const struct model *model, struct arena *arena);

// NOT_FOUND if the record is not among the objects.
uint32_t side_place(const struct diff_side *side, rec r);

static inline bool side_selects(const struct diff_side *side, rec r) {
    return !side->selected.words || bits_has(side->selected, r);
}

static inline struct unit side_length_unit(const struct diff_side *side) {
    return side->units.of[measure_of_unit_type(SPAN("LENGTHUNIT"))];
}

static inline bool units_equal(struct unit a, struct unit b) {
    return a.measure == b.measure && a.scale == b.scale && a.offset == b.offset;
}

// One thread's view of one side.
struct side_reader {
    const struct diff_side *side;
    const struct model *model;
    struct arena *scratch;
    struct path_reader *paths;
    struct ancestry ancestry;
    struct placements placements;
};

// One thread's state. `scratch` is emptied after each object.
struct diff_worker {
    struct arena arena, scratch;
    struct side_reader readers[SIDES];
    const struct ignored *ignored;
    struct matcher matcher;
    uint64_t bytes_compared;         // by copies.h
    struct hash_table mapped_shapes; // whether two IfcRepresentationMaps are alike, by their pair
};

void diff_worker_open(struct diff_worker *worker, const struct diff_side sides[SIDES],
                      const struct ignored *ignored);
void diff_worker_close(struct diff_worker *worker);

// Stands for an object when another refers to it, and is the same on both sides. An object that has
// no partner is known by its class and name, so that a type or a storey that an exporter gave a new
// GlobalId does not change all its elements.
uint64_t object_identity(const struct side_reader *reader, rec r);

#endif
