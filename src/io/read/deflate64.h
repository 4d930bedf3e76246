// Inflates Deflate64, which Windows uses for a large file in a zip archive, and which neither zlib
// nor ISA-L reads. It is the deflate of RFC 1951 with three changes: the window is 64 KiB, the
// distance codes 30 and 31 are in use, and the length code 285 has 16 extra bits.
#ifndef IO_READ_DEFLATE64_H
#define IO_READ_DEFLATE64_H

#include "io/read/inflater.h"
#include "io/read/raw_input.h"

enum { DEFLATE64_OUTPUT_SIZE = (64 << 10) + BUFFER_KIB(448) }; // more than the longest match

struct deflate64;

// NULL on failure.
struct deflate64 *deflate64_open(struct arena *arena);

// Inflates the next part of the data into `to`, which has room for DEFLATE64_OUTPUT_SIZE bytes, and
// gives its size. Data that ends too soon is corrupt.
enum inflate_result deflate64_run(struct deflate64 *decoder, struct raw_input *raw, char *to,
                                  size_t *size);

#endif
