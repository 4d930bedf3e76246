// Reads the file of --baseline: the JSON Lines of an earlier check, plain or compressed.
#ifndef STAGE_CHECK_BASELINE_READ_H
#define STAGE_CHECK_BASELINE_READ_H

#include "base/hash_table.h"
#include "stage/check/baseline/keys.h"
#include "step/source.h"

struct known_finding {
    struct key_parts parts;
    uint32_t file; // its number in `files`
};

struct baseline {
    VEC(struct known_finding) findings;
    struct names files; // of the models that the findings are on
};

// `path` may be "-". NULL on failure.
const struct baseline *baseline_read(struct arena *arena, const char *path,
                                     const struct source_options *options);

#endif
