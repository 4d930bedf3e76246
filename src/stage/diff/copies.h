// The quick test that comes before all others: whether a part of the newer model is a copy of a
// part of the older one, with nothing changed but its ids.
//
// Most of a new export is such a copy, since an exporter spells the same thing in the same way. The
// two texts are compared side by side, and where both have a reference, so are the two records that
// they refer to. No number is parsed, and no string decoded.
//
// A copy has the same content, in the sense of content.h. Anything else may have it too, so false
// proves nothing. Models that differ in schema, units or encoding have no copies.
#ifndef STAGE_DIFF_COPIES_H
#define STAGE_DIFF_COPIES_H

#include "stage/diff/sides.h"

// Makes room for what is learnt about each record, if the models can have copies.
void copies_prepare(struct diff_side sides[SIDES], struct arena *arena);

bool value_is_copy(struct diff_worker *worker, value before, value after);
// A property set is compared by what it holds, and any other record with a GlobalId by identity.
bool record_is_copy(struct diff_worker *worker, rec before, rec after);

#endif
