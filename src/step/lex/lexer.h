// The lexical rules that every reader of STEP text here shares.
//
// Line breaks are ignored everywhere, even inside a token: "#1\n2" is #12. Comments do not nest.
// Each function reads the text from `at` to `end`. A skip function returns NULL if the text ends
// before the string, comment or word does.
#ifndef STEP_LEX_LEXER_H
#define STEP_LEX_LEXER_H

#include "base/seek.h"

enum { MAX_DEPTH = 256 }; // of brackets

static inline bool is_break(char c) {
    return c == '\n' || c == '\r';
}

static inline bool is_keyword_char(char c) {
    return ascii_letter(c) || ascii_digit(c) || c == '_' || c == '-';
}

static inline const char *skip_breaks(const char *at, const char *end) {
    while (at < end && is_break(*at))
        at++;
    return at;
}

// Whether a comment opens here.
static inline bool at_comment(const char *at, const char *end) {
    if (at >= end || *at != '/')
        return false;
    at = skip_breaks(at + 1, end);
    return at < end && *at == '*';
}

// From the `/` that opens a comment to just after the `/` that closes it.
const char *skip_comment(const char *at, const char *end);
// Past white space and whole comments. Never NULL: it stops at a comment that does not end.
const char *skip_trivia(const char *at, const char *end);
// Past `word`, which is in upper case, if the text starts with it in any case; else NULL.
const char *skip_word(const char *at, const char *end, const char *word);

// The slow, general forms of skip_string and skip_id, which call these for anything unusual.
const char *skip_any_string(const char *at, const char *end);
const char *skip_any_id(const char *at, const char *end, uint64_t *id);

// From the quote that opens a string to just after the one that closes it.
__attribute__((always_inline)) static inline const char *skip_string(const char *at,
                                                                     const char *end) {
    const char *quote = seek(at + 1, end, '\'', '\'', '\'', '\'');
    bool plain = end - quote > 1 && (quote[1] == ',' || quote[1] == ')') && quote[-1] != '\\' &&
                 !is_break(quote[-1]);
    return plain ? quote + 1 : skip_any_string(at, end);
}

// Past the string or comment that may start at `at`; else past one byte. Never NULL.
static inline const char *skip_string_comment_or_byte(const char *at, const char *end) {
    const char *after = *at == '\''           ? skip_string(at, end)
                        : at_comment(at, end) ? skip_comment(at, end)
                                              : at + 1;
    return after ? after : end;
}

// Past the digits at `at`, of which there must be some. NULL also if the number does not fit.
static inline const char *skip_id(const char *at, const char *end, uint64_t *id) {
    if (at >= end)
        return NULL;
    const char *after = at + read_digits(load_up_to_8(at, end), id);
    for (; after < end && ascii_digit(*after) && after - at < 18; after++)
        *id = *id * 10 + (uint64_t)(*after - '0');
    if (after > at && (after == end || (*after >= ' ' && !ascii_digit(*after))))
        return after;
    return skip_any_id(at, end, id);
}

// Line ends are LF, CR LF, or CR alone. `before` is the byte that came before the text.
uint64_t count_lines(char before, span text);

#endif
