// Finds duplicates in a list, by comparing hashes of its items.
#ifndef RULES_DUPLICATES_H
#define RULES_DUPLICATES_H

#include "model/model.h"

struct keyed_item {
    uint64_t key;  // the hash
    size_t origin; // which item it is: an index or a record
};
typedef VEC(struct keyed_item) keyed_item_vec;

int compare_keyed_items(const void *a, const void *b);

// Whether two items of different origins share a key. If so, `first` and `second` get those
// origins. The list may be reordered.
bool find_duplicate(keyed_item_vec list, size_t *first, size_t *second);

// A member that a list holds twice, or NO_VALUE.
value repeated_member(const struct model *model, struct arena *scratch, value list);

#endif
