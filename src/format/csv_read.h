// Reads a table as a spreadsheet saved it: with commas, semicolons or tabs, any line ends, quoted
// line breaks, empty rows, and a title above the header.
#ifndef FORMAT_CSV_READ_H
#define FORMAT_CSV_READ_H

#include "base/vec.h"

struct csv_row {
    uint64_t line;       // on which it starts
    size_t first, count; // its cells, in the table's `cells`
};

// The cells point into the text that was read, or into the arena.
struct csv_table {
    char separator;
    char decimal; // the decimal mark of its numbers: '.', ',' or 0 if they do not show it
    struct csv_row header;
    VEC(struct csv_row) rows; // below the header; none is empty
    VEC(span) cells;
};

// `text` is UTF-8, and `name` is for messages. The header is the first row that has several cells,
// one of them `key` in any letter case; that row also decides the separator. False on failure.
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

// One column of a table, such as the GlobalIds for --ids.
struct csv_key_column {
    bool exists;     // one of the first five rows has its title
    VEC(span) cells; // below the title, trimmed; without empty ones and repeats of the title
};

typedef bool csv_title_test(span cell);

// Reads the first column whose title passes the test. It may be the only column. Since the others
// are not used, this accepts what csv_read refuses: a row may have too many cells, and a cell with
// misplaced quotes is given as it stands. False on failure, as for a file that is not text.
bool csv_read_column(struct csv_key_column *found, struct arena *arena, const char *name, span text,
                     csv_title_test *is_title);

#endif
