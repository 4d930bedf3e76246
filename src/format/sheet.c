#include "format/sheet.h"

#include "format/cell_text.h"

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
