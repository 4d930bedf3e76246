// Splits CSV text into rows and cells. format/csv_read.h reads a whole table with it.
#ifndef FORMAT_CSV_SCANNER_H
#define FORMAT_CSV_SCANNER_H

#include "format/sheet.h"

// The separators that a file may have, in the order in which they are tried.
enum { CSV_SEPARATOR_COUNT = 4 };
extern const char *const csv_separators[CSV_SEPARATOR_COUNT];
// For a line that does not tell which one the table uses.
#define CSV_ANY_SEPARATOR ",;\t"

enum { CSV_MOST_TITLE_LINES = 64 }; // above the header

struct csv_scanner {
    const char *at, *end;
    uint64_t line;
    const char *separators; // each of these characters ends a cell
    bool lenient;           // a cell with misplaced quotes is taken as it stands
    const char *error;      // why the last row could not be read
};

// `text` is UTF-8, and `name` is for messages. Fails if it is not text.
bool csv_scanner_start(struct csv_scanner *scanner, struct diag *diag, const char *name, span text);

// Appends the next row's cells to sheet->cells. With `padded`, those without quotes are trimmed.
struct sheet_row csv_scan_row(struct csv_scanner *scanner, struct arena *arena, struct sheet *sheet,
                              bool padded);
// Takes the rest of the line, whatever quotes it has.
span csv_scan_line(struct csv_scanner *scanner);

#endif
