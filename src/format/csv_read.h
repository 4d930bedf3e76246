// Reads a table as a spreadsheet saved it: with commas, semicolons or tabs, any line ends, quoted
// line breaks, empty rows, and a title above the header.
#ifndef FORMAT_CSV_READ_H
#define FORMAT_CSV_READ_H

#include "base/vec.h"

struct csv_row {
    uint64_t line;       // on which it starts
    size_t first, count; // of the sheet's cells
};

// The cells lie in the text that was read, and in the arena.
struct csv_table {
    char separator;
    char decimal; // the mark that its numbers show: '.', ',' or 0 if they leave it open
    struct csv_row header;
    VEC(struct csv_row) rows; // below the header; none is empty
    VEC(span) cells;
};

// `text` is UTF-8, and `name` is for messages. The header is the first row that has several cells,
// one of them `key` in any letter case; that also tells the separator. False on failure.
bool csv_read(struct csv_table *table, struct arena *arena, const char *name, span text,
              const char *key);

// Empty beyond the end of the row.
static inline span csv_cell_at(const struct csv_table *table, const struct csv_row *row,
                               size_t column) {
    return column < row->count ? table->cells.at[row->first + column] : NO_SPAN;
}

#define NO_COLUMN SIZE_MAX
// The first column with this title, in any letter case.
size_t csv_column(const struct csv_table *table, const char *title);

#endif
