// The tokens that queries and paths share, and errors that point at a place in their text.
#ifndef QUERY_LEXER_H
#define QUERY_LEXER_H

#include "query/path/path.h"

struct cursor {
    struct paths *owner; // of the text, and of all that is parsed from it
    const char *origin;  // "query", "path", or the name of a file
    size_t line;         // in that file; else 0
    span text;
    const char *at;
};

// At the start of a copy of the text.
struct cursor cursor_start(struct paths *owner, const char *origin, size_t line, span text);

static inline span cursor_rest(const struct cursor *cursor) {
    return span_between(cursor->at, span_end(cursor->text));
}

// The next character after any space and comments, which are passed; 0 at the end.
char cursor_peek(struct cursor *cursor);
bool cursor_ended(struct cursor *cursor);
// Passes this text, if it comes next.
bool cursor_take(struct cursor *cursor, const char *text);
// Takes all up to one of the `stops`.
span cursor_until(struct cursor *cursor, const char *stops);

// At a double quote, or at a slash. False on failure.
bool cursor_quoted(struct cursor *cursor, span *text);
bool cursor_pattern(struct cursor *cursor, span *source);
// `source` lies in the cursor's text. NULL on failure.
const struct pattern *cursor_compile(const struct cursor *cursor, span source, bool anchored);

// Fails with a caret under `at`.
bool cursor_fail(const struct cursor *cursor, const char *at, const char *format, ...) PRINTF(3, 4);
// "; did you mean X?", or "" for no name. It lies in the arena.
const char *did_you_mean(struct arena *arena, span name);
// The attribute or path word that is nearest to a name; or empty.
span nearest_step(span name);

// Parses steps as far as they go. A bare name ends at one of the `stops`. NULL on failure.
struct path *cursor_path(struct cursor *cursor, const char *stops);

#endif
