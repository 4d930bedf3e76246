// Finds each object's partner in the other model.
#ifndef STAGE_DIFF_PAIRING_H
#define STAGE_DIFF_PAIRING_H

#include "stage/diff/sides.h"

// Sets `objects`, `partners` and `has_equal` of both sides, and warns of repeated keys and of a key
// that pairs few objects. There is one worker for each of the model's threads. `key` is that of
// --match, or NULL for the GlobalId.
void pair_objects(struct diff_side sides[SIDES], struct diff_worker *workers, struct arena *arena,
                  const struct path *key);

#endif
