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

struct atomic_file {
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
bool atomic_file_open(struct atomic_file *target, struct arena *arena, const char *path);
// Goes on after a failure elsewhere, but not after one of its own.
bool atomic_file_write(struct atomic_file *target, span bytes);
// Records errno as a failure to write.
bool atomic_file_fail(struct atomic_file *target);
// Puts a staged file in its place.
bool atomic_file_commit(struct atomic_file *target);
void atomic_file_close(struct atomic_file *target);
// Whether the one would replace the other, or be mixed with it. A device takes any number.
bool atomic_files_clash(const struct atomic_file *a, const struct atomic_file *b);

static inline bool atomic_file_is_stream(const struct atomic_file *target) {
    return target->folder < 0;
}

#endif
