#include "query/lexer.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/utf8.h"

struct cursor cursor_start(struct paths *owner, const char *origin, size_t line, span text) {
    text = arena_copy(&owner->arena, text);
    return (struct cursor){owner, origin, line, text, text.at};
}

char cursor_peek(struct cursor *cursor) {
    for (;;) {
        span rest = cursor_rest(cursor);
        const char *close =
            span_starts(rest, "/*") ? memmem(rest.at + 2, rest.len - 2, "*/", 2) : NULL;
        if (close)
            cursor->at = close + 2;
        else if (rest.len && ascii_space(*rest.at))
            cursor->at++;
        else
            return *rest.at; // the copy ends in NUL
    }
}

bool cursor_ended(struct cursor *cursor) {
    return !cursor_peek(cursor) && !cursor_rest(cursor).len;
}

bool cursor_take(struct cursor *cursor, const char *text) {
    cursor_peek(cursor);
    if (!span_starts(cursor_rest(cursor), text))
        return false;
    cursor->at += strlen(text);
    return true;
}

span cursor_until(struct cursor *cursor, const char *stops) {
    const char *start = cursor->at;
    while (!strchr(stops, *cursor->at) && !span_starts(cursor_rest(cursor), "/*"))
        cursor->at++;
    return span_between(start, cursor->at);
}

// Takes what stands between two marks, as it is written.
static bool take_enclosed(struct cursor *cursor, span *inside) {
    const char *open = cursor->at, *end = span_end(cursor->text);
    for (const char *at = open + 1; at < end; at++) {
        if (*at == *open) {
            *inside = span_between(open + 1, at);
            cursor->at = at + 1;
            return true;
        }
        at += *at == '\\' && at + 1 < end;
    }
    return false;
}

bool cursor_quoted(struct cursor *cursor, span *text) {
    span inside;
    if (!take_enclosed(cursor, &inside))
        return cursor_fail(cursor, cursor->at, "this quote is never closed");
    struct buf plain = {&cursor->owner->arena};
    for (const char *at = inside.at; at < span_end(inside); at++) {
        at += at[0] == '\\' && (at[1] == '"' || at[1] == '\\');
        buf_char(&plain, *at);
    }
    *text = buf_span(&plain);
    return true;
}

bool cursor_pattern(struct cursor *cursor, span *source) {
    if (span_starts(cursor_rest(cursor), "/*"))
        return cursor_fail(cursor, cursor->at,
                           "this comment is never closed; in a regular expression, any text is .*");
    return take_enclosed(cursor, source) ||
           cursor_fail(cursor, cursor->at, "this regular expression has no closing /");
}

const struct pattern *cursor_compile(const struct cursor *cursor, span source, bool anchored) {
    struct pattern_error error;
    const struct pattern *pattern =
        pattern_compile(&cursor->owner->patterns, &cursor->owner->arena, source, anchored, &error);
    if (!pattern)
        cursor_fail(cursor, source.at + size_min(error.offset, source.len),
                    "bad regular expression: %s", error.cause);
    return pattern;
}

// Goes no further than a terminal's line, and stops between two characters.
static const char *reach(const char *from, const char *limit, int direction) {
    enum { SHOWN = 60 };
    const char *at = from;
    for (int i = 0; at != limit && (i < SHOWN || (*at & 0xC0) == 0x80); i++)
        at += direction;
    return at;
}

bool cursor_fail(const struct cursor *cursor, const char *at, const char *format, ...) {
    char cause[MESSAGE_SIZE / 2];
    va_list args;
    va_start(args, format);
    vsnprintf(cause, sizeof cause, format, args);
    va_end(args);

    const char *from = reach(at, cursor->text.at, -1), *to = reach(at, span_end(cursor->text), 1);
    struct buf place = {&cursor->owner->arena}, shown = {&cursor->owner->arena};
    buf_printable(&place, span_of(cursor->origin));
    if (cursor->line)
        buf_format(&place, ":%zu", cursor->line);
    buf_text(&place, ": ");
    buf_printable(&place, span_of(cause));
    buf_text(&shown, from > cursor->text.at ? "..." : "");
    buf_printable(&shown, span_between(from, at));
    int column = (int)utf8_width(buf_span(&shown));
    buf_printable(&shown, span_between(at, to));
    buf_text(&shown, to < span_end(cursor->text) ? "..." : "");
    return fail(cursor->owner->arena.diag, "%s\n  %s\n  %*s^", buf_string(&place),
                buf_string(&shown), column, "");
}

const char *did_you_mean(struct arena *arena, span name) {
    struct buf text = {arena};
    if (name.len) {
        buf_text(&text, "; did you mean ");
        buf_printable(&text, name);
        buf_char(&text, '?');
    }
    return buf_string(&text);
}
