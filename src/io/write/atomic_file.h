// Where an output's bytes go: a stream, or a file that takes its place whole or not at all.
//
// A file is staged without a name in the target's folder, so however the process ends, nothing is
// left behind. It only has a temporary name between two calls, link and rename, with signals held.
// Where the file system cannot give a name to an unnamed file, the bytes are copied to a named one
// at the end, and a signal makes that copy give way.
#ifndef IO_WRITE_ATOMIC_FILE_H
#define IO_WRITE_ATOMIC_FILE_H

#include <sys/stat.h>

#include "base/arena.h"

struct target {
    struct diag *diag;
    const char *name; // for messages
    int fd;
    bool owns_fd;
    bool broken; // a write has failed
    // For a staged file:
    int folder; // -1 for a stream
    const char *leaf;
    bool replaces;
    struct stat old; // the file that it replaces
    uint64_t written, flushed;
};

// Opens a path, or standard output for NULL or "-". The target must be closed even after a failure.
bool target_open(struct target *target, struct arena *arena, const char *path);
// Goes on after a failure elsewhere, but not after one of its own.
bool target_write(struct target *target, span bytes);
// Records errno as a failure to write.
bool target_fail(struct target *target);
// Puts a staged file in its place.
bool target_commit(struct target *target);
void target_close(struct target *target);
// Whether the one would replace the other, or be mixed with it. A device takes any number.
bool targets_clash(const struct target *a, const struct target *b);

static inline bool target_is_stream(const struct target *target) {
    return target->folder < 0;
}

#endif
