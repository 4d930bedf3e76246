#include "format/csv_read.h"

#include <inttypes.h>

#include "format/cell_text.h"
#include "format/csv_scanner.h"
#include "format/locale_number.h"

// Counts the separators that split this line into several cells of which one is the key, and leaves
// the scanner with one of those. If `declared` is among them, it is the only one that counts.
static size_t count_dialects(struct csv_scanner *scanner, struct diag *diag, struct sheet_key key,
                             span declared) {
    size_t count = 0;
    for (size_t i = 0; i < CSV_SEPARATOR_COUNT; i++) {
        struct arena scratch = {diag};
        struct sheet trial = {0};
        struct csv_scanner ahead = {scanner->at, scanner->end, 0, csv_separators[i]};
        trial.header = csv_scan_row(&ahead, &scratch, &trial, false);
        bool fits = !ahead.error && trial.header.count > 1 &&
                    sheet_find_column(&trial, key.is_title) != NO_COLUMN;
        arena_free(&scratch);
        if (!fits)
            continue;
        scanner->separators = csv_separators[i];
        if (span_is(declared, csv_separators[i]))
            return 1;
        count++;
    }
    return count;
}

static bool find_header(struct csv_scanner *scanner, struct diag *diag, const char *name,
                        struct sheet_key key) {
    span declared = NO_SPAN; // by a line such as sep=; which Excel heeds
    while (scanner->at < scanner->end && scanner->line <= CSV_MOST_TITLE_LINES) {
        size_t dialects = count_dialects(scanner, diag, key, declared);
        if (dialects)
            return dialects == 1 ||
                   fail_in(diag, name, scanner->line, "the header fits more than one separator");
        span line = csv_scan_line(scanner);
        if (span_starts(line, "sep="))
            declared = span_between(line.at + strlen("sep="), span_end(line));
    }
    return fail_in(diag, name, 0,
                   "no header row: one needs a %s column and at least one more, between commas, "
                   "semicolons or tabs",
                   key.name);
}

// Trims the titles, and returns whether they were padded with spaces. If so, the file was aligned
// by hand, and the other cells are trimmed too. Otherwise a cell's spaces are part of its value.
static bool trim_titles(struct sheet *sheet) {
    size_t padded = 0;
    EACH (span, title, sheet->cells) {
        padded += span_trim(*title).len != title->len;
        *title = cell_trim(*title);
    }
    return padded && padded + 1 >= sheet->cells.count;
}

static bool repeats_header(const struct sheet *sheet, const struct sheet_row *row) {
    for (size_t i = 0; i < sheet->header.count; i++)
        if (!span_equal_nocase(sheet_cell(sheet, row, i), sheet_cell(sheet, &sheet->header, i)))
            return false;
    return true;
}

// Cells such as 1,5 and 0.25 show the decimal mark. Where none does, or they disagree, the
// separator is a clue: files with semicolons mostly come from locales that use a decimal comma.
static char detect_decimal(const struct sheet *sheet, char separator) {
    size_t points = 0, commas = 0;
    for (size_t i = sheet->header.count; i < sheet->cells.count; i++) {
        char mark = cell_decimal(sheet->cells.at[i]);
        points += mark == '.';
        commas += mark == ',';
    }
    if (commas && !points)
        return ',';
    bool by_point = separator == ';'   ? points && !commas
                    : separator == ',' ? points >= commas
                                       : !commas;
    return by_point ? '.' : 0;
}

bool csv_read(struct sheet *sheet, struct arena *arena, const char *name, span text,
              struct sheet_key key) {
    struct diag *diag = arena->diag;
    *sheet = (struct sheet){0};
    struct csv_scanner scanner;
    if (!csv_scanner_start(&scanner, diag, name, text) || !find_header(&scanner, diag, name, key))
        return false;
    sheet->header = csv_scan_row(&scanner, arena, sheet, false);
    bool padded = trim_titles(sheet);
    while (scanner.at < scanner.end && !failed(diag)) {
        struct sheet_row row = csv_scan_row(&scanner, arena, sheet, padded);
        if (scanner.error)
            return fail_in(diag, name, row.line, "%s", scanner.error);
        while (row.count && !cell_trim(sheet_cell(sheet, &row, row.count - 1)).len)
            row.count--;
        if (row.count > sheet->header.count)
            return fail_in(diag, name, row.line,
                           "the row has %zu cells and the header %zu; a cell that "
                           "holds the separator needs quotes",
                           row.count, sheet->header.count);
        if (repeats_header(sheet, &row))
            row.count = 0;
        sheet->cells.count = row.first + row.count;
        row.source = name;
        if (row.count)
            PUSH(arena, &sheet->rows, row);
    }
    sheet->decimal = detect_decimal(sheet, scanner.separators[0]);
    sheet->decimal_in_doubt = sheet->decimal == '.' && scanner.separators[0] != ',';
    return !failed(diag);
}
