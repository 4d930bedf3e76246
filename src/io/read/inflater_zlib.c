#include "io/read/inflater.h"

#include "io/read/input.h"

#ifndef HAVE_ISAL

#define ZLIB_CONST
#include <zlib.h>

struct inflater {
    z_stream stream;
};

const char *inflater_name(void) {
    return "zlib";
}

struct inflater *inflater_open(struct arena *arena) {
    struct inflater *inflater = NEW(arena, struct inflater);
    if (inflater && inflateInit2(&inflater->stream, -MAX_WBITS) == Z_OK)
        return inflater;
    fail_memory(arena->diag);
    return NULL;
}

void inflater_close(struct inflater *inflater) {
    if (inflater)
        inflateEnd(&inflater->stream);
}

void inflater_reset(struct inflater *inflater) {
    inflateReset(&inflater->stream);
}

enum inflate_result inflater_run(struct inflater *inflater, span *from, char *to, size_t *size) {
    z_stream *stream = &inflater->stream;
    stream->next_in = (const Bytef *)from->at;
    stream->avail_in = (uInt)from->len;
    stream->next_out = (Bytef *)to;
    stream->avail_out = (uInt)*size;
    int result = inflate(stream, Z_NO_FLUSH);
    *from = (span){span_end(*from) - stream->avail_in, stream->avail_in};
    *size -= stream->avail_out;
    if (result == Z_OK || result == Z_BUF_ERROR)
        return INFLATE_MORE;
    if (result == Z_STREAM_END)
        return INFLATE_END;
    return result == Z_MEM_ERROR ? INFLATE_NO_MEMORY : INFLATE_CORRUPT;
}

size_t inflater_overread(const struct inflater *inflater, unsigned char bytes[MAX_OVERREAD]) {
    (void)inflater;
    (void)bytes;
    return 0;
}

uint32_t crc32_update(uint32_t crc, span bytes) {
    return bytes.len ? (uint32_t)crc32_z(crc, (const Bytef *)bytes.at, bytes.len) : crc;
}

#endif
