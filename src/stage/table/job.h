// The state that the parts of `table` share.
#ifndef STAGE_TABLE_JOB_H
#define STAGE_TABLE_JOB_H

#include <stdalign.h>

#include "base/threads.h"
#include "query/path/read.h"
#include "stage/table/writer.h"

// What lasts over all the files.
//
// The first columns are the paths, in order. In a schedule, those of --all-properties follow. In a
// take-off, `count` follows, and then a `missing` for each path of --sum.
struct table_job {
    struct table_writer writer;
    struct paths paths;
    size_t shown; // how many of the paths are from -c or --group-by; the rest are from --sum
    bool si, all_properties;
    struct names property_keys; // for the columns of --all-properties, in their order
    struct totals *totals;      // NULL unless it is a take-off
    bool read_a_model;
};

// What each thread has, for one model. It is aligned so that no two share a cache line.
struct table_worker {
    alignas(64) struct path_reader *reader;
    struct arena scratch;         // reset after each row
    struct arena arena;           // lasts for the model
    struct column_doubts *doubts; // for each column
};

// What lasts for one model.
struct table_run {
    struct table_job *job;
    const struct model *model;
    rec_vec rows;                  // the matches of the query
    struct bits paths_with_values; // so that a path that never gives one can be warned of
    struct table_worker workers[MAX_THREADS];
};

// Threads take the rows in batches.
enum { ROWS_PER_BATCH = 256 };

static inline size_t table_batch_count(const struct table_run *run) {
    return (run->rows.count + ROWS_PER_BATCH - 1) / ROWS_PER_BATCH;
}

// Reads one of the job's paths for a record. The result lies in the worker's scratch arena.
static inline datum_vec table_read(struct table_run *run, unsigned worker, size_t path, rec r) {
    struct table_worker *own = &run->workers[worker];
    datum_vec repeats = {0};
    datum_vec data =
        path_read_repeats(own->reader, &own->scratch, run->job->paths.list.at[path], r, &repeats);
    if (data.count)
        bits_add_atomic(run->paths_with_values, path);
    if (repeats.count)
        note_repeat(run, worker, path, r, data, repeats);
    return data;
}

#endif
