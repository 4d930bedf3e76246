// Reads the cells of one sheet of a workbook, a row at a time.
#ifndef FORMAT_XLSX_CELLS_H
#define FORMAT_XLSX_CELLS_H

#include "format/xlsx_package.h"

struct xlsx_cell {
    size_t column;
    enum sheet_kind kind;
    span text; // not empty; it lies in the package's arena
};

struct xlsx_row {
    uint64_t number; // from 1
    bool hidden;
    VEC(struct xlsx_cell) cells; // from left to right; at least one
};

struct xlsx_range {
    span name; // as A2:A5
    size_t first_column, last_column;
    uint64_t first_row, last_row;
};

// Rows come from top to bottom, and are valid only during the call. Merged cells follow them.
struct xlsx_cell_handler {
    void (*row)(void *context, const struct xlsx_row *row);
    void (*merged)(void *context, const struct xlsx_range *range);
    void *context;
};

// False on failure.
bool xlsx_read_cells(struct xlsx_package *package, const struct xlsx_tab *tab,
                     const struct xlsx_cell_handler *handler);

#endif
