// The members of a JSON object, appended one by one. Keys are plain ASCII.
#ifndef FORMAT_JSON_WRITE_H
#define FORMAT_JSON_WRITE_H

#include "base/utf8.h"

// Appends the comma that a member or item needs unless it is the first.
static inline void json_next(struct buf *buf) {
    if (buf->count && !strchr("{[\n", buf->at[buf->count - 1]))
        buf_char(buf, ',');
}

// `opening` is how its value starts, as "[", or all of it, as "true".
static inline void json_key(struct buf *buf, const char *key, const char *opening) {
    json_next(buf);
    buf_char(buf, '"');
    buf_text(buf, key);
    buf_text(buf, "\":");
    buf_text(buf, opening);
}

// Starts an object in an array.
static inline void json_item(struct buf *buf) {
    json_next(buf);
    buf_char(buf, '{');
}

// Empty text is null.
static inline void json_text(struct buf *buf, const char *key, span text) {
    json_key(buf, key, text.len ? "" : "null");
    if (text.len)
        buf_json(buf, text);
}

static inline void json_count(struct buf *buf, const char *key, uint64_t count) {
    json_key(buf, key, "");
    buf_unsigned(buf, count);
}

static inline void json_flag(struct buf *buf, const char *key, bool flag) {
    json_key(buf, key, flag ? "true" : "false");
}

#endif
