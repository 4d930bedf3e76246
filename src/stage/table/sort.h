// --sort. Each row is formatted as usual, and waits in a spool behind a key: bytes whose order is
// the order that the row should have. So rows from several files sort together, and memory holds
// only a pointer for each.
#ifndef STAGE_TABLE_SORT_H
#define STAGE_TABLE_SORT_H

#include "stage/table/column_list.h"
#include "stage/table/writer.h"

struct table_sort {
    struct paths paths;
    column_request_vec keys; // none without --sort
    size_t *columns;         // in a take-off, the column of each key
    struct spool *rows;
};

// False on failure.
bool sort_open(struct table_sort *sort, const char *list);
// Finds the column of a take-off that each key names. False on failure.
bool sort_find_columns(struct table_sort *sort, const struct table_writer *writer);

// Appends a row for sort->rows: the key for `values`, which has an item for each of sort->keys, and
// then the row as the writer's format has it. Any thread may call this.
void sort_format_row(const struct table_sort *sort, const struct table_writer *writer,
                     struct buf *out, struct arena *scratch, const datum_vec *values,
                     struct table_row row);

// Passes the rows to the writer in order, unless the job has failed, and frees everything. Rows
// with the same key keep the order that they came in.
void sort_close(struct table_sort *sort, struct table_writer *writer);

#endif
