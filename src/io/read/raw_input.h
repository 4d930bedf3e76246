// The bytes of an input as they are stored: from a descriptor, or from a part of an archive.
#ifndef IO_READ_RAW_INPUT_H
#define IO_READ_RAW_INPUT_H

#include "base/span.h"

enum { RAW_INPUT_SIZE = 256 << 10 };

struct raw_input {
    span ready;       // has arrived, and has not been taken
    uint64_t arrived; // all bytes so far, with those that are ready
    int fd;           // -1 if the bytes are in memory
    int cancel;       // as for read_some
    char *buffer;     // RAW_INPUT_SIZE bytes, for a descriptor
    span memory;      // what has yet to arrive, if the bytes are in memory
    bool mapped;      // that memory is a mapped file, whose pages are given back once read
    bool ended;
    int error; // the errno that ended it, or 0
};

// Waits until `count` bytes are ready, which must be few. False if the feed ends first.
bool raw_input_need(struct raw_input *raw, size_t count);
// Takes up to `most` of the bytes that are ready.
span raw_input_take(struct raw_input *raw, size_t most);
// Takes as much as has arrived, without a copy where that can be. 0 at the end.
size_t raw_input_read(struct raw_input *raw, char *to, size_t size);

static inline uint64_t raw_input_taken(const struct raw_input *raw) {
    return raw->arrived - raw->ready.len;
}

// A number as gzip and zip store it.
static inline uint64_t little_endian(const void *bytes, size_t count) {
    uint64_t number = 0;
    while (count--)
        number = number << 8 | ((const unsigned char *)bytes)[count];
    return number;
}

#endif
