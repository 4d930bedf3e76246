// An editing session on one model. It saves changed records, adds new ones with a free id, a
// GlobalId and an owner history, and at the end drops the records that the edits left unused. For
// one thread, as in model/mutate.h.
#ifndef EDIT_EDITOR_H
#define EDIT_EDITOR_H

#include "edit/free_ids.h"
#include "edit/record_builder.h"

// It is kept small, since there may be millions.
struct queued_record {
    const char *text;
    uint32_t len;
    class_id cls;
};

// Starts as {model, arena}.
struct editor {
    struct model *model;
    struct arena *arena;
    struct free_ids ids;
    uint64_t last_id;     // new records get ids above this; 0 until the first add or drop
    rec_vec maybe_unused; // records that have lost a reference, for editor_finish to check
    value owner_history;  // a reference to the model's first IfcOwnerHistory; empty until needed
    struct hash_table history_users; // from an IfcOwnerHistory to an object that was seen to use it
    size_t added, dropped;
    VEC(struct queued_record) queue;
    struct hash_table keyword_of; // each class that has been added
    struct buf text;              // of the record that is being added
};

// As builder_read, but a record that cannot be edited fails the job.
bool editor_read(struct editor *editor, struct record_builder *builder, rec r);
// Writes a record that was read back to the model, if it has changed.
void editor_save(struct editor *editor, const struct record_builder *builder);
// Adds a new record. `origin` is the record that it is made for or copied from, such as the pipe
// that gets a new IfcPropertySet: it seeds the GlobalId, and lends its owner history where the
// schema requires one. NO_REC on failure.
rec editor_add(struct editor *editor, struct record_builder *builder, rec origin);

// editor_add in three steps, for a stage that adds very many records. Only the last changes what
// the model reads as, so until then other threads may read it, and may take the first step.
struct record_origin {
    span global_id;
    value owner_history; // empty unless it refers to one
};
struct record_origin record_origin_of(const struct model *model, struct arena *arena, rec r);
// Gives the new record's id, or 0 on failure. The builder is left as it was.
uint64_t editor_queue(struct editor *editor, struct record_builder *builder,
                      const struct record_origin *origin);
// Adds the queued records to the model, and gives the last of them; or NO_REC.
rec editor_flush(struct editor *editor);

// Adds a relationship of class `cls`, whose RelatedObjects are `objects` and whose attribute
// `relating`, such as RelatingType, is `target`. Does nothing if there are no objects.
void editor_relate(struct editor *editor, class_id cls, struct u32_slice objects, attr_id relating,
                   rec target);
// Appends references to a list attribute of a record.
void editor_append(struct editor *editor, rec r, attr_id list, struct u32_slice more);

// Removes a record's references to the records in `removed`, or drops the record if it would be
// invalid without them. See edit/prune_refs.h.
void editor_prune_refs(struct editor *editor, rec r, struct bits removed);
void editor_drop(struct editor *editor, rec r);
// Call this for a value that is about to be deleted. The records that it refers to may now be
// unused, and editor_finish will check them.
void editor_release(struct editor *editor, value v);

// Drops the released records that nothing refers to any more, then what only those used, and so on.
void editor_finish(struct editor *editor);

#endif
