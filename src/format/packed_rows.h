// Rows of typed cells, packed into bytes. A table waits in this form when it cannot be written
// until all its rows are known. The rows of several buffers may simply be joined.
#ifndef FORMAT_PACKED_ROWS_H
#define FORMAT_PACKED_ROWS_H

#include "base/buf.h"

enum packed_kind {
    PACKED_TEXT,
    PACKED_NUMBER,  // with a decimal point, whatever the locale
    PACKED_NUMBERS, // several, as "1, 2"
    PACKED_BOOLEAN, // TRUE or FALSE
    PACKED_ROW_END,
};

struct packed_cell {
    enum packed_kind kind;
    span text; // empty for no value
};

static inline void pack_cell(struct buf *rows, enum packed_kind kind, span text) {
    uint32_t len = (uint32_t)size_min(text.len, UINT32_MAX);
    buf_char(rows, (char)kind);
    buf_add(rows, (span){(const char *)&len, sizeof len});
    buf_add(rows, (span){text.at, len});
}

static inline void pack_row_end(struct buf *rows) {
    buf_char(rows, PACKED_ROW_END);
}

// Takes a cell off the front of `rows`. At the end of a row, it takes that, and returns false.
static inline bool unpack_cell(span *rows, struct packed_cell *cell) {
    uint32_t len;
    if (rows->len <= sizeof len || *rows->at == PACKED_ROW_END) {
        *rows = span_between(rows->at + (rows->len > 0), span_end(*rows));
        return false;
    }
    memcpy(&len, rows->at + 1, sizeof len);
    *cell = (struct packed_cell){(enum packed_kind)rows->at[0], {rows->at + 1 + sizeof len, len}};
    *rows = span_between(span_end(cell->text), span_end(*rows));
    return true;
}

#endif
