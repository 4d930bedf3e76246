// Cells whose values keep their types, packed into bytes. The rows of an Arrow table wait in this
// form, since a column's type is known only after its last row.
//
// A value is a byte for its kind, and then what it holds. A cell with one value is just that value.
// Any other starts with TYPED_NOTHING, or with TYPED_LIST and a count. A row is its cells.
#ifndef STAGE_TABLE_TYPED_CELLS_H
#define STAGE_TABLE_TYPED_CELLS_H

#include "query/path/datum.h"

enum typed_kind { TYPED_NOTHING, TYPED_LIST, TYPED_BOOLEAN, TYPED_INTEGER, TYPED_REAL, TYPED_TEXT };

struct typed_value {
    enum typed_kind kind;
    union {
        int64_t integer; // 1 or 0 for a boolean; the count of a list
        double real;
    };
    span text; // valid UTF-8
};

// Appends a cell. Its numbers are exactly those that CSV shows; `si` is as for datum_format.
void typed_cell_pack(struct buf *out, struct arena *scratch, const struct model *model,
                     datum_vec data, bool si);

// Reads a value, or the start of a cell that has none or several, and moves `at` past it.
static inline struct typed_value typed_value_unpack(const char **at) {
    struct typed_value next = {(enum typed_kind)(*at)[0]};
    ++*at;
    if (next.kind == TYPED_TEXT) {
        uint32_t len;
        memcpy(&len, *at, sizeof len);
        next.text = (span){*at + sizeof len, len};
        *at = span_end(next.text);
    } else if (next.kind != TYPED_NOTHING) {
        memcpy(&next.integer, *at, sizeof next.integer);
        *at += sizeof next.integer;
    }
    return next;
}

#endif
