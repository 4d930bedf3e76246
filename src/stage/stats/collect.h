// Collects the statistics of a model. stage/stats/write.h shows them.
#ifndef STAGE_STATS_COLLECT_H
#define STAGE_STATS_COLLECT_H

#include "model/class_sizes.h"
#include "schema/measure.h"

// One line of a list: a class, a system or a storey. The name is decoded, and may be empty.
struct stats_entry {
    span name;
    uint64_t count; // of a class's records, or of the elements in a system or storey
    uint64_t bytes; // in `classes` only
    rec at;         // the record of a system or storey
};
typedef VEC(struct stats_entry) stats_entry_vec;

struct named_unit {
    span type, name; // "LENGTHUNIT" and "millimetre"; a derived unit has no name
    struct unit unit;
};

struct port_count {
    uint64_t linked, open, on_types;
};

struct stats {
    const struct model *model;

    // Of the whole model.
    uint64_t size, records;
    span description, time, preprocessor, originating_system, application, project;
    VEC(struct named_unit) units;

    // Of the matches, if there is a query.
    bool selected;
    uint64_t matches;
    stats_entry_vec classes; // by the class as written; most bytes first
    uint64_t elements;
    stats_entry_vec flow, others;     // the elements by effective class; commonest first
    stats_entry_vec systems, storeys; // in file order
    uint64_t no_system, no_storey;    // flow elements in no system, and elements on no storey
    struct port_count ports;
    uint64_t networks, largest_network; // the connected pieces, and the most elements in one
    uint64_t no_ports;                  // flow elements with no port
    uint64_t gaps;
};

// `matches` is NULL if there is no query. `sizes` is always of the whole model. The result points
// into the arena and the model.
struct stats stats_collect(const struct model *model, struct arena *arena, struct class_sizes sizes,
                           const struct bits *matches);
// Adds the classes that stats_collect reads, for model_load.
void stats_needs(struct classes *classes, const struct schema *schema);

// Orders entries by most bytes, then highest count, then name, then file order.
int stats_entry_compare(const void *a, const void *b);

#endif
