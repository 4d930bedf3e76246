// Finds attributes of a record with a vector kernel, which is quicker than value_two_items.
#ifndef STEP_SCAN_TWO_ITEMS_H
#define STEP_SCAN_TWO_ITEMS_H

#include "step/lex/value.h"
#include "step/scan/kernel.h"

// False if the item is empty, or has spaces around it.
static inline bool item_between(const char *const *bounds, size_t count, int position,
                                value *item) {
    if (position < 0 || (size_t)position + 1 >= count) {
        *item = NO_VALUE;
        return true;
    }
    const char *first = bounds[position] + 1, *end = bounds[position + 1];
    first += *first == ' ';
    *item = span_between(first, end);
    return item->len && first[0] > ' ' && end[-1] > ' ';
}

// What value_two_items gives for the first list in `text`, which starts outside any string. False
// if the list is not plain, or if the text does not go on well beyond the items.
static inline bool find_two_items(const struct kernel *kernel, span text, int a_at, value *a,
                                  int b_at, value *b) {
    const char *bounds[MAX_ITEM_BOUNDS];
    int wanted = (a_at > b_at ? a_at : b_at) + 2;
    if (!kernel->find_bounds || wanted > MAX_ITEM_BOUNDS)
        return false;
    size_t count = kernel->find_bounds(text, (size_t)wanted, bounds);
    return count && item_between(bounds, count, a_at, a) && item_between(bounds, count, b_at, b);
}

#endif
