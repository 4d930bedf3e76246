#include "io/write/block_deflater.h"

#ifdef HAVE_ISAL

#include <isa-l/igzip_lib.h>
#include <stdlib.h>

struct block_deflater {
    struct isal_zstream stream;
    uint8_t tables[ISAL_DEF_LVL1_DEFAULT];
};

struct block_deflater *block_deflater_open(void) {
    return calloc(1, sizeof(struct block_deflater));
}

void block_deflater_close(struct block_deflater *deflater) {
    free(deflater);
}

size_t deflate_block(struct block_deflater *deflater, span block, char *to, size_t room) {
    struct isal_zstream *stream = &deflater->stream;
    isal_deflate_stateless_init(stream);
    stream->level = 1;
    stream->level_buf = deflater->tables;
    stream->level_buf_size = sizeof deflater->tables;
    stream->flush = FULL_FLUSH;
    stream->next_in = (uint8_t *)block.at;
    stream->avail_in = (uint32_t)block.len;
    stream->next_out = (uint8_t *)to;
    stream->avail_out = (uint32_t)room;
    bool done = isal_deflate_stateless(stream) == COMP_OK && !stream->avail_in && stream->avail_out;
    return done ? room - stream->avail_out : 0;
}

#endif
