// Reads and writes UTF-8, and escapes text for a terminal or for JSON.
#ifndef BASE_UTF8_H
#define BASE_UTF8_H

#include "base/buf.h"

#define UTF8_BOM "\xEF\xBB\xBF"
enum { REPLACEMENT_CHARACTER = 0xFFFD };

static inline span without_bom(span text) {
    size_t skipped = span_starts(text, UTF8_BOM) ? strlen(UTF8_BOM) : 0;
    return skipped ? span_between(text.at + skipped, span_end(text)) : text;
}

// Takes one character off the front of `text`, which must not be empty. A byte that starts no valid
// character is taken alone: the result is false, and the character is U+FFFD.
bool utf8_next(span *text, uint32_t *character);
bool utf8_valid(span text);
// The number of characters, as utf8_next takes them.
size_t utf8_length(span text);
// A surrogate, or a number beyond Unicode, is written as U+FFFD.
void buf_utf8(struct buf *buf, uint32_t character);

// How many bytes at the start are printable ASCII, and neither of two given characters.
size_t plain_ascii_length(span text, char one, char other);

// Appends text for a terminal, on one line: control characters are escaped, as \n or \x1b.
void buf_printable(struct buf *buf, span text);
// The same; but with `json`, appends the inside of a JSON string, where quotes and backslashes are
// escaped too.
void buf_escaped(struct buf *buf, span text, bool json);

// The columns that printable text takes on a terminal.
size_t utf8_width(span text);
// The text, trimmed and printable, and shortened with "..." if it is wider than `width`.
span fit_to_width(struct arena *arena, span text, size_t width);

#endif
