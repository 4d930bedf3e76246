#include "io/read/decompress.h"

#include <stdio.h>

// The layout of a gzip member, from RFC 1952.
enum { HEADER_SIZE = 10, METHOD_AT = 2, FLAGS_AT = 3, TRAILER_SIZE = 8 };
enum { HAS_CRC = 2, HAS_EXTRA = 4, HAS_NAME = 8, HAS_COMMENT = 16, RESERVED_FLAGS = 0xE0 };

static const char TRUNCATED[] = "the compressed data is truncated";
static const char CORRUPT[] = "the compressed data is corrupt";

static void mark_last(struct input_buffer *buffer, const char *error) {
    buffer->last = true;
    buffer->error = error;
}

// These three take a field of a gzip header, and add it to the header's checksum.
static span take_field(struct raw_input *raw, size_t size, uint32_t *crc) {
    span field = raw_input_take(raw, size);
    *crc = crc32_update(*crc, field);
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

// Returns an error message, or NULL.
static const char *read_gzip_header(struct raw_input *raw) {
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
    bool crc_matches =
        !(flags & HAS_CRC) || little_endian(raw_input_take(raw, 2).at, 2) == (crc & 0xFFFF);
    return crc_matches ? NULL : CORRUPT;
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

static void start_member(struct decompressor *decompressor, struct input_buffer *buffer) {
    struct raw_input *raw = &decompressor->raw;
    raw_input_need(raw, 2);
    if (starts_gzip(raw->ready) || span_is(raw->ready, "\x1f")) {
        buffer->error = read_gzip_header(raw);
        buffer->last = buffer->error != NULL;
        inflater_reset(decompressor->inflater);
        decompressor->in_member = true;
    } else {
        mark_last(buffer, only_padding_is_left(raw) ? NULL : "garbage follows the compressed data");
    }
}

static void end_member(struct decompressor *decompressor, struct input_buffer *buffer) {
    _Static_assert((int)MAX_OVERREAD <= (int)TRAILER_SIZE, "an inflater stays in its member");
    unsigned char trailer[TRAILER_SIZE];
    size_t overread = inflater_overread(decompressor->inflater, trailer),
           rest = TRAILER_SIZE - overread;
    if (!raw_input_need(&decompressor->raw, rest)) {
        mark_last(buffer, TRUNCATED);
        return;
    }
    memcpy(trailer + overread, raw_input_take(&decompressor->raw, rest).at, rest);
    buffer->ends_member = true;
    buffer->member_crc = (uint32_t)little_endian(trailer, 4);
    buffer->member_size = (uint32_t)little_endian(trailer + 4, 4);
    decompressor->in_member = false;
}

// True if the deflate data has ended. The inflater may still hold output from earlier input, so
// this runs it first, and waits for more input only if it gave nothing.
static bool inflate_into(struct decompressor *decompressor, struct input_buffer *buffer) {
    for (;;) {
        buffer->len = INPUT_BUFFER_SIZE;
        enum inflate_result result = inflater_run(decompressor->inflater, &decompressor->raw.ready,
                                                  buffer->at, &buffer->len);
        if (result == INFLATE_CORRUPT || result == INFLATE_NO_MEMORY)
            mark_last(buffer, result == INFLATE_CORRUPT ? CORRUPT : "out of memory");
        if (result != INFLATE_MORE || buffer->len)
            return result == INFLATE_END;
        if (!raw_input_need(&decompressor->raw, 1)) {
            mark_last(buffer, TRUNCATED);
            return false;
        }
    }
}

static bool inflate64_into(struct decompressor *decompressor, struct input_buffer *buffer) {
    _Static_assert((int)DEFLATE64_OUTPUT_SIZE <= (int)INPUT_BUFFER_SIZE, "a buffer has room");
    enum inflate_result result =
        deflate64_run(decompressor->deflate64, &decompressor->raw, buffer->at, &buffer->len);
    if (result == INFLATE_CORRUPT)
        mark_last(buffer, CORRUPT);
    return result == INFLATE_END;
}

static bool copy_into(struct decompressor *decompressor, struct input_buffer *buffer) {
    buffer->len = raw_input_read(&decompressor->raw, buffer->at, INPUT_BUFFER_SIZE);
    return !buffer->len;
}

static void fill_from_plain(struct decompressor *decompressor, struct input_buffer *buffer) {
    buffer->last = copy_into(decompressor, buffer);
}

static void fill_from_gzip(struct decompressor *decompressor, struct input_buffer *buffer) {
    if (!decompressor->in_member)
        start_member(decompressor, buffer);
    if (!buffer->last && inflate_into(decompressor, buffer))
        end_member(decompressor, buffer);
}

static void fill_from_zip(struct decompressor *decompressor, struct input_buffer *buffer) {
    bool ended = decompressor->inflater    ? inflate_into(decompressor, buffer)
                 : decompressor->deflate64 ? inflate64_into(decompressor, buffer)
                                           : copy_into(decompressor, buffer);
    if (ended) {
        buffer->ends_member = buffer->last = true;
        buffer->member_crc = decompressor->entry->crc;
        buffer->member_size = (uint32_t)decompressor->entry->size;
    }
}

void decompress(struct decompressor *decompressor, struct input_buffer *buffer) {
    static void (*const fill[])(struct decompressor *,
                                struct input_buffer *) = {[COMPRESSION_PLAIN] = fill_from_plain,
                                                          [COMPRESSION_GZIP] = fill_from_gzip,
                                                          [COMPRESSION_ZIP] = fill_from_zip};
    *buffer = (struct input_buffer){buffer->at};
    fill[decompressor->compression](decompressor, buffer);
    buffer->raw_taken = raw_input_taken(&decompressor->raw);
    if (buffer->last && decompressor->raw.error) {
        snprintf(decompressor->message, sizeof decompressor->message, "cannot read: %s",
                 strerror(decompressor->raw.error));
        buffer->error = decompressor->message;
    }
}
