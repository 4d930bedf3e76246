#include "io/read/inflater.h"

#include "io/read/input.h"

#ifdef HAVE_ISAL

#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>

struct inflater {
    struct inflate_state state;
};

const char *inflater_name(void) {
    return "ISA-L";
}

struct inflater *inflater_open(struct arena *arena) {
    struct inflater *inflater = NEW(arena, struct inflater);
    if (inflater)
        isal_inflate_init(&inflater->state);
    return inflater;
}

void inflater_close(struct inflater *inflater) {
    (void)inflater;
}

void inflater_reset(struct inflater *inflater) {
    isal_inflate_reset(&inflater->state);
}

enum inflate_result inflater_run(struct inflater *inflater, span *from, char *to, size_t *size) {
    struct inflate_state *state = &inflater->state;
    state->next_in = (uint8_t *)from->at;
    state->avail_in = (uint32_t)from->len;
    state->next_out = (uint8_t *)to;
    state->avail_out = (uint32_t)*size;
    int result = isal_inflate(state);
    // After an error, its counts may have run past the buffers.
    size_t left = size_min(state->avail_in, from->len);
    *from = (span){span_end(*from) - left, left};
    *size -= size_min(state->avail_out, *size);
    if (result != ISAL_DECOMP_OK)
        return INFLATE_CORRUPT;
    return state->block_state == ISAL_BLOCK_FINISH ? INFLATE_END : INFLATE_MORE;
}

size_t inflater_overread(const struct inflater *inflater, unsigned char bytes[MAX_OVERREAD]) {
    int bits = inflater->state.read_in_length;
    size_t count = 0;
    for (int at = bits % 8; at + 8 <= bits && count < MAX_OVERREAD; at += 8)
        bytes[count++] = (unsigned char)(inflater->state.read_in >> at);
    return count;
}

uint32_t crc32_update(uint32_t crc, span bytes) {
    return crc32_gzip_refl(crc, (const unsigned char *)bytes.at, bytes.len);
}

#endif
