// Any bytes as an IDS are refused or checked with the same findings from a file and
// a pipe. Any text as a pattern is refused or translated, and escaped it matches itself alone.
#include "base/utf8.h"
#include "fuzz.h"
#include "query/regex.h"
#include "rules/ids/calendar.h"
#include "rules/ids/document.h"
#include "rules/ids/read/xsd_pattern.h"

// NULL if it is refused.
static const struct pattern *compile(struct arena *arena, struct patterns *patterns, span text) {
    struct xsd_translation translation = xsd_pattern_translate(arena, exact_copy(arena, text));
    struct pattern_error error;
    if (translation.error)
        return NULL;
    REQUIRE(utf8_valid(translation.pcre));
    return pattern_compile(patterns, arena, translation.pcre, true, &error);
}

static void try_as_pattern(struct arena *arena, span text) {
    struct patterns patterns = {0};
    struct matcher matcher = {arena->diag};
    struct buf escaped = {arena}, longer = {arena};
    for (size_t i = 0; i < text.len; i++) {
        buf_text(&escaped, text.at[i] && strchr("\\|.?*+(){}[]^$", text.at[i]) ? "\\" : "");
        buf_char(&escaped, text.at[i]);
    }
    buf_add(&longer, text);
    buf_char(&longer, '\n');
    const struct pattern *literal = compile(arena, &patterns, buf_span(&escaped));
    REQUIRE(literal && pattern_matches(literal, &matcher, text));
    REQUIRE(!pattern_matches(literal, &matcher, buf_span(&longer)));

    const struct pattern *pattern = compile(arena, &patterns, text);
    if (pattern)
        pattern_matches(pattern, &matcher, SPAN("Süd-01"));
    diag_clear(arena->diag); // it may have gone over the match limit
    matcher_free(&matcher);
    patterns_free(&patterns);
}

static struct outcome check(struct arena *arena, span ids, enum delivery delivery) {
    const char *path = offer(ROLE_SIDE, ids, delivery);
    return run_chain(arena, WORDS("check", "--only", "ids", "--require", path), DENSE_MODEL,
                     AS_FILE);
}

static bool is_ids(struct arena *arena, span text) {
    struct ids_document document = {0};
    bool read = ids_read(&document, arena, offer(ROLE_SIDE, text, AS_FILE));
    REQUIRE(read != failed(arena->diag));
    patterns_free(&document.patterns);
    diag_clear(arena->diag);
    return read;
}

void fuzz_ids(struct arena *arena, span input) {
    enum { LONGEST_PATTERN = 200 };
    if (input.len <= LONGEST_PATTERN) {
        double seconds;
        for (int scale = SCALE_DATE; scale <= SCALE_DURATION; scale++)
            calendar_seconds((enum bound_scale)scale, input, &seconds);
        if (utf8_valid(input))
            try_as_pattern(arena, input);
    }
    if (!one_in(input, is_ids(arena, input) ? 6 : 64))
        return;
    struct outcome from_file = check(arena, input, AS_FILE);
    if (from_file.status == IFCSIFT_ERROR)
        return;
    REQUIRE((from_file.status == IFCSIFT_OK) == (from_file.output.len == 0));
    if (one_in(input, 7))
        REQUIRE_SAME(from_file.output, check(arena, input, AS_PIPE).output);
}
