// Tells UTF-16 by its start, and turns it into UTF-8, piece by piece.
#ifndef IO_TEXT_UTF16_H
#define IO_TEXT_UTF16_H

#include "base/buf.h"

// How many bytes utf16_detect wants to see.
enum { UTF16_CLUE = 4 };

enum utf16_order { UTF16_NONE, UTF16_LITTLE, UTF16_BIG };

// By a byte order mark, or else by two ASCII characters.
enum utf16_order utf16_detect(span start);

struct utf16 {
    enum utf16_order order;
    bool started, odd;
    unsigned char first; // of a unit's two bytes, if `odd`
    uint32_t high;       // a surrogate that waits for its partner, or 0
};

// Appends the text without its byte order mark. A piece may end anywhere.
void utf16_convert(struct utf16 *state, struct buf *buf, span bytes);
// Whether the bytes so far end with a whole character.
bool utf16_whole(const struct utf16 *state);

// Appends a code unit, or any character, joining surrogates through `high`. A lone one is U+FFFD.
void utf16_add(uint32_t *high, struct buf *buf, uint32_t unit);
// Says that no partner will come.
void utf16_end(uint32_t *high, struct buf *buf);

#endif
