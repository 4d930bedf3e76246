// The quick test of a search, against PCRE2 itself.
#include "query/literals.h"
#include "query/regex.h"

#include "fixture.h"

static bool may_match(const char *pattern, const char *text) {
    struct literals literals = literals_of_pattern(span_of(pattern));
    return literals_may_match(&literals, span_of(text));
}

TEST(records_without_the_literals_are_ruled_out) {
    static const char *const patterns[] = {
        "Boiler", "(?i)boiler|pump", "^(Pump|Fan)s? \\d+$", "R[io]ser 7", "rør", "Risers+"};
    for (size_t i = 0; i < COUNT_OF(patterns); i++)
        assert_false(may_match(patterns[i], "'Riser 1',$,#12)"));
}

TEST(text_that_decoding_changes_is_never_ruled_out) {
    static const char *const texts[] = {"'B\\X\\6Filer')", "'Boi\nler')", "'Boi\r\nler')",
                                        "'R\xF8r')", "'a long way before the bOILER in the end')"};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        assert_true(may_match("Boiler", texts[i]));
    assert_true(may_match("it's", "'it''s')"));
}

TEST(no_match_of_a_random_pattern_is_ruled_out) {
    static const char *const parts[] = {
        "a",        "b",   "k",    "ab",  "ba",  "K",   "\u212A", "é",    ".",     "|",
        "|",        "(",   "(",    ")",   ")",   "(?:", "(?i)",   "(?!",  "(?<=",  "(?x)",
        " ",        "*",   "+",    "?",   "{0}", "{2}", "{0,1}",  "{",    "}",     "[",
        "]",        "[^",  "[ab]", "\\b", "\\d", "\\.", "\\|",    "\\)",  "\\x61", "\\Q",
        "\\E",      "\\1", "^",    "$",   "(?#", "1",   "\\c!",   "(?i:", "[]|]",  "[[:alpha:]|]",
        "(*ACCEPT)"};
    struct matcher matcher = {&diag};
    size_t ruled_out = 0;
    uint64_t seed = 1;
    for (int round = 0; round < 10000; round++, arena_reset(&arena)) {
        struct buf source = {&arena};
        for (int count = 1 + round % 7; count > 0; count--)
            buf_text(&source, parts[next_random(&seed) % COUNT_OF(parts)]);
        struct patterns patterns = {0};
        const struct pattern *pattern = pattern_compile(&patterns, &arena, buf_span(&source), false,
                                                        &(struct pattern_error){0});
        for (int tries = 0; pattern && tries < 30; tries++) {
            char text[8] = "";
            for (int i = 0; i < tries % 7; i++)
                text[i] = "aaabbkA1 .|{"[next_random(&seed) % 12];
            if (may_match(buf_string(&source), text))
                continue;
            ruled_out++;
            if (pattern_matches(pattern, &matcher, span_of(text)))
                assert_string_equal(buf_string(&source), "a pattern that does not match");
        }
        patterns_free(&patterns);
    }
    matcher_free(&matcher);
    assert_true(ruled_out > 10000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_FIXTURE(records_without_the_literals_are_ruled_out),
        WITH_FIXTURE(text_that_decoding_changes_is_never_ruled_out),
        WITH_FIXTURE(no_match_of_a_random_pattern_is_ruled_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
