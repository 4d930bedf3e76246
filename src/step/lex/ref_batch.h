// Reads the references of a record many at a time, for a pass that visits millions of them.
#ifndef STEP_LEX_REF_BATCH_H
#define STEP_LEX_REF_BATCH_H

#include "base/span.h"

enum { REF_BATCH = 64 };

// Stores the ids that the next calls of next_ref would give, moves `rest` past them, and returns
// how many. `rest` is empty once there are no more.
size_t next_refs(span *rest, uint64_t ids[REF_BATCH]);

#endif
