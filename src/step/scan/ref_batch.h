// Reads the references of a record many at a time, for a pass that visits millions of them.
#ifndef STEP_SCAN_REF_BATCH_H
#define STEP_SCAN_REF_BATCH_H

#include "step/lex/value.h"
#include "step/scan/kernel.h"

// Stores the ids that the next calls of next_ref would give, moves `rest` past them, and returns
// how many. `rest` is empty once there are no more.
static inline size_t next_refs(const struct kernel *kernel, span *rest, uint64_t ids[REF_BATCH]) {
    size_t count = kernel->read_refs ? kernel->read_refs(rest, ids) : 0;
    if (count || !rest->len)
        return count;
    if (next_ref(rest, ids))
        return 1;
    rest->len = 0;
    return 0;
}

#endif
