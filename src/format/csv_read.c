#include "format/csv_read.h"

#include <inttypes.h>

#include "base/buf.h"
#include "format/locale_number.h"

enum { MOST_TITLE_LINES = 64 };

// The separators that are tried, in this order.
static const char *const single_separators[] = {",", ";", "\t", "|"};
// For a line that does not tell which one the table uses.
#define ANY_SEPARATOR ",;\t"

struct csv_scanner {
    const char *at, *end;
    uint64_t line;
    const char *separators; // each of these characters ends a cell
    bool lenient;           // a cell with misplaced quotes is taken as it stands
    const char *error;      // why the last row could not be read
};

static bool at_line_end(const struct csv_scanner *scanner) {
    return scanner->at == scanner->end || *scanner->at == '\n' || *scanner->at == '\r';
}

static bool at_cell_end(const struct csv_scanner *scanner) {
    if (at_line_end(scanner))
        return true;
    const char *separator = scanner->separators;
    return *scanner->at == separator[0] ||
           (separator[1] && *scanner->at && strchr(separator, *scanner->at));
}

static void skip_line_end(struct csv_scanner *scanner) {
    scanner->at += scanner->at < scanner->end && *scanner->at == '\r';
    scanner->at += scanner->at < scanner->end && *scanner->at == '\n';
    scanner->line++;
}

static void skip_spaces(struct csv_scanner *scanner) {
    while (scanner->at < scanner->end && *scanner->at == ' ')
        scanner->at++;
}

// The fast path: moves to the next byte that could end a cell or start a quote.
static void skip_ordinary(struct csv_scanner *scanner) {
    static const bool special[256] = {
        ['\n'] = true, ['\r'] = true, ['"'] = true, [','] = true,
        [';'] = true,  ['\t'] = true, ['|'] = true,
    };
    const char *at = scanner->at;
    while (at < scanner->end && !special[(unsigned char)*at])
        at++;
    scanner->at = at;
}

static span undouble_quotes(struct arena *arena, span text) {
    if (!memchr(text.at, '"', text.len))
        return text;
    struct buf plain = {arena};
    for (size_t i = 0; i < text.len; i += text.at[i] == '"' ? 2 : 1)
        buf_char(&plain, text.at[i]);
    return buf_span(&plain);
}

static span read_quoted(struct csv_scanner *scanner, struct arena *arena) {
    const char *start = ++scanner->at;
    for (skip_ordinary(scanner); scanner->at < scanner->end; skip_ordinary(scanner)) {
        if (at_line_end(scanner)) {
            skip_line_end(scanner);
        } else if (*scanner->at != '"') {
            scanner->at++;
        } else if (scanner->end - scanner->at > 1 && scanner->at[1] == '"') {
            scanner->at += 2;
        } else {
            span text = span_between(start, scanner->at++);
            skip_spaces(scanner);
            if (!at_cell_end(scanner))
                scanner->error =
                    "text follows a cell's closing quote; write a quote inside as \"\"";
            return undouble_quotes(arena, text);
        }
    }
    scanner->error = "a cell's quote is never closed";
    return NO_SPAN;
}

// Moves to the end of a cell that is not quoted as a whole. In lenient mode, a pair of quotes on
// one line still protects a separator, as in ["Valve, brass"; the inch mark of 2" pipe starts no
// pair.
static void skip_unquoted(struct csv_scanner *scanner) {
    for (const char *start = scanner->at;; scanner->at++) {
        skip_ordinary(scanner);
        if (at_cell_end(scanner))
            return;
        if (*scanner->at != '"' || !scanner->lenient ||
            (scanner->at > start && ascii_digit(scanner->at[-1])))
            continue;
        struct csv_scanner close = *scanner;
        for (close.at++; !at_line_end(&close) && *close.at != '"';)
            close.at++;
        if (!at_line_end(&close))
            scanner->at = close.at;
    }
}

static span read_cell(struct csv_scanner *scanner, struct arena *arena, bool padded) {
    const struct csv_scanner start = *scanner;
    skip_spaces(scanner);
    if (scanner->at < scanner->end && *scanner->at == '"') {
        span text = read_quoted(scanner, arena);
        if (!scanner->error || !scanner->lenient)
            return text;
        *scanner = start;
    }
    skip_unquoted(scanner);
    span text = span_between(start.at, scanner->at);
    return padded ? span_trim(text) : text;
}

static struct csv_row read_row(struct csv_table *table, struct arena *arena,
                               struct csv_scanner *scanner, bool padded) {
    struct csv_row row = {scanner->line, table->cells.count};
    for (;; scanner->at++) {
        span cell = read_cell(scanner, arena, padded);
        row.count += PUSH(arena, &table->cells, cell);
        if (scanner->error || at_line_end(scanner))
            break;
    }
    skip_line_end(scanner);
    return row;
}

size_t csv_column(const struct csv_table *table, const char *title) {
    for (size_t i = 0; i < table->header.count; i++)
        if (span_is_nocase(cell_trim(csv_cell_at(table, &table->header, i)), title))
            return i;
    return NO_COLUMN;
}

// Counts the separators that split this line into several cells of which one is the key, and leaves
// the scanner with one of those.
static size_t count_dialects(struct csv_scanner *scanner, struct diag *diag, const char *key) {
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(single_separators); i++) {
        struct arena scratch = {diag};
        struct csv_table trial = {0};
        struct csv_scanner ahead = {scanner->at, scanner->end, 0, single_separators[i]};
        trial.header = read_row(&trial, &scratch, &ahead, false);
        if (!ahead.error && trial.header.count > 1 && csv_column(&trial, key) != NO_COLUMN) {
            scanner->separators = single_separators[i];
            count++;
        }
        arena_free(&scratch);
    }
    return count;
}

static bool find_header(struct csv_scanner *scanner, struct diag *diag, const char *name,
                        const char *key) {
    while (scanner->at < scanner->end && scanner->line <= MOST_TITLE_LINES) {
        size_t dialects = count_dialects(scanner, diag, key);
        if (dialects)
            return dialects == 1 ||
                   fail(diag, "%s:%" PRIu64 ": the header fits more than one separator", name,
                        scanner->line);
        while (!at_line_end(scanner))
            scanner->at++;
        skip_line_end(scanner);
    }
    return fail(diag,
                "%s: no header row: one needs a %s column and at least one more, between commas, "
                "semicolons or tabs",
                name, key);
}

// Trims the titles, and returns whether they were padded with spaces. If so, the file was aligned
// by hand, and the other cells are trimmed too. Otherwise a cell's spaces are part of its value.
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

// Cells such as 1,5 and 0.25 show the decimal mark. Where none does, or they disagree, the
// separator is a clue: files with semicolons mostly come from locales that use a decimal comma.
static char detect_decimal(const struct csv_table *table) {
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

static bool start_scanner(struct csv_scanner *scanner, struct diag *diag, const char *name,
                          span text) {
    text.len -= span_ends(text, "\x1a"); // how DOS ends a file
    *scanner = (struct csv_scanner){text.at, span_end(text), 1, ANY_SEPARATOR};
    bool is_binary = span_starts(text, "PK\3\4") || memchr(text.at, 0, size_min(text.len, 16));
    return !is_binary || fail(diag, "%s is not text: save the sheet as CSV", name);
}

bool csv_read(struct csv_table *table, struct arena *arena, const char *name, span text,
              const char *key) {
    struct diag *diag = arena->diag;
    *table = (struct csv_table){0};
    struct csv_scanner scanner;
    if (!start_scanner(&scanner, diag, name, text) || !find_header(&scanner, diag, name, key))
        return false;
    table->separator = scanner.separators[0];
    table->header = read_row(table, arena, &scanner, false);
    bool padded = trim_titles(table);
    while (scanner.at < scanner.end && !failed(diag)) {
        struct csv_row row = read_row(table, arena, &scanner, padded);
        if (scanner.error)
            return fail(diag, "%s:%" PRIu64 ": %s", name, row.line, scanner.error);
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
    table->decimal = detect_decimal(table);
    return !failed(diag);
}

// Reads a row in place of the previous one, so that a long table takes no more memory than one row.
static struct csv_row read_next_row(struct csv_table *table, struct arena *arena,
                                    struct csv_scanner *scanner, const char *separators) {
    table->cells.count = 0;
    scanner->separators = separators;
    return read_row(table, arena, scanner, false);
}

// Reads a row with each separator in turn, and then with all at once, until it has the title in a
// cell of its own. Returns that cell's column, and leaves the scanner after the row either way.
static size_t find_title(struct csv_table *table, struct arena *arena, struct csv_scanner *scanner,
                         csv_title_test *is_title) {
    const struct csv_scanner start = *scanner;
    for (size_t i = 0; i <= COUNT_OF(single_separators); i++) {
        bool is_last = i == COUNT_OF(single_separators);
        *scanner = start;
        struct csv_row row =
            read_next_row(table, arena, scanner, is_last ? ANY_SEPARATOR : single_separators[i]);
        for (size_t column = 0; column < row.count && (row.count > 1 || is_last); column++)
            if (is_title(cell_trim(csv_cell_at(table, &row, column))))
                return column;
    }
    return NO_COLUMN;
}

bool csv_read_column(struct csv_key_column *found, struct arena *arena, const char *name, span text,
                     csv_title_test *is_title) {
    enum { MOST_TITLE_ROWS = 5 };
    *found = (struct csv_key_column){0};
    struct csv_table table = {0};
    struct csv_scanner scanner;
    if (!start_scanner(&scanner, arena->diag, name, text))
        return false;
    scanner.lenient = true;
    size_t column = NO_COLUMN;
    for (size_t i = 0; i < MOST_TITLE_ROWS && column == NO_COLUMN && scanner.at < scanner.end; i++)
        column = find_title(&table, arena, &scanner, is_title);
    found->exists = column != NO_COLUMN;

    const char *separators = scanner.separators;
    bool is_split = table.cells.count > 1;
    while (found->exists && scanner.at < scanner.end && !failed(arena->diag)) {
        struct csv_scanner start = scanner;
        struct csv_row row = read_next_row(&table, arena, &scanner, separators);
        // A row without the header's separator may come from a table that was saved with another.
        if (row.count == 1 && is_split) {
            scanner = start;
            row = read_next_row(&table, arena, &scanner, ANY_SEPARATOR);
        }
        span cell = cell_trim(csv_cell_at(&table, &row, column));
        if (cell.len && !is_title(cell))
            PUSH(arena, &found->cells, cell);
    }
    RELEASE(arena, &table.cells);
    return !failed(arena->diag);
}
