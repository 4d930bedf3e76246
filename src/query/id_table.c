#include "query/id_table.h"

#include <inttypes.h>

#include "format/cell_text.h"
#include "format/csv_scanner.h"
#include "ifc/global_id.h"

static bool in_global_id(char c) {
    return ascii_letter(c) || ascii_digit(c) || c == '_' || c == '$';
}

span bare_cell(span cell) {
    static const char *const marks[] = {"\"", "'", "[", "]", "`", "“", "”", "„", "‘", "’"};
    if (!cell.len || (in_global_id(cell.at[0]) && in_global_id(cell.at[cell.len - 1])))
        return cell;
    cell = cell_trim(cell);
    if (span_starts(cell, "=\""))
        cell = span_between(cell.at + 1, span_end(cell));
    for (size_t before = SIZE_MAX; cell.len != before;) {
        before = cell.len;
        for (size_t i = 0; i < COUNT_OF(marks); i++) {
            if (span_starts(cell, marks[i]))
                cell = span_between(cell.at + strlen(marks[i]), span_end(cell));
            if (span_ends(cell, marks[i]))
                cell.len -= strlen(marks[i]);
        }
    }
    return cell_trim(cell);
}

bool is_global_id_title(span title) {
    char letters[GLOBAL_ID_SIZE];
    span word = {letters, 0};
    title = bare_cell(title);
    for (size_t i = 0; title.len < sizeof letters && i < title.len; i++)
        if (title.at[i] != ' ' && title.at[i] != '_' && title.at[i] != '-')
            letters[word.len++] = ascii_lower(title.at[i]);
    if (span_starts(word, "ifc"))
        word = span_between(word.at + strlen("ifc"), span_end(word));
    word.len -= span_ends(word, "s");
    return span_is(word, "globalid") || span_is(word, "guid");
}

static bool is_global_id(span text) {
    return looks_like_global_id(text) && ascii_digit(text.at[0]);
}

bool next_global_id(span *rest, span *global_id) {
    while (rest->len) {
        *global_id = (span){rest->at, 0};
        while (global_id->len < rest->len && in_global_id(rest->at[global_id->len]))
            global_id->len++;
        *rest = span_between(rest->at + size_max(global_id->len, 1), span_end(*rest));
        if (is_global_id(*global_id))
            return true;
    }
    return false;
}

static size_t count_global_ids(span text) {
    size_t count = 0;
    for (span global_id; next_global_id(&text, &global_id);)
        count++;
    return count;
}

struct id_table {
    struct arena *arena;
    struct csv_scanner scanner;
    const char *separators; // those of the header
    size_t column, width;   // of the GlobalIds, and of the header
    bool is_of_diff;        // the header starts with `change`
    // The cells of one row, so that a long table takes no more memory than that.
    struct sheet sheet;
    size_t doubts; // rows with a GlobalId that was left out, and may have been meant
    uint64_t first_doubt;
};

static span cell_of(const struct id_table *table, const struct sheet_row *row, size_t column) {
    return bare_cell(sheet_cell(&table->sheet, row, column));
}

static void note_doubt(struct id_table *table, uint64_t line) {
    if (!table->doubts++)
        table->first_doubt = line;
}

static struct sheet_row read_row(struct id_table *table, struct csv_scanner *scanner,
                                 const char *separators) {
    scanner->separators = separators;
    return csv_scan_row(scanner, table->arena, &table->sheet, false);
}

// Reads a row with each separator in turn, and then with all at once, until it has the title in a
// cell of its own. Leaves the scanner after the row either way.
static bool read_header(struct id_table *table) {
    const struct csv_scanner start = table->scanner;
    for (size_t i = 0; i <= CSV_SEPARATOR_COUNT; i++) {
        bool is_last = i == CSV_SEPARATOR_COUNT;
        table->scanner = start;
        table->sheet.cells.count = 0;
        table->separators = is_last ? CSV_ANY_SEPARATOR : csv_separators[i];
        table->sheet.header = read_row(table, &table->scanner, table->separators);
        table->width = table->sheet.header.count;
        table->column = sheet_find_column(&table->sheet, is_global_id_title);
        table->is_of_diff = span_is(cell_of(table, &table->sheet.header, 0), "change");
        if (table->column != NO_COLUMN && (table->width > 1 || is_last))
            return true;
    }
    return false;
}

// A few rows above the header may hold anything. Further down, a GlobalId shows that the file is a
// bare list.
static bool find_header(struct id_table *table) {
    enum { FREE_ROWS = 5 };
    struct csv_scanner *scanner = &table->scanner;
    for (size_t i = 0; i < (table->doubts ? FREE_ROWS : CSV_MOST_TITLE_LINES); i++) {
        const struct csv_scanner start = *scanner;
        if (scanner->at == scanner->end || read_header(table))
            break;
        if (count_global_ids(span_between(start.at, scanner->at)))
            note_doubt(table, start.line);
    }
    return table->column != NO_COLUMN;
}

// A separator that should have been in quotes moves the later cells to the right. This gives the
// first GlobalId in the cells that the column may have moved to.
static span find_moved(struct id_table *table, const struct sheet_row *row) {
    size_t extra = table->column && row->count > table->width ? row->count - table->width : 0;
    span found = NO_SPAN;
    for (size_t i = table->column; i <= table->column + extra; i++) {
        span cell = cell_of(table, row, i);
        if (!looks_like_global_id(cell) || (extra && !is_global_id(cell)))
            continue;
        if (found.len) {
            note_doubt(table, row->line);
            break;
        }
        found = cell;
    }
    return found;
}

static bool has_cell(const struct id_table *table, const struct sheet_row *row, span text) {
    for (size_t i = 0; i < row->count; i++)
        if (span_equal(cell_of(table, row, i), text))
            return true;
    return false;
}

// For a row that mixes separators, and has no GlobalId where the header's separator puts the
// column. One that fills a cell by itself may belong to another column, such as type.GlobalId.
static span find_by_any_separator(struct id_table *table, const struct sheet_row *row,
                                  struct csv_scanner start, span text) {
    struct sheet_row pieces = read_row(table, &start, CSV_ANY_SEPARATOR);
    span found = cell_of(table, &pieces, table->column);
    bool is_left_empty = row->count >= table->width && !cell_of(table, row, table->column).len;
    if (is_global_id(found) && !(is_left_empty && has_cell(table, row, found)))
        return found;
    text = row->count == table->width ? cell_of(table, row, table->column) : text;
    bool is_single = count_global_ids(text) == 1 && next_global_id(&text, &found);
    return is_single && !has_cell(table, row, found) ? found : NO_SPAN;
}

// Whether a stray quote may have joined several rows, and so hidden their GlobalIds in one cell.
static bool hides_rows(const struct id_table *table, const struct sheet_row *row) {
    for (size_t i = 0; table->scanner.line > row->line + 1 && i < row->count; i++) {
        span cell = cell_of(table, row, i);
        if (count_global_ids(cell) && !is_global_id(cell))
            return true;
    }
    return false;
}

// The next row's GlobalId, or else whatever stands in its place; perhaps empty.
static span read_global_id(struct id_table *table) {
    const struct csv_scanner start = table->scanner;
    table->sheet.cells.count = 0;
    struct sheet_row row = read_row(table, &table->scanner, table->separators);
    // A row without the header's separator may come from a table that was saved with another.
    if (row.count == 1 && table->width > 1) {
        table->scanner = start;
        row = read_row(table, &table->scanner, CSV_ANY_SEPARATOR);
    }
    span text = span_between(start.at, table->scanner.at), found = find_moved(table, &row);
    if (!found.len)
        found = find_by_any_separator(table, &row, start, text);
    if (hides_rows(table, &row) || (!found.len && count_global_ids(text)))
        note_doubt(table, row.line);
    if (found.len)
        return found;
    found = cell_of(table, &row, table->column);
    return is_global_id_title(found) ? NO_SPAN : found;
}

// Whether the next row is one of diff's, about an object that only one of its models has.
static bool is_one_sided(const struct id_table *table) {
    span row = span_between(table->scanner.at, table->scanner.end);
    return table->is_of_diff && (span_starts(row, "added") || span_starts(row, "removed"));
}

bool query_add_id_table(struct query *query, const char *name, span text, bool *is_table) {
    struct id_table table = {&query->owner->arena, .column = NO_COLUMN};
    struct diag *diag = table.arena->diag;
    if (!csv_scanner_start(&table.scanner, diag, name, text))
        return false;
    table.scanner.lenient = true;
    *is_table = find_header(&table);
    while (*is_table && table.scanner.at < table.scanner.end && !failed(diag)) {
        bool may_be_missing = is_one_sided(&table);
        span global_id = read_global_id(&table);
        if (global_id.len && query_add_guid(query, global_id) && may_be_missing)
            names_add(&query->lone_guids->one_sided, table.arena, global_id);
    }
    if (*is_table && table.doubts)
        warn_at(diag, 0,
                "%s:%" PRIu64 ": a GlobalId outside the GlobalId column was left out (%zu row%s "
                "in all); check the row's separators and quotes",
                name, table.first_doubt, table.doubts, plural(table.doubts));
    RELEASE(table.arena, &table.sheet.cells);
    return !failed(diag);
}
