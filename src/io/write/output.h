// A buffered output, plain or compressed. A regular file appears complete or not at all.
//
// base/system/new_file.h explains how. A symbolic link is followed, and a file that is replaced
// keeps its mode and owner. Standard output, a FIFO or a device is written directly.
#ifndef IO_WRITE_OUTPUT_H
#define IO_WRITE_OUTPUT_H

#include "io/read/input.h"

struct output;

// By the path's ending, in any letter case: .gz, and .ifczip or .zip.
enum compression compression_of_path(const char *path);

// Opens a path, or standard output for NULL or "-". An existing file is not touched until
// output_commit. Compression uses `threads` threads, and gives the same bytes for any number. NULL
// on failure.
//
// `original` is the input, or NULL, and must stay open until the output is closed. If the output
// goes to the file that it was read from, the commit fails if another program has saved that file
// meanwhile; and a zip archive keeps its other entries, and the model's name and date. Windows
// replaces no open file, so there that commit is the end of the input's bytes.
struct output *output_open(struct diag *diag, const char *path, enum compression compression,
                           struct input *original, unsigned threads);

// False once the diag has failed, for any reason; from then on bytes are dropped. Large writes
// bypass the buffer. For one thread at a time.
bool output_write(struct output *output, span bytes);
// Writes out what is buffered, so that the reader of a pipe sees it now.
bool output_flush(struct output *output);
// Whether a write has failed, as opposed to something else in the job. Takes NULL.
bool output_is_broken(const struct output *output);
// Whether the output is written directly into the regular file at `path` (standard input for "-"),
// as in `ifcsift grep pipes a.ifc >>a.ifc`. Takes NULL.
bool output_appends_to(const struct output *output, const char *path);
// Whether two outputs have the same destination, even under different names. Takes NULL.
bool outputs_clash(const struct output *a, const struct output *b);

// Finishes the output and puts it in place, unless the diag has failed. Either way it is closed.
bool output_commit(struct output *output);
// Closes the output without committing it: a file stays as it was. A stream gets what was written
// so far, but no gzip trailer, so that its reader sees that it is incomplete. Takes NULL.
void output_abandon(struct output *output);

// Creates a folder, with its parents, unless it exists.
bool make_folder(struct diag *diag, const char *path);

#endif
