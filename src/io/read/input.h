// One input, as the plain bytes of a STEP file.
//
// gzip and zip are recognised by their content and inflated, and UTF-16 becomes UTF-8. A plain
// regular file is mapped into memory whole. Anything else, such as a pipe or a .gz file, is a
// stream, which is read one buffer at a time.
#ifndef IO_READ_INPUT_H
#define IO_READ_INPUT_H

#include "base/arena.h"

enum compression { COMPRESSION_PLAIN, COMPRESSION_GZIP, COMPRESSION_ZIP };

struct input_options {
    unsigned threads; // with more than one, a stream gets a readahead thread
    bool no_limits;   // allow data that inflates to more than 200 times its size
};

struct input;

// Opens a path, or standard input for "-". Messages name diag->file. NULL on failure.
struct input *input_open(struct diag *diag, const char *path, struct input_options options);
// Does not block, even if the writer of a pipe is still there and sends nothing. Takes NULL.
void input_close(struct input *input);

enum compression input_compression(const struct input *input);
// Known after the first input_next.
bool input_was_utf16(const struct input *input);

// All the bytes, if the input is mapped; else `at` is NULL.
span input_mapped(const struct input *input);
// Drops a part of the mapping from memory. It is read again if it is touched.
void input_release(const struct input *input, span part);

// The next bytes of a stream, valid until the next call: as much as has arrived, up to about a
// megabyte. Empty only at the end, or after a failure. The end is reported only once every checksum
// has been verified.
//
// A failure to read or inflate is not put in the diag, since only the caller knows which line it
// has reached. input_error gives the message, or NULL after a clean end.
span input_next(struct input *input);
const char *input_error(const struct input *input);

// How much of a stream has been read, in compressed bytes. `total` is 0 for a pipe.
void input_progress(const struct input *input, uint64_t *done, uint64_t *total);

// Fails if the file's size or time has changed since it was opened. That error takes the place of
// any earlier one, which the change may have caused; see fail_instead.
bool input_unchanged(const struct input *input);
// The same, but only for a file that is read through its mapping.
bool input_mapping_unchanged(const struct input *input);

// Whether a path names the input's file, or another that has since taken its place.
bool input_came_from(const struct input *input, const char *path);
// Fails if another program has changed or replaced the input's file, which is at `path`. An
// in-place edit checks this last, so that it does not overwrite what was saved meanwhile.
bool input_not_replaced(const struct input *input, const char *path);
// Closes and unmaps the input's file. None of its bytes may be used afterwards.
void input_close_file(struct input *input);
// Notes that the file now at `path` is our own, and so may be replaced again.
void input_note_rewritten(struct input *input, const char *path);

// The zip archive that the input was read from, and its entry; or NULL.
struct zip_entry;
const struct zip_archive *input_archive(const struct input *input, const struct zip_entry **model);

// "ISA-L" or "zlib".
const char *inflater_name(void);

#endif
