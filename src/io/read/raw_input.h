// The bytes of an input before any inflating: from a descriptor, or from a zip entry in memory.
#ifndef IO_READ_RAW_INPUT_H
#define IO_READ_RAW_INPUT_H

#include "base/system/files.h"
#include "io/buffer_size.h"

enum { RAW_INPUT_SIZE = BUFFER_KIB(256) };

struct raw_input {
    span ready;                  // received, but not yet taken
    uint64_t received;           // the count of all bytes so far, including `ready`
    int fd;                      // -1 if the bytes are in memory
    struct canceller *canceller; // as for read_some
    char *buffer;                // RAW_INPUT_SIZE bytes, for a descriptor
    span memory;                 // the bytes after `ready`, if they are in memory
    bool mapped;                 // `memory` is a mapped file, whose pages are released once read
    bool ended;
    int error; // the errno that ended it, or 0
};

// Waits until at least `count` bytes are ready. False if the input ends first. `count` must be
// small.
bool raw_input_need(struct raw_input *raw, size_t count);
// Takes up to `max_size` of the bytes that are ready.
span raw_input_take(struct raw_input *raw, size_t max_size);
// Takes up to `size` bytes into `to`, straight from the descriptor if none are ready. 0 at the end.
size_t raw_input_read(struct raw_input *raw, char *to, size_t size);

static inline uint64_t raw_input_taken(const struct raw_input *raw) {
    return raw->received - raw->ready.len;
}

// A number as gzip and zip store it.
static inline uint64_t little_endian(const void *bytes, size_t count) {
    uint64_t number = 0;
    while (count--)
        number = number << 8 | ((const unsigned char *)bytes)[count];
    return number;
}

#endif
