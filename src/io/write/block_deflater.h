// Deflates one block of a stream: with ISA-L where it is built in, and else with zlib.
#ifndef IO_WRITE_BLOCK_DEFLATER_H
#define IO_WRITE_BLOCK_DEFLATER_H

#include "base/span.h"

// It belongs to one thread.
struct block_deflater;

// NULL if memory has run out.
struct block_deflater *block_deflater_open(void);
void block_deflater_close(struct block_deflater *deflater); // takes NULL

// Writes raw deflate data that ends on a whole byte and is not marked as the last. It depends on no
// other block. Returns its size; or 0 if that would be `room` or more.
size_t deflate_block(struct block_deflater *deflater, span block, char *to, size_t room);

#endif
