#include "query/regex.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <stdlib.h>

#include "base/utf8.h"

// The limits of one match: its steps, and its memory for backtracking.
enum { MATCH_LIMIT = 10000000, HEAP_LIMIT_KIB = 65536, JIT_STACK_LIMIT = 64 << 20 };

struct pattern {
    struct pattern *previous;
    pcre2_code *code;
    span source;
    bool calls_jit;   // directly, which for short texts is twice as quick as through pcre2_match
    bool matches_all; // it is /.*/, the usual way to say "in any set"
};

struct match_state {
    pcre2_match_data *data;
    pcre2_match_context *context;
    pcre2_jit_stack *stack; // NULL until a match needs more than PCRE2's default of 32 KiB
};

static const struct pattern *compile(struct patterns *patterns, struct arena *arena, span source,
                                     uint32_t options, struct pattern_error *error) {
    *error = (struct pattern_error){0};
    struct pattern *pattern = NEW(arena, struct pattern);
    if (!pattern)
        return NULL;
    int cause;
    pcre2_code *code = pcre2_compile((PCRE2_SPTR)source.at, source.len, options | PCRE2_UTF, &cause,
                                     &error->offset, NULL);
    if (!code) {
        pcre2_get_error_message(cause, (PCRE2_UCHAR *)error->cause, sizeof error->cause);
        return NULL;
    }
    // If this fails, PCRE2 uses its interpreter. A direct call would ignore some of the settings
    // that a pattern may start with, such as (*NOTEMPTY).
    bool calls_jit = pcre2_jit_compile(code, PCRE2_JIT_COMPLETE) == 0 && !span_starts(source, "(*");
    *pattern = (struct pattern){patterns->last, code, source, calls_jit,
                                !(options & PCRE2_LITERAL) && span_is(source, ".*")};
    return patterns->last = pattern;
}

static uint32_t regex_options(bool anchored) {
    return PCRE2_UCP | PCRE2_NEVER_BACKSLASH_C | (anchored ? PCRE2_ANCHORED : 0);
}

const struct pattern *pattern_compile(struct patterns *patterns, struct arena *arena, span source,
                                      bool anchored, struct pattern_error *error) {
    return compile(patterns, arena, source, regex_options(anchored), error);
}

const struct pattern *pattern_in_any_case(struct patterns *patterns, struct arena *arena,
                                          span source, bool anchored) {
    // With these, ignoring letter case may lose a match: [^a] matches A, and (?i)[^a] does not.
    static const char *const narrowing[] = {"[^",  "[:^", "(?", "(*", "\\P",
                                            "\\p", "*+",  "++", "?+", "}+"};
    for (size_t i = 0; i < COUNT_OF(narrowing); i++)
        if (source.len && memmem(source.at, source.len, narrowing[i], strlen(narrowing[i])))
            return NULL;
    return compile(patterns, arena, source, regex_options(anchored) | PCRE2_CASELESS,
                   &(struct pattern_error){0});
}

const struct pattern *pattern_of_text_in_any_case(struct patterns *patterns, struct arena *arena,
                                                  span text) {
    return compile(patterns, arena, text, PCRE2_LITERAL | PCRE2_CASELESS,
                   &(struct pattern_error){0});
}

void patterns_free(struct patterns *patterns) {
    for (; patterns->last; patterns->last = patterns->last->previous)
        pcre2_code_free(patterns->last->code);
}

static void matcher_start(struct matcher *matcher) {
    struct match_state *state = matcher->state = calloc(1, sizeof *state);
    if (state && (state->data = pcre2_match_data_create(1, NULL)) &&
        (state->context = pcre2_match_context_create(NULL))) {
        pcre2_set_match_limit(state->context, MATCH_LIMIT);
        pcre2_set_heap_limit(state->context, HEAP_LIMIT_KIB);
        return;
    }
    matcher_free(matcher);
    fail_memory(matcher->diag);
}

static int match(const struct pattern *pattern, struct match_state *state, span text,
                 uint32_t options) {
    PCRE2_SPTR at = (PCRE2_SPTR)(text.at ? text.at : "");
    if (pattern->calls_jit && !(options & PCRE2_NO_JIT))
        return pcre2_jit_match(pattern->code, at, text.len, 0, options, state->data,
                               state->context);
    return pcre2_match(pattern->code, at, text.len, 0, options, state->data, state->context);
}

// A repeated group takes stack for each repeat. PCRE2 only reserves the limit, and uses what it
// needs. False if there is a stack already, or none can be had.
static bool add_jit_stack(struct match_state *state) {
    if (state->stack || !(state->stack = pcre2_jit_stack_create(32 << 10, JIT_STACK_LIMIT, NULL)))
        return false;
    pcre2_jit_stack_assign(state->context, NULL, state->stack);
    return true;
}

bool pattern_matches(const struct pattern *pattern, struct matcher *matcher, span text) {
    if (pattern->matches_all)
        return true;
    if (!matcher->state)
        matcher_start(matcher);
    if (!matcher->state || failed(matcher->diag))
        return false;
    int outcome = match(pattern, matcher->state, text, PCRE2_NO_UTF_CHECK);
    if (outcome == PCRE2_ERROR_JIT_STACKLIMIT && add_jit_stack(matcher->state))
        outcome = match(pattern, matcher->state, text, PCRE2_NO_UTF_CHECK);
    if (outcome == PCRE2_ERROR_JIT_STACKLIMIT)
        outcome = match(pattern, matcher->state, text, PCRE2_NO_UTF_CHECK | PCRE2_NO_JIT);
    if (outcome >= PCRE2_ERROR_NOMATCH)
        return outcome >= 0;
    if (outcome == PCRE2_ERROR_NOMEMORY)
        return fail_memory(matcher->diag);
    struct arena scratch = {matcher->diag};
    struct buf shown = {&scratch};
    buf_printable(&shown, pattern->source);
    fail_at(
        matcher->diag, 0, "the regular expression /%s/ %s", buf_string(&shown),
        outcome == PCRE2_ERROR_HEAPLIMIT
            ? "needs too much memory for a long text; repeat a character, as in (?s).*, not a group"
            : "went over its match limit; avoid a repeat within a repeat");
    arena_free(&scratch);
    return false;
}

bool pattern_may_match(const struct pattern *pattern, struct matcher *matcher, span text) {
    if (!matcher->state)
        matcher_start(matcher);
    return matcher->state &&
           match(pattern, matcher->state, text, PCRE2_NO_UTF_CHECK) != PCRE2_ERROR_NOMATCH;
}

void matcher_free(struct matcher *matcher) {
    if (!matcher->state)
        return;
    pcre2_match_data_free(matcher->state->data);
    pcre2_match_context_free(matcher->state->context);
    pcre2_jit_stack_free(matcher->state->stack);
    free(matcher->state);
    matcher->state = NULL;
}
