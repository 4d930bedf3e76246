// The tokens that queries and paths share, and errors that point at a place in their text.
#ifndef QUERY_LEXER_H
#define QUERY_LEXER_H

#include "base/suggest.h"
#include "query/path/path.h"

struct query_lexer {
    struct paths *owner; // holds the text, and all that is parsed from it
    const char *origin;  // "query", "path", or the name of a file
    size_t line;         // in that file; else 0
    span text;
    const char *at;
};

// Copies the text, and starts at its beginning.
struct query_lexer lexer_start(struct paths *owner, const char *origin, size_t line, span text);

static inline span lexer_rest(const struct query_lexer *lexer) {
    return span_between(lexer->at, span_end(lexer->text));
}

// Skips spaces and comments, and returns the next character: 0 at the end, and " for a curly quote.
char lexer_peek(struct query_lexer *lexer);
bool lexer_at_end(struct query_lexer *lexer);
// Consumes this text, if it comes next.
bool lexer_take(struct query_lexer *lexer, const char *text);
// Consumes everything before the first of the `stops` characters.
span lexer_read_until(struct query_lexer *lexer, const char *stops);

// Call these at a double quote, and at a slash. They give what is enclosed. False on failure.
bool lexer_read_quoted(struct query_lexer *lexer, span *text);
bool lexer_read_regex(struct query_lexer *lexer, span *source);
// `source` must point into the lexer's text. NULL on failure.
const struct pattern *lexer_compile_regex(const struct query_lexer *lexer, span source,
                                          bool anchored);

// Fails with a message that shows the text, with a caret under `at`. It changes nothing that the
// owner holds, so it may be used after parsing.
bool lexer_fail(const struct query_lexer *lexer, const char *at, const char *format, ...)
    PRINTF(3, 4);
// "; did you mean X?", or "" for no name. It is allocated in the arena.
const char *did_you_mean(struct arena *arena, span name);
// Appends a text as a query would need it: in quotes, unless it is one plain word.
void buf_query_value(struct buf *buf, span text);
// Whether a text starts with one of the quotes that a word processor puts in place of " and '.
bool curly_quote_at(span text);
void suggest_path_words(struct suggestion *nearest);
// The attribute or path word that is nearest to a name; or empty.
span nearest_step_name(span name);

// Parses one path. A bare name ends at one of the `stops`. NULL on failure.
struct path *lexer_read_path(struct query_lexer *lexer, const char *stops);

#endif
