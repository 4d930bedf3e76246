#include "query/lexer.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/utf8.h"

struct query_lexer lexer_start(struct paths *owner, const char *origin, size_t line, span text) {
    text = arena_copy(&owner->arena, text);
    return (struct query_lexer){owner, origin, line, text, text.at};
}

// The curly quotes are U+2018 to U+201F: four single ones, and then four double ones.
enum { CURLY_SIZE = 3 };

bool curly_quote_at(span text) {
    return text.len >= CURLY_SIZE && span_starts(text, "\xE2\x80") && (text.at[2] & 0xF8) == 0x98;
}

static bool is_double_curly(const char *quote) {
    return quote[2] & 4;
}

char lexer_peek(struct query_lexer *lexer) {
    for (;;) {
        span rest = lexer_rest(lexer);
        const char *close =
            span_starts(rest, "/*") ? memmem(rest.at + 2, rest.len - 2, "*/", 2) : NULL;
        if (close)
            lexer->at = close + 2;
        else if (rest.len && ascii_space(*rest.at))
            lexer->at++;
        else if (curly_quote_at(rest))
            return '"';
        else
            return *rest.at; // the copy ends in NUL
    }
}

bool lexer_at_end(struct query_lexer *lexer) {
    return !lexer_peek(lexer) && !lexer_rest(lexer).len;
}

bool lexer_take(struct query_lexer *lexer, const char *text) {
    lexer_peek(lexer);
    if (!span_starts(lexer_rest(lexer), text))
        return false;
    lexer->at += strlen(text);
    return true;
}

span lexer_read_until(struct query_lexer *lexer, const char *stops) {
    const char *start = lexer->at;
    while (!strchr(stops, *lexer->at) && !span_starts(lexer_rest(lexer), "/*"))
        lexer->at++;
    return span_between(start, lexer->at);
}

// Consumes "..." or /.../, and gives the inside with its escapes as they are.
static bool take_enclosed(struct query_lexer *lexer, span *inside) {
    const char *open = lexer->at, *end = span_end(lexer->text);
    for (const char *at = open + 1; at < end; at++) {
        if (*at == *open) {
            *inside = span_between(open + 1, at);
            lexer->at = at + 1;
            return true;
        }
        at += *at == '\\' && at + 1 < end;
    }
    return false;
}

// The same after a curly quote. Any curly quote of its kind closes it, since languages pair them
// differently; and " closes a double one.
static bool take_curly(struct query_lexer *lexer, span *inside) {
    const char *start = lexer->at + CURLY_SIZE, *end = span_end(lexer->text);
    bool is_double = is_double_curly(lexer->at);
    for (const char *at = start; at < end; at++) {
        bool is_curly = curly_quote_at(span_between(at, end)) && is_double_curly(at) == is_double;
        if (is_curly || (is_double && *at == '"')) {
            *inside = span_between(start, at);
            lexer->at = at + (is_curly ? CURLY_SIZE : 1);
            return true;
        }
        at += *at == '\\' && at + 1 < end;
    }
    return false;
}

bool lexer_read_quoted(struct query_lexer *lexer, span *text) {
    span inside;
    if (!(curly_quote_at(lexer_rest(lexer)) ? take_curly(lexer, &inside)
                                            : take_enclosed(lexer, &inside)))
        return lexer_fail(lexer, lexer->at, "this quote is never closed");
    struct buf plain = {&lexer->owner->arena};
    for (const char *at = inside.at; at < span_end(inside); at++) {
        at += at[0] == '\\' && (at[1] == '"' || at[1] == '\\');
        buf_char(&plain, *at);
    }
    *text = buf_span(&plain);
    return true;
}

bool lexer_read_regex(struct query_lexer *lexer, span *source) {
    if (span_starts(lexer_rest(lexer), "/*"))
        return lexer_fail(lexer, lexer->at,
                          "this comment is never closed; in a regular expression, any text is .*");
    return take_enclosed(lexer, source) ||
           lexer_fail(lexer, lexer->at, "this regular expression has no closing /");
}

const struct pattern *lexer_compile_regex(const struct query_lexer *lexer, span source,
                                          bool anchored) {
    struct pattern_error error;
    const struct pattern *pattern =
        pattern_compile(&lexer->owner->patterns, &lexer->owner->arena, source, anchored, &error);
    if (!pattern)
        lexer_fail(lexer, source.at + size_min(error.offset, source.len),
                   "bad regular expression: %s", error.cause);
    return pattern;
}

// Where the excerpt in an error message ends, going left or right. It never cuts a UTF-8 character.
static const char *excerpt_end(const char *from, const char *limit, int direction) {
    enum { SHOWN = 60 };
    const char *at = from;
    for (int i = 0; at != limit && (i < SHOWN || (*at & 0xC0) == 0x80); i++)
        at += direction;
    return at;
}

bool lexer_fail(const struct query_lexer *lexer, const char *at, const char *format, ...) {
    char cause[MESSAGE_SIZE / 2];
    va_list args;
    va_start(args, format);
    vsnprintf(cause, sizeof cause, format, args);
    va_end(args);

    const char *from = excerpt_end(at, lexer->text.at, -1),
               *to = excerpt_end(at, span_end(lexer->text), 1);
    struct arena scratch = {lexer->owner->arena.diag};
    struct buf place = {&scratch}, shown = {&scratch};
    buf_printable(&place, span_of(lexer->origin));
    if (lexer->line)
        buf_format(&place, ":%zu", lexer->line);
    buf_text(&place, ": ");
    buf_printable(&place, span_of(cause));
    buf_text(&shown, from > lexer->text.at ? "..." : "");
    buf_printable(&shown, span_between(from, at));
    int column = (int)utf8_width(buf_span(&shown));
    buf_printable(&shown, span_between(at, to));
    buf_text(&shown, to < span_end(lexer->text) ? "..." : "");
    fail(scratch.diag, "%s\n  %s\n  %*s^", buf_string(&place), buf_string(&shown), column, "");
    arena_free(&scratch);
    return false;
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

void buf_query_value(struct buf *buf, span text) {
    bool bare = text.len && !curly_quote_at(text) && !span_is(text, "NULL");
    struct buf escaped = {buf->arena};
    for (const char *c = text.at; c < span_end(text); c++) {
        bare &= ascii_letter(*c) || ascii_digit(*c) || *c == '_' || *c == '-' || *c & 0x80;
        buf_text(&escaped, *c == '"' || *c == '\\' ? "\\" : "");
        buf_char(&escaped, *c);
    }
    buf_text(buf, bare ? "" : "\"");
    buf_printable(buf, buf_span(&escaped));
    buf_text(buf, bare ? "" : "\"");
}
