// A table as a spreadsheet saved it, whatever the file's format: a header, and rows of cells.
#ifndef FORMAT_SHEET_H
#define FORMAT_SHEET_H

#include "base/vec.h"

// What a cell of a workbook holds, and how its text is spelt, whatever the locale.
enum sheet_kind {
    SHEET_TEXT,    // as every cell of a CSV file is
    SHEET_NUMBER,  // -1.5; or as its format shows it, if that is 007 or 12.5%
    SHEET_BOOLEAN, // TRUE or FALSE
    SHEET_DATE,    // 2025-03-15, 14:30:00 or 2025-03-15T14:30:00
    SHEET_ERROR,   // #N/A
    SHEET_FORMULA, // =A1+1, which has never been calculated
};

struct sheet_row {
    uint64_t line;       // on which it starts
    size_t first, count; // its cells, in the sheet's `cells`
    const char *source;  // for messages: the file, and its sheet if several were read
};

// The cells point into the text that was read, or into the reader's arena.
struct sheet {
    struct sheet_row header;
    VEC(struct sheet_row) rows; // below the header; none is empty
    VEC(span) cells;
    char decimal; // the decimal mark of its numbers: '.', ',' or 0 if they do not show it
    // That mark is a point, but the spreadsheet's own may be a comma. It then kept 0.5 as text.
    bool decimal_in_doubt;

    // The rest is only for a workbook.
    bool is_workbook;
    bool began_as_own;    // we wrote it as a workbook, so it has never been through CSV
    VEC(uint8_t) kinds;   // the enum sheet_kind of each cell
    uint64_t hidden_rows; // among `rows`
};

// Empty beyond the end of the row.
static inline span sheet_cell(const struct sheet *sheet, const struct sheet_row *row,
                              size_t column) {
    return column < row->count ? sheet->cells.at[row->first + column] : NO_SPAN;
}

static inline enum sheet_kind sheet_kind(const struct sheet *sheet, const struct sheet_row *row,
                                         size_t column) {
    return sheet->is_workbook && column < row->count
               ? (enum sheet_kind)sheet->kinds.at[row->first + column]
               : SHEET_TEXT;
}

// The value of a cell of the kind SHEET_NUMBER: 0.125 for 12.5%.
double sheet_number(span cell);

// Fails the job, since a cell of the kind SHEET_FORMULA is needed.
bool sheet_refuse_formula(struct diag *diag, const struct sheet_row *row, size_t column);

#define NO_COLUMN SIZE_MAX

typedef bool sheet_title_test(span title);

// The column by which a reader finds the header.
struct sheet_key {
    const char *name; // for messages
    sheet_title_test *is_title;
};

// The first column with this title, in any letter case.
size_t sheet_column(const struct sheet *sheet, const char *title);
// The first column whose title passes the test.
size_t sheet_find_column(const struct sheet *sheet, sheet_title_test *test);

#endif
