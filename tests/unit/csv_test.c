// Tables as spreadsheets save them, and what those do to cells.
#include "fixture.h"

#include "format/cell_text.h"
#include "format/csv_read.h"
#include "format/locale_number.h"
#include "stage/set/from/spreadsheet_damage.h"

static struct sheet sheet;

static bool is_key(span title) {
    return span_is_nocase(title, "Key");
}

static bool read_text(const char *text) {
    return csv_read(&sheet, &arena, "t.csv", span_of(text), (struct sheet_key){"Key", is_key});
}

// The rows, as "line:cell|cell" with a space between two.
static void assert_rows(const char *text, const char *wanted) {
    assert_true(read_text(text));
    struct buf got = {&arena};
    EACH (const struct sheet_row, row, sheet.rows) {
        buf_text(&got, got.count ? " " : "");
        buf_unsigned(&got, row->line);
        for (size_t i = 0; i < sheet.header.count; i++) {
            buf_char(&got, i ? '|' : ':');
            buf_add(&got, sheet_cell(&sheet, row, i));
        }
    }
    assert_span(buf_span(&got), span_of(wanted));
}

TEST(detects_the_separator_from_the_header) {
    assert_rows("Key,b\n1;2,3\t4\n", "2:1;2|3\t4");
    assert_rows("Key;b,c\n1,5;2,5\n", "2:1,5|2,5");
    assert_rows("b\t\"KEY\"\n1,2\t3", "2:1,2|3");
    assert_int_equal(sheet_column(&sheet, "key"), 1);
    assert_true(sheet_column(&sheet, "c") == NO_COLUMN);
    assert_rows("sep=;\na;Key;b,Key\n1;2;3,4\n", "3:1|2|3,4");
}

TEST(reads_quotes_and_any_line_ends) {
    assert_rows("Key,b\r\n\"x\r\ny\",\"say \"\"1,2\"\"\"\r\n3,2\" pipe\r\n",
                "2:x\r\ny|say \"1,2\" 4:3|2\" pipe");
    assert_rows("Key,b\r1,2\r3,\"\"\r\x1a", "2:1|2 3:3|");
}

TEST(skips_titles_and_empty_rows) {
    assert_rows("sep=;\n\"Pipes, level 2;;\n;;\nKey;b;\n\n;; \n1;2;;;\nkey;B;\n3\n",
                "7:1|2| 9:3||");
}

TEST(trims_cells_only_where_the_titles_are_padded) {
    assert_rows("Key, b\n1, 2 \n3, \" 4\"\n", "2:1|2 3:3| 4");
    assert_rows("Key,b\n1, 2 \n", "2:1| 2 ");
}

TEST(names_what_it_cannot_read) {
    static const char *const cases[][2] = {
        {"", "t.csv: no header row"},
        {"Key\n1\n", "t.csv: no header row"},
        {"a;Key;b,Key\n", "t.csv:1: the header fits more than one separator"},
        {"Key,b\n\n1,\"2\n3,4\n", "t.csv:3: a cell's quote is never closed"},
        {"Key,b\n1,\"2\"x\n", "t.csv:2: text follows a cell's closing quote"},
        {"Key,b\n1,2,5\n", "t.csv:2: the row has 3 cells and the header 2"},
        {"PK\3\4Key,b\n", "save the sheet as CSV"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_false(read_text(cases[i][0]));
        assert_failure(cases[i][1]);
    }
}

TEST(detects_the_decimal_mark_from_the_numbers) {
    static const struct {
        const char *text;
        char decimal;
    } cases[] = {
        {"Key,b\nx,1.234\n", '.'},     {"Key;b\nx;1.234\n", 0},     {"Key;b\nx;1,5\n", ','},
        {"Key;b\nx;0.500\n", '.'},     {"Key;b\n2.1;1,5\n", 0},     {"Key,b\nx,\"1,5\"\n", ','},
        {"Key\tb\nx\t1.234,5\n", ','}, {"Key\tb\nx\t1.234\n", '.'},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_true(read_text(cases[i].text));
        assert_int_equal(sheet.decimal, cases[i].decimal);
    }
}

TEST(reads_numbers_in_either_convention) {
    static const struct {
        const char *cell;
        char decimal;
        const char *readings;
    } cases[] = {
        {"1,5", '.', "1.5"},
        {" -12.25 ", ',', "-12.25"},
        {"1.234,5", 0, "1234.5"},
        {"1,234.5", 0, "1234.5"},
        {"1,234,567", ',', "1234567"},
        {"1'234.5", 0, "1234.5"},
        {"1 234,5", 0, "1234.5"},
        {"1" THIN_SPACE "234,5", 0, "1234.5"},
        {"1" NARROW_NO_BREAK_SPACE "234,5" NO_BREAK_SPACE, 0, "1234.5"},
        {"1’234.5", 0, "1234.5"},
        {"1,5E-03", 0, "1.5E-03"},
        {"0,125", 0, "0.125"},
        {"1,234", ',', "1.234"},
        {"1,234", '.', "1.234 1234"},
        {"1.234", 0, "1.234 1234"},
        {"1234,567", 0, "1234.567"},
        {"1,2,3", 0, ""},
        {"1, 2", 0, ""},
        {"12a", 0, ""},
        {"", 0, ""},
        {"1e999", 0, ""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct locale_number readings[2];
        struct buf got = {&arena};
        size_t count = locale_number_parse(span_of(cases[i].cell), cases[i].decimal, readings);
        for (size_t r = 0; r < count; r++)
            buf_format(&got, "%s%s", r ? " " : "", readings[r].text);
        assert_span(buf_span(&got), span_of(cases[i].readings));
    }
}

static void assert_damage(const char *const cases[][2], size_t count, struct damage_hints hints,
                          enum cell_change wanted) {
    for (size_t i = 0; i < count; i++)
        if (classify_cell_change(span_of(cases[i][0]), span_of(cases[i][1]), hints) != wanted)
            assert_string_equal(cases[i][0], cases[i][1]);
}

TEST(tells_rounding_from_a_new_number) {
    static const char *const same[][2] = {{"1.5", "1,50"},   {"1e-05", "0.00001"},
                                          {"1500", "1,500"}, {"12.5", "$12.50"},
                                          {"0.05", "5%"},    {"-5", "(5)"}};
    static const char *const rounded[][2] = {
        {"1234.56789", "1234.57"}, {"2799.9999999998", "2800"},    {"123456789012", "1.23457E+11"},
        {"0.1234565", "0,123457"}, {"-1.805181e-10", "-1.81E-10"}, {"123456789012", "1.235E+11"},
        {"27.345", "27,35 €"}};
    static const char *const edited[][2] = {{"1234.56789", "1234.6"},
                                            {"1234.56789", "1234.569"},
                                            {"27.3", "27"},
                                            {"0.001", "0"},
                                            {"5", "-5"},
                                            {"1125", "1.125"},
                                            {"1234567", "1234568"}};
    const struct damage_hints hints = {'.', .is_number = true};
    assert_damage(same, COUNT_OF(same), hints, CELL_SAME);
    assert_damage(rounded, COUNT_OF(rounded), hints, CELL_DAMAGED);
    assert_damage(edited, COUNT_OF(edited), hints, CELL_EDITED);
}

TEST(tells_a_point_that_was_taken_for_thousands) {
    static const char *const unasked[][2] = {{"0.022", "22"},
                                             {"1.024", "1024"},
                                             {"-1234.567", "-1234567"},
                                             {"9.144e-05", "9,14E-02"},
                                             {"52.5200066", "525.200.066"},
                                             {"1.2345", "12.345"},
                                             {"2.79999999999998", "2,8E+14"},
                                             {"1500", "1.500"},
                                             {"1.5", "01. Mai"},
                                             {"1.5", "45778"},
                                             {"1.25", "Jan 25"}};
    static const char *const edited[][2] = {
        {"0.02", "2"}, {"0.022", "23"}, {"0.125", "125 m"}, {"1.5", "45779"}};
    const struct damage_hints hints = {.is_number = true};
    assert_damage(unasked, COUNT_OF(unasked), hints, CELL_DAMAGED);
    assert_damage(edited, COUNT_OF(edited), hints, CELL_EDITED);
}

TEST(tells_text_that_was_taken_for_a_number_or_a_time) {
    static const char *const unasked[][2] = {{"5 €", "5"},
                                             {"€5", "5,00 €"},
                                             {"$1,250.5", "$1,250.50"},
                                             {"(5)", "-5"},
                                             {"5-", "-5"},
                                             {"5%", "5,00" NO_BREAK_SPACE "%"},
                                             {"5%", "0.05"},
                                             {"1.125%", "1.13%"},
                                             {"1.125%", "1125,00 %"},
                                             {"(1.125)", "-1125"},
                                             {"1 1/2", "1.5"},
                                             {"2 2/4", "2 1/2"},
                                             {"1,2345", "12345"},
                                             {"2E941", "1,79769313486232E+308"},
                                             {"1234567890123456789", "1234567890123450000"},
                                             {"=1+1", "2"},
                                             {"+49-30", "19"},
                                             {"0:30", "12:30:00 AM"},
                                             {"12 PM", "12:00:00"},
                                             {"1:2:3.5", "01:02:03.50"},
                                             {"1-2", "02-janv"},
                                             {"3.10", "03. Okt"},
                                             {"1/2", "45659"},
                                             {"2024-03-15 14:30:45", "15.03.2024 14:30"}};
    static const char *const edited[][2] = {{"5", "5 €"},
                                            {"5 €", "$5"},
                                            {"5%", "5"},
                                            {"(5)", "5"},
                                            {"5%", "6.00%"},
                                            {"1 1/2", "1 1/4"},
                                            {"=A1", "Pump"},
                                            {"-5", "6"},
                                            {"1:30", "01:30:00 PM"},
                                            {"1/2", "45661"},
                                            {"2024-03-15 14:30:45", "15.03.2024 14:31"}};
    assert_damage(unasked, COUNT_OF(unasked), (struct damage_hints){0}, CELL_DAMAGED);
    assert_damage(edited, COUNT_OF(edited), (struct damage_hints){0}, CELL_EDITED);
}

TEST(knows_errors_in_many_languages) {
    static const char *const errors[] = {"#N/A",      "#NV",        "#N/D",    "#Н/Д",
                                         "#DIV/0!",   "#WERT!",     "#NOM?",   "#¡VALOR!",
                                         "#¿NOMBRE?", "#ÜBERLAUF!", "#ЗНАЧ!",  "Err:502",
                                         "Err :510",  "Fehler:522", "#######", " #REF! "};
    static const char *const others[] = {"",       "#",         "#12", "#A1",      "#1!",
                                         "#todo!", "#NOT YET!", "N/A", "Room:502", "Err:5"};
    for (size_t i = 0; i < COUNT_OF(errors); i++)
        assert_true(cell_is_error(span_of(errors[i])));
    for (size_t i = 0; i < COUNT_OF(others); i++)
        assert_false(cell_is_error(span_of(others[i])));
}

TEST(tells_what_became_of_text) {
    static const char *const unasked[][2] = {{"007", "7"},
                                             {"1.10", "1,1"},
                                             {"12E4", "1.20E+05"},
                                             {"1/2", "01/02/26"},
                                             {"1/2", "2-Jan"},
                                             {"3-4", "2026-03-04"},
                                             {"27.3", "27. Mrz"},
                                             {"MAR1", "1-Mar"},
                                             {"1:50", "01:50:00 AM"},
                                             {"50%", "50.00%"},
                                             {"true", "WAHR"},
                                             {" x ", "x"},
                                             {"a\r\nb", "a\nb"},
                                             {"暖房 2", "?? 2"},
                                             {"Glüh", "GlÃ¼h"},
                                             {"ü", "u\xCC\x88"},
                                             {"2024-03-15", "15.03.2024"},
                                             {"2024-03-15", "45366"},
                                             {"2024-03-15T14:30:00", "3/15/2024 2:30 PM"}};
    static const char *const edited[][2] = {{"007", "8"},
                                            {"1/2", "3/4"},
                                            {"1/2", "2/1"},
                                            {"2024-01-02", "2024-02-01"},
                                            {"1.2", "1.2.1"},
                                            {"abc", "ABC"},
                                            {"é", "è"},
                                            {"a", "?"},
                                            {"TRUE", "FALSCH"},
                                            {"2024-03-15", "16.03.2024"},
                                            {"Main 1", "Main 01"},
                                            {"Set 1", "Set-1"},
                                            {"1 2 3", "1-2-3"},
                                            {"1.2.3", "1.2.3.4"},
                                            {"1:50", "1:50:30"}};
    assert_damage(unasked, COUNT_OF(unasked), (struct damage_hints){0}, CELL_DAMAGED);
    assert_damage(edited, COUNT_OF(edited), (struct damage_hints){0}, CELL_EDITED);
}

// Whatever the bytes, the reader ends, and gives either an error or rows that fit the header.
TEST(survives_scrambled_text) {
    static const char alphabet[] = "\"\",;\t\r\n 1.x";
    uint64_t seed = 1;
    size_t read = 0;
    for (size_t round = 0; round < 3000; round++, diag_clear(&diag)) {
        char text[40] = "Key,a,b\n";
        for (size_t i = strlen(text); i + 1 < sizeof text; i++)
            text[i] = alphabet[next_random(&seed) % (sizeof alphabet - 1)];
        bool valid = read_text(text);
        assert_int_equal(valid, !failed(&diag));
        EACH (const struct sheet_row, row, sheet.rows)
            assert_in_range(row->count, 1, 3);
        read += valid;
    }
    assert_true(read > 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_FIXTURE(detects_the_separator_from_the_header),
        WITH_FIXTURE(reads_quotes_and_any_line_ends),
        WITH_FIXTURE(skips_titles_and_empty_rows),
        WITH_FIXTURE(trims_cells_only_where_the_titles_are_padded),
        WITH_FIXTURE(names_what_it_cannot_read),
        WITH_FIXTURE(detects_the_decimal_mark_from_the_numbers),
        WITH_FIXTURE(reads_numbers_in_either_convention),
        WITH_FIXTURE(tells_rounding_from_a_new_number),
        WITH_FIXTURE(tells_a_point_that_was_taken_for_thousands),
        WITH_FIXTURE(tells_text_that_was_taken_for_a_number_or_a_time),
        WITH_FIXTURE(knows_errors_in_many_languages),
        WITH_FIXTURE(tells_what_became_of_text),
        WITH_FIXTURE(survives_scrambled_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
