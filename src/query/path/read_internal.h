// What the files behind query/path/read.h share.
#ifndef QUERY_PATH_READ_INTERNAL_H
#define QUERY_PATH_READ_INTERNAL_H

#include "geometry/georeference.h"
#include "geometry/representation.h"
#include "ifc/spatial_tree.h"
#include "query/path/read.h"

// The caches have a fixed size, and an entry simply takes the place of an older one.
enum { CACHE_BITS = 10, CACHE_SIZE = 1 << CACHE_BITS };

static inline size_t cache_slot(const void *question, rec r) {
    return (size_t)(((uint64_t)(uintptr_t)question * 31 + r) * 0x9E3779B97F4A7C15 >>
                    (64 - CACHE_BITS));
}

// What a set had for a step that names sets, and the step after it.
struct known_set {
    const struct step *step;
    rec set, member;
};

// What the rest of a path, from a step on, gave for a record that many share.
struct known_rest {
    const struct step *step;
    rec r;
    bool empty;
    struct datum datum;
};

struct reader {
    const struct model *model;
    struct arena arena;
    struct matcher matcher;
    struct ancestry ancestry;
    struct placements placements;
    struct shapes shapes;
    struct hash_table inverses; // places in inverse_maps
    VEC(const struct multimap *) inverse_maps;
    bool has_units, has_georeference;
    struct units units;
    struct georeference georeference;
    struct known_set sets[CACHE_SIZE];
    struct known_rest rests[CACHE_SIZE];
};

// One step of one path, under way.
struct reading {
    struct reader *reader;
    const struct model *model;
    struct arena *scratch;
    const struct record *streamed;  // what NO_REC stands for; or NULL
    const struct step *step, *next; // `next` is NULL at the end of the path
    datum_vec out;
};

struct record reading_record(const struct reading *reading, rec r);

// These append to `out`, and leave nulls out.
void give_record(struct reading *reading, rec r);
void give_text(struct reading *reading, rec holder, span text);
void give_number(struct reading *reading, rec holder, double number, struct unit unit);
// A value of any shape. Bare numbers have `measure`, and all are in `own_unit` unless it is NO_REC.
void give_value(struct reading *reading, rec holder, value v, measure_id measure, rec own_unit);
// A forward or inverse attribute. False if the record's class has none of that name.
bool give_attribute(struct reading *reading, rec r, attr_id attr);

// The properties that the present step names: in the sets of `r` that the step before it names, or
// among the members of a complex property. give_members is false for any other record.
void give_properties(struct reading *reading, rec r);
bool give_members(struct reading *reading, rec r);
// The sets of `r` that the present step names.
void give_sets(struct reading *reading, rec r);

// What one of the words gives for a record.
void give_word(struct reading *reading, rec r);

#endif
