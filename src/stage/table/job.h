// The state that the parts of `table` share.
#ifndef STAGE_TABLE_JOB_H
#define STAGE_TABLE_JOB_H

#include <stdalign.h>

#include "base/threads.h"
#include "io/spool.h"
#include "query/path/read.h"
#include "stage/table/sort.h"

// What lasts over all the files.
//
// The first columns are the paths, in order. In a schedule, those of --all-properties follow. In a
// take-off, `count` follows, and then a `missing` for each path of --sum.
struct table_job {
    struct table_writer writer;
    struct paths paths;
    column_request_vec requests; // for each of the paths
    struct table_sort sort;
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
    rec_vec rows; // the matches of the query
    // Of the job's paths and then those of --sort, so that one that never gives any is warned of.
    struct bits paths_with_values;
    struct table_worker workers[MAX_THREADS];
};

// Threads take the rows in batches.
enum { ROWS_PER_BATCH = 256 };

static inline size_t table_batch_count(const struct table_run *run) {
    return (run->rows.count + ROWS_PER_BATCH - 1) / ROWS_PER_BATCH;
}

// Whether a path's numbers are converted, by --si or to a unit of its own.
static inline bool table_converts(const struct table_job *job, size_t path) {
    return job->si || job->requests.at[path].is_known;
}

// Takes formatted rows: sort_format_row's with --sort, and else the format's own.
static inline bool table_take_rows(struct table_job *job, span rows) {
    return job->sort.rows ? spool_add(job->sort.rows, rows)
                          : table_writer_write(&job->writer, rows);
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
    const struct column_request *request = &run->job->requests.at[path];
    if (request->is_known)
        data_rebase(data, request->unit.scale, request->unit.offset);
    return data;
}

#endif
