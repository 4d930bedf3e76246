// What `stats` finds in a model, and the two ways of showing it.
#ifndef STAGE_STATS_COLLECT_H
#define STAGE_STATS_COLLECT_H

#include "model/class_sizes.h"
#include "network/ports.h"
#include "schema/measure.h"

// A class, or a system or storey. Names are decoded, and empty where there is none.
struct entry {
    span name;
    uint64_t count; // of a class's records, or of the elements in a system or storey
    uint64_t bytes; // in `classes` only
    rec at;         // of a system or storey
};
typedef VEC(struct entry) entry_vec;

struct named_unit {
    span type, name; // "LENGTHUNIT" and "millimetre"; a derived unit has no name
    struct unit unit;
};

struct port_count {
    uint64_t linked, open, on_types;
};

struct survey {
    const struct model *model;

    // Of the whole model.
    uint64_t size, records;
    span description, time, preprocessor, originating_system, application, project;
    VEC(struct named_unit) units;

    // Of the matches, if there is a query.
    bool selected;
    uint64_t matches;
    entry_vec classes; // as written; most bytes first
    uint64_t elements;
    entry_vec flow, others;        // the elements by what they mean; commonest first
    entry_vec systems, storeys;    // in file order
    uint64_t no_system, no_storey; // flow elements in no system, and elements on no storey
    struct port_count ports;
    uint64_t gaps;
};

// `matches` is NULL for the whole model, of which `sizes` is either way. The survey lies in the
// arena and in the model.
struct survey survey_take(const struct model *model, struct arena *arena, struct class_sizes sizes,
                          const struct bits *matches);
// Adds the classes that it reads, for model_load.
void survey_needs(struct classes *classes, const struct schema *schema);

// Orders entries by bytes, then by count, both falling, then by name and place.
int entry_compare(const void *a, const void *b);

enum { SCREEN_COLUMNS = 80, SCREEN_LINES = 30 };

// These append whole lines.
void survey_json(struct buf *out, const struct survey *survey);
void survey_screen(struct buf *out, const struct survey *survey, size_t lines, bool color);
// Commands that a shell would take, to ask more of a file; of FILE if `path` is NULL.
void survey_hints(struct buf *out, const struct survey *survey, const char *path);

#endif
