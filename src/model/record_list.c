#include "model/record_list.h"

void rec_vec_add_all(struct arena *arena, rec_vec *list, struct u32_slice more) {
    EACH (const rec, r, more)
        PUSH(arena, list, *r);
}

void rec_vec_add_attr(const struct model *model, struct arena *arena, rec_vec *list, rec r,
                      attr_id attr) {
    EACH_REC (each, model, model_attr(model, r, attr))
        PUSH(arena, list, each);
}

void rec_vec_drop_repeats(struct arena *scratch, rec_vec *list, size_t first) {
    if (list->count < first + 2)
        return;
    struct hash_table seen = {0};
    size_t kept = first;
    for (size_t i = first; i < list->count; i++)
        if (hash_add(&seen, scratch, list->at[i], (uint32_t)i) == i)
            list->at[kept++] = list->at[i];
    list->count = kept;
}

static int by_file_order(const void *a, const void *b) {
    rec x = *(const rec *)a, y = *(const rec *)b;
    return (x > y) - (x < y);
}

void rec_vec_sort_unique(rec_vec *list, size_t first) {
    if (list->count < first + 2)
        return;
    vec_sort(list->at + first, list->count - first, sizeof(rec), by_file_order);
    size_t kept = first + 1;
    for (size_t i = kept; i < list->count; i++)
        if (list->at[i] != list->at[kept - 1])
            list->at[kept++] = list->at[i];
    list->count = kept;
}
