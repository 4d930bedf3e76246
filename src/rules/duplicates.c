#include "rules/duplicates.h"

#include "model/decoded_value.h"

enum { FEW = 32 }; // up to here, comparing every pair is quicker than sorting

int compare_keyed_items(const void *a, const void *b) {
    const struct keyed_item *x = a, *y = b;
    if (x->key != y->key)
        return x->key < y->key ? -1 : 1;
    return (x->origin > y->origin) - (x->origin < y->origin);
}

bool find_duplicate(keyed_item_vec list, size_t *first, size_t *second) {
    bool sorted = list.count > FEW;
    if (sorted)
        SORT(&list, compare_keyed_items);
    for (size_t i = 1; i < list.count; i++) {
        for (size_t j = sorted ? i - 1 : 0; j < i; j++) {
            if (list.at[i].key == list.at[j].key && list.at[i].origin != list.at[j].origin) {
                *first = list.at[j].origin;
                *second = list.at[i].origin;
                return true;
            }
        }
    }
    return false;
}

value repeated_member(const struct model *model, struct arena *scratch, value list) {
    keyed_item_vec members = {0};
    size_t first, second;
    EACH_ITEM (item, list) {
        struct keyed_item member = {value_hash(model, scratch, item), members.count};
        PUSH(scratch, &members, member);
    }
    bool found = find_duplicate(members, &first, &second);
    RELEASE(scratch, &members);
    return found ? value_item(list, second) : NO_VALUE;
}
