#include "format/csv_scanner.h"

#include "base/buf.h"

const char *const csv_separators[CSV_SEPARATOR_COUNT] = {",", ";", "\t", "|"};

bool csv_scanner_start(struct csv_scanner *scanner, struct diag *diag, const char *name,
                       span text) {
    text.len -= span_ends(text, "\x1a"); // how DOS ends a file
    *scanner = (struct csv_scanner){text.at, span_end(text), 1, CSV_ANY_SEPARATOR};
    bool is_binary = span_starts(text, "PK\3\4") || memchr(text.at, 0, size_min(text.len, 16));
    return !is_binary ||
           fail_as(diag, FAILURE_INPUT, name, "%s is not text: save the sheet as CSV", name);
}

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

struct sheet_row csv_scan_row(struct csv_scanner *scanner, struct arena *arena, struct sheet *sheet,
                              bool padded) {
    struct sheet_row row = {scanner->line, sheet->cells.count};
    for (;; scanner->at++) {
        span cell = read_cell(scanner, arena, padded);
        row.count += PUSH(arena, &sheet->cells, cell);
        if (scanner->error || at_line_end(scanner))
            break;
    }
    skip_line_end(scanner);
    return row;
}

span csv_scan_line(struct csv_scanner *scanner) {
    const char *start = scanner->at;
    while (!at_line_end(scanner))
        scanner->at++;
    span line = span_between(start, scanner->at);
    skip_line_end(scanner);
    return line;
}
