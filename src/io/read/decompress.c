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
static span take_field(struct feed *feed, size_t size, uint32_t *crc) {
    span field = feed_take(feed, size);
    *crc = checksum(*crc, field);
    return field;
}

static bool skip_extra(struct feed *feed, uint32_t *crc) {
    if (!feed_need(feed, 2))
        return false;
    size_t left = little_endian(take_field(feed, 2, crc).at, 2);
    while (left && feed_need(feed, 1))
        left -= take_field(feed, left, crc).len;
    return !left;
}

static bool skip_text(struct feed *feed, uint32_t *crc) {
    while (feed_need(feed, 1))
        if (!*take_field(feed, 1, crc).at)
            return true;
    return false;
}

// The cause of a failure, or NULL.
static const char *read_header(struct feed *feed) {
    uint32_t crc = 0;
    if (!feed_need(feed, HEADER_SIZE))
        return TRUNCATED;
    span header = take_field(feed, HEADER_SIZE, &crc);
    unsigned flags = (unsigned char)header.at[FLAGS_AT];
    if (header.at[METHOD_AT] != METHOD_DEFLATE || (flags & RESERVED_FLAGS))
        return CORRUPT;
    if (((flags & HAS_EXTRA) && !skip_extra(feed, &crc)) ||
        ((flags & HAS_NAME) && !skip_text(feed, &crc)) ||
        ((flags & HAS_COMMENT) && !skip_text(feed, &crc)) ||
        ((flags & HAS_CRC) && !feed_need(feed, 2)))
        return TRUNCATED;
    bool sound = !(flags & HAS_CRC) || little_endian(feed_take(feed, 2).at, 2) == (crc & 0xFFFF);
    return sound ? NULL : CORRUPT;
}

// Tapes and some transfers pad a file with zeros.
static bool only_padding_is_left(struct feed *feed) {
    while (feed_need(feed, 1)) {
        span rest = feed_take(feed, SIZE_MAX);
        if (rest.at[0] || memcmp(rest.at, rest.at + 1, rest.len - 1) != 0)
            return false;
    }
    return true;
}

static void open_member(struct unpacker *unpacker, struct piece *piece) {
    struct feed *feed = &unpacker->feed;
    feed_need(feed, 2);
    if (starts_gzip(feed->ready) || span_is(feed->ready, "\x1f")) {
        piece->error = read_header(feed);
        piece->last = piece->error != NULL;
        inflater_reset(unpacker->inflater);
        unpacker->in_member = true;
    } else {
        finish(piece, only_padding_is_left(feed) ? NULL : "garbage follows the compressed data");
    }
}

static void seal_member(struct unpacker *unpacker, struct piece *piece) {
    _Static_assert((int)MOST_OVERREAD <= (int)TRAILER_SIZE, "an inflater stays in its member");
    unsigned char trailer[TRAILER_SIZE];
    size_t had = inflater_overread(unpacker->inflater, trailer), rest = TRAILER_SIZE - had;
    if (!feed_need(&unpacker->feed, rest)) {
        finish(piece, TRUNCATED);
        return;
    }
    memcpy(trailer + had, feed_take(&unpacker->feed, rest).at, rest);
    piece->sealed = true;
    piece->crc = (uint32_t)little_endian(trailer, 4);
    piece->size = (uint32_t)little_endian(trailer + 4, 4);
    unpacker->in_member = false;
}

// True if the data has come to its end. The inflater may hold bytes back, so it is asked before the
// feed is waited for.
static bool inflate_piece(struct unpacker *unpacker, struct piece *piece) {
    for (;;) {
        piece->len = PIECE_SIZE;
        enum inflation result =
            inflater_run(unpacker->inflater, &unpacker->feed.ready, piece->at, &piece->len);
        if (result == INFLATION_CORRUPT || result == INFLATION_NO_MEMORY)
            finish(piece, result == INFLATION_CORRUPT ? CORRUPT : "out of memory");
        if (result != INFLATION_GOES_ON || piece->len)
            return result == INFLATION_ENDED;
        if (!feed_need(&unpacker->feed, 1)) {
            finish(piece, TRUNCATED);
            return false;
        }
    }
}

static bool copy_piece(struct unpacker *unpacker, struct piece *piece) {
    piece->len = feed_read(&unpacker->feed, piece->at, PIECE_SIZE);
    return !piece->len;
}

static void unpack_plain(struct unpacker *unpacker, struct piece *piece) {
    piece->last = copy_piece(unpacker, piece);
}

static void unpack_gzip(struct unpacker *unpacker, struct piece *piece) {
    if (!unpacker->in_member)
        open_member(unpacker, piece);
    if (!piece->last && inflate_piece(unpacker, piece))
        seal_member(unpacker, piece);
}

static void unpack_zip(struct unpacker *unpacker, struct piece *piece) {
    if (unpacker->inflater ? inflate_piece(unpacker, piece) : copy_piece(unpacker, piece)) {
        piece->sealed = piece->last = true;
        piece->crc = unpacker->entry->crc;
        piece->size = (uint32_t)unpacker->entry->size;
    }
}

void unpack(struct unpacker *unpacker, struct piece *piece) {
    static void (*const ways[])(struct unpacker *, struct piece *) = {
        [PACKING_PLAIN] = unpack_plain, [PACKING_GZIP] = unpack_gzip, [PACKING_ZIP] = unpack_zip};
    *piece = (struct piece){piece->at};
    ways[unpacker->packing](unpacker, piece);
    piece->stored = feed_taken(&unpacker->feed);
    if (piece->last && unpacker->feed.error) {
        snprintf(unpacker->message, sizeof unpacker->message, "cannot read: %s",
                 strerror(unpacker->feed.error));
        piece->error = unpacker->message;
    }
}
