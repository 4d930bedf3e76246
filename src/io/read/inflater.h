// Inflates raw deflate data, with no gzip or zip header: by ISA-L if the build has it, else by
// zlib.
#ifndef IO_READ_INFLATER_H
#define IO_READ_INFLATER_H

#include "base/arena.h"

struct inflater;

enum inflate_result { INFLATE_MORE, INFLATE_END, INFLATE_CORRUPT, INFLATE_NO_MEMORY };

// NULL on failure.
struct inflater *inflater_open(struct arena *arena);
void inflater_close(struct inflater *inflater); // takes NULL
// Prepares for the next gzip member.
void inflater_reset(struct inflater *inflater);

// Inflates from the front of `from` until that is used up or `to` is full. `*size` is the room in
// `to` on entry, and the number of bytes written on return. Both sizes must be below 4 GiB.
enum inflate_result inflater_run(struct inflater *inflater, span *from, char *to, size_t *size);

// ISA-L reads a few bytes past the end of the deflate data, which belong to the gzip trailer. This
// gives them back, and returns their count.
enum { MAX_OVERREAD = 8 };
size_t inflater_overread(const struct inflater *inflater, unsigned char bytes[MAX_OVERREAD]);

// Continues the CRC-32 of gzip and zip, which starts from 0.
uint32_t crc32_update(uint32_t crc, span bytes);

#endif
