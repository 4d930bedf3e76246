// A take-off: --group-by and --sum.
//
// Threads read each element's groups and amounts (totals_read.h). These are then added up in file
// order, by one thread at a time (totals.c), so that not even the last digit of a total depends on
// the threads. After the last file, the rows are sorted and written (totals_write.c).
#ifndef STAGE_TABLE_TOTALS_H
#define STAGE_TABLE_TOTALS_H

#include "stage/table/job.h"

// A sum of doubles by Neumaier's method: `low` collects what rounding drops from `high`.
struct compensated_sum {
    double high, low;
    uint64_t count;
};

// --si cannot convert a number that has no unit, so it shows the sum that leaves those out.
struct total {
    struct compensated_sum all, with_unit;
};

// One combination of values of the --group-by paths.
struct total_row {
    size_t cell_count;
    struct datum *cells;  // those values, each with its text, which is empty for no value
    uint64_t count;       // of elements
    struct total *totals; // for each path of --sum
};

struct totals {
    size_t sum_count;   // the paths of --sum
    struct unit *units; // the unit that each is summed in; unset until a number has had one
    struct names keys;  // for each row, the texts of its cells, joined
    VEC(struct total_row) rows;
    // For each measure, the unit of keys and totals without --si: the project's, in the first file
    // that gives such a number. Until one has, it is the current file's.
    struct unit common[MEASURE_LIMIT];
    bool settled[MEASURE_LIMIT];
    bool incomplete; // a file failed part of the way through, so no totals may be written
};

// Also adds the columns `count` and `missing`. NULL on failure.
struct totals *totals_new(struct table_job *job);
// Adds the matches of one model.
void totals_add(struct table_run *run);
void totals_write(struct table_job *job);

#endif
