#include "step/lex/lexer.h"

const char *skip_comment(const char *at, const char *end) {
    at = skip_breaks(at + 1, end) + 1;
    while (at < end && (at = memchr(at, '*', (size_t)(end - at)))) {
        at = skip_breaks(at + 1, end);
        if (at < end && *at == '/')
            return at + 1;
    }
    return NULL;
}

const char *skip_trivia(const char *at, const char *end) {
    for (;;) {
        while (at < end && ascii_space(*at))
            at++;
        const char *after = at_comment(at, end) ? skip_comment(at, end) : NULL;
        if (!after)
            return at;
        at = after;
    }
}

// Whether the quote at `quote` directly follows the escape \S\. There is no other quote between
// `from` and it. Looking back three bytes is not enough: in \\S\ the first two backslashes are an
// escaped backslash. So the escapes are read forwards from `from`.
static bool follows_s_escape(const char *from, const char *quote) {
    const char *last = quote;
    while (last > from && is_break(last[-1]))
        last--;
    if (last == from || last[-1] != '\\')
        return false;
    static const char *const other_escapes[] = {"\\\\",  "\\X2\\", "\\X4\\", "\\X0\\",
                                                "\\X\\", "\\N\\",  "\\F\\"};
    for (const char *at = from; at < quote;) {
        const char *after = *at == '\\' ? skip_word(at, quote, "\\S\\") : NULL;
        if (after && (after = skip_breaks(after, quote)) == quote)
            return true;
        if (after) {
            at = after + 1;
            continue;
        }
        for (size_t i = 0; *at == '\\' && !after && i < COUNT_OF(other_escapes); i++)
            after = skip_word(at, quote, other_escapes[i]);
        const char *page = !after && *at == '\\' ? skip_word(at, quote, "\\P") : NULL;
        if (page && (page = skip_breaks(page, quote)) < quote)
            after = skip_word(page + 1, quote, "\\");
        at = after ? after : at + 1;
    }
    return false;
}

// Whether the text at `at` looks like what comes after a string, and not like more of it. It must
// start with a comma or a closing bracket, and the record's next quote, if it has one, must come
// where a string can open: after a comma or an opening bracket.
static bool could_follow_string(const char *at, const char *end) {
    at = skip_trivia(at, end);
    if (at < end && *at != ',' && *at != ')' && *at != '/')
        return false;
    for (char last = 0; at < end && !at_comment(at, end); at = skip_trivia(at + 1, end)) {
        if (!last && *at == '/' && skip_breaks(at + 1, end) < end)
            return false;
        if (*at == '\'')
            return last == ',' || last == '(';
        if (*at == ';')
            return last == ')';
        last = *at;
    }
    return true;
}

const char *skip_any_string(const char *at, const char *end) {
    for (at++; at < end;) {
        const char *quote = memchr(at, '\'', (size_t)(end - at)), *after = quote;
        if (!quote)
            break;
        size_t quotes = 0;
        for (const char *next = quote; next < end && *next == '\''; quotes++) {
            after = next + 1;
            next = skip_breaks(after, end);
        }
        // By the standard, the quote in \S\' is part of the escape (for the sign §) and does not
        // end the string. But some exporters double that quote, and others write a Windows path
        // such as 'C:\S\' without escaping it. Only the text that follows can tell these apart.
        if (follows_s_escape(at, quote) ? could_follow_string(after, end) : quotes % 2)
            return after;
        at = after;
    }
    return NULL;
}

const char *skip_word(const char *at, const char *end, const char *word) {
    for (; *word; word++, at++) {
        at = skip_breaks(at, end);
        if (at >= end || ascii_upper(*at) != *word)
            return NULL;
    }
    return at;
}

const char *skip_any_id(const char *at, const char *end, uint64_t *id) {
    const char *after = NULL;
    uint64_t number = 0;
    for (; at < end; at++) {
        if (ascii_digit(*at)) {
            if (__builtin_mul_overflow(number, 10, &number) ||
                __builtin_add_overflow(number, *at - '0', &number))
                return NULL;
            after = at + 1;
        } else if (!is_break(*at)) {
            break;
        }
    }
    *id = number;
    return after;
}

static bool ends_line(char before, char c) {
    return (c == '\r') | ((c == '\n') & (before != '\r'));
}

uint64_t count_lines(char before, span text) {
    enum { MAX_STEPS = 127 }; // each of the sixteen counts is one byte
    uint64_t lines = text.len && ends_line(before, text.at[0]);
    size_t at = 1;
    while (at + sizeof(bytes16) <= text.len) {
        bytes16 counts = {0}, now, previous;
        size_t steps = size_min((text.len - at) / sizeof now, MAX_STEPS);
        for (; steps; steps--, at += sizeof now) {
            memcpy(&now, text.at + at, sizeof now);
            memcpy(&previous, text.at + at - 1, sizeof now);
            counts -= (bytes16)((now == '\r') | ((now == '\n') & (previous != '\r')));
        }
        for (size_t i = 0; i < sizeof counts; i++)
            lines += (uint8_t)counts[i];
    }
    for (; at < text.len; at++)
        lines += ends_line(text.at[at - 1], text.at[at]);
    return lines;
}
