// Decides which pages of a mapped file are in memory, while it is read in no fixed order. Readers
// say what they are about to read. That is only advice: any byte may be read at any time.
//
// A file in the page cache. Each page that is touched stays mapped, so a job would end up with the
// whole file resident. Instead, all are given back whenever they add up to a budget. A pass in file
// order loses nothing by that. A job that jumps about would map the same pages again and again, so
// its budget grows.
//
// A file larger than memory. The system reads megabytes around each missing page, so every pass
// would read the whole file, however few records it needs. Instead, only what is asked for is read.
#ifndef IO_PAGES_H
#define IO_PAGES_H

#include <pthread.h>
#include <stdatomic.h>

#include "base/bits.h"

enum { REGION_BITS = 21 }; // one fault may map this much, so smaller parts are not worth counting

struct pages {
    span bytes;
    atomic_bool *ready; // by region: it may be read with no call to pages_need
    bool from_disk;     // the file is not in the page cache; then no region is ever ready

    pthread_mutex_t lock;
    uint64_t used, budget; // in bytes
    size_t jumps;          // regions that were needed, though neither neighbour was
    struct bits requested; // if from_disk: the blocks that the disk has been asked for
};

enum page_use {
    NOT_MAPPED, // the bytes are ordinary memory, and are left alone
    FEW_PASSES,
    // Mapping the same pages anew for each pass would cost the job a tenth of its time or more, so
    // those of a cached file stay mapped.
    MANY_PASSES,
};

// NULL on failure.
struct pages *pages_open(struct arena *arena, span bytes, enum page_use use);

// Says that the bytes between two offsets are about to be read. It does not wait for the disk. Any
// thread may call it.
void pages_need(struct pages *pages, uint64_t from, uint64_t to);

// Whether a short read at this offset can do without pages_need.
static inline bool pages_ready(const struct pages *pages, uint64_t offset) {
    return atomic_load_explicit(&pages->ready[offset >> REGION_BITS], memory_order_relaxed);
}

#endif
