#include "format/sheet.h"

#include <inttypes.h>

#include "base/number.h"
#include "format/cell_text.h"
#include "format/xlsx_text.h"

double sheet_number(span cell) {
    double number = 0;
    scan_decimal(cell, &number);
    return span_ends(cell, "%") ? number / 100 : number;
}

bool sheet_refuse_formula(struct diag *diag, const struct sheet_row *row, size_t column) {
    struct arena scratch = {diag};
    struct buf letters = {&scratch};
    xlsx_column_name(&letters, column);
    fail_in(diag, row->source, row->line,
            "the formula in %s%" PRIu64 " has never been calculated; open the "
            "workbook in a spreadsheet, recalculate it and save it",
            buf_string(&letters), row->line);
    arena_free(&scratch);
    return false;
}

size_t sheet_column(const struct sheet *sheet, const char *title) {
    for (size_t i = 0; i < sheet->header.count; i++)
        if (span_is_nocase(cell_trim(sheet_cell(sheet, &sheet->header, i)), title))
            return i;
    return NO_COLUMN;
}

size_t sheet_find_column(const struct sheet *sheet, sheet_title_test *test) {
    for (size_t i = 0; i < sheet->header.count; i++)
        if (test(cell_trim(sheet_cell(sheet, &sheet->header, i))))
            return i;
    return NO_COLUMN;
}
