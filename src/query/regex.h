// Regular expressions, by PCRE2.
#ifndef QUERY_REGEX_H
#define QUERY_REGEX_H

#include "base/arena.h"

struct pattern;

// Owns patterns. A zeroed one is empty.
struct patterns {
    struct pattern *last;
};

struct pattern_error {
    char cause[128]; // empty if memory ran out
    size_t offset;
};

// The source must outlive the pattern. NULL on failure.
const struct pattern *pattern_compile(struct patterns *patterns, struct arena *arena, span source,
                                      bool anchored, struct pattern_error *error);
// For hints. The first matches all that the regular expression does, and also its other letter
// cases; it is NULL if that cannot be promised. The second finds a plain text anywhere.
const struct pattern *pattern_in_any_case(struct patterns *patterns, struct arena *arena,
                                          span source, bool anchored);
const struct pattern *pattern_of_text_in_any_case(struct patterns *patterns, struct arena *arena,
                                                  span text);
void patterns_free(struct patterns *patterns);

// PCRE2's working memory, allocated on first use. It belongs to one thread: `struct matcher m =
// {diag};`.
struct matcher {
    struct diag *diag;
    struct match_state *state;
};

// The text must be valid UTF-8, as all decoded text is. A match that exceeds PCRE2's step limit
// fails the job.
bool pattern_matches(const struct pattern *pattern, struct matcher *matcher, span text);
// The same, but a match that exceeds a limit counts as found.
bool pattern_may_match(const struct pattern *pattern, struct matcher *matcher, span text);
void matcher_free(struct matcher *matcher);

#endif
