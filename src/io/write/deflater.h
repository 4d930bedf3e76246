// Compresses to raw deflate data, with no gzip or zip header, on several threads.
//
// The bytes are cut into blocks of one size. Each is deflated by itself, and ends on a whole byte.
// So the blocks join into one stream, which is the same however many threads there are.
#ifndef IO_WRITE_DEFLATER_H
#define IO_WRITE_DEFLATER_H

#include "base/arena.h"

struct deflater;

// Receives the compressed data in order, during the calls below and on their thread. On failure it
// records the error in the diag, and returns false.
typedef bool deflate_output_fn(void *context, span bytes);

// Close it before the arena is freed. NULL on failure.
struct deflater *deflater_open(struct arena *arena, unsigned threads, deflate_output_fn *emit,
                               void *context);
void deflater_close(struct deflater *deflater); // takes NULL

bool deflater_write(struct deflater *deflater, span bytes);
// Compresses and emits all that has been written so far.
bool deflater_flush(struct deflater *deflater);
// The same, and ends the data. Gives the checksum and the count of the bytes that went in.
bool deflater_finish(struct deflater *deflater, uint32_t *crc, uint64_t *size);

#endif
