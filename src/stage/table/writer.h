// Writes a table, in any format.
//
// Rows are first formatted into buffers, which any thread may do, and the buffers are then written
// in order. Sometimes no row can be written until all are known: aligned text needs the widths of
// its columns, and with many files a later one may add a column to the header. The formatted rows
// are then held in a spool, and written when the writer is closed.
//
// To add a format, define a struct table_format in a file of its own, declare it here, and name it
// in table_format_named and in the choices of --format.
#ifndef STAGE_TABLE_WRITER_H
#define STAGE_TABLE_WRITER_H

#include "query/path/datum.h"
#include "stage/stage.h"
#include "stage/table/doubts.h"

struct table_column {
    span name;
    const char *unit;        // that its numbers are converted to, by --si or as in [mm]; or NULL
    bool mixed;              // it holds several measures, so --si does not convert it
    span heading;            // the name and the unit, as "Length [m]"; set by table_writer_start
    span key;                // the heading, made unique: a second "Name" is "Name (2)"; likewise
    struct units_seen units; // of the numbers that it has shown as they are, in the files so far
    bool keeps_name;         // as `count` does: another column of that name gets the number
};

struct table_writer {
    struct invocation *invocation;
    const struct table_format *format;
    bool raw, excel; // the options of those names
    VEC(struct table_column) columns;
    const char *title; // for the sheet of a workbook; or NULL
    bool is_take_off;
    bool started;
    struct spool *held; // NULL if rows are written as they come
};

struct table_row {
    const struct model *model; // for the names of records; may be NULL if no cell holds a record
    const datum_vec *cells;    // one for each column
};

struct table_format {
    // Appends one row. This is called on several threads at once.
    void (*format_row)(const struct table_writer *writer, struct buf *out, struct arena *scratch,
                       struct table_row row);
    // Writes what comes before the first row, unless rows are held. May be NULL.
    void (*write_header)(const struct table_writer *writer, struct arena *scratch);
    // Writes the whole table, given all that format_row made. Early rows may have fewer cells than
    // there are columns by now. NULL if rows never have to be held.
    void (*write_held)(const struct table_writer *writer, struct arena *scratch, span rows);
    bool always_holds;
};

extern const struct table_format table_csv, table_tsv, table_jsonl, table_xlsx, table_aligned;
extern const struct table_format table_arrow; // for the library; --format does not offer it

// The format that a value of --format names. NULL for any other name, and for NULL.
const struct table_format *table_format_named(const char *name);

// For formats that hold their rows as format/packed_rows.h has them: a format_row, and the header.
void table_pack_row(const struct table_writer *writer, struct buf *out, struct arena *scratch,
                    struct table_row row);
span table_pack_header(const struct table_writer *writer, struct arena *scratch);

// Decides whether to hold the rows. False on failure.
bool table_writer_open(struct table_writer *writer, bool columns_may_change);
// Call this before the first row, and again whenever the columns have changed.
void table_writer_start(struct table_writer *writer);
// Writes or holds rows that format_row made. For one thread at a time.
bool table_writer_write(struct table_writer *writer, span rows);
// Writes the rows that were held, unless the job has failed.
void table_writer_close(struct table_writer *writer);

#endif
