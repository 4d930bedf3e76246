// Questions about files and their names, and scratch files. base/system/files.h has the calls that
// differ between systems.
#ifndef IO_FILE_H
#define IO_FILE_H

#include "base/system/files.h"

bool path_exists(const char *path);
// Whether a path, or standard input for "-", is the same file as `file`, under whatever name.
bool path_is_file(const char *path, const struct file_status *file);
// Whether writing to `output` would replace the file that `input` names. Either may be NULL.
bool output_replaces(const char *output, const char *input);

// Whether a file's name has this ending, in any letter case.
bool has_ending(const char *name, const char *ending);

// A file in TMPDIR or the like, which disappears when it is closed; or -1, with the failure
// recorded.
int create_scratch_file(struct diag *diag);
// Records errno as a failure to use such a file.
bool fail_scratch(struct diag *diag);

#endif
