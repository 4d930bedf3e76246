// Compares a cell of a workbook with the model. Its type is known, so there is little to guess: a
// number stays that number but for its digits after the fifteenth, and text stays that text.
//
// A cell of another type than the model's value may have been converted on its way, by pandas or by
// a stay in a CSV file. It is judged as a cell of a CSV file is.
#include <float.h>
#include <math.h>

#include "base/number.h"
#include "format/cell_text.h"
#include "format/xlsx_text.h"
#include "stage/set/from/compare.h"

span typed_number(struct arena *arena, const struct sheet *sheet, const struct sheet_row *row,
                  size_t column) {
    if (sheet_kind(sheet, row, column) != SHEET_NUMBER)
        return NO_SPAN;
    span cell = sheet_cell(sheet, row, column);
    if (!span_ends(cell, "%"))
        return cell;
    struct buf digits = {arena};
    buf_decimal(&digits, sheet_number(cell), DBL_DIG);
    return buf_span(&digits);
}

// The next byte that every spreadsheet keeps, with any line end as \n; 0 at the end.
static char next_kept(span *text) {
    while (text->len) {
        char c = *text->at;
        *text = span_between(text->at + 1, span_end(*text));
        if (c == '\r' && !span_starts(*text, "\n"))
            return '\n';
        if ((unsigned char)c >= ' ' || c == '\n' || c == '\t')
            return c;
    }
    return 0;
}

static bool is_same_text(span exported, span saved) {
    for (char c; (c = next_kept(&exported)) == next_kept(&saved);)
        if (!c)
            return true;
    return false;
}

static enum cell_change compare_numbers(const struct sheet *sheet, span exported, span cell) {
    double before = 0, after = sheet_number(cell);
    scan_decimal(exported, &before);
    // Excel cuts off the digits after the fifteenth, where others round.
    if (fabs(after - before) <= fabs(before) * 1e-14)
        return CELL_SAME;
    bool moved_point = !sheet->began_as_own && lost_decimal_mark(exported, cell);
    return moved_point ? CELL_DAMAGED : CELL_EDITED;
}

enum cell_change compare_sheet_cell(const struct sheet *sheet, const struct sheet_row *row,
                                    size_t column, struct current_cell current) {
    span cell = sheet_cell(sheet, row, column);
    if (!sheet->is_workbook || !cell_trim(cell).len || span_equal(cell, current.text) ||
        cell_is_null(cell))
        return compare_cell(current, cell);
    enum sheet_kind kind = sheet_kind(sheet, row, column);
    if (kind == SHEET_ERROR || kind == SHEET_FORMULA)
        return CELL_ERROR;
    if (kind == SHEET_NUMBER && current.hints.is_number)
        return compare_numbers(sheet, current.text, cell);
    // pandas makes numbers of a column of booleans that has gaps.
    if (kind == SHEET_NUMBER && current.hints.is_truth &&
        sheet_number(cell) == span_is(current.text, "TRUE"))
        return CELL_SAME;
    if (kind == SHEET_TEXT && !current.hints.is_number && !current.hints.is_truth) {
        span kept = xlsx_cut(current.text);
        if (is_same_text(kept, cell) || is_same_text(kept, cell_unguarded(cell)))
            return CELL_SAME;
        if (sheet->began_as_own)
            return CELL_EDITED;
    }
    if (kind == SHEET_NUMBER)
        current.hints.decimal = '.';
    return compare_cell(current, cell);
}
