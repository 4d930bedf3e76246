#include "fixture.h"
#include "step/lex/lexer.h"
#include "step/lex/value.h"
#include "step/scan/ref_batch.h"
#include "step/scan/two_items.h"

// The items of a list, between bars. It is read from memory of its exact size, for the sanitizer.
static span items_of(const char *list) {
    struct buf joined = {&arena};
    size_t len = strlen(list);
    char *exact = NEW_ARRAY(&arena, char, len);
    for (size_t i = 0; i < len; i++)
        exact[i] = list[i];
    EACH_ITEM (item, ((span){exact, len}))
        buf_format(&joined, "%.*s|", SPAN_ARG(item));
    return buf_span(&joined);
}

TEST(a_list_splits_at_its_own_commas_only) {
    static const char *const cases[][2] = {
        {"()", ""},
        {"( /* none */ )", ""},
        {"($,*,#1,.T.,1.)", "$|*|#1|.T.|1.|"},
        {"((1,2),A((3,4)),'a,b)')", "(1,2)|A((3,4))|'a,b)'|"},
        {"( 1 /* , */ ,\r\n /*'*/ 'it''s' )", "1|'it''s'|"},
        {"(1,,2,)", "1||2||"},
        {"(#1\n2,.BE\r\nND.)", "#1\n2|.BE\r\nND.|"},
        {"('see \\S\\' 4','C:\\S\\',$)", "'see \\S\\' 4'|'C:\\S\\'|$|"},
        {"('\\S\\', not a path','dir\\\\',2)", "'\\S\\', not a path'|'dir\\\\'|2|"},
        {"(-1.#IND,-nan(ind).,inf.)", "-1.#IND|-nan(ind).|inf.|"},
        {"('a string that is longer than any vector register, with (brackets, commas)',#123456789)",
         "'a string that is longer than any vector register, with (brackets, commas)'|#123456789|"},
        {"$", ""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_span(items_of(cases[i][0]), span_of(cases[i][1]));
}

// A record has the item twice, and then #7. The spaces move it across every edge of a block.
TEST(a_kernel_finds_the_same_items_or_gives_up) {
    static const struct {
        const char *item;
        bool is_plain;
    } cases[] = {
        {"$", true},        {"'a,b)(;/'", true},    {"'it''s \\X\\E4'", true},
        {"(#1,#2)", true},  {"A('),')", true},      {"((1,2),(3,4))", false},
        {"1/*,*/2", false}, {"'\\S\\', x'", false},
    };
    for (size_t i = 0; kernel_at(0)->find_bounds && i < 64 * COUNT_OF(cases); i++) {
        const char *item = cases[i / 64].item;
        span text = arena_format(&arena, "%*s#1=A(%s, %s,#7);#2=B((1,2));%100s", (int)(i % 64), "",
                                 item, item, "");
        value second, third;
        bool found = find_two_items(kernel_at(0), text, 2, &third, 1, &second);
        assert_int_equal(found, cases[i / 64].is_plain);
        if (!found)
            continue;
        assert_span(second, span_of(item));
        assert_span(third, SPAN("#7"));
        assert_true(find_two_items(kernel_at(0), text, 3, &third, -1, &second));
        assert_true(!third.len && !second.len);
    }
}

TEST(a_value_is_recognised_by_its_start) {
    static const struct {
        const char *text;
        enum value_kind kind;
    } cases[] = {
        {"", VALUE_MISSING},  {"$", VALUE_NULL},        {"*", VALUE_DERIVED},
        {"#1", VALUE_REF},    {"-.5", VALUE_NUMBER},    {".5", VALUE_NUMBER},
        {"''", VALUE_STRING}, {".T.", VALUE_ENUM},      {"\"0F\"", VALUE_BINARY},
        {"()", VALUE_LIST},   {"Ifc (1)", VALUE_TYPED}, {"inf.", VALUE_OTHER},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_int_equal(value_kind(span_of(cases[i].text)), cases[i].kind);
}

TEST(numbers_are_read_leniently) {
    static const struct {
        const char *text;
        double number;
    } cases[] = {{"25.", 25},
                 {"2e-06", 2e-06},
                 {"4.5E+12.", 4.5e12},
                 {"-3000000000", -3e9},
                 {"1\r\n2.5", 12.5}};
    double number;
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_true(value_number(span_of(cases[i].text), &number) && number == cases[i].number);
    assert_false(value_number(SPAN("-1.#IND"), &number));
    assert_false(value_number(SPAN("1.E999"), &number));
    assert_true(value_is_integer(SPAN("-12")));
    assert_false(value_is_integer(SPAN("12.")));
}

TEST(words_ignore_letter_case_and_line_breaks) {
    assert_true(value_is(SPAN(".User\nDefined."), "USERDEFINED"));
    assert_false(value_is(SPAN(".USERDEFINED_2."), "USERDEFINED"));
    assert_false(value_is(SPAN("'USERDEFINED'"), "USERDEFINED"));
    assert_string_equal(value_word(SPAN("IfcLa\nbel ('x')")).at, "IFCLABEL");
    assert_span(value_unwrap(SPAN("IFCLABEL /* ( */ ( 'x' )")), SPAN("'x'"));
}

TEST(references_are_found_by_token) {
    span rest = SPAN("(#1,'Riser #2',/* #3 */ A((#4\n5)),-1.#IND,#18446744073709551615,#123456789,"
                     "'it''s #6',#12345678,#7)");
    const uint64_t ids[] = {1, 45, UINT64_MAX, 123456789, 12345678, 7};
    uint64_t id;
    for (size_t i = 0; i < COUNT_OF(ids); i++)
        assert_true(next_ref(&rest, &id) && id == ids[i]);
    assert_false(next_ref(&rest, &id));
}

// Each piece refers to #7 once. The spaces move it across every edge of a block.
TEST(batches_of_references_pass_over_strings_and_comments) {
    const char *pieces[] = {"#7,",
                            "'#1;',#7,",
                            "'it''s #1',#7,",
                            "/* '#1; */#7,",
                            "#0\r\n07,",
                            "'C:\\S\\','#1',#7,",
                            "'\\S\\'#1',#7,",
                            "1.E+5,#7,",
                            "#00000000000000007,",
                            "-1.#IND,#7,"};
    for (size_t i = 0; i < 64 * COUNT_OF(pieces); i++) {
        struct buf text = {&arena};
        buf_format(&text, "%*s", (int)(i % 64), "");
        for (size_t n = 0; n < 100; n++)
            buf_text(&text, pieces[n % 2 ? i / 64 : 0]);
        buf_format(&text, ");#1%200s", "");
        for (size_t k = 0; kernel_at(k); k++) {
            size_t total = 0;
            uint64_t ids[REF_BATCH];
            for (span rest = buf_span(&text); rest.len;)
                for (size_t count = next_refs(kernel_at(k), &rest, ids); count--; total++)
                    assert_int_equal(ids[count], 7);
            assert_int_equal(total, 100);
        }
    }
}

TEST(one_line_drops_breaks_and_comments_but_not_text) {
    struct buf line = {&arena};
    buf_one_line(&line, SPAN("#1= /* x */A('a/*b*/\r\nc',\n *);"));
    assert_span(buf_span(&line), SPAN("#1= A('a/*b*/c', *);"));
}

TEST(lines_end_in_lf_crlf_or_cr) {
    struct buf text = {&arena};
    for (int i = 0; i < 500; i++)
        buf_text(&text, "a\nb\r\nc\r");
    assert_int_equal(count_lines(0, buf_span(&text)), 1500);
    assert_int_equal(count_lines('\r', SPAN("\n")), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_FIXTURE(a_list_splits_at_its_own_commas_only),
        WITH_FIXTURE(a_kernel_finds_the_same_items_or_gives_up),
        WITH_FIXTURE(a_value_is_recognised_by_its_start),
        WITH_FIXTURE(numbers_are_read_leniently),
        WITH_FIXTURE(words_ignore_letter_case_and_line_breaks),
        WITH_FIXTURE(references_are_found_by_token),
        WITH_FIXTURE(batches_of_references_pass_over_strings_and_comments),
        WITH_FIXTURE(one_line_drops_breaks_and_comments_but_not_text),
        WITH_FIXTURE(lines_end_in_lf_crlf_or_cr),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
