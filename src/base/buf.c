#include "base/buf.h"

#include <stdarg.h>
#include <stdio.h>

const char *buf_string(struct buf *buf) {
    if (!RESERVE(buf->arena, buf, 1))
        return "";
    buf->at[buf->count] = '\0';
    return buf->at;
}

void buf_unsigned(struct buf *buf, uint64_t number) {
    char digits[20];
    char *end = digits + sizeof digits, *first = end;
    do
        *--first = (char)('0' + number % 10);
    while (number /= 10);
    buf_add(buf, span_between(first, end));
}

void buf_format(struct buf *buf, const char *format, ...) {
    for (size_t room = 128; RESERVE(buf->arena, buf, room);) {
        va_list args;
        va_start(args, format);
        room = buf->capacity - buf->count;
        int len = vsnprintf(buf->at + buf->count, room, format, args);
        va_end(args);
        if (len < 0)
            return;
        if ((size_t)len < room) {
            buf->count += (size_t)len;
            return;
        }
        room = (size_t)len + 1;
    }
}
