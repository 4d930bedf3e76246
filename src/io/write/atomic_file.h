// Writes a file so that it appears complete or not at all. After a crash, a full disk or Ctrl-C,
// the old file is untouched and no temporary file is left behind.
//
// The bytes go to an unnamed file (O_TMPFILE) in the destination's folder, which disappears if the
// process dies. To commit, the file is synced and linked into the folder. A link cannot replace a
// file, so if one exists, the new file is linked under a temporary name and renamed over it, with
// signals blocked between those two calls. If the link is refused, as it is where /proc is missing,
// the bytes are copied to the temporary name instead; that copy stops and is removed if a signal
// waits.
//
// NFS, SMB and FAT have no unnamed files. There the file has its temporary name from the start, and
// a program that is ended by a signal must call remove_temporary_files (io/file.h).
//
// Standard output, a FIFO or a device cannot be replaced. It is a stream, and is written directly.
#ifndef IO_WRITE_ATOMIC_FILE_H
#define IO_WRITE_ATOMIC_FILE_H

#include <sys/stat.h>

#include "io/file.h"

struct atomic_file {
    struct diag *diag;
    const char *name; // for messages
    int fd;
    bool owns_fd;
    bool broken; // a write has failed
    // The rest is for a regular file.
    int folder; // -1 for a stream
    const char *final_name;
    char temporary[TEMPORARY_NAME_SIZE]; // the name that it has until the commit; or empty
    bool replaces;
    struct stat old; // the file that it replaces, if any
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
    return file->folder < 0;
}

#endif
