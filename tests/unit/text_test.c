// The text of strings, both ways, and the names of files that are not STEP.
#include "step/lex/string_codec.h"

#include "base/threads.h"
#include "base/utf8.h"
#include "step/sniff.h"

#include "fixture.h"

#define LOST "\uFFFD"

struct decoding_case {
    const char *written, *meant;
};

static void assert_decodes(const char *encoding, const struct decoding_case *cases) {
    struct charsets *charsets = charsets_open(&diag, encoding);
    assert_non_null(charsets);
    for (; cases->written; cases++)
        assert_span(string_decode(charsets, &arena, span_of(cases->written)),
                    span_of(cases->meant));
    charsets_close(charsets);
}
#define DECODES(encoding, ...)                                                                     \
    assert_decodes(encoding, (const struct decoding_case[]){__VA_ARGS__, {0}})

TEST(plain_text_is_not_copied) {
    struct charsets *charsets = charsets_open(&diag, NULL);
    const char *const strings[] = {"''", "'a'", "'Riser 2, /* east */ #5;'", "'Kühlung\t'"};
    for (size_t i = 0; i < COUNT_OF(strings); i++) {
        span text = string_decode(charsets, &arena, span_of(strings[i]));
        assert_ptr_equal(text.at, strings[i] + 1);
        assert_int_equal(text.len, strlen(strings[i]) - 2);
    }
    assert_null(arena.blocks);
    charsets_close(charsets);
    DECODES(NULL, {"$", ""}, {"IFCLABEL('a')", ""}, {"", ""});
}

TEST(what_needs_decoding_is_seen_at_any_place) {
    const struct decoding_case parts[] = {
        {"''", "'"}, {"\\\\", "\\"}, {"\r", ""}, {"\n", ""}, {"\xE4", "ä"}};
    const char *filler = "abcdefghijklmnopqrst";
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        for (int at = 0; at < 20 * 20; at++)
            DECODES(NULL, {arena_format(&arena, "'%.*s%s%.*s'", at / 20, filler, parts[i].written,
                                        at % 20, filler)
                               .at,
                           arena_format(&arena, "%.*s%s%.*s", at / 20, filler, parts[i].meant,
                                        at % 20, filler)
                               .at});
}

TEST(escapes_are_read_left_to_right) {
    DECODES(NULL, {"'dir\\\\'", "dir\\"}, {"'3'' duct'", "3' duct"}, {"'a\\X\\27'", "a'"},
            {"'\\X\\27\\X\\27'", "''"}, {"'\\X\\5CX\\41'", "\\X\\41"}, {"'\\X\\e4\\X\\C4'", "äÄ"},
            {"'\\X2\\00fc00DF\\X0\\e'", "üße"}, {"'\\X4\\0001F527\\X0\\'", "\U0001F527"},
            {"'\\X2\\D83DDD27\\X0\\'", "\U0001F527"},
            {"'\\X2\\D83D\\X0\\\\X2\\DD27\\X0\\'", "\U0001F527"}, {"'\\X2\\D83D\\X0\\a'", LOST "a"},
            {"'\\X2\\DD27D83D\\X0\\'", LOST LOST}, {"'\\X2\\D83D0041\\X0\\'", LOST "A"},
            {"'\\X4\\00110000\\X0\\'", LOST});
}

TEST(a_shifted_character_may_be_a_quote_or_a_backslash) {
    DECODES(NULL, {"'\\S\\D'", "Ä"}, {"'see \\S\\' 4'", "see § 4"}, {"'see \\S\\'' 4'", "see § 4"},
            {"'\\S\\''", "§"}, {"'\\S\\'''", "§"}, {"'\\S\\'''a'", "§'a"}, {"'C:\\S\\'", "C:\\S\\"},
            {"'\\S\\\\\\S\\d'", "Üä"}, {"'\\\\S\\\\'", "\\S\\"});
}

TEST(a_page_lasts_to_the_end_of_its_string) {
    DECODES(NULL, {"'\\PB\\\\S\\9'", "š"}, {"'\\S\\9'", "¹"}, {"'\\PE\\\\S\\P\\PA\\\\S\\P'", "аÐ"},
            {"'\\PB\\\\X\\B9'", "¹"}, {"'\\PC\\\\S\\%'", LOST}, {"'\\PZ\\a'", "\\PZ\\a"});
}

TEST(a_malformed_escape_is_literal) {
    DECODES(NULL, {"'D:\\jobs\\new\\a.ifc'", "D:\\jobs\\new\\a.ifc"}, {"'a\\'", "a\\"},
            {"'a\\\\X2\\00E4\\X0\\'", "a\\X2\\00E4\\X0\\"}, {"'\\X\\C3\\XA4'", "Ã\\XA4"},
            {"'a\\X2\\\\X0\\b'", "ab"}, {"'\\X2\\00E4'", "\\X2\\00E4"}, {"'\\X\\4'", "\\X\\4"},
            {"'\\X2\\0E4\\X0\\\\X2\\00E4\\X0\\'", "\\X2\\0E4\\X0\\ä"});
}

TEST(line_breaks_are_ignored_anywhere) {
    span written = SPAN("a''b\\\\\\S\\''\\PB\\\\S\\9\\X\\E4\\X2\\D83DDD27\\X0\\é");
    for (int at = 0; at <= (int)written.len; at++)
        DECODES(NULL, {arena_format(&arena, "'%.*s\r\n%s'", at, written.at, written.at + at).at,
                       "a'b\\§šä\U0001F527é"});
}

TEST(raw_bytes_are_utf8_or_else_windows_1252) {
    DECODES(NULL, {"'\x80 \xE4\x99'", "€ ä™"}, {"'ä''\\X\\E4ü'", "ä'äü"}, {"'\xC3'", "Ã"});
}

TEST(a_chosen_encoding_reads_raw_and_escaped_bytes_together) {
    DECODES("SHIFT_JIS", {"'\\X\\94z\\X\\8A\\S\\G'", "配管"}, {"'\x94z\x8A\xC7'", "配管"},
            {"'\x95\\\x8E\xA6'", "表示"}, {"'\x95\\'", "表"}, {"'\\X\\95\\\\'", "表"},
            {"'\x95\\\\X2\\00E4\\X0\\'", "表ä"}, {"'\x88\x9F\\X2\\00E4\\X0\\'", "亜ä"},
            {"'C:\\\\\x95\\~'", "C:\\表~"}, {"'a\x95'", "a" LOST});
    DECODES("CP1251", {"'\xD2\\S\\p\\X\\F3\xE1\xE0'", "Труба"});
    DECODES("CP1255", {"'\xE0'", "\u05D0"});
    DECODES("UTF-8", {"'\\X\\C3\\X\\A4'", "ä"}, {"'\xC3\\X\\41'", LOST "A"});
    assert_null(charsets_open(&diag, "no-such"));
    assert_failure("unknown encoding 'no-such'");
    assert_null(charsets_open(&diag, "UTF-16"));
    assert_failure("ASCII");
}

static void decode_long_text(void *charsets, unsigned worker, size_t from, size_t to) {
    (void)worker, (void)from, (void)to;
    struct arena own = {&diag};
    struct buf got = {&own}, written = {&own}, meant = {&own};
    for (int i = 0; i < 500; i++) {
        buf_text(&written, "\x8A\xC7");
        buf_text(&meant, "管");
    }
    charset_decode(charsets, &got, buf_span(&written));
    charset_decode_iso8859(charsets, &got, 2, SPAN("\xB9"));
    buf_text(&meant, "š");
    if (!span_equal(buf_span(&got), buf_span(&meant)))
        fail(&diag, "garbled");
    arena_free(&own);
}

TEST(charsets_are_shared_by_threads) {
    struct charsets *charsets = charsets_open(&diag, "SHIFT_JIS");
    parallel_for(4, 200, 1, decode_long_text, charsets);
    charsets_close(charsets);
    assert_false(failed(&diag));
}

TEST(any_string_gives_utf8_that_survives_encoding) {
    const char *const parts[] = {"\\",    "\\X2\\", "\\X0\\", "\\X4\\", "\\X\\",
                                 "\\S\\", "\\PG\\", "''",     "D83D",   "DD27",
                                 "00",    "\n",     "\x95",   "ä",      "a"};
    struct charsets *plain = charsets_open(&diag, NULL), *chosen = charsets_open(&diag, "GBK");
    for (uint64_t round = 0, seed = 1; round < 20000; round++, arena_reset(&arena)) {
        struct buf written = {&arena}, again = {&arena};
        buf_char(&written, '\'');
        for (uint64_t i = 0; i < round % 13; i++)
            buf_text(&written, parts[next_random(&seed) % COUNT_OF(parts)]);
        buf_char(&written, '\'');
        span text = string_decode(round % 2 ? plain : chosen, &arena, buf_span(&written));
        assert_true(utf8_valid(text));
        string_encode(&again, text);
        assert_span(string_decode(plain, &arena, buf_span(&again)), text);
    }
    charsets_close(plain);
    charsets_close(chosen);
}

TEST(new_text_is_written_in_ascii) {
    struct buf written = {&arena};
    string_encode(&written, SPAN("3' \\ äß\U0001F527\n"));
    assert_span(buf_span(&written),
                SPAN("'3'' \\\\ \\X2\\00E400DF\\X0\\\\X4\\0001F527\\X0\\\\X2\\000A\\X0\\'"));
}

TEST(blank_is_white_space_by_unicode) {
    assert_true(text_is_blank(NO_SPAN) && text_is_blank(SPAN(" \t\u00A0\u2003\u3000")));
    assert_false(text_is_blank(SPAN(" a")) || text_is_blank(SPAN("\u200B")));
}

TEST(a_real_has_its_point) {
    const double numbers[] = {25, 0.1, 1e-5, -1.5e20, 0, -3};
    struct buf written = {&arena};
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        real_encode(&written, numbers[i]);
        buf_char(&written, ' ');
    }
    assert_span(buf_span(&written), SPAN("25. 0.1 1.E-05 -1.5E+20 0. -3. "));
}

TEST(near_misses_are_named) {
    const struct {
        span start;
        const char *words;
    } cases[] = {
        {NO_SPAN, "empty"},
        {SPAN("\xEF\xBB\xBF\r\n"), "empty"},
        {SPAN("\xEF\xBB\xBF<?xml version=\"1.0\"?>\n<ifcXML>"), "is ifcXML"},
        {SPAN("<ex:iso_10303_28>"), "is ifcXML"},
        {SPAN("\n<!DOCTYPE html><title>plant.ifcxml</title>"), "HTML"},
        {SPAN("{\"header\": {\"ifcxVersion\": \"1\"}}"), "IFC5 JSON"},
        {SPAN("version https://git-lfs.github.com/spec/v1\n"), "git lfs pull"},
        {SPAN("\x28\xB5\x2F\xFD\4"), "`zstd -dc FILE | ifcsift ...`"},
        {SPAN("\xFD\x37\x7A\x58\x5A\0\0"), "xz -dc"},
        {SPAN("BZh91AY"), "bzip2 -dc"},
        {SPAN("7z\xBC\xAF\x27\x1C\0"), "7z archive"},
        {SPAN("Rar!\x1A\7\1\0"), "rar archive"},
        {arena_format(&arena, "%-257sustar", "plant.ifc"), "tar archive"},
        {SPAN("\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1"), "Revit"},
        {SPAN("AC1032\0"), "DWG"},
        {SPAN("\x1F\x8B\x08"), "gzip inside gzip"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_mentions(sniff(cases[i].start), cases[i].words);
    assert_null(sniff(SPAN("Dear colleague")));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_FIXTURE(plain_text_is_not_copied),
        WITH_FIXTURE(what_needs_decoding_is_seen_at_any_place),
        WITH_FIXTURE(escapes_are_read_left_to_right),
        WITH_FIXTURE(a_shifted_character_may_be_a_quote_or_a_backslash),
        WITH_FIXTURE(a_page_lasts_to_the_end_of_its_string),
        WITH_FIXTURE(a_malformed_escape_is_literal),
        WITH_FIXTURE(line_breaks_are_ignored_anywhere),
        WITH_FIXTURE(raw_bytes_are_utf8_or_else_windows_1252),
        WITH_FIXTURE(a_chosen_encoding_reads_raw_and_escaped_bytes_together),
        WITH_FIXTURE(charsets_are_shared_by_threads),
        WITH_FIXTURE(any_string_gives_utf8_that_survives_encoding),
        WITH_FIXTURE(new_text_is_written_in_ascii),
        WITH_FIXTURE(blank_is_white_space_by_unicode),
        WITH_FIXTURE(a_real_has_its_point),
        WITH_FIXTURE(near_misses_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
