// Text under construction, owned by an arena: `struct buf line = {arena};`.
// When memory runs out the arena records it, and the text stops growing.
#ifndef BASE_BUF_H
#define BASE_BUF_H

#include "base/vec.h"

struct buf {
    struct arena *arena;
    char *at;
    size_t count, capacity;
};

static inline void buf_add(struct buf *buf, span text) {
    if (text.len && RESERVE(buf->arena, buf, text.len) && buf->at) {
        memcpy(buf->at + buf->count, text.at, text.len);
        buf->count += text.len;
    }
}

static inline void buf_char(struct buf *buf, char c) {
    PUSH(buf->arena, buf, c);
}

static inline void buf_text(struct buf *buf, const char *text) {
    buf_add(buf, span_of(text));
}

// Valid until the buffer grows.
static inline span buf_span(const struct buf *buf) {
    return buf->at ? (span){buf->at, buf->count} : NO_SPAN;
}

// The text with a NUL after it. Valid until the buffer grows.
const char *buf_string(struct buf *buf);

void buf_unsigned(struct buf *buf, uint64_t number);
// Do not use this for floating point, where printf follows the locale. See base/number.h.
void buf_format(struct buf *buf, const char *format, ...) PRINTF(2, 3);

#endif
