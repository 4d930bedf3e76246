// A regular file that appears at its path complete, or not at all. After a crash, a full disk or
// Ctrl-C, the file that was there is untouched and no temporary file is left behind.
// posix/new_file.c and windows/new_file.c explain how. Failure is reported through errno.
#ifndef BASE_SYSTEM_NEW_FILE_H
#define BASE_SYSTEM_NEW_FILE_H

#include "base/system/files.h"

// How the name of a file starts, while it needs one and cannot have its own yet.
#define TEMPORARY_PREFIX ".ifcsift-"

struct new_file;

enum new_file_result {
    NEW_FILE_OPEN,
    NEW_FILE_FAILED,
    NEW_FILE_READ_ONLY,   // the file that it would replace is; errno is not set
    NEW_FILE_NOT_CREATED, // the folder is there, but takes no new file
};

// `path` must be no symbolic link, and must outlive the file, which lives in the arena. `replaces`
// says that a regular file is there, whose owner and permissions the new one is to have. Call
// new_file_close even if this fails.
enum new_file_result new_file_open(struct new_file **opened, struct arena *arena, const char *path,
                                   bool replaces);
// The descriptor to write to. It belongs to the file.
int new_file_descriptor(const struct new_file *file);
// Starts writing a finished part to disk in the background, so that the commit is quick.
void new_file_write_back(const struct new_file *file, uint64_t from, uint64_t size);
// False if the old file must be closed and unmapped before the commit, even by this process.
bool can_replace_open_files(void);
// Syncs the file, and puts it at its path.
bool new_file_commit(struct new_file *file);
// Call this before the commit if another file will be committed to the same folder next. Until then
// a crash may undo the commit, but it cannot leave a part of the file.
void new_file_skip_folder_sync(struct new_file *file);
// Removes the file, unless it was committed. Takes NULL.
void new_file_close(struct new_file *file);
// Whether both would get the same name in the same folder.
bool new_files_clash(const struct new_file *a, const struct new_file *b);

// Removes the new files that would not disappear by themselves if the process ended now. This is
// for the handler of a signal that ends it, and calls only what is safe there.
void remove_temporary_files(void);

// The folder for large temporary files: TMPDIR, or else the system's own.
const char *scratch_folder(struct arena *arena);
// Creates a file to write and read, which disappears when it is closed. -1 on failure.
int create_scratch(const char *folder);

#endif
