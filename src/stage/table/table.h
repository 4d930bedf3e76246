// The parts of `table`. table.c has its options and its rows, table/survey.c finds its columns and
// their units, table/totals.c makes a take-off, and table/sheet.c writes it all out.
#ifndef STAGE_TABLE_TABLE_H
#define STAGE_TABLE_TABLE_H

#include <stdalign.h>

#include "base/threads.h"
#include "format/csv_write.h"
#include "format/json_write.h"
#include "query/path/read.h"
#include "stage/stage.h"

struct column {
    span name;
    const struct path *path; // NULL for one of --all-properties, and for a count
    const char *symbol;      // with --si, the unit that its numbers are converted to; or NULL
    bool mixed;              // it holds several measures, so --si leaves it alone
    span key;                // its heading, for JSON Lines
};

enum table_format { TABLE_CSV, TABLE_TSV, TABLE_JSONL, TABLE_ALIGNED };

struct table_writer {
    struct invocation *invocation;
    enum table_format format;
    bool guard, excel;
    VEC(struct column) columns;
    bool started;
    struct spool *held; // rows that wait for their headings or widths; else NULL
};

// Makes the rows wait until table_writer_close, since later files may add columns or give them
// units.
bool table_writer_hold(struct table_writer *writer);
// To be called when the columns have changed, before any row that has them.
void table_writer_start(struct table_writer *writer);
// Appends rows to a buffer, on any thread. Cells come in the order of the columns.
struct row_writer {
    const struct table_writer *writer;
    struct csv_writer csv;
    struct json json;
};

struct row_writer table_writer_rows(const struct table_writer *writer, struct buf *text);
void row_add_cell(struct row_writer *rows, struct arena *scratch, size_t column,
                  const struct model *model, datum_vec data);
void row_end(struct row_writer *rows);

bool table_writer_write(struct table_writer *writer, span rows);
void table_writer_close(struct table_writer *writer);

struct table_job {
    struct table_writer writer;
    struct paths paths;
    bool si, all_properties;
    size_t shown;          // how many of the paths are cells; the rest are summed
    struct names keys;     // of the properties that follow those, by column
    struct totals *totals; // NULL unless it is a take-off
    bool filled;           // a model has been read
};

// What each thread has, for one model.
struct table_worker {
    alignas(64) struct reader *reader; // a cache line to itself
    struct arena scratch;
};

// The rows of one model.
struct table_run {
    struct table_job *job;
    const struct model *model;
    rec_vec rows;
    struct bits filled; // the paths that have given a value
    struct table_worker workers[MAX_THREADS];
};

enum { ROWS_AT_A_TIME = 256 };

static inline size_t table_tasks(const struct table_run *run) {
    return (run->rows.count + ROWS_AT_A_TIME - 1) / ROWS_AT_A_TIME;
}

// Reads one of the job's paths.
datum_vec table_read(struct table_run *run, unsigned worker, size_t path, rec r);

// Adds the columns of --all-properties, and finds the units of --si.
void table_survey(struct table_run *run);

struct totals *totals_new(struct table_job *job);
void totals_add(struct table_run *run);
void totals_write(struct table_job *job);

#endif
