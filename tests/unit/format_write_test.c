// The JSON and CSV writers, against RFC 8259 and RFC 4180.
#include <math.h>

#include "fixture.h"
#include "format/csv_write.h"
#include "format/json_write.h"

TEST(json_has_commas_only_between_values) {
    struct buf out = {&arena};
    struct json json = {&out};
    json_open(&json, '{');
    json_open(json_key(&json, "empty"), '[');
    json_close(&json, ']');
    json_open(json_key(&json, "list"), '[');
    json_open(&json, '{');
    json_close(&json, '}');
    json_null(&json);
    json_bool(&json, true);
    json_open(&json, '[');
    json_bool(&json, false);
    json_close(&json, ']');
    buf_text(json_raw(&json), "-7");
    json_close(&json, ']');
    json_unsigned(json_key(&json, "id"), UINT64_MAX);
    json_close(&json, '}');
    assert_span(buf_span(&out), SPAN("{\"empty\":[],\"list\":[{},null,true,[false],-7],"
                                     "\"id\":18446744073709551615}"));
}

TEST(json_commas_do_not_depend_on_what_the_buffer_holds) {
    struct buf out = {&arena};
    struct json json = {&out};
    buf_text(&out, "a.ifc:1");
    json_open(&json, '[');
    json_unsigned(&json, 1);
    assert_span(buf_span(&out), SPAN("a.ifc:1[1"));
    out.count = 0; // as after it has been written out
    json_unsigned(&json, 2);
    json_close(&json, ']');
    json_end_line(&json);
    json_unsigned(&json, 3);
    assert_span(buf_span(&out), SPAN(",2]\n3"));
}

TEST(json_strings_and_keys_are_escaped) {
    const span cases[][2] = {
        {SPAN(""), SPAN("\"\"")},
        {SPAN("2\" \\ /"), SPAN("\"2\\\" \\\\ /\"")},
        {SPAN("\n\r\t\0\x1f"), SPAN("\"\\n\\r\\t\\u0000\\u001f\"")},
        {SPAN("Kälte 𝄞"), SPAN("\"Kälte 𝄞\"")},
        {SPAN("K\xE4lte"), SPAN("\"K\xEF\xBF\xBDlte\"")},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct buf out = {&arena};
        json_string(json_any_key(&(struct json){&out}, cases[i][0]), cases[i][0]);
        assert_span(buf_span(&out), arena_format(&arena, "%s:%s", cases[i][1].at, cases[i][1].at));
    }
}

TEST(json_empty_text_may_be_null) {
    struct buf out = {&arena};
    struct json json = {&out};
    json_string_or_null(&json, NO_SPAN);
    json_string_or_null(&json, SPAN(" "));
    assert_span(buf_span(&out), SPAN("null,\" \""));
}

TEST(json_reals_are_valid_json) {
    static const struct {
        double number;
        int digits;
        const char *text;
    } cases[] = {{25, 17, "25"},         {-0.5, 17, "-0.5"},
                 {1e-5, 17, "1e-05"},    {0.1 + 0.2, 17, "0.30000000000000004"},
                 {0.1 + 0.2, 15, "0.3"}, {INFINITY, 17, "null"},
                 {NAN, 17, "null"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct buf out = {&arena};
        json_real(&(struct json){&out}, cases[i].number, cases[i].digits);
        assert_span(buf_span(&out), span_of(cases[i].text));
    }
}

// Each case is a text, and the cell that it should become.
static void assert_cells(struct csv_style style, const char *const cases[][2], size_t count) {
    for (size_t i = 0; i < count; i++) {
        struct buf out = {&arena};
        csv_text(&(struct csv_writer){&out, style}, span_of(cases[i][0]));
        assert_span(buf_span(&out), span_of(cases[i][1]));
    }
}

TEST(csv_quotes_only_what_needs_it) {
    static const char *const commas[][2] = {{" DN 50 ", " DN 50 "}, {"a,b", "\"a,b\""},
                                            {"2\"", "\"2\"\"\""},   {"a\nb", "\"a\nb\""},
                                            {"a\rb", "\"a\rb\""},   {"a\tb;c", "a\tb;c"}};
    static const char *const tabs[][2] = {{"a,b", "a,b"}, {"a\tb", "\"a\tb\""}};
    assert_cells((struct csv_style){','}, commas, COUNT_OF(commas));
    assert_cells((struct csv_style){'\t'}, tabs, COUNT_OF(tabs));
}

TEST(csv_guards_what_a_spreadsheet_would_run) {
    static const char *const guarded[][2] = {
        {"=1+1", "'=1+1"},   {"+1", "'+1"},    {"-01", "'-01"},     {"@SUM", "'@SUM"},
        {"  =A1", "'  =A1"}, {"\tx", "'\tx"},  {"\rx", "\"'\rx\""}, {"=a,b", "\"'=a,b\""},
        {"'=A1", "''=A1"},   {"'tis", "'tis"}, {"a=b", "a=b"},      {"'", "'"}};
    static const char *const unguarded[][2] = {{"=1+1", "=1+1"}, {"=a,b", "\"=a,b\""}};
    assert_cells((struct csv_style){','}, guarded, COUNT_OF(guarded));
    assert_cells((struct csv_style){',', .unguarded = true}, unguarded, COUNT_OF(unguarded));
}

TEST(csv_for_a_terminal_has_no_control_characters) {
    static const char *const cases[][2] = {
        {"a\nb", "a\\nb"}, {"\x1b[0m", "\\x1b[0m"}, {"Kälte,\t", "\"Kälte,\\t\""}};
    assert_cells((struct csv_style){',', .printable = true}, cases, COUNT_OF(cases));
}

TEST(csv_rows_keep_their_empty_cells) {
    struct buf out = {&arena};
    struct csv_writer csv = {&out, {';', .crlf = true}};
    csv_raw(&csv);
    buf_text(csv_raw(&csv), "-1");
    csv_text(&csv, NO_SPAN);
    csv_end_row(&csv);
    csv_text(&csv, NO_SPAN);
    csv_end_row(&csv);
    csv_text(&csv, SPAN("a"));
    csv_end_row(&csv);
    csv_raw(&csv);
    csv_raw(&csv);
    csv.style.crlf = false;
    csv_end_row(&csv);
    assert_span(buf_span(&out), SPAN(";-1;\r\n\"\"\r\na\r\n;\n"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_FIXTURE(json_has_commas_only_between_values),
        WITH_FIXTURE(json_commas_do_not_depend_on_what_the_buffer_holds),
        WITH_FIXTURE(json_strings_and_keys_are_escaped),
        WITH_FIXTURE(json_empty_text_may_be_null),
        WITH_FIXTURE(json_reals_are_valid_json),
        WITH_FIXTURE(csv_quotes_only_what_needs_it),
        WITH_FIXTURE(csv_guards_what_a_spreadsheet_would_run),
        WITH_FIXTURE(csv_for_a_terminal_has_no_control_characters),
        WITH_FIXTURE(csv_rows_keep_their_empty_cells),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
