#include "step/lex/string_codec.h"

#include "base/number.h"
#include "base/seek.h"
#include "base/utf8.h"
#include "io/text/utf16.h"

#define EVERY_BYTE(byte) (UINT64_C(0x0101010101010101) * (byte))
#define END_OF_RUN "\\X0\\"

// Whether any of eight bytes may need decoding: one that is beyond ASCII, a quote or a backslash,
// or no higher than a carriage return. A subtraction borrows from the top bit of such a byte.
static bool any_special(uint64_t word) {
    uint64_t quotes = (word ^ EVERY_BYTE('\'')) - EVERY_BYTE(1);
    uint64_t backslashes = (word ^ EVERY_BYTE('\\')) - EVERY_BYTE(1);
    return (word | quotes | backslashes | (word - EVERY_BYTE('\r' + 1))) & EVERY_BYTE(0x80);
}

static bool is_plain_ascii(span text) {
    const size_t size = sizeof(uint64_t);
    if (text.len < size)
        return !text.len || !any_special(load_up_to_8(text.at, span_end(text)) |
                                         EVERY_BYTE(' ') << 8 * text.len);
    for (size_t i = 0; i + size < text.len; i += size)
        if (any_special(load_word(text.at + i, size)))
            return false;
    return !any_special(load_word(span_end(text) - size, size));
}

static bool contains(span text, char c) {
    return memchr(text.at, c, text.len) != NULL;
}

static span without_line_breaks(struct arena *arena, span text) {
    if (!contains(text, '\n') && !contains(text, '\r'))
        return text;
    struct buf joined = {arena};
    for (size_t i = 0; i < text.len; i++)
        if (text.at[i] != '\n' && text.at[i] != '\r')
            buf_char(&joined, text.at[i]);
    return buf_span(&joined);
}

// Plain bytes collect in `raw`, since a character may take several and only a whole run can be
// converted. They are converted into `text` at the next escape that names a character, or at the
// end.
struct string_decoder {
    struct charsets *charsets;
    span rest;
    struct buf text, raw;
    bool in_encoding;     // the user's encoding applies to the raw bytes
    bool escapes_too;     // and to those that \X\ and \S\ give
    bool invalid;         // some bytes were not text in that encoding
    int part;             // of ISO 8859, for \S\ escapes
    uint32_t high;        // a high surrogate, whose low one may be in the next \X2\ escape
    bool after_lead_byte; // the last byte in `raw` starts a two-byte character
};

static void skip(struct string_decoder *decoder, size_t count) {
    decoder->rest = span_between(decoder->rest.at + count, span_end(decoder->rest));
}

static void add_byte(struct string_decoder *decoder, char byte) {
    utf16_end(&decoder->high, &decoder->text);
    buf_char(&decoder->raw, byte);
    decoder->after_lead_byte = decoder->in_encoding && !decoder->after_lead_byte &&
                               charset_is_lead_byte(decoder->charsets, byte);
}

static void convert_bytes(struct string_decoder *decoder) {
    decoder->invalid |= !charset_decode(decoder->charsets, &decoder->text, buf_span(&decoder->raw));
    decoder->raw.count = 0;
    decoder->after_lead_byte = false;
}

// \X\ and \S\ stand for ISO 8859-1 by default, but some exporters use them for the bytes of their
// own code page, so --encoding applies to them. It does not once a \P escape has named a part, or
// if they are no text in that encoding, as \X\E4 alone is none in UTF-8.
static void add_escaped_byte(struct string_decoder *decoder, int part, char byte) {
    if (decoder->escapes_too) {
        add_byte(decoder, byte);
        return;
    }
    utf16_end(&decoder->high, &decoder->text);
    convert_bytes(decoder);
    charset_decode_iso8859(decoder->charsets, &decoder->text, part, (span){&byte, 1});
}

static bool is_hex(char c) {
    return ascii_digit(c) || (ascii_upper(c) >= 'A' && ascii_upper(c) <= 'F');
}

static uint32_t hex_value(const char *at, size_t digits) {
    uint32_t number = 0;
    for (size_t i = 0; i < digits; i++)
        number = number << 4 |
                 (uint32_t)(ascii_digit(at[i]) ? at[i] - '0' : ascii_upper(at[i]) - 'A' + 10);
    return number;
}

// Each of these gets the text after the opening of one escape, such as \X2\. It returns how many of
// those bytes it took, or MALFORMED.
#define MALFORMED SIZE_MAX

static size_t read_backslash(struct string_decoder *decoder, span after) {
    (void)after;
    add_byte(decoder, '\\');
    return 0;
}

// By the standard, a quote after \S\ is single, but some exporters double it. All other quotes
// inside a string come in pairs, so an even number of them means that this one was doubled.
static size_t read_s_escape(struct string_decoder *decoder, span after) {
    if (!after.len || after.at[0] < ' ' || after.at[0] > '~')
        return MALFORMED;
    size_t quotes = 0;
    while (quotes < after.len && after.at[quotes] == '\'')
        quotes++;
    add_escaped_byte(decoder, decoder->part, (char)(after.at[0] | 0x80));
    return quotes && quotes % 2 == 0 ? 2 : 1;
}

static size_t read_p_escape(struct string_decoder *decoder, span after) {
    if (after.len < 2 || after.at[0] < 'A' || after.at[0] > 'I' || after.at[1] != '\\')
        return MALFORMED;
    decoder->part = after.at[0] - 'A' + 1;
    decoder->escapes_too = false;
    return 2;
}

static size_t read_x_escape(struct string_decoder *decoder, span after) {
    if (after.len < 2 || !is_hex(after.at[0]) || !is_hex(after.at[1]))
        return MALFORMED;
    add_escaped_byte(decoder, 1, (char)hex_value(after.at, 2));
    return 2;
}

static size_t read_hex_run(struct string_decoder *decoder, span after, size_t width) {
    size_t digits = 0;
    while (digits < after.len && is_hex(after.at[digits]))
        digits++;
    if (!span_starts(span_between(after.at + digits, span_end(after)), END_OF_RUN))
        return MALFORMED;
    size_t taken = digits + strlen(END_OF_RUN);
    if (digits % width) {
        // The number of digits is wrong, so keep the whole escape as literal text. That includes
        // its \X0\, whose last backslash would otherwise pair with the first of the next escape.
        for (const char *at = decoder->rest.at; at < after.at + taken; at++)
            add_byte(decoder, *at);
        return taken;
    }
    convert_bytes(decoder);
    for (size_t i = 0; i < digits; i += width)
        utf16_add(&decoder->high, &decoder->text, hex_value(after.at + i, width));
    return taken;
}

static size_t read_x2_escape(struct string_decoder *decoder, span after) {
    return read_hex_run(decoder, after, 4);
}

static size_t read_x4_escape(struct string_decoder *decoder, span after) {
    return read_hex_run(decoder, after, 8);
}

// \N\ and \F\ ask for a new line or page where the file itself is printed. They are not text.
static size_t read_print_directive(struct string_decoder *decoder, span after) {
    (void)decoder, (void)after;
    return 0;
}

static bool read_escape(struct string_decoder *decoder) {
    static const struct {
        const char *opening;
        size_t (*read)(struct string_decoder *decoder, span after);
    } escapes[] = {{"\\X2\\", read_x2_escape},      {"\\\\", read_backslash},
                   {"\\S\\", read_s_escape},        {"\\X\\", read_x_escape},
                   {"\\X4\\", read_x4_escape},      {"\\P", read_p_escape},
                   {"\\N\\", read_print_directive}, {"\\F\\", read_print_directive}};
    span rest = decoder->rest;
    for (size_t i = 0; i < COUNT_OF(escapes); i++) {
        if (!span_starts(rest, escapes[i].opening))
            continue;
        size_t opening = strlen(escapes[i].opening);
        size_t taken = escapes[i].read(decoder, span_between(rest.at + opening, span_end(rest)));
        if (taken != MALFORMED)
            skip(decoder, opening + taken);
        return taken != MALFORMED;
    }
    return false;
}

static void read_literal(struct string_decoder *decoder) {
    const char *at = decoder->rest.at;
    const char *stop =
        decoder->in_encoding ? at : seek(at, span_end(decoder->rest), '\\', '\\', '\'', '\'');
    if (stop > at) { // many at once, since none can be the first of two bytes
        utf16_end(&decoder->high, &decoder->text);
        buf_add(&decoder->raw, span_between(at, stop));
        skip(decoder, (size_t)(stop - at));
        return;
    }
    add_byte(decoder, decoder->rest.at[0]);
    skip(decoder, span_starts(decoder->rest, "''") ? 2 : 1);
    if (decoder->after_lead_byte && span_starts(decoder->rest, "\\")) {
        add_byte(decoder, '\\');
        skip(decoder, 1);
    }
}

static void read_all(struct string_decoder *decoder) {
    struct arena *arena = decoder->text.arena;
    if (!RESERVE(arena, &decoder->text, decoder->rest.len) ||
        !RESERVE(arena, &decoder->raw, decoder->rest.len))
        return;
    while (decoder->rest.len)
        if (decoder->rest.at[0] != '\\' || !read_escape(decoder))
            read_literal(decoder);
    utf16_end(&decoder->high, &decoder->text);
    convert_bytes(decoder);
    RELEASE(arena, &decoder->raw);
}

static span decode(struct charsets *charsets, struct arena *arena, span body) {
    body = without_line_breaks(arena, body);
    bool in_encoding = charsets_chosen_for(charsets, body);
    if (!contains(body, '\\') && !contains(body, '\'') && !in_encoding && utf8_valid(body))
        return body;
    const struct string_decoder fresh = {charsets, body, {arena}, {arena}, in_encoding, .part = 1};
    struct string_decoder decoder = fresh;
    decoder.escapes_too = in_encoding;
    read_all(&decoder);
    if (decoder.invalid) {
        RELEASE(arena, &decoder.text);
        decoder = fresh;
        read_all(&decoder);
    }
    // Memory may have run out inside a character.
    return failed(arena->diag) ? NO_SPAN : buf_span(&decoder.text);
}

span string_decode(struct charsets *charsets, struct arena *arena, value string) {
    if (string.len < 2 || string.at[0] != '\'')
        return NO_SPAN;
    span body = {string.at + 1, string.len - 1 - (string.at[string.len - 1] == '\'')};
    return is_plain_ascii(body) ? body : decode(charsets, arena, body);
}

void string_encode(struct buf *buf, span text) {
    int run_digits = 0; // 4 inside a \X2\ escape, 8 inside \X4\, else 0
    buf_char(buf, '\'');
    while (text.len) {
        uint32_t character;
        utf8_next(&text, &character);
        int digits = character >= ' ' && character <= '~' ? 0 : character <= 0xFFFF ? 4 : 8;
        if (run_digits && digits != run_digits)
            buf_text(buf, END_OF_RUN);
        if (digits && digits != run_digits)
            buf_text(buf, digits == 4 ? "\\X2\\" : "\\X4\\");
        run_digits = digits;
        if (character == '\'' || character == '\\')
            buf_char(buf, (char)character);
        if (digits)
            buf_format(buf, "%0*X", digits, (unsigned)character);
        else
            buf_char(buf, (char)character);
    }
    buf_text(buf, run_digits ? END_OF_RUN "'" : "'");
}

// Unicode's White_Space property.
static bool is_white(uint32_t character) {
    static const uint16_t ranges[][2] = {
        {0x0009, 0x000D}, {0x0020, 0x0020}, {0x0085, 0x0085}, {0x00A0, 0x00A0}, {0x1680, 0x1680},
        {0x2000, 0x200A}, {0x2028, 0x2029}, {0x202F, 0x202F}, {0x205F, 0x205F}, {0x3000, 0x3000}};
    for (size_t i = 0; i < COUNT_OF(ranges) && character >= ranges[i][0]; i++)
        if (character <= ranges[i][1])
            return true;
    return false;
}

bool text_is_blank(span text) {
    for (uint32_t character; text.len;)
        if (!utf8_next(&text, &character) || !is_white(character))
            return false;
    return true;
}

void real_encode(struct buf *buf, double number) {
    size_t at = buf->count;
    buf_decimal(buf, number, 17);
    bool point = false;
    for (; at < buf->count && buf->at[at] != 'e'; at++)
        point |= buf->at[at] == '.';
    if (at < buf->count)
        buf->at[at] = 'E';
    if (!point && RESERVE(buf->arena, buf, 1)) {
        memmove(buf->at + at + 1, buf->at + at, buf->count++ - at);
        buf->at[at] = '.';
    }
}
