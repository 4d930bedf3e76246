// Fills buffers with the plain bytes of an input: copied as they are, or inflated from gzip or zip.
//
// A gzip file is one or more members, each with its own checksum; here a zip entry counts as one
// member. Inflating is the slowest step of a job, so its thread (io/read/readahead.h) does nothing
// else, not even checksums. A buffer that ends a member carries the checksum that the file states,
// and io/read/input.c verifies it.
#ifndef IO_READ_DECOMPRESS_H
#define IO_READ_DECOMPRESS_H

#include "io/read/deflate64.h"
#include "io/read/inflater.h"
#include "io/read/input.h"
#include "io/read/raw_input.h"
#include "io/read/zip_read.h"

enum { INPUT_BUFFER_SIZE = DEFLATE64_OUTPUT_SIZE };

struct input_buffer {
    char *at; // has room for INPUT_BUFFER_SIZE bytes
    size_t len;
    uint64_t raw_taken;   // how many bytes of the raw input have been used so far
    bool ends_member;     // if so, the next two fields are what the file states
    uint32_t member_crc;  // the CRC-32 of the member's plain bytes
    uint32_t member_size; // their count, modulo 4 GiB
    bool last;            // no buffer follows
    const char *error;    // the failure that made this the last; or NULL
};

struct decompressor {
    struct raw_input raw;
    enum compression compression;
    const struct zip_entry *entry; // for a zip archive
    struct inflater *inflater;     // both are NULL if the bytes are only copied
    struct deflate64 *deflate64;
    bool in_member;
    char message[160];
};

static inline bool starts_gzip(span bytes) {
    return span_starts(bytes, "\x1f\x8b");
}

#define OVER_LIMIT "the data inflates beyond the limit of 200 to 1; --no-limits lifts that limit"

static inline bool inflates_over_limit(uint64_t inflated, uint64_t raw_size) {
    enum { LIMIT_APPLIES_FROM = 1 << 30, MAX_INFLATION_RATIO = 200 };
    return inflated > LIMIT_APPLIES_FROM && inflated / MAX_INFLATION_RATIO > raw_size;
}

// Fills a buffer with as much as has arrived. It is left empty only if it ends a member or is the
// last.
void decompress(struct decompressor *decompressor, struct input_buffer *buffer);

#endif
