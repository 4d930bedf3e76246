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

struct kernel {
    const char *name;
    kernel_fn *read; // NULL for the scalar kernel, which is the careful reader alone
    bool (*runs_here)(void);
};

// The kernels that this CPU runs, fastest first; NULL past the last.
const struct kernel *kernel_at(size_t index);
// The kernel of that name, or the fastest for NULL or "". NULL if there is none such here.
const struct kernel *kernel_find(const char *name);

#if defined(__x86_64__)
kernel_fn read_avx2;
#elif defined(__aarch64__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#define HAVE_NEON
kernel_fn read_neon;
#endif

#endif
