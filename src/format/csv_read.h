// Reads a table as a spreadsheet saved it: with commas, semicolons or tabs, any line ends, quoted
// line breaks, empty rows, and a title above the header.
#ifndef FORMAT_CSV_READ_H
#define FORMAT_CSV_READ_H

#include "format/sheet.h"

// `text` is UTF-8, and `name` is for messages. The header is the first row that has several cells,
// one of them the key's title; that row also decides the separator. False on failure.
bool csv_read(struct sheet *sheet, struct arena *arena, const char *name, span text,
              struct sheet_key key);

#endif
