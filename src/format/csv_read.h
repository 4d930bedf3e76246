// Reads a table as a spreadsheet saved it: with commas, semicolons or tabs, any line ends, quoted
// line breaks, empty rows, and a title above the header.
#ifndef FORMAT_CSV_READ_H
#define FORMAT_CSV_READ_H

#include "format/sheet.h"

// The column by which the header is found.
struct csv_key {
    const char *name; // for messages
    sheet_title_test *is_title;
};

// `text` is UTF-8, and `name` is for messages. The header is the first row that has several cells,
// one of them the key's title; that row also decides the separator. False on failure.
bool csv_read(struct sheet *sheet, struct arena *arena, const char *name, span text,
              struct csv_key key);

#endif
