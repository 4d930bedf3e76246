// Finds two things in a list that are the same, by comparing keys that stand for them.
#ifndef RULES_DUPLICATES_H
#define RULES_DUPLICATES_H

#include "model/model.h"

struct keyed_item {
    uint64_t key;
    size_t origin; // what the key was made from
};
typedef VEC(struct keyed_item) keyed_item_vec;

int compare_keyed_items(const void *a, const void *b);

// Whether two items of different origins share a key, and if so which. The list may be reordered.
bool find_duplicate(keyed_item_vec list, size_t *first, size_t *second);

// A member that a list holds twice, or NO_VALUE.
value repeated_member(const struct model *model, struct arena *scratch, value list);

#endif
