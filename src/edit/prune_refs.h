// Takes out of a record its references to records that are gone.
//
// A list is cut to its survivors. What is then too short, or is one reference, becomes `$` if it is
// optional. If it is not, the record cannot stand.
#ifndef EDIT_PRUNE_REFS_H
#define EDIT_PRUNE_REFS_H

#include "model/model.h"

struct removed_refs {
    struct bits records;
    bool are_kept; // the set names the survivors, not those that are gone
    int blank_at;  // the position of an attribute that is to be unset in any case, or -1
};

// False if the record cannot stand. Else, unless `text` is NULL, appends the record's new text, or
// nothing if it needs no change.
bool prune_refs(const struct model *model, const struct record *record, struct removed_refs loss,
                struct buf *text);

#endif
