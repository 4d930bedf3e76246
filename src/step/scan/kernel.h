// The scan kernels, one for each instruction set, and the choice between them.
#ifndef STEP_SCAN_KERNEL_H
#define STEP_SCAN_KERNEL_H

#include "step/scan/scan.h"

enum {
    KERNEL_BATCH = 512,       // the most records that one call reads
    KERNEL_READS_AFTER = 128, // how many bytes past `limit` a kernel may load
    KERNEL_READS_BEFORE = 8,  // and how many before `at`
};

// Reads plain records from `at`, which lies between two records, until one ends at or after
// `until`. It reads none that ends past `limit`. Returns where it stopped, which is `at` if the
// first record is not plain. The wanted records are stored at `*out`, which is advanced and must
// have room for KERNEL_BATCH.
typedef const char *kernel_fn(struct scanner *scanner, const char *at, const char *until,
                              const char *limit, struct scanned_record **out);

enum { REF_BATCH = 64 };

// Stores the ids of the next few plain references, moves `rest` past them, and returns how many.
// It empties `rest` at the record's semicolon. Call it through step/scan/ref_batch.h.
typedef size_t ref_kernel_fn(span *rest, uint64_t ids[REF_BATCH]);

enum { MAX_ITEM_BOUNDS = 32 };

// Stores the places of the bracket that opens the first list, of its commas and of its closing
// bracket, up to `wanted` of them. Returns how many; or 0 if the list is not plain. Call it through
// step/scan/two_items.h.
typedef size_t item_kernel_fn(span text, size_t wanted, const char *bounds[MAX_ITEM_BOUNDS]);

struct kernel {
    const char *name;
    // All three are NULL for the scalar kernel, which is the careful reader alone.
    kernel_fn *read;
    ref_kernel_fn *read_refs;
    item_kernel_fn *find_bounds;
    bool (*runs_here)(void);
};

// The kernels that this CPU runs, fastest first; NULL past the last.
const struct kernel *kernel_at(size_t index);
// The kernel of that name, or the fastest for NULL or "". NULL if there is none such here.
const struct kernel *kernel_find(const char *name);

#if defined(__x86_64__)
kernel_fn read_avx2;
ref_kernel_fn read_refs_avx2;
item_kernel_fn find_bounds_avx2;
#elif defined(__aarch64__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#define HAVE_NEON
kernel_fn read_neon;
ref_kernel_fn read_refs_neon;
item_kernel_fn find_bounds_neon;
#endif

#endif
