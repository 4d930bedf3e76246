#include "format/csv_read.h"

#include <inttypes.h>

#include "base/buf.h"
#include "format/locale_number.h"

enum { MOST_TITLE_LINES = 64 };

struct cursor {
    const char *at, *end;
    uint64_t line;
    char separator;
    const char *fault; // why the last row could not be read
};

static bool at_line_end(const struct cursor *cursor) {
    return cursor->at == cursor->end || *cursor->at == '\n' || *cursor->at == '\r';
}

static bool at_cell_end(const struct cursor *cursor) {
    return at_line_end(cursor) || *cursor->at == cursor->separator;
}

static void pass_line_end(struct cursor *cursor) {
    cursor->at += cursor->at < cursor->end && *cursor->at == '\r';
    cursor->at += cursor->at < cursor->end && *cursor->at == '\n';
    cursor->line++;
}

static void pass_spaces(struct cursor *cursor) {
    while (cursor->at < cursor->end && *cursor->at == ' ')
        cursor->at++;
}

static span undouble_quotes(struct arena *arena, span text) {
    if (!memchr(text.at, '"', text.len))
        return text;
    struct buf plain = {arena};
    for (size_t i = 0; i < text.len; i += text.at[i] == '"' ? 2 : 1)
        buf_char(&plain, text.at[i]);
    return buf_span(&plain);
}

static span read_quoted(struct cursor *cursor, struct arena *arena) {
    const char *start = ++cursor->at;
    while (cursor->at < cursor->end) {
        if (at_line_end(cursor)) {
            pass_line_end(cursor);
        } else if (*cursor->at != '"') {
            cursor->at++;
        } else if (cursor->end - cursor->at > 1 && cursor->at[1] == '"') {
            cursor->at += 2;
        } else {
            span text = span_between(start, cursor->at++);
            pass_spaces(cursor);
            if (!at_cell_end(cursor))
                cursor->fault = "text follows a cell's closing quote; write a quote inside as \"\"";
            return undouble_quotes(arena, text);
        }
    }
    cursor->fault = "a cell's quote is never closed";
    return NO_SPAN;
}

static span read_cell(struct cursor *cursor, struct arena *arena, bool padded) {
    const char *start = cursor->at;
    pass_spaces(cursor);
    if (cursor->at < cursor->end && *cursor->at == '"')
        return read_quoted(cursor, arena);
    while (!at_cell_end(cursor))
        cursor->at++;
    span text = span_between(start, cursor->at);
    return padded ? span_trim(text) : text;
}

static struct csv_row read_row(struct csv_table *table, struct arena *arena, struct cursor *cursor,
                               bool padded) {
    struct csv_row row = {cursor->line, table->cells.count};
    for (;; cursor->at++) {
        span cell = read_cell(cursor, arena, padded);
        row.count += PUSH(arena, &table->cells, cell);
        if (cursor->fault || at_line_end(cursor))
            break;
    }
    pass_line_end(cursor);
    return row;
}

size_t csv_column(const struct csv_table *table, const char *title) {
    for (size_t i = 0; i < table->header.count; i++)
        if (span_is_nocase(cell_trim(csv_cell_at(table, &table->header, i)), title))
            return i;
    return NO_COLUMN;
}

// Tries each separator on one line, and leaves the cursor with one that shows the key.
static size_t count_dialects(struct cursor *cursor, struct diag *diag, const char *key) {
    size_t count = 0;
    for (const char *separator = ",;\t|"; *separator; separator++) {
        struct arena scratch = {diag};
        struct csv_table trial = {0};
        struct cursor ahead = {cursor->at, cursor->end, 0, *separator};
        trial.header = read_row(&trial, &scratch, &ahead, false);
        if (!ahead.fault && trial.header.count > 1 && csv_column(&trial, key) != NO_COLUMN) {
            cursor->separator = *separator;
            count++;
        }
        arena_free(&scratch);
    }
    return count;
}

static bool find_header(struct cursor *cursor, struct diag *diag, const char *name,
                        const char *key) {
    while (cursor->at < cursor->end && cursor->line <= MOST_TITLE_LINES) {
        size_t dialects = count_dialects(cursor, diag, key);
        if (dialects)
            return dialects == 1 ||
                   fail(diag, "%s:%" PRIu64 ": the header fits more than one separator", name,
                        cursor->line);
        while (!at_line_end(cursor))
            cursor->at++;
        pass_line_end(cursor);
    }
    return fail(diag,
                "%s: no header row: one needs a %s column and at least one more, between commas, "
                "semicolons or tabs",
                name, key);
}

// A file that was lined up by hand pads its titles too. Only then are a cell's spaces not its own.
static bool trim_titles(struct csv_table *table) {
    size_t padded = 0;
    EACH (span, title, table->cells) {
        padded += span_trim(*title).len != title->len;
        *title = cell_trim(*title);
    }
    return padded && padded + 1 >= table->cells.count;
}

static bool repeats_header(const struct csv_table *table, const struct csv_row *row) {
    for (size_t i = 0; i < table->header.count; i++)
        if (!span_equal_nocase(csv_cell_at(table, row, i), csv_cell_at(table, &table->header, i)))
            return false;
    return true;
}

static char tell_decimal(const struct csv_table *table) {
    size_t points = 0, commas = 0;
    for (size_t i = table->header.count; i < table->cells.count; i++) {
        char mark = cell_decimal(table->cells.at[i]);
        points += mark == '.';
        commas += mark == ',';
    }
    if (commas && !points)
        return ',';
    bool by_point = table->separator == ';'   ? points && !commas
                    : table->separator == ',' ? points >= commas
                                              : !commas;
    return by_point ? '.' : 0;
}

bool csv_read(struct csv_table *table, struct arena *arena, const char *name, span text,
              const char *key) {
    struct diag *diag = arena->diag;
    *table = (struct csv_table){0};
    if (span_starts(text, "PK\3\4") || memchr(text.at, 0, size_min(text.len, 16)))
        return fail(diag, "%s is not text: save the sheet as CSV", name);
    text.len -= span_ends(text, "\x1a"); // how DOS ends a file
    struct cursor cursor = {text.at, span_end(text), 1};
    if (!find_header(&cursor, diag, name, key))
        return false;
    table->separator = cursor.separator;
    table->header = read_row(table, arena, &cursor, false);
    bool padded = trim_titles(table);
    while (cursor.at < cursor.end && !failed(diag)) {
        struct csv_row row = read_row(table, arena, &cursor, padded);
        if (cursor.fault)
            return fail(diag, "%s:%" PRIu64 ": %s", name, row.line, cursor.fault);
        while (row.count && !cell_trim(csv_cell_at(table, &row, row.count - 1)).len)
            row.count--;
        if (row.count > table->header.count)
            return fail(diag,
                        "%s:%" PRIu64 ": the row has %zu cells and the header %zu; a cell that "
                        "holds the separator needs quotes",
                        name, row.line, row.count, table->header.count);
        if (repeats_header(table, &row))
            row.count = 0;
        table->cells.count = row.first + row.count;
        if (row.count)
            PUSH(arena, &table->rows, row);
    }
    table->decimal = tell_decimal(table);
    return !failed(diag);
}
