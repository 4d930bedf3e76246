// A table in memory, laid out as Apache Arrow's arrays.
//
// The table is a tree of arrays: a struct at the root, with a child for each column, and below a
// column of lists one more for their items. The builder must know each array's length in advance.
#ifndef FORMAT_ARROW_TABLE_H
#define FORMAT_ARROW_TABLE_H

#include "base/buf.h"

enum arrow_type {
    ARROW_NULL,
    ARROW_BOOLEAN,
    ARROW_INTEGER,
    ARROW_REAL,
    ARROW_TEXT,
    ARROW_LIST,
    ARROW_STRUCT
};

struct arrow_array {
    enum arrow_type type;
    const char *name;
    const char *metadata; // in Arrow's encoding; or NULL
    size_t length, nulls; // so far
    uint8_t *valid;       // a bit for each value that is not null
    union {
        uint8_t *bits;
        int64_t *integers;
        double *reals;
        int64_t *offsets; // value i runs from offsets[i] to offsets[i + 1], in `text` or the child
    };
    struct buf text;
    struct arrow_array *children;
    size_t child_count;
};

struct arrow_table {
    atomic_size_t references;
    struct arena arena; // owns all of it
    struct arrow_array root;
};

// The table has one reference. Its columns are root.children, which arrow_array_open must set up.
// NULL on failure.
struct arrow_table *arrow_table_new(struct diag *diag, size_t columns, size_t rows);
// Drops a reference, on any thread. Takes NULL.
void arrow_table_release(struct arrow_table *table);

// Makes room for `capacity` values. A list gets one child, to be opened next. False on failure.
bool arrow_array_open(struct arrow_table *table, struct arrow_array *array, enum arrow_type type,
                      span name, size_t capacity);
void arrow_array_set_unit(struct arrow_table *table, struct arrow_array *array, span unit);

// Arrow's text must be UTF-8. This gives the text itself, or a copy with U+FFFD for each bad byte.
span arrow_valid_text(struct arena *arena, span text);

// Each of the following appends one value, of the array's type.

static inline void arrow_end_value(struct arrow_array *array) {
    array->valid[array->length / 8] |= (uint8_t)(1 << array->length % 8);
    array->length++;
}

static inline void arrow_add_null(struct arrow_array *array) {
    if (array->type == ARROW_TEXT || array->type == ARROW_LIST)
        array->offsets[array->length + 1] = array->offsets[array->length];
    array->length++;
    array->nulls++;
}

static inline void arrow_add_boolean(struct arrow_array *array, bool truth) {
    array->bits[array->length / 8] |= (uint8_t)(truth << array->length % 8);
    arrow_end_value(array);
}

static inline void arrow_add_integer(struct arrow_array *array, int64_t integer) {
    array->integers[array->length] = integer;
    arrow_end_value(array);
}

static inline void arrow_add_real(struct arrow_array *array, double real) {
    array->reals[array->length] = real;
    arrow_end_value(array);
}

// The value is what has been appended to array->text since the last one.
static inline void arrow_end_text(struct arrow_array *array) {
    array->offsets[array->length + 1] = (int64_t)array->text.count;
    arrow_end_value(array);
}

// The value is the items that have been added to the child since the last one.
static inline void arrow_end_list(struct arrow_array *array) {
    array->offsets[array->length + 1] = (int64_t)array->children->length;
    arrow_end_value(array);
}

#endif
