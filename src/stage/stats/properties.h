// stats --properties: which properties and quantities the matches have, and their commonest values.
#ifndef STAGE_STATS_PROPERTIES_H
#define STAGE_STATS_PROPERTIES_H

#include "query/path/datum.h"

enum { COMMONEST_VALUES = 5 };

struct value_count {
    span text;            // as `table --group-by` has it
    enum datum_kind kind; // DATUM_TEXT for a list or a record too
    uint64_t count;
};

struct property_stats {
    span path;
    span type, unit; // "IfcLengthMeasure" and "mm". If there are several, they are joined by ", ".
    uint64_t count;  // the records that have a value for it
    size_t distinct; // how many different values they have
    struct value_count commonest[COMMONEST_VALUES]; // fewer, if `distinct` is less
};
typedef VEC(struct property_stats) property_stats_vec;

// Sorted by path. The result lies in the arena.
property_stats_vec property_stats_collect(const struct model *model, struct arena *arena,
                                          rec_vec records);

#endif
