// What the system's calls on files leave to their callers. Failure is told through errno.
#ifndef IO_FILE_H
#define IO_FILE_H

#include <signal.h>
#include <sys/stat.h>
#include <sys/types.h>

#include "base/arena.h"

// Writes everything, through short writes, signals and a descriptor that does not block.
bool write_all(int fd, span bytes);
// One read that waits for bytes: their count, 0 at the end, or -1. It gives up with ECANCELED once
// `cancel`, which may be -1, can be read.
ssize_t read_some(int fd, int cancel, char *to, size_t size);
// Lets a pipe hold more, so that its two ends wake each other less often. Harmless on any file.
void enlarge_pipe(int fd);

// Gives back the whole pages inside a part of a mapped file.
void release_pages(span part);

// Holds back this thread's signals, so that none ends the process while it has something to clear
// up. Threads from thread_start never take them.
void hold_signals(sigset_t *before);
void restore_signals(const sigset_t *before);

enum { TEMPORARY_NAME_SIZE = 48, TEMPORARY_NAME_TRIES = 1000 };
void temporary_name(char name[TEMPORARY_NAME_SIZE], unsigned attempt);
// Creates a file under a fresh name in an open folder. Signals should be held until it is gone.
int create_temporary(int folder, char name[TEMPORARY_NAME_SIZE], mode_t mode);
// Creates a file that has no name, and so goes with its descriptor however the process ends.
int create_unnamed(int folder, mode_t mode);
// Opens a folder to create files in, which needs no right to list it.
int open_folder(const char *path);

static inline bool is_same_file(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

// Whether a path, or standard input for "-", is this very file.
bool leads_to(const char *path, const struct stat *file);

// TMPDIR, or else /var/tmp.
const char *scratch_folder(void);
// An unnamed file in that folder; or -1, with the failure recorded.
int create_scratch(struct diag *diag);
// Records errno as a failure to use such a file.
bool fail_scratch(struct diag *diag);

// Appends a file from its start to another. It gives up with EINTR once `stop`, which may be NULL,
// says so.
bool copy_file(int from, int to, bool (*stop)(const void *context), const void *context);

#endif
