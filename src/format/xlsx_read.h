// Reads a table from an Excel workbook, whichever program saved it.
//
// The table is on each visible sheet that has a header, and these must all have the same one. Other
// sheets are passed over. xlsx_package.h opens the file, and xlsx_cells.h reads a sheet.
#ifndef FORMAT_XLSX_READ_H
#define FORMAT_XLSX_READ_H

#include "format/sheet.h"

// Whether the bytes are for xlsx_read, if only to be refused by name, as those of .xls and .ods
// are.
bool starts_workbook(span bytes);

struct xlsx_request {
    const char *name; // of the file, for messages
    struct sheet_key key;
    bool no_limits;
    // Only the key's column is wanted, and it may be the only one. If no sheet has it, the result
    // has no header, and the rows of all sheets.
    bool key_only;
};

// The header is the first row that has several cells, one of them the key's title. A row's `line`
// is its number in its sheet. False on failure.
bool xlsx_read(struct sheet *sheet, struct arena *arena, span bytes,
               const struct xlsx_request *request);

#endif
