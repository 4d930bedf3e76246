// What stages have done to a source: the records dropped, edited and added. The source itself is
// never changed.
#ifndef STEP_OVERLAY_H
#define STEP_OVERLAY_H

#include "base/bits.h"
#include "step/index.h"

struct overlay_record {
    span text; // the whole record, from `#` to `;`
    uint32_t keyword;
};

// The first added record has the number `source_count`.
struct overlay {
    struct arena arena;
    size_t source_count;
    struct bits dropped;
    struct bits edited; // the source's records that have new text
    struct hash_table edit_of;
    VEC(struct overlay_record) edits;
    bool changes_keywords; // some edit gives a record of the source another keyword
    VEC(struct overlay_record) added;
    struct id_map added_ids;
    struct hash_table added_again; // the ids of records that were added, dropped and added anew
    bool drops_bom;
    span header; // replaces all that comes before the first record; or empty
};

// A copy that can be changed independently. It shares the edits' text with the original, which must
// outlive it.
struct overlay overlay_fork(const struct overlay *overlay);

static inline bool overlay_is_empty(const struct overlay *overlay) {
    return !overlay->dropped.size && !overlay->edits.count && !overlay->added.count &&
           !overlay->drops_bom && !overlay->header.len;
}

// The new form of an edited or added record; NULL for one that is as the source has it.
static inline const struct overlay_record *overlay_edit(const struct overlay *overlay, rec r) {
    if (r >= overlay->source_count)
        return &overlay->added.at[r - overlay->source_count];
    return bits_has(overlay->edited, r) ? &overlay->edits.at[hash_get(&overlay->edit_of, r)] : NULL;
}

// The latest added record with this id, or NO_REC.
rec overlay_find_added(const struct overlay *overlay, uint64_t id);

// These take text that is already in the overlay's arena.
void overlay_replace(struct overlay *overlay, rec r, struct overlay_record edit);
rec overlay_add(struct overlay *overlay, uint64_t id,
                struct overlay_record edit); // NO_REC on failure

// Drops every record that is not in `kept`.
void overlay_keep(struct overlay *overlay, struct bits kept);
void overlay_drop(struct overlay *overlay, rec r);

#endif
