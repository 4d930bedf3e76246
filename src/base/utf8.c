#include "base/utf8.h"

static bool is_scalar(uint32_t character) {
    return character <= 0x10FFFF && (character < 0xD800 || character > 0xDFFF);
}

bool utf8_next(span *text, uint32_t *character) {
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text->at;
    size_t len = bytes[0] < 0x80 ? 1 : bytes[0] < 0xE0 ? 2 : bytes[0] < 0xF0 ? 3 : 4;
    bool valid = len <= text->len && (len == 1 || (bytes[0] >= 0xC0 && bytes[0] < 0xF8));
    uint32_t code = len == 1 ? bytes[0] : bytes[0] & (0x7FU >> len);
    for (size_t i = 1; valid && i < len; i++) {
        valid = (bytes[i] & 0xC0) == 0x80;
        code = code << 6 | (bytes[i] & 0x3F);
    }
    valid = valid && code >= smallest[len] && is_scalar(code);
    *character = valid ? code : REPLACEMENT_CHARACTER;
    *text = span_between(text->at + (valid ? len : 1), span_end(*text));
    return valid;
}

bool utf8_valid(span text) {
    for (uint32_t character; text.len;) {
        text = span_between(text.at + plain_ascii_length(text, '\0', '\0'), span_end(text));
        if (text.len && !utf8_next(&text, &character))
            return false;
    }
    return true;
}

size_t utf8_length(span text) {
    size_t count = 0;
    for (uint32_t character; text.len; count++)
        utf8_next(&text, &character);
    return count;
}

void buf_utf8(struct buf *buf, uint32_t character) {
    static const uint32_t lead_bits[] = {0, 0xC0, 0xE0, 0xF0};
    if (!is_scalar(character))
        character = REPLACEMENT_CHARACTER;
    int continuations = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    buf_char(buf, (char)(lead_bits[continuations] | character >> 6 * continuations));
    while (continuations--)
        buf_char(buf, (char)(0x80 | (character >> 6 * continuations & 0x3F)));
}

// Besides the C0 and C1 controls, the characters that break a line or reorder what follows them.
static bool is_control(uint32_t character) {
    return character < 0x20 || (character >= 0x7F && character < 0xA0) ||
           (character >= 0x2028 && character <= 0x202E) ||
           (character >= 0x2066 && character <= 0x2069);
}

// Moves the printable ASCII at the front of `text` to the buffer, but stops at `one` or `other`.
size_t plain_ascii_length(span text, char one, char other) {
    const uint64_t ones = UINT64_MAX / 0xFF;
    size_t len = 0;
    // Eight bytes at a time. Each term sets the top bit of a byte if some byte is not plain.
    for (uint64_t word; len + sizeof word <= text.len; len += sizeof word) {
        memcpy(&word, text.at + len, sizeof word);
        uint64_t stops = word | (word + ones) | (word - ones * ' ') |
                         ((word ^ ones * (uint8_t)one) - ones) |
                         ((word ^ ones * (uint8_t)other) - ones);
        if (stops & ones << 7)
            break;
    }
    while (len < text.len && text.at[len] >= ' ' && text.at[len] < 0x7F && text.at[len] != one &&
           text.at[len] != other)
        len++;
    return len;
}

static void copy_plain_ascii(struct buf *buf, span *text, char one, char other) {
    const char *at = text->at + plain_ascii_length(*text, one, other), *end = span_end(*text);
    buf_add(buf, span_between(text->at, at));
    *text = span_between(at, end);
}

void buf_escaped(struct buf *buf, span text, bool json) {
    while (text.len) {
        copy_plain_ascii(buf, &text, json ? '"' : '\0', json ? '\\' : '\0');
        if (!text.len)
            break;
        uint32_t character;
        utf8_next(&text, &character);
        if (character == '\n' || character == '\r' || character == '\t')
            buf_text(buf, character == '\n' ? "\\n" : character == '\r' ? "\\r" : "\\t");
        else if (character == '"' || character == '\\')
            buf_text(buf, character == '"' ? "\\\"" : "\\\\");
        else if (!is_control(character))
            buf_utf8(buf, character);
        else if (json || character > 0xFF)
            buf_format(buf, "\\u%04x", (unsigned)character);
        else
            buf_format(buf, "\\x%02x", (unsigned)character);
    }
}

void buf_printable(struct buf *buf, span text) {
    buf_escaped(buf, text, false);
}

// wcwidth depends on the locale, so this has a table of its own: the main ranges of combining
// marks, which take no column, and of wide characters, which take two.
static size_t character_width(uint32_t character) {
    static const struct {
        uint32_t first, last;
        size_t width;
    } blocks[] = {
        {0x0300, 0x036F, 0}, {0x1100, 0x115F, 2}, {0x200B, 0x200F, 0},   {0x2E80, 0xA4CF, 2},
        {0xAC00, 0xD7A3, 2}, {0xF900, 0xFAFF, 2}, {0xFE00, 0xFE0F, 0},   {0xFE30, 0xFE6F, 2},
        {0xFF00, 0xFF60, 2}, {0xFFE0, 0xFFE6, 2}, {0x1F300, 0x1FAFF, 2}, {0x20000, 0x3FFFD, 2},
    };
    for (size_t i = 0; i < COUNT_OF(blocks) && character >= blocks[i].first; i++)
        if (character <= blocks[i].last)
            return blocks[i].width;
    return 1;
}

size_t utf8_width(span text) {
    size_t width = 0;
    for (uint32_t character; text.len; width += character_width(character))
        utf8_next(&text, &character);
    return width;
}

span fit_to_width(struct arena *arena, span text, size_t width) {
    struct buf shown = {arena};
    buf_printable(&shown, span_trim(text));
    span all = buf_span(&shown), rest = all;
    if (utf8_width(all) <= width)
        return all;
    for (size_t used = strlen("..."); rest.len && used <= width;) {
        const char *from = rest.at;
        uint32_t character;
        shown.count = (size_t)(from - all.at);
        utf8_next(&rest, &character);
        used += utf8_width(span_between(from, rest.at));
    }
    buf_text(&shown, "...");
    return buf_span(&shown);
}
