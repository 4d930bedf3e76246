// Unpacks ahead of the reader, on a thread of its own, into a small ring of pieces.
//
// The thread only starts once the input has proved long. Until then, and if it cannot be started,
// the reader does the work.
#ifndef IO_READ_READAHEAD_H
#define IO_READ_READAHEAD_H

#include "io/read/decompress.h"

struct readahead;

// The unpacker is not to be touched until readahead_close. NULL on failure.
struct readahead *readahead_open(struct arena *arena, struct decompressor *decompressor,
                                 bool threaded);
// Valid until the next call, of which there must be none after the last piece.
const struct piece *readahead_next(struct readahead *ahead);
// Ends the thread, even if it waits for a silent pipe. Takes NULL.
void readahead_close(struct readahead *ahead);

#endif
