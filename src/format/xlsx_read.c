#include "format/xlsx_read.h"

#include <inttypes.h>

#include "format/cell_text.h"
#include "format/csv_scanner.h"
#include "format/xlsx_cells.h"
#include "format/xlsx_text.h"

// Gaps in a row and merged cells take room in a sheet, but next to none in the file. So they are
// limited, by the size of the XML so far.
enum { FREE_CELLS = 1 << 24, CELLS_PER_BYTE = 4 };

struct table_reader {
    struct xlsx_package package;
    const struct xlsx_request *request;
    struct sheet *sheet;
    bool takes_all;                   // there is no header to look for
    const struct xlsx_tab *first_tab; // that has the header
    size_t tab_count;                 // of those
    size_t key_at, first_titled;      // columns
    uint64_t cell_count;              // towards the limit
    uint64_t untitled_count;          // cells that were left out, since their column has no heading
    span first_untitled;

    // The present sheet.
    const struct xlsx_tab *tab;
    const char *source;
    uint64_t rows_seen, header_line; // that is 0 until the header has been found
    size_t first_row;                // in sheet->rows
};

bool starts_workbook(span bytes) {
    return starts_zip(bytes) || span_starts(bytes, "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1");
}

static bool count_cells(struct table_reader *reader, uint64_t count) {
    reader->cell_count += count;
    return reader->request->no_limits ||
           reader->cell_count <= FREE_CELLS + CELLS_PER_BYTE * reader->package.inflated ||
           fail_in(reader->package.arena->diag, reader->source, 0,
                   "the table has too many empty or merged cells for its size; --no-limits lifts "
                   "that limit");
}

// Puts a cell in a row, which moves to the end of the sheet's cells if it has to grow.
static void put_cell(struct table_reader *reader, struct sheet_row *row, struct xlsx_cell cell) {
    struct sheet *sheet = reader->sheet;
    struct arena *arena = reader->package.arena;
    if (cell.column >= row->count) {
        size_t first =
            row->first + row->count == sheet->cells.count ? row->first : sheet->cells.count;
        size_t more = first + cell.column + 1 - sheet->cells.count;
        if (!count_cells(reader, more) || !RESERVE(arena, &sheet->cells, more) ||
            !RESERVE(arena, &sheet->kinds, more))
            return;
        for (size_t i = sheet->cells.count - first; i <= cell.column; i++) {
            sheet->cells.at[sheet->cells.count++] = sheet_cell(sheet, row, i);
            sheet->kinds.at[sheet->kinds.count++] = (uint8_t)sheet_kind(sheet, row, i);
        }
        row->first = first;
        row->count = cell.column + 1;
    }
    sheet->cells.at[row->first + cell.column] = cell.text;
    sheet->kinds.at[row->first + cell.column] = (uint8_t)cell.kind;
}

static bool is_header(const struct table_reader *reader, const struct xlsx_row *row) {
    EACH (const struct xlsx_cell, cell, row->cells)
        if (reader->request->key.is_title(cell_trim(cell->text)))
            return row->cells.count > 1 || reader->request->key_only;
    return false;
}

static span heading_at(const struct table_reader *reader, size_t column) {
    return sheet_cell(reader->sheet, &reader->sheet->header, column);
}

static bool repeats_header(const struct table_reader *reader, const struct xlsx_row *row) {
    size_t column = 0;
    EACH (const struct xlsx_cell, cell, row->cells) {
        if (!span_equal_nocase(cell_trim(cell->text), heading_at(reader, cell->column)))
            return false;
        for (; column < cell->column; column++)
            if (heading_at(reader, column).len)
                return false;
        column++;
    }
    return column >= reader->sheet->header.count;
}

static void take_header(struct table_reader *reader, const struct xlsx_row *row) {
    struct sheet *sheet = reader->sheet;
    struct diag *diag = reader->package.arena->diag;
    if (reader->tab->hidden) {
        warn_at(diag, 0, "%s: the sheet '%.*s' is hidden, and is not read", reader->request->name,
                SPAN_ARG(reader->tab->name));
        reader->rows_seen = CSV_MOST_TITLE_LINES;
        return;
    }
    reader->header_line = row->number;
    if (reader->tab_count++) {
        if (!repeats_header(reader, row))
            fail_in(diag, reader->request->name, 0,
                    "the sheets '%.*s' and '%.*s' both have a %s column, but not the same "
                    "headings; hide or delete the one that is not meant",
                    SPAN_ARG(reader->first_tab->name), SPAN_ARG(reader->tab->name),
                    reader->request->key.name);
        return;
    }
    reader->first_tab = reader->tab;
    reader->first_titled = row->cells.at->column;
    sheet->header = (struct sheet_row){row->number, sheet->cells.count, 0, reader->source};
    EACH (const struct xlsx_cell, cell, row->cells)
        if (cell_trim(cell->text).len)
            put_cell(reader, &sheet->header,
                     (struct xlsx_cell){cell->column, SHEET_TEXT, cell_trim(cell->text)});
    reader->key_at = sheet_find_column(sheet, reader->request->key.is_title);
}

// A column with no heading before all the others is the row numbers of pandas, and no loss.
static bool is_wanted(struct table_reader *reader, const struct xlsx_row *row, size_t column) {
    if (reader->request->key_only)
        return reader->takes_all || column == reader->key_at;
    if (heading_at(reader, column).len)
        return true;
    if (column > reader->first_titled && !reader->untitled_count++) {
        struct buf place = {reader->package.arena};
        xlsx_column_name(&place, column);
        buf_format(&place, "%" PRIu64 " of the sheet '%.*s'", row->number,
                   SPAN_ARG(reader->tab->name));
        reader->first_untitled = buf_span(&place);
    }
    return false;
}

static void take_row(void *context, const struct xlsx_row *row) {
    struct table_reader *reader = context;
    struct sheet *sheet = reader->sheet;
    if (!reader->takes_all && !reader->header_line) {
        if (reader->rows_seen++ < CSV_MOST_TITLE_LINES && is_header(reader, row))
            take_header(reader, row);
        return;
    }
    if (repeats_header(reader, row))
        return;
    struct sheet_row taken = {row->number, sheet->cells.count, 0, reader->source};
    EACH (const struct xlsx_cell, cell, row->cells)
        if (cell_trim(cell->text).len && is_wanted(reader, row, cell->column))
            put_cell(reader, &taken, *cell);
    if (taken.count && PUSH(reader->package.arena, &sheet->rows, taken))
        sheet->hidden_rows += row->hidden;
}

// The index of the present sheet's first row that is on this line or below.
static size_t find_row(const struct table_reader *reader, uint64_t line) {
    size_t low = reader->first_row, high = reader->sheet->rows.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (reader->sheet->rows.at[middle].line < line)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

// Cells that are merged down a column show one value for all their rows, and are read so. Across
// columns, it is unclear which the value is for, unless the row has no key or nothing else.
static void take_merged(void *context, const struct xlsx_range *range) {
    struct table_reader *reader = context;
    struct sheet *sheet = reader->sheet;
    size_t top = find_row(reader, range->first_row), column = range->first_column;
    if (reader->request->key_only || top == sheet->rows.count ||
        sheet->rows.at[top].line != range->first_row)
        return;
    const struct sheet_row *row = &sheet->rows.at[top];
    struct xlsx_cell cell = {column, sheet_kind(sheet, row, column),
                             sheet_cell(sheet, row, column)};
    bool is_caption = column <= reader->key_at && range->last_column >= reader->key_at;
    if (cell.text.len && range->last_column > column && !is_caption)
        fail_in(reader->package.arena->diag, reader->source, row->line,
                "the cells %.*s are merged across columns; unmerge them", SPAN_ARG(range->name));
    for (size_t i = top + 1; cell.text.len && i < sheet->rows.count &&
                             sheet->rows.at[i].line <= range->last_row && count_cells(reader, 1);
         i++)
        put_cell(reader, &sheet->rows.at[i], cell);
}

static void read_tabs(struct table_reader *reader) {
    struct arena *arena = reader->package.arena;
    EACH (const struct xlsx_tab, tab, reader->package.tabs) {
        if (failed(arena->diag) || (reader->takes_all && tab->hidden))
            continue;
        reader->tab = tab;
        reader->source =
            reader->tab_count
                ? arena_format(arena, "%s[%.*s]", reader->request->name, SPAN_ARG(tab->name)).at
                : reader->request->name;
        reader->rows_seen = reader->header_line = 0;
        reader->first_row = reader->sheet->rows.count;
        xlsx_read_cells(&reader->package, tab,
                        &(struct xlsx_cell_handler){take_row, take_merged, reader});
    }
}

bool xlsx_read(struct sheet *sheet, struct arena *arena, span bytes,
               const struct xlsx_request *request) {
    struct table_reader reader = {{arena, request->name, request->no_limits}, request, sheet};
    *sheet = (struct sheet){.is_workbook = true};
    if (!xlsx_package_open(&reader.package, bytes))
        return false;
    sheet->began_as_own = reader.package.has_own_mark;
    read_tabs(&reader);
    reader.takes_all = !reader.tab_count && request->key_only;
    if (reader.takes_all)
        read_tabs(&reader);
    else if (!reader.tab_count)
        fail_in(arena->diag, request->name, 0,
                "no header row: a visible sheet needs one with a %s column and at least one more",
                request->key.name);
    if (reader.untitled_count && !failed(arena->diag))
        warn_at(arena->diag, 0, "%s: ignored %" PRIu64 " cell%s under no heading, the first %.*s",
                request->name, reader.untitled_count, plural(reader.untitled_count),
                SPAN_ARG(reader.first_untitled));
    return !failed(arena->diag);
}
