#include "query/list_files.h"

#include "format/csv_read.h"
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

// Without the quotes and brackets of a list that was copied from JSON or Python: ["a", "b"].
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
    cell = unquoted(cell);
    for (size_t i = 0; cell.len < GLOBAL_ID_SIZE && i < COUNT_OF(headings); i++)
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
        if (!line.len || is_comment || is_block || (number == 1 && is_heading(line)))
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
    *item = unquoted((span){rest->at, len});
    *rest = len < rest->len ? span_between(rest->at + len + 1, span_end(*rest)) : (span){0};
    return true;
}

// Adds every GlobalId on a line of a bare list. If there is none, the line's first item is added as
// a misspelt one, so that the user is told that it was not found. The exceptions are a comment, and
// a title on the first line.
static bool read_list_line(struct query *query, span line, bool first) {
    bool any = false;
    span item;
    for (span rest = line; next_item(&rest, ",;\t ", &item);) {
        if (!looks_like_global_id(item) || !ascii_digit(item.at[0]))
            continue;
        any = true;
        if (!query_add_guid(query, item))
            return false;
    }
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

bool query_read_guids(struct query *query, const char *path) {
    struct arena *arena = &query->owner->arena;
    struct csv_key_column column;
    span text;
    if (!read_text_file(arena, path, NULL, &text, NULL) ||
        !csv_read_column(&column, arena, input_name(path), text, is_heading))
        return false;
    if (!column.exists)
        return read_list(query, text);
    EACH (const span, cell, column.cells) {
        span guid = unquoted(*cell);
        if (guid.len && !query_add_guid(query, guid))
            return false;
    }
    RELEASE(arena, &column.cells);
    return true;
}
