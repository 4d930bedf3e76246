// One input, as the plain bytes of a STEP file.
//
// gzip and zip are told by content and inflated, and UTF-16 becomes UTF-8. A plain regular file is
// mapped whole. Everything else is a stream, which comes in pieces.
#ifndef IO_READ_INPUT_H
#define IO_READ_INPUT_H

#include "base/arena.h"

enum compression { COMPRESSION_PLAIN, COMPRESSION_GZIP, COMPRESSION_ZIP };

struct input_options {
    unsigned threads; // with more than one, a stream is read and inflated ahead of its reader
    bool no_limits;   // allow inflation beyond 200 to 1
};

struct input;

// Opens a path, or standard input for "-". Messages name diag->file. NULL on failure.
struct input *input_open(struct diag *diag, const char *path, struct input_options options);
// Returns at once, even if a pipe is still open and silent. Takes NULL.
void input_close(struct input *input);

enum compression input_compression(const struct input *input);
// Known once the first piece has been read.
bool input_was_utf16(const struct input *input);

// All the bytes, if the input is mapped; else `at` is NULL.
span input_mapped(const struct input *input);
// Gives back the pages of a part of the mapping. They are read again if they are touched.
void input_release(const struct input *input, span part);

// The next piece of a stream, valid until the next call: as much as has arrived, up to about a
// megabyte, and never empty before the end. After the last piece, or a failure, it is empty. The
// end is only reported once every checksum has been verified.
//
// A failure to read or inflate is not put in the diag, since only the reader knows which line it
// has reached: input_error has its cause, and is NULL after a clean end.
span input_next(struct input *input);
const char *input_error(const struct input *input);

// How far a stream has come, in bytes of the file as it is stored. `total` is 0 for a pipe.
void input_progress(const struct input *input, uint64_t *done, uint64_t *total);

// Fails if the file's size or time has changed since it was opened.
bool input_unchanged(const struct input *input);
// Fails if so, or if `path` no longer leads to it: to replace that would lose another's work.
bool input_still_at(const struct input *input, const char *path);

// The zip archive that the input was read from, if that is this very file; else NULL.
struct stat;
const struct zip_archive *input_archive(const struct input *input, const struct stat *file);

// "ISA-L" or "zlib".
const char *inflater_name(void);

#endif
