#include "query/list_files.h"

#include "ifc/global_id.h"
#include "io/read_file.h"

// Lines end in LF, CR LF, or CR alone.
static bool next_line(span *rest, span *line) {
    if (!rest->len)
        return false;
    size_t len = 0;
    while (len < rest->len && rest->at[len] != '\n' && rest->at[len] != '\r')
        len++;
    *line = span_trim((span){rest->at, len});
    *rest = span_between(rest->at + len, span_end(*rest));
    size_t ending = span_starts(*rest, "\r\n") ? 2 : rest->len > 0;
    *rest = span_between(rest->at + ending, span_end(*rest));
    return true;
}

static span unquoted(span cell) {
    for (cell = span_trim(cell); cell.len && strchr("\"'[", cell.at[0]);)
        cell = (span){cell.at + 1, cell.len - 1};
    while (cell.len && strchr("\"']", cell.at[cell.len - 1]))
        cell.len--;
    return span_trim(cell);
}

static bool is_heading(span cell) {
    static const char *const headings[] = {"GlobalId", "GlobalIds", "Global Id", "GUID",
                                           "GUIDs",    "IfcGUID",   "IFC GUID",  "global_id"};
    for (size_t i = 0; i < COUNT_OF(headings); i++)
        if (span_is_nocase(cell, headings[i]))
            return true;
    return false;
}

bool query_read_file(struct query *query, const char *path) {
    span rest, line;
    if (!read_text_file(&query->owner->arena, path, NULL, &rest, NULL))
        return false;
    const char *origin = arena_copy(&query->owner->arena, span_of(path)).at;
    for (size_t number = 1; next_line(&rest, &line); number++) {
        span bare = unquoted(line);
        bool is_comment = span_starts(line, "#") && (line.len == 1 || !ascii_digit(line.at[1]));
        bool is_block = span_starts(line, "/*") && line.len >= 4 &&
                        memmem(line.at + 2, line.len - 2, "*/", 2) == span_end(line) - 2;
        if (!line.len || is_comment || is_block || (number == 1 && is_heading(bare)))
            continue;
        if (!(looks_like_global_id(bare) && ascii_digit(bare.at[0])
                  ? query_add_guid(query, bare)
                  : query_parse(query, origin, number, line)))
            return false;
    }
    return true;
}

// Cells end at a comma, a semicolon or a tab, outside quotes. In a list, a space ends one too.
static bool next_cell(span *rest, bool at_spaces, span *cell) {
    if (!rest->at)
        return false;
    size_t len = 0;
    for (bool quoted = false; len < rest->len; len++) {
        char c = rest->at[len];
        quoted ^= c == '"';
        if (!quoted && (c == ',' || c == ';' || c == '\t' || (at_spaces && c == ' ')))
            break;
    }
    *cell = unquoted((span){rest->at, len});
    *rest = len < rest->len ? span_between(rest->at + len + 1, span_end(*rest)) : (span){0};
    return true;
}

// Takes a row of a table, whose cells may hold line breaks.
static bool next_row(span *rest, span *row) {
    const char *start = rest->at;
    size_t quotes = 0;
    span line;
    while (next_line(rest, &line)) {
        for (size_t i = 0; i < line.len; i++)
            quotes += line.at[i] == '"';
        if (quotes % 2 == 0)
            break;
    }
    *row = span_between(start, rest->at);
    return row->len > 0;
}

static bool read_column(struct query *query, span rest, size_t column) {
    for (span row, cell; next_row(&rest, &row);)
        for (size_t i = 0; i <= column && next_cell(&row, false, &cell); i++)
            if (i == column && cell.len && !query_add_guid(query, cell))
                return false;
    return true;
}

// A line without a GlobalId is taken for one that is misspelt, and so will be named as not found;
// but a first line is taken for a heading.
static bool read_line(struct query *query, span line, bool first) {
    bool any = false;
    for (span rest = line, cell; next_cell(&rest, true, &cell);) {
        if (!looks_like_global_id(cell) || !ascii_digit(cell.at[0]))
            continue;
        any = true;
        if (!query_add_guid(query, cell))
            return false;
    }
    span cell;
    next_cell(&line, false, &cell);
    bool is_title = first && cell.len && !ascii_digit(cell.at[0]) && !looks_like_global_id(cell);
    return any || !cell.len || is_title || cell.at[0] == '#' || query_add_guid(query, cell);
}

bool query_read_guids(struct query *query, const char *path) {
    enum { HEADING_WITHIN = 5 }; // lines, since a title may stand above it
    span text, line;
    if (!read_text_file(&query->owner->arena, path, NULL, &text, NULL))
        return false;
    span rest = text;
    for (size_t i = 0; i < HEADING_WITHIN && next_row(&rest, &line); i++) {
        span cell;
        for (size_t column = 0; next_cell(&line, false, &cell); column++)
            if (is_heading(cell))
                return read_column(query, rest, column);
    }
    for (bool first = true; next_line(&text, &line); first &= !line.len)
        if (!read_line(query, line, first))
            return false;
    return true;
}
