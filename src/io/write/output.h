// A buffered output, which for a regular file appears whole or not at all.
//
// A file is written beside its target, without a name where the system allows, then synced and
// renamed over it; a symbolic link is followed, and the old file's mode and owner are kept.
// Standard output, a FIFO or a device is simply written to.
#ifndef IO_WRITE_OUTPUT_H
#define IO_WRITE_OUTPUT_H

#include "io/read/input.h"

struct output;

// By the path's ending, in any letter case: .gz, and .ifczip or .zip.
enum compression compression_of_path(const char *path);

// Opens a path, or standard output for NULL or "-". The target is not touched until output_commit.
// gzip is made on `threads` threads, and its bytes do not depend on how many. When a zip archive
// replaces the one that `original` (which may be NULL) was read from, the model keeps its name in
// it, and the archive keeps its other files; `original` must stay open until the output is
// closed. NULL on failure.
struct output *output_open(struct diag *diag, const char *path, enum compression compression,
                           const struct input *original, unsigned threads);

// False once the diag has failed, for any reason; from then on bytes are dropped. Large pieces are
// written from where they lie, without a copy. For one thread at a time.
bool output_write(struct output *output, span bytes);
// Passes on what is buffered, so that the reader of a pipe sees it now.
bool output_flush(struct output *output);
// Whether a write has failed, as opposed to something else in the job. Takes NULL.
bool output_is_broken(const struct output *output);
// Whether the output goes straight into the regular file at `path`, or on standard input for "-",
// as after the shell's >>. Takes NULL.
bool output_runs_into(const struct output *output, const char *path);
// Whether two outputs go to one place, by whatever names. Takes NULL.
bool outputs_clash(const struct output *a, const struct output *b);

// Finishes the output and puts it in place, unless the diag has failed. Either way it is closed.
bool output_commit(struct output *output);
// Closes the output and leaves its target as it was. Where the target is a stream, what was written
// before is passed on, but a compressed one gets no trailer. Takes NULL.
void output_abandon(struct output *output);

// Creates a folder, with its parents, unless it exists.
bool make_folder(struct diag *diag, const char *path);

#endif
