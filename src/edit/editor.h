// Writes drafts into a model, and keeps it tidy: a new record gets a free id, a GlobalId and an
// owner history, and what the edits leave unused goes. For one thread, as in model/mutate.h.
#ifndef EDIT_EDITOR_H
#define EDIT_EDITOR_H

#include "edit/free_ids.h"
#include "edit/record_builder.h"

// Starts as {model, arena}.
struct author {
    struct model *model;
    struct arena *arena;
    struct free_ids ids;
    uint64_t last_id; // given to a new record, or 0
    rec_vec loose;    // records that have lost a reference
    value history;    // of the model's first IfcOwnerHistory, once it has been looked for
    size_t added, dropped;
};

// As draft_read, but it fails the job.
bool author_read(struct author *author, struct draft *draft, rec r);
void author_save(struct author *author, const struct draft *draft);
// Adds the draft as a new record that is made for the sake of `object`. NO_REC on failure.
rec author_add(struct author *author, struct draft *draft, rec object);
// Adds a relationship from objects to what its attribute `relating` names.
void author_relate(struct author *author, class_id cls, struct numbers objects, attr_id relating,
                   rec target);
// Adds records to a list in a record.
void author_append(struct author *author, rec r, attr_id list, struct numbers more);

// Takes out of a record its references to those in `gone`, and drops it if it cannot stand then.
void author_cut(struct author *author, rec r, struct bits gone);
void author_drop(struct author *author, rec r);
// Says that what a value refers to may no longer be used.
void author_loosen(struct author *author, value v);

// Drops the loose records that nothing refers to, and what only those used.
void author_finish(struct author *author);

#endif
