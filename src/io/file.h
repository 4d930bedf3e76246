// Wrappers for the system calls on files, which take care of retries, signals and temporary names.
// Unless it takes a diag, a function reports failure through errno.
#ifndef IO_FILE_H
#define IO_FILE_H

#include <signal.h>
#include <sys/stat.h>
#include <sys/types.h>

#include "base/arena.h"

// Writes all the bytes. It retries after a short write or a signal, and waits if the descriptor is
// non-blocking.
bool write_all(int fd, span bytes);
// Waits for bytes, and reads once: returns their count, 0 at the end of the file, or -1. If the
// descriptor `cancel` becomes readable first, it fails with ECANCELED. `cancel` may be -1.
ssize_t read_some(int fd, int cancel, char *to, size_t size);
// Lets a pipe hold more, so that its two ends wake each other less often. Harmless on any file.
void enlarge_pipe(int fd);

// Drops from memory the pages that lie wholly inside a part of a mapped file. They are read again
// if they are touched.
void release_pages(span part);

// Blocks this thread's signals, so that Ctrl-C cannot end the process while a temporary file
// exists. Threads from thread_start always have them blocked.
void hold_signals(sigset_t *before);
void restore_signals(const sigset_t *before);

enum { TEMPORARY_NAME_SIZE = 48, TEMPORARY_NAME_TRIES = 1000 };
void temporary_name(char name[TEMPORARY_NAME_SIZE], unsigned attempt);
// Creates a file with an unused name in an open folder.
int create_temporary(int folder, char name[TEMPORARY_NAME_SIZE], mode_t mode);
// Creates a file that has no name, so it disappears when it is closed, however the process ends.
// Not every file system can.
int create_unnamed(int folder, mode_t mode);
// Removes the open files that create_temporary made. This is for the handler of a signal that ends
// the process, and calls only what is safe there.
void remove_temporary_files(void);
// Opens a folder in order to create files in it. This works without permission to list it.
int open_folder(const char *path);

static inline bool is_same_file(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

// Whether a path, or standard input for "-", is the same file as `file`, by device and inode.
bool path_is_file(const char *path, const struct stat *file);
// Whether writing to `output` would replace the file that `input` names. Either may be NULL.
bool output_replaces(const char *output, const char *input);

// Whether a file's name has this ending, in any letter case.
bool has_ending(const char *name, const char *ending);
// What follows the last slash.
const char *base_name(const char *path);

// An unnamed file in TMPDIR, or else /var/tmp or /tmp; or -1, with the failure recorded.
int create_scratch_file(struct diag *diag);
// Records errno as a failure to use such a file.
bool fail_scratch(struct diag *diag);

// Copies all of `from` to the present offset of `to`. It fails with EINTR once `stop` returns true.
bool copy_file(int from, int to, bool (*stop)(const void *context), const void *context);

#endif
