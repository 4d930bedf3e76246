#include "format/xlsx_text.h"

#include "base/number.h"
#include "base/utf8.h"

enum { ESCAPE_SIZE = sizeof "_x0000_" - 1, LETTERS = 26 };
enum { HIGH_SURROGATE = 0xD800, LOW_SURROGATE = 0xDC00, SURROGATES = 0x400, LAST_SINGLE = 0xFFFF };

span xlsx_cut(span text) {
    span rest = text;
    for (size_t units = 0; text.len > XLSX_MAX_TEXT && rest.len;) {
        const char *at = rest.at;
        uint32_t character;
        utf8_next(&rest, &character);
        if ((units += character > LAST_SINGLE ? 2 : 1) > XLSX_MAX_TEXT)
            return span_between(text.at, at);
    }
    return text;
}

static span after(span text, size_t count) {
    return span_between(text.at + count, span_end(text));
}

// Whether the text starts with _x and four hex digits.
static bool starts_code(span text, uint32_t *unit) {
    if (text.len < ESCAPE_SIZE - 1 || !span_starts(text, "_x"))
        return false;
    *unit = 0;
    for (size_t i = strlen("_x"); i < ESCAPE_SIZE - 1; i++) {
        char c = ascii_upper(text.at[i]);
        if (!ascii_digit(c) && (c < 'A' || c > 'F'))
            return false;
        *unit = *unit * 16 + (uint32_t)(ascii_digit(c) ? c - '0' : c - 'A' + 10);
    }
    return true;
}

static bool starts_escape(span text, uint32_t *unit) {
    return text.len >= ESCAPE_SIZE && text.at[ESCAPE_SIZE - 1] == '_' && starts_code(text, unit);
}

static bool is_plain(char c) {
    return c >= ' ' && c <= '~' && c != '&' && c != '<' && c != '>' && c != '_';
}

static bool xml_lacks(uint32_t character) {
    return (character < ' ' && character != '\n' && character != '\t') || character == 0xFFFE ||
           character == 0xFFFF;
}

void xlsx_escape(struct buf *xml, span text) {
    while (text.len) {
        size_t plain = 0;
        while (plain < text.len && is_plain(text.at[plain]))
            plain++;
        buf_add(xml, (span){text.at, plain});
        text = after(text, plain);
        if (!text.len)
            return;
        // The closing _ is not asked for, since the escape of the next character could supply it.
        uint32_t character, unit;
        bool looks_escaped = starts_code(text, &unit);
        utf8_next(&text, &character);
        if (character == '&' || character == '<' || character == '>')
            buf_text(xml, character == '&' ? "&amp;" : character == '<' ? "&lt;" : "&gt;");
        else if (character == '\r')
            buf_text(xml, "&#13;");
        else if (looks_escaped || xml_lacks(character))
            buf_format(xml, "_x%04X_", (unsigned)character);
        else
            buf_utf8(xml, character);
    }
}

void xlsx_unescape(struct buf *text, span escaped) {
    for (const char *mark; escaped.len && (mark = memchr(escaped.at, '_', escaped.len));) {
        buf_add(text, span_between(escaped.at, mark));
        escaped = span_between(mark, span_end(escaped));
        uint32_t unit, low;
        bool is_escape = starts_escape(escaped, &unit);
        escaped = after(escaped, is_escape ? ESCAPE_SIZE : 1);
        if (is_escape && unit - HIGH_SURROGATE < SURROGATES && starts_escape(escaped, &low) &&
            low - LOW_SURROGATE < SURROGATES) {
            unit = LAST_SINGLE + 1 + (unit - HIGH_SURROGATE) * SURROGATES + (low - LOW_SURROGATE);
            escaped = after(escaped, ESCAPE_SIZE);
        }
        buf_utf8(text, is_escape ? unit : '_');
    }
    buf_add(text, escaped);
}

void xlsx_column_name(struct buf *buf, size_t column) {
    char letters[16];
    size_t at = sizeof letters;
    for (size_t rest = column + 1; rest; rest = (rest - 1) / LETTERS)
        letters[--at] = (char)('A' + (rest - 1) % LETTERS);
    buf_add(buf, (span){letters + at, sizeof letters - at});
}

bool xlsx_parse_cell_name(span name, size_t *column, uint64_t *row) {
    size_t number = 0;
    for (; name.len && ascii_letter(*name.at) && number <= XLSX_MAX_COLUMNS; name = after(name, 1))
        number = number * LETTERS + (size_t)(ascii_upper(*name.at) - 'A' + 1);
    *column = number - 1;
    return number && number <= XLSX_MAX_COLUMNS && parse_unsigned(name, row) && *row &&
           *row <= UINT32_MAX;
}
