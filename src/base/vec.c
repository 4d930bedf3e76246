#include "base/vec.h"

#include <stdlib.h>

// Past this size a vector grows by an eighth instead of doubling. Growing is cheap by then, since
// the allocator remaps pages and does not copy; and unused capacity counts against a memory limit.
enum { DOUBLE_UP_TO = 1 << 20 };

bool vec_grow(struct arena *arena, void *at, size_t *capacity, size_t wanted, size_t size) {
    size_t growth = *capacity * size < DOUBLE_UP_TO ? *capacity : *capacity / 8;
    size_t grown = size_max(size_max(wanted, *capacity + growth), 4), bytes;
    if (__builtin_mul_overflow(grown, size, &bytes) || bytes > SIZE_MAX / 2)
        return fail_memory(arena->diag);
    void *items;
    memcpy(&items, at, sizeof items);
    items = arena_resize(arena, items, *capacity * size, bytes);
    if (!items)
        return false;
    memcpy(at, &items, sizeof items);
    *capacity = grown;
    return true;
}

void vec_sort(void *at, size_t count, size_t size, int (*compare)(const void *, const void *)) {
    if (count > 1)
        qsort(at, count, size, compare);
}

int compare_spans(const void *a, const void *b) {
    return span_compare(*(const span *)a, *(const span *)b);
}
