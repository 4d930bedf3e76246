#include "step/lex/semicolon.h"

#include "step/lex/lexer.h"

// What a quote, a slash or a backslash does.
enum effect { NOTHING, OPENS, CLOSES, UNUSUAL };

// `inside` is the quote or slash that opened the string or comment that `at` is in; or NULL. The
// escape \S\ may hold a quote, and a line break may split it, or either end of a comment.
static inline enum effect effect_of(const char *at, const char *inside) {
    if (!inside)
        return *at == '\'' || (*at == '/' && at[1] == '*') ? OPENS : UNUSUAL;
    if (*at == *inside) {
        if (*at == '\'' || (at[-1] == '*' && at > inside + strlen("/*")))
            return CLOSES;
        return is_break(at[-1]) ? UNUSUAL : NOTHING;
    }
    return *at == '\\' && (ascii_upper(at[1]) == 'S' || is_break(at[1])) ? UNUSUAL : NOTHING;
}

// Passes over strings and comments, until a semicolon or something unusual comes. Returns the start
// of the last. On many short ones, this is several times as quick as seeking the end of each.
static const char *skip_plain_tokens(const char *at, const char *end) {
    const char *last = at, *inside = NULL;
    for (; end - at > (ptrdiff_t)sizeof(bytes16); at += sizeof(bytes16)) {
        bytes16 bytes = load_up_to_16(at, end);
        unsigned semicolons = true_byte_mask((bytes16)(bytes == ';'));
        unsigned marks =
            true_byte_mask((bytes16)((bytes == '\'') | (bytes == '/') | (bytes == '\\')));
        for (; marks; marks &= marks - 1) {
            const char *mark = at + (unsigned)__builtin_ctz(marks);
            unsigned before = marks ^ (marks - 1);
            enum effect effect = effect_of(mark, inside);
            if (effect == UNUSUAL || (effect == OPENS && semicolons & before))
                return last;
            if (effect == OPENS)
                last = inside = mark;
            if (effect == CLOSES) {
                inside = NULL;
                semicolons &= ~before;
            }
        }
        if (semicolons && !inside)
            break;
    }
    return last;
}

const char *next_semicolon(const char **from, const char *end) {
    enum { TOKENS_BETWEEN_TRIES = 32 };
    const char *at = *from;
    // Whether \S\' ends a string depends on all the text up to the next quote.
    bool is_settled = true;
    for (size_t tokens = 0; at < end; tokens++) {
        if (tokens % TOKENS_BETWEEN_TRIES == 0)
            at = skip_plain_tokens(at, end);
        if ((at = seek(at, end, ';', '\'', '/', '/')) == end || *at == ';')
            break;
        const char *after = skip_string_comment_or_byte(at, end);
        if (*at == '\'')
            is_settled = !memchr(at, '\\', (size_t)(after - at));
        if (*at == '\'' || (is_settled && at_comment(at, end)))
            *from = at;
        at = after;
    }
    return at;
}
