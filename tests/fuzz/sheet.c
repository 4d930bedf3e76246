// A table from a spreadsheet reads the same once it is written out in full quotes, and whatever
// `set --from` makes of it is a sound model.
#include "format/csv_read.h"

#include "base/utf8.h"
#include "format/locale_number.h"
#include "fuzz.h"
#include "query/id_table.h"
#include "stage/set/from/spreadsheet_damage.h"

static void write_row(struct buf *text, const struct sheet *sheet, const struct sheet_row *row) {
    for (size_t column = 0; column < row->count; column++) {
        span cell = sheet_cell(sheet, row, column);
        buf_add(text, (span){",", column > 0});
        buf_char(text, '"');
        for (size_t i = 0; i < cell.len; i++)
            buf_add(text, cell.at[i] == '"' ? SPAN("\"\"") : (span){cell.at + i, 1});
        buf_char(text, '"');
    }
    buf_char(text, '\n');
}

static span written(struct arena *arena, const struct sheet *sheet) {
    struct buf text = {arena};
    buf_text(&text, "A title, to show that this is text\n");
    write_row(&text, sheet, &sheet->header);
    EACH (const struct sheet_row, row, sheet->rows)
        write_row(&text, sheet, row);
    return exact_copy(arena, buf_span(&text));
}

static void check_cells(struct arena *arena, const struct sheet *sheet) {
    span before = NO_SPAN;
    EACH (const span, place, sheet->cells) {
        span cell = exact_copy(arena, *place);
        struct locale_number readings[2];
        REQUIRE(locale_number_parse(cell, sheet->decimal, readings) <= COUNT_OF(readings));
        struct damage_hints hints = {sheet->decimal, cell.len & 1, cell.len & 2, cell.len & 4};
        REQUIRE(classify_cell_change(cell, cell, hints) == CELL_SAME);
        classify_cell_change(before, cell, hints);
        before = cell;
    }
}

static const struct sheet_key key = {"GlobalId", is_global_id_title};

void fuzz_sheet(struct arena *arena, span input) {
    struct sheet sheet = {0}, again = {0};
    if (utf8_valid(input) && csv_read(&sheet, arena, "sheet", input, key)) {
        span text = written(arena, &sheet);
        REQUIRE(csv_read(&again, arena, "again", text, key));
        REQUIRE_SAME(text, written(arena, &again));
        check_cells(arena, &sheet);
    }
    diag_clear(arena->diag);
    if (one_in(input, 16))
        check_set_from(arena, input);
}
