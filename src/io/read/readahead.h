// Unpacks ahead of the reader, on a thread of its own, into a small ring of pieces.
//
// The thread only starts once the input has proved long. Until then, and if it cannot be started,
// the reader does the work.
#ifndef IO_READ_READAHEAD_H
#define IO_READ_READAHEAD_H

#include "io/read/decompress.h"

struct ahead;

// The unpacker is not to be touched until ahead_close. NULL on failure.
struct ahead *ahead_open(struct arena *arena, struct unpacker *unpacker, bool threaded);
// Valid until the next call, of which there must be none after the last piece.
const struct piece *ahead_next(struct ahead *ahead);
// Ends the thread, even if it waits for a silent pipe. Takes NULL.
void ahead_close(struct ahead *ahead);

#endif
