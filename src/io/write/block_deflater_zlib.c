#include "io/write/block_deflater.h"

#ifndef HAVE_ISAL

#include <stdlib.h>
#define ZLIB_CONST
#include <zlib.h>

enum { LEVEL = 2, MEMORY_LEVEL = 8 };

struct block_deflater {
    z_stream stream;
};

struct block_deflater *block_deflater_open(void) {
    struct block_deflater *deflater = calloc(1, sizeof *deflater);
    if (deflater && deflateInit2(&deflater->stream, LEVEL, Z_DEFLATED, -MAX_WBITS, MEMORY_LEVEL,
                                 Z_DEFAULT_STRATEGY) == Z_OK)
        return deflater;
    free(deflater);
    return NULL;
}

void block_deflater_close(struct block_deflater *deflater) {
    if (deflater)
        deflateEnd(&deflater->stream);
    free(deflater);
}

size_t deflate_block(struct block_deflater *deflater, span block, char *to, size_t room) {
    z_stream *stream = &deflater->stream;
    deflateReset(stream);
    stream->next_in = (const Bytef *)block.at;
    stream->avail_in = (uInt)block.len;
    stream->next_out = (Bytef *)to;
    stream->avail_out = (uInt)room;
    return deflate(stream, Z_SYNC_FLUSH) == Z_OK && stream->avail_out ? room - stream->avail_out
                                                                      : 0;
}

#endif
