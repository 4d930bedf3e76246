#include "step/overlay.h"

static size_t record_count(const struct overlay *overlay) {
    return overlay->source_count + overlay->added.count;
}

static bool set_edit(struct overlay *overlay, rec r, struct overlay_record edit) {
    uint32_t next = (uint32_t)overlay->edits.count;
    if (!RESERVE(&overlay->arena, &overlay->edits, 1))
        return false;
    uint32_t number = hash_add(&overlay->edit_of, &overlay->arena, r, next);
    if (number == NOT_FOUND)
        return false;
    overlay->edits.count += number == next;
    overlay->edits.at[number] = edit;
    return true;
}

void overlay_replace(struct overlay *overlay, rec r, struct overlay_record edit) {
    if (r >= overlay->source_count) {
        overlay->added.at[r - overlay->source_count] = edit;
        return;
    }
    if (!overlay->edited.size)
        overlay->edited = bits_new(&overlay->arena, overlay->source_count);
    if (set_edit(overlay, r, edit))
        bits_add(overlay->edited, r);
}

rec overlay_add(struct overlay *overlay, uint64_t id, struct overlay_record edit) {
    rec r = (rec)record_count(overlay);
    struct arena *arena = &overlay->arena;
    if (!PUSH(arena, &overlay->added, edit))
        return NO_REC;
    if (id_map_find(&overlay->added_ids, id) != NO_REC)
        hash_set(&overlay->added_again, arena, id, r);
    else
        id_map_add(&overlay->added_ids, arena, &(struct scanned_record){.id = id}, 1, r,
                   overlay->added.count * sizeof edit);
    return failed(arena->diag) ? NO_REC : r;
}

rec overlay_find_added(const struct overlay *overlay, uint64_t id) {
    rec r = hash_get(&overlay->added_again, id);
    return r != NO_REC ? r : id_map_find(&overlay->added_ids, id);
}

// Makes room in `dropped` for every record, and for some that may yet be added.
static void grow_dropped(struct overlay *overlay) {
    if (overlay->dropped.size >= record_count(overlay))
        return;
    struct bits grown = bits_new(&overlay->arena, record_count(overlay) + overlay->added.count);
    bits_unite(grown, overlay->dropped);
    bits_release(&overlay->arena, &overlay->dropped);
    overlay->dropped = grown;
}

void overlay_keep(struct overlay *overlay, struct bits kept) {
    struct bits gone = bits_new(&overlay->arena, record_count(overlay));
    bits_fill(gone);
    bits_subtract(gone, kept);
    bits_unite(gone, overlay->dropped);
    bits_release(&overlay->arena, &overlay->dropped);
    overlay->dropped = gone;
}

void overlay_drop(struct overlay *overlay, rec r) {
    grow_dropped(overlay);
    bits_add(overlay->dropped, r);
}

struct overlay overlay_fork(const struct overlay *overlay) {
    struct overlay fork = {{overlay->arena.diag}, overlay->source_count};
    fork.drops_bom = overlay->drops_bom;
    fork.changes_keywords = overlay->changes_keywords;
    fork.header = overlay->header;
    fork.dropped = bits_copy(&fork.arena, overlay->dropped);
    EACH_BIT (r, overlay->edited)
        overlay_replace(&fork, (rec)r, *overlay_edit(overlay, (rec)r));
    for (size_t r = overlay->source_count; r < record_count(overlay); r++) {
        const struct overlay_record *edit = overlay_edit(overlay, (rec)r);
        struct record_head head = {0};
        read_head(edit->text.at, span_end(edit->text), &head);
        overlay_add(&fork, head.id, *edit);
    }
    return fork;
}
