#include "format/json_write.h"

#include <math.h>

#include "base/number.h"
#include "base/utf8.h"

struct buf *json_raw(struct json *json) {
    if (json->needs_comma)
        buf_char(json->buf, ',');
    json->needs_comma = true;
    return json->buf;
}

void json_open(struct json *json, char bracket) {
    buf_char(json_raw(json), bracket);
    json->needs_comma = false;
}

void json_close(struct json *json, char bracket) {
    buf_char(json->buf, bracket);
    json->needs_comma = true;
}

void json_end_line(struct json *json) {
    buf_char(json->buf, '\n');
    json->needs_comma = false;
}

struct json *json_key(struct json *json, const char *key) {
    struct buf *buf = json_raw(json);
    span name = span_of(key);
    if (RESERVE(buf->arena, buf, name.len + strlen("\"\":"))) {
        char *to = buf->at + buf->count;
        *to++ = '"';
        to = (char *)memcpy(to, name.at, name.len) + name.len;
        *to++ = '"';
        *to++ = ':';
        buf->count = (size_t)(to - buf->at);
    }
    json->needs_comma = false;
    return json;
}

struct json *json_any_key(struct json *json, span key) {
    json_string(json, key);
    buf_char(json->buf, ':');
    json->needs_comma = false;
    return json;
}

void json_string(struct json *json, span text) {
    buf_char(json_raw(json), '"');
    buf_escaped(json->buf, text, true);
    buf_char(json->buf, '"');
}

void json_string_or_null(struct json *json, span text) {
    if (text.len)
        json_string(json, text);
    else
        json_null(json);
}

void json_unsigned(struct json *json, uint64_t number) {
    buf_unsigned(json_raw(json), number);
}

void json_real(struct json *json, double number, int digits) {
    if (isfinite(number))
        buf_decimal(json_raw(json), number, digits);
    else
        json_null(json);
}

void json_bool(struct json *json, bool truth) {
    buf_text(json_raw(json), truth ? "true" : "false");
}

void json_null(struct json *json) {
    buf_add(json_raw(json), SPAN("null"));
}
