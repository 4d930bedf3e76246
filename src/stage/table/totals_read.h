// Reads what one element adds to a take-off: the groups that it counts under, and its amounts.
#ifndef STAGE_TABLE_TOTALS_READ_H
#define STAGE_TABLE_TOTALS_READ_H

#include "stage/table/job.h"

// The one number that an element gives for a path of --sum.
struct amount {
    bool found;
    bool disputed;        // the path also gave `other`, which differs from `number`
    bool not_numeric;     // the path gave values, but no number
    bool inherited;       // the number is its type's
    double number, other; // both in `unit`
    struct unit unit;
};

struct element_values {
    rec r;
    datum_vec *groups;      // for each path of --group-by, its distinct values: at least one
    struct amount *amounts; // for each path of --sum
};

// The result lies in `arena`. False on failure.
bool element_values_read(struct table_run *run, unsigned worker, struct arena *arena, rec r,
                         struct element_values *element);

#endif
