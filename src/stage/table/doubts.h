// Warnings about cells that may mislead: a property that an element has twice, with different
// values, and a column whose numbers are in different units.
#ifndef STAGE_TABLE_DOUBTS_H
#define STAGE_TABLE_DOUBTS_H

#include "query/path/datum.h"

// The units of a column's numbers. A zeroed one has seen none.
struct units_seen {
    struct unit unit;
    bool other_units, other_measures;
};

// What one thread has met in one column.
struct column_doubts {
    struct units_seen units;
    uint64_t repeats; // the elements that have the property again, with another value
    rec first;        // of those
    span used, other; // its values
    rec last;         // so that no element counts twice
};

static inline void units_seen_add(struct units_seen *seen, struct unit unit) {
    if (!seen->unit.measure)
        seen->unit = unit;
    else if (unit.measure && unit.measure != seen->unit.measure)
        seen->other_measures = true;
    else if (unit.measure)
        seen->other_units |= unit.scale != seen->unit.scale || unit.offset != seen->unit.offset;
}

struct table_run;

// Notes that a column shows `used` for an element which also has `repeats`, unless those are the
// same.
void note_repeat(struct table_run *run, unsigned worker, size_t column, rec r, datum_vec used,
                 datum_vec repeats);
// Gives the warnings for one model, once all its rows have been read.
void warn_of_doubts(struct table_run *run);

#endif
