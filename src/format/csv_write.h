// Writes the rows of a CSV or TSV file into a buffer, so that text stays text.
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
    bool printable; // control characters are spelt out, as a terminal needs
    bool unguarded; // text that looks like a formula gets no ' before it
    bool crlf;
};

struct csv_writer {
    struct buf *buf;
    struct csv_style style;
    size_t cells;     // in the present row
    size_t row_start; // in `buf`
};

// A cell of text. It is quoted if it holds the separator, a quote or a line break.
void csv_text(struct csv_writer *csv, span text);

// Starts a cell that the caller appends to the result, and that needs no quotes and no guard: a
// number, or nothing.
struct buf *csv_raw(struct csv_writer *csv);

// A row of one empty cell is written as "", since readers pass over an empty line.
void csv_end_row(struct csv_writer *csv);

// Whether a spreadsheet would run this text as a formula, or it starts with the quotes that guard
// such a text. Either gets one more leading ', so taking one off always gives the text back.
bool csv_needs_guard(span text);

#endif
