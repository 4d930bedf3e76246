#include "query/list_files.h"

#include <inttypes.h>

#include "format/cell_text.h"
#include "format/xlsx_read.h"
#include "ifc/global_id.h"
#include "io/read_file.h"
#include "query/id_table.h"

// Lines end in LF, CR LF, or CR alone.
static bool next_line(span *rest, span *line) {
    if (!rest->len)
        return false;
    size_t len = 0;
    while (len < rest->len && rest->at[len] != '\n' && rest->at[len] != '\r')
        len++;
    *line = cell_trim((span){rest->at, len});
    *rest = span_between(rest->at + len, span_end(*rest));
    size_t ending = span_starts(*rest, "\r\n") ? 2 : rest->len > 0;
    *rest = span_between(rest->at + ending, span_end(*rest));
    return true;
}

// A spreadsheet saves a line that holds a comma or a quote as a quoted cell, and may add empty
// cells after it. This undoes both. `"My Set".Code="x"` is no such cell, since its quotes are not
// doubled.
static span without_csv_dress(struct arena *arena, span line) {
    span cell = line;
    while (cell.len && strchr(",;\t", cell.at[cell.len - 1]))
        cell.len--;
    if (cell.len < 2 || !span_starts(cell, "\"") || !span_ends(cell, "\""))
        return !cell.len || looks_like_global_id(cell) ? cell : line;
    struct buf plain = {arena};
    for (size_t i = 1; i + 1 < cell.len; i++) {
        if (cell.at[i] == '"' && (i + 2 == cell.len || cell.at[++i] != '"'))
            return line;
        buf_char(&plain, cell.at[i]);
    }
    return buf_span(&plain);
}

static bool decode(struct query *query, const char *path, struct list_encoding *encoding,
                   span *text) {
    bool not_unicode;
    if (!decode_text_file(&query->owner->arena, path, encoding->name, text, &not_unicode))
        return false;
    encoding->needed |= not_unicode;
    return true;
}

bool query_read_file(struct query *query, const char *path, struct list_encoding *encoding) {
    span rest, line;
    if (!read_file(&query->owner->arena, path, &rest) || !decode(query, path, encoding, &rest))
        return false;
    const char *origin = arena_copy(&query->owner->arena, span_of(path)).at;
    for (size_t number = 1; next_line(&rest, &line); number++) {
        line = without_csv_dress(&query->owner->arena, line);
        span bare = bare_cell(line);
        bool is_comment = span_starts(line, "#") && (line.len == 1 || !ascii_digit(line.at[1]));
        bool is_block = span_starts(line, "/*") && line.len >= 4 &&
                        memmem(line.at + 2, line.len - 2, "*/", 2) == span_end(line) - 2;
        if (!line.len || is_comment || is_block || (number == 1 && is_global_id_title(line)))
            continue;
        if (!(looks_like_global_id(bare) && ascii_digit(bare.at[0])
                  ? query_add_guid(query, bare)
                  : query_parse(query, origin, number, line)))
            return false;
    }
    return true;
}

// Cuts the next item off a line of a bare list. It ends at one of the `separators`, outside quotes.
static bool next_item(span *rest, const char *separators, span *item) {
    if (!rest->at)
        return false;
    size_t len = 0;
    for (bool quoted = false; len < rest->len; len++) {
        char c = rest->at[len];
        quoted ^= c == '"';
        if (!quoted && !ascii_letter(c) && !ascii_digit(c) && c && strchr(separators, c))
            break;
    }
    *item = bare_cell((span){rest->at, len});
    *rest = len < rest->len ? span_between(rest->at + len + 1, span_end(*rest)) : (span){0};
    return true;
}

// Adds every GlobalId on a line of a bare list. If there is none, the line's first item is added as
// a misspelt one, so that the user is told that it was not found. The exceptions are a comment, and
// a title on the first line.
static bool read_list_line(struct query *query, span line, bool first) {
    bool any = false, is_comment = span_starts(line, "#");
    span item;
    if (span_starts(line, "# "))
        return true;
    for (span rest = line; next_item(&rest, ",;\t ", &item);) {
        if (!looks_like_global_id(item) || !ascii_digit(item.at[0]))
            continue;
        any = true;
        if (!query_add_guid(query, item))
            return false;
    }
    // The line may have other marks between its words, as a table in Markdown does.
    bool is_plain = any || is_comment;
    for (span rest = line; !is_plain && next_global_id(&rest, &item); any = true)
        if (!query_add_guid(query, item))
            return false;
    if (any || !next_item(&line, ",;\t", &item) || !item.len)
        return true;
    bool is_title = first && !ascii_digit(item.at[0]) && !looks_like_global_id(item);
    return is_title || item.at[0] == '#' || query_add_guid(query, item);
}

static bool read_list(struct query *query, span text) {
    span line;
    for (bool first = true; next_line(&text, &line); first &= !line.len)
        if (!read_list_line(query, line, first))
            return false;
    return true;
}

static bool is_ids_document(span text) {
    span word = SPAN("specifications");
    return span_starts(span_trim(text), "<") && memmem(text.at, text.len, word.at, word.len);
}

// With no header, every GlobalId in any cell counts.
static void add_sheet_row(struct query *query, const struct sheet *sheet, size_t column,
                          const struct sheet_row *row) {
    span cell = bare_cell(sheet_cell(sheet, row, column));
    if (sheet_kind(sheet, row, column) == SHEET_FORMULA)
        sheet_refuse_formula(query->owner->arena.diag, row, column);
    else if (cell.len)
        query_add_guid(query, cell);
    for (size_t i = 0; column == NO_COLUMN && i < row->count; i++) {
        cell = sheet_cell(sheet, row, i);
        for (span global_id; next_global_id(&cell, &global_id);)
            query_add_guid(query, global_id);
    }
}

static bool read_workbook(struct query *query, const char *name, span bytes, bool no_limits) {
    struct arena *arena = &query->owner->arena;
    struct xlsx_request request = {
        name, {"GlobalId", is_global_id_title}, no_limits, .key_only = true};
    struct sheet sheet;
    if (!xlsx_read(&sheet, arena, bytes, &request))
        return false;
    size_t column = sheet_find_column(&sheet, is_global_id_title);
    EACH (const struct sheet_row, row, sheet.rows)
        add_sheet_row(query, &sheet, column, row);
    if (sheet.hidden_rows && !failed(arena->diag))
        warn_at(arena->diag, 0,
                "%s: %" PRIu64 " hidden or filtered row%s read too; delete rows to leave them out",
                name, sheet.hidden_rows, sheet.hidden_rows == 1 ? " is" : "s are");
    RELEASE(arena, &sheet.cells);
    RELEASE(arena, &sheet.rows);
    return !failed(arena->diag);
}

bool query_read_guids(struct query *query, const char *path, bool no_limits,
                      struct list_encoding *encoding) {
    span text;
    bool is_table;
    if (!read_file(&query->owner->arena, path, &text))
        return false;
    if (starts_workbook(text))
        return read_workbook(query, input_name(path), text, no_limits);
    if (!decode(query, path, encoding, &text))
        return false;
    if (is_ids_document(text))
        return fail(query->owner->arena.diag,
                    "--ids takes a list of GlobalIds, but %s is an IDS; to check a model against "
                    "it, use `ifcsift check --require %s`",
                    input_name(path), path);
    return query_add_id_table(query, input_name(path), text, &is_table) &&
           (is_table || read_list(query, text));
}
