// The three structs of Apache Arrow's C interfaces, through which a table passes between libraries
// in one process. Arrow fixes their names and layout.
//
// Whoever receives one calls its `release`, which sets that field to NULL. The receiver may move a
// struct by copying it, and may take a child away from its parent in the same way.
#ifndef FORMAT_ARROW_ABI_H
#define FORMAT_ARROW_ABI_H

#include <stdint.h>

enum { ARROW_NULLABLE = 2 };

struct ArrowSchema {
    const char *format, *name, *metadata;
    int64_t flags, n_children;
    struct ArrowSchema **children, *dictionary;
    void (*release)(struct ArrowSchema *self);
    void *private_data;
};

struct ArrowArray {
    int64_t length, null_count, offset, n_buffers, n_children;
    const void **buffers;
    struct ArrowArray **children, *dictionary;
    void (*release)(struct ArrowArray *self);
    void *private_data;
};

// The first two functions return 0 or an errno. A batch that is released already marks the end.
struct ArrowArrayStream {
    int (*get_schema)(struct ArrowArrayStream *self, struct ArrowSchema *schema);
    int (*get_next)(struct ArrowArrayStream *self, struct ArrowArray *batch);
    const char *(*get_last_error)(struct ArrowArrayStream *self);
    void (*release)(struct ArrowArrayStream *self);
    void *private_data;
};

#endif
