#include "io/read/decompress.h"

#include <stdio.h>

// The layout of a gzip member, from RFC 1952.
enum { HEADER_SIZE = 10, METHOD_AT = 2, FLAGS_AT = 3, TRAILER_SIZE = 8 };
enum { HAS_CRC = 2, HAS_EXTRA = 4, HAS_NAME = 8, HAS_COMMENT = 16, RESERVED_FLAGS = 0xE0 };

static const char TRUNCATED[] = "the compressed data is truncated";
static const char CORRUPT[] = "the compressed data is corrupt";

static void finish(struct piece *piece, const char *error) {
    piece->last = true;
    piece->error = error;
}

// These take a part of a header, and add it to the header's checksum.
static span take_field(struct raw_input *raw, size_t size, uint32_t *crc) {
    span field = raw_input_take(raw, size);
    *crc = checksum(*crc, field);
    return field;
}

static bool skip_extra(struct raw_input *raw, uint32_t *crc) {
    if (!raw_input_need(raw, 2))
        return false;
    size_t left = little_endian(take_field(raw, 2, crc).at, 2);
    while (left && raw_input_need(raw, 1))
        left -= take_field(raw, left, crc).len;
    return !left;
}

static bool skip_text(struct raw_input *raw, uint32_t *crc) {
    while (raw_input_need(raw, 1))
        if (!*take_field(raw, 1, crc).at)
            return true;
    return false;
}

// The cause of a failure, or NULL.
static const char *read_header(struct raw_input *raw) {
    uint32_t crc = 0;
    if (!raw_input_need(raw, HEADER_SIZE))
        return TRUNCATED;
    span header = take_field(raw, HEADER_SIZE, &crc);
    unsigned flags = (unsigned char)header.at[FLAGS_AT];
    if (header.at[METHOD_AT] != METHOD_DEFLATE || (flags & RESERVED_FLAGS))
        return CORRUPT;
    if (((flags & HAS_EXTRA) && !skip_extra(raw, &crc)) ||
        ((flags & HAS_NAME) && !skip_text(raw, &crc)) ||
        ((flags & HAS_COMMENT) && !skip_text(raw, &crc)) ||
        ((flags & HAS_CRC) && !raw_input_need(raw, 2)))
        return TRUNCATED;
    bool sound =
        !(flags & HAS_CRC) || little_endian(raw_input_take(raw, 2).at, 2) == (crc & 0xFFFF);
    return sound ? NULL : CORRUPT;
}

// Tapes and some transfers pad a file with zeros.
static bool only_padding_is_left(struct raw_input *raw) {
    while (raw_input_need(raw, 1)) {
        span rest = raw_input_take(raw, SIZE_MAX);
        if (rest.at[0] || memcmp(rest.at, rest.at + 1, rest.len - 1) != 0)
            return false;
    }
    return true;
}

static void open_member(struct decompressor *decompressor, struct piece *piece) {
    struct raw_input *raw = &decompressor->raw;
    raw_input_need(raw, 2);
    if (starts_gzip(raw->ready) || span_is(raw->ready, "\x1f")) {
        piece->error = read_header(raw);
        piece->last = piece->error != NULL;
        inflater_reset(decompressor->inflater);
        decompressor->in_member = true;
    } else {
        finish(piece, only_padding_is_left(raw) ? NULL : "garbage follows the compressed data");
    }
}

static void seal_member(struct decompressor *decompressor, struct piece *piece) {
    _Static_assert((int)MOST_OVERREAD <= (int)TRAILER_SIZE, "an inflater stays in its member");
    unsigned char trailer[TRAILER_SIZE];
    size_t had = inflater_overread(decompressor->inflater, trailer), rest = TRAILER_SIZE - had;
    if (!raw_input_need(&decompressor->raw, rest)) {
        finish(piece, TRUNCATED);
        return;
    }
    memcpy(trailer + had, raw_input_take(&decompressor->raw, rest).at, rest);
    piece->sealed = true;
    piece->crc = (uint32_t)little_endian(trailer, 4);
    piece->size = (uint32_t)little_endian(trailer + 4, 4);
    decompressor->in_member = false;
}

// True if the data has come to its end. The inflater may hold bytes back, so it is asked before the
// feed is waited for.
static bool inflate_piece(struct decompressor *decompressor, struct piece *piece) {
    for (;;) {
        piece->len = PIECE_SIZE;
        enum inflation result =
            inflater_run(decompressor->inflater, &decompressor->raw.ready, piece->at, &piece->len);
        if (result == INFLATION_CORRUPT || result == INFLATION_NO_MEMORY)
            finish(piece, result == INFLATION_CORRUPT ? CORRUPT : "out of memory");
        if (result != INFLATION_GOES_ON || piece->len)
            return result == INFLATION_ENDED;
        if (!raw_input_need(&decompressor->raw, 1)) {
            finish(piece, TRUNCATED);
            return false;
        }
    }
}

static bool copy_piece(struct decompressor *decompressor, struct piece *piece) {
    piece->len = raw_input_read(&decompressor->raw, piece->at, PIECE_SIZE);
    return !piece->len;
}

static void unpack_plain(struct decompressor *decompressor, struct piece *piece) {
    piece->last = copy_piece(decompressor, piece);
}

static void unpack_gzip(struct decompressor *decompressor, struct piece *piece) {
    if (!decompressor->in_member)
        open_member(decompressor, piece);
    if (!piece->last && inflate_piece(decompressor, piece))
        seal_member(decompressor, piece);
}

static void unpack_zip(struct decompressor *decompressor, struct piece *piece) {
    if (decompressor->inflater ? inflate_piece(decompressor, piece)
                               : copy_piece(decompressor, piece)) {
        piece->sealed = piece->last = true;
        piece->crc = decompressor->entry->crc;
        piece->size = (uint32_t)decompressor->entry->size;
    }
}

void decompress(struct decompressor *decompressor, struct piece *piece) {
    static void (*const specs[])(struct decompressor *,
                                 struct piece *) = {[COMPRESSION_PLAIN] = unpack_plain,
                                                    [COMPRESSION_GZIP] = unpack_gzip,
                                                    [COMPRESSION_ZIP] = unpack_zip};
    *piece = (struct piece){piece->at};
    specs[decompressor->compression](decompressor, piece);
    piece->stored = raw_input_taken(&decompressor->raw);
    if (piece->last && decompressor->raw.error) {
        snprintf(decompressor->message, sizeof decompressor->message, "cannot read: %s",
                 strerror(decompressor->raw.error));
        piece->error = decompressor->message;
    }
}
