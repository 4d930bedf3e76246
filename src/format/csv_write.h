// Writes the rows of a CSV or TSV file into a buffer. Text that a spreadsheet would run as a
// formula, such as =1+1, is guarded: it gets a ' in front.
//
//     struct csv_writer csv = {&rows, {','}};
//     csv_text(&csv, name);
//     buf_unsigned(csv_raw(&csv), 12);
//     csv_end_row(&csv);
#ifndef FORMAT_CSV_WRITE_H
#define FORMAT_CSV_WRITE_H

#include "base/buf.h"

struct csv_style {
    char separator;
    bool printable; // control characters are escaped, as \n or \x1b, for a terminal
    bool unguarded; // text that looks like a formula gets no ' before it
    bool crlf;
    bool for_spreadsheet; // a cell is quoted if it holds any of the usual separators
};

struct csv_writer {
    struct buf *buf;
    struct csv_style style;
    size_t cells;     // in the present row
    size_t row_start; // in `buf`
};

// A cell of text. It is quoted if it holds the separator, a quote or a line break.
void csv_text(struct csv_writer *csv, span text);

// Starts a cell, and returns the buffer for the caller to append it to. It must need no quotes and
// no guard: a number, or nothing.
struct buf *csv_raw(struct csv_writer *csv);

// A row of one empty cell is written as "", since readers skip an empty line.
void csv_end_row(struct csv_writer *csv);

// Whether a spreadsheet would run this text as a formula. Leading apostrophes are ignored, so '=A1
// is guarded too, and becomes ''=A1. A reader can then always remove one to get the text back.
bool csv_needs_guard(span text);

#endif
