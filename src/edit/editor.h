// Writes drafts into a model, and keeps it tidy: a new record gets a free id, a GlobalId and an
// owner history, and what the edits leave unused goes. For one thread, as in model/mutate.h.
#ifndef EDIT_EDITOR_H
#define EDIT_EDITOR_H

#include "edit/free_ids.h"
#include "edit/record_builder.h"

// Starts as {model, arena}.
struct editor {
    struct model *model;
    struct arena *arena;
    struct free_ids ids;
    uint64_t last_id; // given to a new record, or 0
    rec_vec loose;    // records that have lost a reference
    value history;    // of the model's first IfcOwnerHistory, once it has been looked for
    size_t added, dropped;
};

// As builder_read, but it fails the job.
bool editor_read(struct editor *editor, struct record_builder *builder, rec r);
void editor_save(struct editor *editor, const struct record_builder *builder);
// Adds the draft as a new record that is made for the sake of `object`. NO_REC on failure.
rec editor_add(struct editor *editor, struct record_builder *builder, rec object);
// Adds a relationship from objects to what its attribute `relating` names.
void editor_relate(struct editor *editor, class_id cls, struct u32_slice objects, attr_id relating,
                   rec target);
// Adds records to a list in a record.
void editor_append(struct editor *editor, rec r, attr_id list, struct u32_slice more);

// Takes out of a record its references to those in `gone`, and drops it if it cannot stand then.
void editor_cut(struct editor *editor, rec r, struct bits gone);
void editor_drop(struct editor *editor, rec r);
// Says that what a value refers to may no longer be used.
void editor_loosen(struct editor *editor, value v);

// Drops the loose records that nothing refers to, and what only those used.
void editor_finish(struct editor *editor);

#endif
