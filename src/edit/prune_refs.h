// Rewrites a record without its references to records that are being removed.
//
// A list loses those items: without #2, `(#1,#2,#3)` becomes `(#1,#3)`. A single reference, or a
// list that is then shorter than the schema allows, becomes `$` if its attribute is optional. If
// the attribute is mandatory, the record cannot be made valid, and the caller must remove it too.
//
// An attribute that the schema does not describe counts as mandatory, except in an object. If an
// object is of an unknown class, or has too few or too many attributes, it is better to unset one
// than to lose the object.
#ifndef EDIT_PRUNE_REFS_H
#define EDIT_PRUNE_REFS_H

#include "model/model.h"

struct removed_refs {
    struct bits records;
    bool lists_survivors; // `records` holds those that stay, and all others are removed
    int unset_at;         // the position of an attribute that becomes `$` in any case, or -1
};

// False if the record would be invalid. Otherwise appends its new text, or nothing if it needs no
// change. Pass NULL for `text` to ask only whether it would be valid.
bool prune_refs(const struct model *model, const struct record *record, struct removed_refs removed,
                struct buf *text);

#endif
