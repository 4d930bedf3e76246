// How a workbook spells the text of a cell and the name of a cell, for reading and for writing.
#ifndef FORMAT_XLSX_TEXT_H
#define FORMAT_XLSX_TEXT_H

#include "base/buf.h"

enum {
    XLSX_MAX_ROWS = 1 << 20,    // of a sheet
    XLSX_MAX_COLUMNS = 1 << 14, // A to XFD
    XLSX_MAX_TEXT = 32767,      // of a cell, in UTF-16 code units
};

// A name that our workbooks define, and that a spreadsheet keeps when it saves one.
#define XLSX_OWN_MARK "ifcsift_table"

// As much of the start of a text as a cell holds.
span xlsx_cut(span text);

// Appends text as the content of an element. What XML cannot hold is written as in _x001B_.
void xlsx_escape(struct buf *xml, span text);
// Undoes those escapes, in text that has been through the XML parser.
void xlsx_unescape(struct buf *text, span escaped);

// Appends A for column 0, and AA for column 26.
void xlsx_column_name(struct buf *buf, size_t column);
// Reads a name such as B7, which is column 1 and row 7. False if no sheet has such a cell.
bool xlsx_parse_cell_name(span name, size_t *column, uint64_t *row);

#endif
