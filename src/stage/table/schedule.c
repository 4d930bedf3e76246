#include "stage/table/schedule.h"

#include "model/parallel_filter.h"
#include "stage/table/property_cells.h"

struct schedule_batches {
    struct table_run *run;
    struct arena arenas[MAX_SLOTS];
    struct buf rows[MAX_SLOTS];
    struct inherited_cells inherited[MAX_THREADS];
};

// As in a cell, the first counts of a property that a record has twice.
static void read_sort_values(struct table_run *run, struct table_worker *own, rec r,
                             datum_vec *values) {
    const struct table_job *job = run->job;
    for (size_t i = 0; i < job->sort.keys.count; i++) {
        const struct column_request *key = &job->sort.keys.at[i];
        datum_vec repeats = {0};
        values[i] = path_read_repeats(own->reader, &own->scratch, key->path, r, &repeats);
        if (!values[i].count && key->literal)
            values[i] = path_read_repeats(own->reader, &own->scratch, key->literal, r, &repeats);
        if (values[i].count)
            bits_add_atomic(run->paths_with_values, job->paths.list.count + i);
    }
}

// `cells` is working space, with room for all the columns and the keys of --sort.
static void format_record(struct schedule_batches *batches, unsigned worker, struct buf *out, rec r,
                          datum_vec *cells) {
    struct table_run *run = batches->run;
    const struct table_job *job = run->job;
    struct table_worker *own = &run->workers[worker];
    for (size_t path = 0; path < job->shown; path++)
        cells[path] = table_read(run, worker, path, r);
    if (job->all_properties)
        read_property_cells(run, worker, &batches->inherited[worker], r, cells + job->shown);
    for (size_t i = 0; !job->si && i < job->writer.columns.count; i++)
        if (!job->writer.columns.at[i].unit)
            EACH (const struct datum, datum, cells[i])
                units_seen_add(&own->doubts[i].units, datum->unit);
    struct table_row row = {run->model, cells};
    datum_vec *sort_values = cells + job->writer.columns.count;
    read_sort_values(run, own, r, sort_values);
    if (job->sort.rows)
        sort_format_row(&job->sort, &job->writer, out, &own->scratch, sort_values, row);
    else
        job->writer.format->format_row(&job->writer, out, &own->scratch, row);
    arena_reset(&own->scratch);
}

static void format_batch(void *context, unsigned worker, size_t task, size_t slot) {
    struct schedule_batches *batches = context;
    struct table_run *run = batches->run;
    struct arena arena = {run->model->diag};
    datum_vec *cells =
        NEW_ARRAY(&arena, datum_vec, run->job->writer.columns.count + run->job->sort.keys.count);
    if (!cells)
        return;
    // Work on a copy, since the slots of other threads share this one's cache line.
    struct buf text = batches->rows[slot];
    text.count = 0;
    size_t end = size_min(run->rows.count, (task + 1) * ROWS_PER_BATCH);
    for (size_t i = task * ROWS_PER_BATCH; i < end; i++) {
        model_prefetch(run->model, run->rows.at, i, end);
        format_record(batches, worker, &text, run->rows.at[i], cells);
    }
    batches->rows[slot] = text;
    arena_free(&arena);
}

static bool write_batch(void *context, unsigned worker, size_t task, size_t slot) {
    (void)worker;
    (void)task;
    struct schedule_batches *batches = context;
    return !failed(batches->run->model->diag) &&
           table_take_rows(batches->run->job, buf_span(&batches->rows[slot]));
}

void schedule_write(struct table_run *run) {
    struct schedule_batches batches = {run};
    for (size_t i = 0; i < MAX_SLOTS; i++) {
        batches.arenas[i].diag = run->model->diag;
        batches.rows[i].arena = &batches.arenas[i];
    }
    for (size_t i = 0; i < MAX_THREADS; i++)
        batches.inherited[i].arena.diag = run->model->diag;
    table_writer_start(&run->job->writer);
    pipeline_run(&(struct pipeline){format_batch, write_batch, &batches}, run->model->threads,
                 table_batch_count(run));
    for (size_t i = 0; i < MAX_SLOTS; i++)
        arena_free(&batches.arenas[i]);
    for (size_t i = 0; i < MAX_THREADS; i++)
        arena_free(&batches.inherited[i].arena);
}
