// Detects UTF-16 from the start of a text, and converts it to UTF-8, one buffer at a time.
#ifndef IO_TEXT_UTF16_H
#define IO_TEXT_UTF16_H

#include "base/buf.h"

// How many bytes utf16_detect wants to see.
enum { UTF16_DETECT_SIZE = 4 };

enum utf16_order { UTF16_NONE, UTF16_LITTLE, UTF16_BIG };

// By a byte order mark, or else by two ASCII characters.
enum utf16_order utf16_detect(span start);

struct utf16 {
    enum utf16_order order;
    bool started, half_unit;
    unsigned char first; // the first byte of a code unit, if `half_unit`
    uint32_t high;       // a high surrogate that waits for its low one; or 0
};

// Appends the text, without its byte order mark. `bytes` may end in the middle of a character.
void utf16_convert(struct utf16 *state, struct buf *buf, span bytes);
// Whether the bytes so far end with a whole character.
bool utf16_is_complete(const struct utf16 *state);

// Appends a UTF-16 code unit, or a whole code point. A high surrogate waits in `*high` until the
// low one comes. A surrogate without its partner becomes U+FFFD.
void utf16_add(uint32_t *high, struct buf *buf, uint32_t unit);
// Ends a run of code units: a high surrogate that still waits becomes U+FFFD.
void utf16_end(uint32_t *high, struct buf *buf);

#endif
