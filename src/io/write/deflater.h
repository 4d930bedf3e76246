// Makes bare deflate data on several threads.
//
// The bytes are cut into blocks of one size. Each is deflated by itself, with the bytes before it
// as its dictionary, and ends on a whole byte. So the blocks join into one stream, which is the
// same however many threads there are.
#ifndef IO_WRITE_DEFLATER_H
#define IO_WRITE_DEFLATER_H

#include "base/arena.h"

struct deflater;

// Takes the data in order, on any thread, but one at a time. It records its own failure.
typedef bool sink_fn(void *context, span bytes);

// NULL on failure.
struct deflater *deflater_open(struct arena *arena, unsigned threads, sink_fn *sink, void *context);
void deflater_close(struct deflater *deflater); // takes NULL

bool deflater_write(struct deflater *deflater, span bytes);
// Passes on all that has been written.
bool deflater_flush(struct deflater *deflater);
// The same, and ends the data. Gives the checksum and the count of the bytes that went in.
bool deflater_finish(struct deflater *deflater, uint32_t *crc, uint64_t *size);

#endif
