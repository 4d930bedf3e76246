#include "io/text/utf16.h"

#include "base/utf8.h"

enum {
    HIGH_SURROGATE = 0xD800,
    LOW_SURROGATE = 0xDC00,
    SURROGATES = 0x400,
    BYTE_ORDER_MARK = 0xFEFF
};

static bool is_text(char c) {
    return ascii_space(c) || (c > ' ' && c < 0x7F);
}

enum utf16_order utf16_detect(span start) {
    const char *at = start.at;
    bool enough = start.len >= UTF16_DETECT_SIZE;
    if (span_starts(start, "\xFF\xFE"))
        return enough && !at[2] && !at[3] ? UTF16_NONE : UTF16_LITTLE; // else it is UTF-32
    if (span_starts(start, "\xFE\xFF"))
        return UTF16_BIG;
    if (enough && is_text(at[0]) && !at[1] && is_text(at[2]) && !at[3])
        return UTF16_LITTLE;
    return enough && !at[0] && is_text(at[1]) && !at[2] && is_text(at[3]) ? UTF16_BIG : UTF16_NONE;
}

void utf16_end(uint32_t *high, struct buf *buf) {
    if (*high)
        buf_utf8(buf, REPLACEMENT_CHARACTER);
    *high = 0;
}

void utf16_add(uint32_t *high, struct buf *buf, uint32_t unit) {
    if (*high && unit - LOW_SURROGATE < SURROGATES) {
        unit = 0x10000 + (*high - HIGH_SURROGATE) * SURROGATES + (unit - LOW_SURROGATE);
        *high = 0;
    }
    utf16_end(high, buf);
    if (unit < 0x80)
        buf_char(buf, (char)unit);
    else if (unit - HIGH_SURROGATE < SURROGATES)
        *high = unit;
    else
        buf_utf8(buf, unit);
}

void utf16_convert(struct utf16 *state, struct buf *buf, span bytes) {
    if (!RESERVE(buf->arena, buf, bytes.len / 2))
        return;
    for (size_t i = 0; i < bytes.len; i++) {
        uint32_t first = state->first, byte = (unsigned char)bytes.at[i];
        state->first = (unsigned char)byte;
        state->half_unit = !state->half_unit;
        if (state->half_unit)
            continue;
        uint32_t unit = state->order == UTF16_BIG ? first << 8 | byte : byte << 8 | first;
        if (state->started || unit != BYTE_ORDER_MARK)
            utf16_add(&state->high, buf, unit);
        state->started = true;
    }
}

bool utf16_is_complete(const struct utf16 *state) {
    return !state->half_unit && !state->high;
}
