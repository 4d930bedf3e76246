// Reads and inflates a stream on a thread of its own, while the caller scans what came before.
//
// The two threads share a ring of eight buffers. The readahead thread fills the next free one, and
// sleeps when all are full. readahead_next hands out the next full one, and sleeps when there is
// none. The caller has that buffer until its next call, so at most seven are filled in advance.
//
// A small input is not worth a thread, so it starts only after the first half megabyte. Until then,
// or if it cannot be started, readahead_next fills a buffer itself.
#ifndef IO_READ_READAHEAD_H
#define IO_READ_READAHEAD_H

#include "io/read/decompress.h"

struct readahead;

// The caller must not use the decompressor again until readahead_close. NULL on failure.
struct readahead *readahead_open(struct arena *arena, struct decompressor *decompressor,
                                 bool threaded);
// The next buffer, valid until the next call. Do not call again after one that is marked `last`.
const struct input_buffer *readahead_next(struct readahead *readahead);
// Ends the thread, even if it is blocked reading a pipe. Takes NULL.
void readahead_close(struct readahead *readahead);

#endif
