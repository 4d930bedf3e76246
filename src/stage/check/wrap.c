#include "stage/check/wrap.h"

#include "base/utf8.h"

// The longest start of the text that takes at most `room` columns, but at least one character.
static span fitting_start(span text, size_t room) {
    span rest = text;
    for (size_t used = 0; rest.len;) {
        span next = rest;
        uint32_t character;
        utf8_next(&next, &character);
        used += utf8_width(span_between(rest.at, next.at));
        if (used > room && rest.at > text.at)
            break;
        rest = next;
    }
    return span_between(text.at, rest.at);
}

// Whether the text starts with a `command` that would fit on a line of its own.
static bool starts_with_short_command(span text, size_t line_width) {
    const char *end = text.len && *text.at == '`' ? memchr(text.at + 1, '`', text.len - 1) : NULL;
    return end && (size_t)(end - text.at) < line_width;
}

// Where to end the first line of a text that is longer than the line.
static span first_line(span text, size_t room, size_t line_width) {
    span fits = fitting_start(text, room);
    size_t last_space = 0;
    bool in_command = false, keeps_together = false;
    for (size_t i = 0; i <= fits.len && i < text.len; i++) {
        if (text.at[i] == '`') {
            in_command = !in_command;
            keeps_together =
                in_command &&
                starts_with_short_command(span_between(text.at + i, span_end(text)), line_width);
        }
        if (text.at[i] == ' ' && !keeps_together)
            last_space = i;
    }
    return (span){text.at, last_space ? last_space : fits.len};
}

size_t buf_wrap(struct buf *buf, span text, struct paragraph paragraph) {
    size_t column = paragraph.start;
    for (size_t line = 1;; line++) {
        size_t room = paragraph.width > column ? paragraph.width - column : 0;
        if (fitting_start(text, room).len == text.len) {
            buf_add(buf, text);
            return column + utf8_width(text);
        }
        if (line >= paragraph.max_lines) {
            span cut = span_trim(fitting_start(text, room - size_min(room, strlen("..."))));
            buf_add(buf, cut);
            buf_text(buf, "...");
            return column + utf8_width(cut) + strlen("...");
        }
        span first = first_line(text, room, paragraph.width - paragraph.indent);
        buf_add(buf, first);
        buf_format(buf, "\n%*s", (int)paragraph.indent, "");
        text = span_trim(span_between(span_end(first), span_end(text)));
        column = paragraph.indent;
    }
}
