// Lists of records.
#ifndef MODEL_RECORD_LIST_H
#define MODEL_RECORD_LIST_H

#include "model/model.h"

// Appends a record, unless it is NO_REC.
static inline void rec_vec_add(struct arena *arena, rec_vec *list, rec r) {
    if (r != NO_REC)
        PUSH(arena, list, r);
}

void rec_vec_add_all(struct arena *arena, rec_vec *list, struct u32_slice more);
// Appends what an attribute of a record refers to.
void rec_vec_add_attr(const struct model *model, struct arena *arena, rec_vec *list, rec r,
                      attr_id attr);

// Removes the records from `first` on that repeat an earlier one of them, and keeps the order.
void rec_vec_drop_repeats(struct arena *scratch, rec_vec *list, size_t first);

// Puts the records from `first` on into file order, each once.
void rec_vec_sort_unique(rec_vec *list, size_t first);

#endif
