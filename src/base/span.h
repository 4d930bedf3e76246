// A run of bytes that someone else owns. It need not end in NUL.
#ifndef BASE_SPAN_H
#define BASE_SPAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    const char *at;
    size_t len;
} span;

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define SPAN(literal) ((span){"" literal, sizeof(literal) - 1})
#define NO_SPAN SPAN("")
// The arguments of a "%.*s".
#define SPAN_ARG(s) (int)((s).len < 4096 ? (s).len : 4096), ((s).at ? (s).at : "")

static inline span span_of(const char *text) {
    return (span){text, strlen(text)};
}

static inline span span_between(const char *from, const char *to) {
    return (span){from, (size_t)(to - from)};
}

static inline const char *span_end(span s) {
    return s.at + s.len;
}

static inline bool span_equal(span a, span b) {
    return a.len == b.len && (a.len == 0 || memcmp(a.at, b.at, a.len) == 0);
}

static inline bool span_is(span s, const char *text) {
    return span_equal(s, span_of(text));
}

static inline bool span_starts(span s, const char *prefix) {
    size_t len = strlen(prefix);
    return s.len >= len && span_is((span){s.at, len}, prefix);
}

// Moves past a prefix, if it is there.
static inline bool span_take(span *rest, const char *prefix) {
    bool found = span_starts(*rest, prefix);
    if (found)
        *rest = (span){rest->at + strlen(prefix), rest->len - strlen(prefix)};
    return found;
}

static inline bool span_ends(span s, const char *suffix) {
    size_t len = strlen(suffix);
    return s.len >= len && span_is((span){span_end(s) - len, len}, suffix);
}

// Letter case and character classes are ASCII's, whatever the locale.
static inline char ascii_upper(char c) {
    return (char)(c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c);
}

static inline char ascii_lower(char c) {
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

static inline bool ascii_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline bool ascii_letter(char c) {
    return ascii_upper(c) >= 'A' && ascii_upper(c) <= 'Z';
}

static inline bool ascii_space(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static inline bool span_equal_nocase(span a, span b) {
    if (a.len != b.len)
        return false;
    for (size_t i = 0; i < a.len; i++)
        if (ascii_upper(a.at[i]) != ascii_upper(b.at[i]))
            return false;
    return true;
}

static inline bool span_is_ascii(span s) {
    for (size_t i = 0; i < s.len; i++)
        if (s.at[i] & 0x80)
            return false;
    return true;
}

static inline bool span_contains_nocase(span s, span part) {
    for (size_t at = 0; at + part.len <= s.len; at++)
        if (span_equal_nocase((span){s.at + at, part.len}, part))
            return true;
    return false;
}

static inline bool span_is_nocase(span s, const char *text) {
    return span_equal_nocase(s, span_of(text));
}

// Orders by bytes, as strcmp does.
static inline int span_compare(span a, span b) {
    size_t shared = a.len < b.len ? a.len : b.len;
    int order = shared ? memcmp(a.at, b.at, shared) : 0;
    return order ? order : (a.len > b.len) - (a.len < b.len);
}

static inline span span_trim(span s) {
    while (s.len && ascii_space(s.at[0]))
        s = (span){s.at + 1, s.len - 1};
    while (s.len && ascii_space(s.at[s.len - 1]))
        s.len--;
    return s;
}

// Takes the next field from the front of `rest`; false when none is left. Text with n separators
// has n + 1 fields.
static inline bool span_split(span *rest, char separator, span *field) {
    if (!rest->at)
        return false;
    const char *cut = memchr(rest->at, separator, rest->len);
    *field = cut ? span_between(rest->at, cut) : *rest;
    *rest = cut ? span_between(cut + 1, span_end(*rest)) : (span){NULL, 0};
    return true;
}

static inline size_t size_min(size_t a, size_t b) {
    return a < b ? a : b;
}

static inline size_t size_max(size_t a, size_t b) {
    return a > b ? a : b;
}

// "s", unless the count is 1.
static inline const char *plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

#endif
