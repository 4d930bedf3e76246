// A table as a spreadsheet saved it, whatever the file's format: a header, and rows of cells.
#ifndef FORMAT_SHEET_H
#define FORMAT_SHEET_H

#include "base/vec.h"

struct sheet_row {
    uint64_t line;       // on which it starts
    size_t first, count; // its cells, in the sheet's `cells`
};

// The cells point into the text that was read, or into the reader's arena.
struct sheet {
    struct sheet_row header;
    VEC(struct sheet_row) rows; // below the header; none is empty
    VEC(span) cells;
    char decimal; // the decimal mark of its numbers: '.', ',' or 0 if they do not show it
    // That mark is a point, but the spreadsheet's own may be a comma. It then kept 0.5 as text.
    bool decimal_in_doubt;
};

// Empty beyond the end of the row.
static inline span sheet_cell(const struct sheet *sheet, const struct sheet_row *row,
                              size_t column) {
    return column < row->count ? sheet->cells.at[row->first + column] : NO_SPAN;
}

#define NO_COLUMN SIZE_MAX

typedef bool sheet_title_test(span title);

// The first column with this title, in any letter case.
size_t sheet_column(const struct sheet *sheet, const char *title);
// The first column whose title passes the test.
size_t sheet_find_column(const struct sheet *sheet, sheet_title_test *test);

#endif
