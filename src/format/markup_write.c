#include "format/markup_write.h"

#include "base/utf8.h"

// What stands for the front of `text`, and how many bytes that replaces. NULL if it may stay.
static const char *replacement(span text, size_t *len) {
    *len = 1;
    switch (text.at[0]) {
    case '&':
        return "&amp;";
    case '<':
        return "&lt;";
    case '>':
        return "&gt;";
    case '"':
        return "&quot;";
    default:
        break;
    }
    // U+FFFE and U+FFFF are valid UTF-8, but no characters of XML.
    if (!span_starts(text, "\xEF\xBF\xBE") && !span_starts(text, "\xEF\xBF\xBF"))
        return NULL;
    *len = 3;
    return "\xEF\xBF\xBD";
}

void buf_markup(struct buf *buf, span text) {
    const char *plain = text.at;
    for (size_t at = 0, len; at < text.len; at += len) {
        const char *escape = replacement((span){text.at + at, text.len - at}, &len);
        if (escape) {
            buf_printable(buf, span_between(plain, text.at + at));
            buf_text(buf, escape);
            plain = text.at + at + len;
        }
    }
    if (text.len)
        buf_printable(buf, span_between(plain, span_end(text)));
}

void buf_markup_between(struct buf *buf, const char *before, span text, const char *after) {
    buf_text(buf, before);
    buf_markup(buf, text);
    buf_text(buf, after);
}
