// Inflates bare deflate data: by ISA-L where the build has it, and else by zlib.
#ifndef IO_READ_INFLATER_H
#define IO_READ_INFLATER_H

#include "base/arena.h"

struct inflater;

enum inflation { INFLATION_GOES_ON, INFLATION_ENDED, INFLATION_CORRUPT, INFLATION_NO_MEMORY };

// NULL on failure.
struct inflater *inflater_open(struct arena *arena);
void inflater_close(struct inflater *inflater); // takes NULL
// Makes ready for new data.
void inflater_reset(struct inflater *inflater);

// Takes from the front of `from` until that is used up or `to` is full. `size` comes in as the room
// and goes out as the bytes made. Both are below 4 GiB.
enum inflation inflater_run(struct inflater *inflater, span *from, char *to, size_t *size);

// The bytes that were taken from beyond the end of the data, and their count.
enum { MOST_OVERREAD = 8 };
size_t inflater_overread(const struct inflater *inflater, unsigned char bytes[MOST_OVERREAD]);

// Continues the CRC-32 of gzip and zip, which starts from 0.
uint32_t checksum(uint32_t crc, span bytes);

#endif
