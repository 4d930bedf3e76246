// LibreOffice offers to split a file at commas, semicolons and tabs all at once. `Valve; brass`
// then becomes two cells, and the rest of its row moves under the wrong headings.
#include "stage/set/from/compare.h"

#include "format/cell_text.h"

// The text up to its first separator, which `rest` moves past.
static span take_piece(span *rest) {
    size_t len = 0;
    while (len < rest->len && rest->at[len] != ',' && rest->at[len] != ';' && rest->at[len] != '\t')
        len++;
    span piece = {rest->at, len};
    *rest = len < rest->len ? span_between(rest->at + len + 1, span_end(*rest)) : (span){0};
    return piece;
}

static bool shows(struct current_cell current, span text, span cell) {
    current.text = cell_trim(text);
    return cell_trim(cell).len ? current.text.len && compare_cell(current, cell) != CELL_EDITED
                               : !current.text.len;
}

// Whether a later value of the row is not under its heading, but `shift` cells further on. Without
// `any`, only the next value is looked at.
static bool value_moved(struct import_comparison *comparison, const struct row_match *match,
                        size_t column, size_t shift, bool any) {
    const struct sheet *sheet = &comparison->imported->sheet;
    for (size_t i = column + 1; i < comparison->columns.count; i++) {
        struct current_cell next =
            current_cell_read(comparison, &comparison->columns.at[i].heading, match->r);
        span rest = next.text, moved = sheet_cell(sheet, match->row, i + shift);
        if (!cell_trim(next.text).len)
            continue;
        if (!shows(next, next.text, sheet_cell(sheet, match->row, i)) && moved.len &&
            (shows(next, next.text, moved) || shows(next, take_piece(&rest), moved)))
            return true;
        if (!any)
            break;
    }
    return false;
}

// Whether a cell holds this piece of another, and not its own value.
static bool holds_piece(struct import_comparison *comparison, const struct row_match *match,
                        size_t column, struct current_cell whole, span piece) {
    span cell = sheet_cell(&comparison->imported->sheet, match->row, column);
    if (!cell_trim(piece).len || column >= comparison->columns.count || !shows(whole, piece, cell))
        return false;
    const struct column_heading *heading = &comparison->columns.at[column].heading;
    return compare_cell(current_cell_read(comparison, heading, match->r), cell) == CELL_EDITED;
}

bool cell_was_split(struct import_comparison *comparison, const struct row_match *match,
                    size_t column, struct current_cell current) {
    span cell = sheet_cell(&comparison->imported->sheet, match->row, column);
    span rest = current.text, first = take_piece(&rest), last = NO_SPAN;
    if (!rest.at || span_equal(cell, current.text))
        return false;
    size_t shift = 0;
    for (; rest.at; shift++)
        last = take_piece(&rest);
    // Unless the user has typed over the first piece, it is still there.
    bool has_first = shows(current, first, cell);
    return ((has_first || span_starts(last, " ")) &&
            holds_piece(comparison, match, column + shift, current, last)) ||
           value_moved(comparison, match, column, shift, has_first);
}
