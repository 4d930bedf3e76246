// Writes a table as an Excel workbook, with a frozen header and filters. Rows that one sheet cannot
// hold go on in the next, under the same header.
//
// The same table always gives the same bytes, and they are written from front to back, so they can
// go to a pipe. Each text stands in its cell, and not in a table of shared strings, so memory does
// not grow with the rows.
#ifndef FORMAT_XLSX_WRITE_H
#define FORMAT_XLSX_WRITE_H

#include "format/packed_rows.h"
#include "io/spool.h"
#include "io/write/output.h"

struct xlsx_table {
    const char *name;   // of the first sheet, in plain letters; the second is "NAME 2"
    span header;        // one packed row
    struct spool *rows; // packed rows, which may be shorter than the header
    unsigned threads;
};

// Warns of text that is cut, since a cell cannot hold it. False on failure.
bool xlsx_write(struct diag *diag, struct output *out, const struct xlsx_table *table);

#endif
