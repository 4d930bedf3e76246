// Files, pipes and paths, as far as POSIX and Windows differ. posix/ and windows/ each implement
// the headers of this folder, and the Makefile picks one.
//
// A path is UTF-8 on Windows. An open file is a descriptor on both, for which close and lseek work.
// A function reports failure through errno.
#ifndef BASE_SYSTEM_FILES_H
#define BASE_SYSTEM_FILES_H

#include <sys/types.h>
#include <unistd.h>

#include "base/vec.h"

enum file_kind { FILE_IS_REGULAR, FILE_IS_FOLDER, FILE_IS_PIPE, FILE_IS_DEVICE, FILE_IS_OTHER };

struct file_status {
    enum file_kind kind;
    uint64_t device, number; // together, these tell it from every other file
    uint64_t size;
    uint64_t written_at; // in the system's own unit
};

bool file_status(int fd, struct file_status *status);
// Follows symbolic links.
bool path_status(const char *path, struct file_status *status);

// The `device` of a file that has a number, but does not say which disk it is on.
#define ANY_DISK (UINT64_MAX - 1)

static inline bool is_same_file(const struct file_status *a, const struct file_status *b) {
    return a->number == b->number &&
           (a->device == b->device || a->device == ANY_DISK || b->device == ANY_DISK);
}

// These return a descriptor, or -1.
int open_to_read(const char *path);
// For a pipe or a device that exists. base/system/new_file.h is for regular files.
int open_to_write(const char *path);
// The open descriptor that a path such as /dev/fd/3 stands for.
int descriptor_of(const char *path);

// Fails with EEXIST if something has that name.
bool create_folder(const char *path);

// Writes all the bytes. It retries after a short write or a signal, and waits if the descriptor is
// non-blocking.
bool write_all(int fd, span bytes);
// Lets a pipe hold more, so that its two ends wake each other less often. Harmless on any file.
void enlarge_pipe(int fd);

// Lets one thread end the reads of another, even one that waits for a pipe.
struct canceller;
// NULL on failure.
struct canceller *canceller_open(void);
void canceller_cancel(struct canceller *canceller);
void canceller_close(struct canceller *canceller);

// Waits for bytes, and reads once: returns their count, 0 at the end of the file, or -1. It fails
// with ECANCELED once `canceller`, which may be NULL, has been used.
ssize_t read_some(int fd, struct canceller *canceller, char *to, size_t size);

// Maps the first `size` bytes of a file for reading. NULL on failure.
const char *map_file(int fd, size_t size);
void unmap_file(span mapping);
// Drops from memory the pages that lie wholly inside a part of a mapped file. They are read again
// if they are touched.
void release_pages(span part);

// How a part of a mapped file is going to be read.
enum page_advice {
    PAGES_USUAL,
    PAGES_SCATTERED, // so a missing page is no reason to read those around it
    PAGES_SOON,      // so the disk can start on it
};
void advise_pages(span part, enum page_advice advice);
// How often this thread has waited for the disk to bring a page; 0 if the system does not tell.
uint64_t count_disk_waits(void);

// Whether this character separates the names in a path.
bool is_path_separator(char c);
// The length of the part of a path that names no file or folder of its own: 1 for /a, 3 for C:\a,
// and 0 for a relative path.
size_t path_root_length(const char *path);
// The absolute path of a file that exists, with no symbolic links in it. NULL on failure.
const char *real_path(struct arena *arena, const char *path);
// Where a chain of symbolic links ends, whether or not anything is there. NULL on failure.
const char *follow_symlinks(struct arena *arena, const char *path);
// The name of the file itself: what follows the last separator.
const char *base_name(const char *path);

typedef VEC(const char *) path_vec;
// Adds the files that a word such as models\*.ifc matches, in order, or else the word itself. On
// POSIX the shell has done this, and the word is added as it is.
bool expand_wildcards(struct arena *arena, const char *word, path_vec *paths);

#endif
