// Turns stored bytes into pieces of plain ones: by copying, or from gzip members or a zip entry.
//
// Inflating is the slowest step of a job, so it has a thread to itself and does nothing else. A
// piece that ends a member carries the member's checksum, and whoever takes the pieces verifies it.
#ifndef IO_READ_DECOMPRESS_H
#define IO_READ_DECOMPRESS_H

#include "io/read/inflater.h"
#include "io/read/input.h"
#include "io/read/raw_input.h"
#include "io/read/zip_read.h"

enum { PIECE_SIZE = 512 << 10 };

struct piece {
    char *at; // PIECE_SIZE bytes of room
    size_t len;
    uint64_t stored;   // the stored bytes that have been used so far
    bool sealed;       // a member ends here, and the next two describe it
    uint32_t crc;      // of all its bytes
    uint32_t size;     // modulo 4 GiB
    bool last;         // nothing follows
    const char *error; // why not, if that is a failure; or NULL
};

struct decompressor {
    struct raw_input raw;
    enum compression compression;
    const struct zip_entry *entry; // for a zip archive
    struct inflater *inflater;     // NULL if the bytes are only copied
    bool in_member;
    char message[160];
};

static inline bool starts_gzip(span bytes) {
    return span_starts(bytes, "\x1f\x8b");
}

// Fills a piece with what has arrived. It is only left empty if it is sealed or the last.
void decompress(struct decompressor *decompressor, struct piece *piece);

#endif
