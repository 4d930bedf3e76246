#include "stage/check/bcf/snapshot.h"

#include <zlib.h>

// With one bit for each pixel. Each row starts with a byte that names its filter.
enum { WIDTH = 160, HEIGHT = 120, PIXEL_BYTES = HEIGHT * (1 + WIDTH / 8) };

static void write_u32(struct buf *png, uint32_t number) {
    for (int shift = 24; shift >= 0; shift -= 8)
        buf_char(png, (char)(number >> shift & 0xFF));
}

static void write_chunk(struct buf *png, const char *type, const unsigned char *data, size_t size) {
    uLong crc = crc32_z(0, (const unsigned char *)type, strlen(type));
    write_u32(png, (uint32_t)size);
    buf_text(png, type);
    buf_add(png, (span){(const char *)data, size});
    write_u32(png, (uint32_t)(size ? crc32_z(crc, data, size) : crc));
}

void snapshot_write(struct buf *png, enum severity severity) {
    static const unsigned char colors[SEVERITY_COUNT][3] = {
        [SEVERITY_ERROR] = {0xB4, 0x23, 0x18},
        [SEVERITY_WARNING] = {0xE0, 0x9B, 0x1A},
        [SEVERITY_NOTE] = {0x17, 0x5C, 0xD3},
    };
    enum { BIT_DEPTH = 1, HAS_PALETTE = 3 };
    static const unsigned char header[13] = {0, 0, 0,      WIDTH,     0,
                                             0, 0, HEIGHT, BIT_DEPTH, HAS_PALETTE};
    const unsigned char pixels[PIXEL_BYTES] = {0};
    unsigned char deflated[PIXEL_BYTES];
    uLongf size = sizeof deflated;
    if (compress(deflated, &size, pixels, sizeof pixels) != Z_OK) {
        fail_memory(png->arena->diag);
        return;
    }
    buf_text(png, "\x89PNG\r\n\x1a\n");
    write_chunk(png, "IHDR", header, sizeof header);
    write_chunk(png, "PLTE", colors[severity], sizeof colors[severity]);
    write_chunk(png, "IDAT", deflated, size);
    write_chunk(png, "IEND", NULL, 0);
}
