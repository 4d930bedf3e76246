// Writes the cells of a CSV or TSV file, so that text stays text.
#ifndef FORMAT_CSV_WRITE_H
#define FORMAT_CSV_WRITE_H

#include "base/buf.h"

// Whether a spreadsheet would run this text as a formula, or it starts with the quotes that guard
// such a text. Either gets one more leading ', so taking one off always gives the text back.
bool csv_needs_guard(span text);

// Appends one cell, quoted if it holds the separator, a quote or a line break. Numbers go
// unguarded.
void csv_cell(struct buf *buf, span text, char separator, bool guard);

#endif
