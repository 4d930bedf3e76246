// The place that an output's bytes go to. A regular file appears complete or not at all, as
// base/system/new_file.h describes.
//
// Standard output, a FIFO or a device cannot be replaced. It is a stream, and is written directly.
#ifndef IO_WRITE_ATOMIC_FILE_H
#define IO_WRITE_ATOMIC_FILE_H

#include "base/system/new_file.h"
#include "io/file.h"

struct atomic_file {
    struct diag *diag;
    const char *name; // for messages
    int fd;
    bool owns_fd;
    bool to_callback; // the diag's write_output gets the bytes, and `fd` is -1
    bool broken;      // a write has failed
    // The rest is for a regular file.
    struct new_file *regular; // NULL for a stream
    bool replaces;
    struct file_status old; // the file that it replaces, if any
    uint64_t written, flushed;
};

// Opens a path, or standard output for NULL or "-". Call atomic_file_close even if this fails.
bool atomic_file_open(struct atomic_file *file, struct arena *arena, const char *path);
// Writes nothing once a write to this file has failed. Other failures of the job do not stop it.
bool atomic_file_write(struct atomic_file *file, span bytes);
// Records errno as a failure to write.
bool atomic_file_fail(struct atomic_file *file);
// Syncs a regular file, and puts it at its path. Does nothing for a stream.
bool atomic_file_commit(struct atomic_file *file);
void atomic_file_close(struct atomic_file *file);
// Whether both have the same destination, so that one would replace the other or be mixed with it.
// A device, such as /dev/null or a terminal, may be shared.
bool atomic_files_clash(const struct atomic_file *a, const struct atomic_file *b);

static inline bool atomic_file_is_stream(const struct atomic_file *file) {
    return !file->regular;
}

#endif
