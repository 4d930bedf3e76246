// Decoding, comparing and hashing values, by ISO 10303-21.
#include <math.h>

#include "files.h"
#include "model/decoded_value.h"

// Decoding needs a model only for its character set.
static struct model *open_model(void) {
    span header = SPAN("ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;");
    struct model *model =
        model_open(&diag, put_file("m.ifc", header), &(struct model_options){{1}});
    assert_non_null(model);
    return model;
}

TEST(each_kind_is_decoded_and_shown) {
    static const struct {
        const char *written;
        enum decoded_kind kind;
        const char *shown;
        double number;
    } cases[] = {
        {"", DECODED_NULL, "NULL"},
        {"$", DECODED_NULL, "NULL"},
        {"*", DECODED_NULL, "NULL"},
        {"IFCLABEL($)", DECODED_NULL, "NULL"},
        {"''", DECODED_TEXT, ""},
        {"'it''s \\X2\\00\nE4\\X0\\'", DECODED_TEXT, "it's ä"},
        {".BEND.", DECODED_ITEM, "BEND"},
        {".be\r\nnd.", DECODED_ITEM, "BEND"},
        {".U.", DECODED_ITEM, "UNKNOWN"},
        {"IFCBOOLEAN(.t.)", DECODED_BOOLEAN, "TRUE", 1},
        {".F.", DECODED_BOOLEAN, "FALSE"},
        {"-12", DECODED_INTEGER, "-12", -12},
        {"+007", DECODED_INTEGER, "7", 7},
        {"-0\n1\n0", DECODED_INTEGER, "-10", -10},
        {"-0", DECODED_INTEGER, "0"},
        {"9007199254740993", DECODED_INTEGER, "9007199254740993", 0x1p53},
        {"25.", DECODED_REAL, "25", 25},
        {"IFCREAL ( 2.\n5E-1 )", DECODED_REAL, "0.25", 0.25},
        {"#1\n2", DECODED_REF, "#12"},
        {"\"0\nF\"", DECODED_BINARY, "\"0F\""},
        {"(1,\n/* two */2)", DECODED_LIST, "(1,2)"},
        {"-1.#IND", DECODED_MALFORMED, "-1.#IND"},
        {"#x", DECODED_MALFORMED, "#x"},
        {".BEND", DECODED_MALFORMED, ".BEND"},
        {"\"0F", DECODED_MALFORMED, "\"0F"},
    };
    struct model *model = open_model();
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct decoded_value decoded = value_decode(model, &arena, span_of(cases[i].written));
        assert_span(decoded_text(&arena, &decoded), span_of(cases[i].shown));
        assert_int_equal(decoded.kind, cases[i].kind);
        assert_true(decoded.kind == DECODED_MALFORMED || decoded.number == cases[i].number);
    }
    assert_int_equal(value_decode(model, &arena, SPAN("#1\n2")).id, 12);
    assert_span(value_decode(model, &arena, SPAN("\"0\r\nF\"")).text, SPAN("0F"));
    assert_int_equal(value_decode(model, &arena, SPAN("1.E999")).kind, DECODED_MALFORMED);
    model_close(model);
}

TEST(a_typed_value_keeps_its_type) {
    struct model *model = open_model();
    struct decoded_value decoded = value_decode(model, &arena, SPAN("IfcLabel( 'x' )"));
    assert_span(decoded.written, SPAN("'x'"));
    assert_string_equal(value_word(decoded.typed).at, "IFCLABEL");
    assert_int_equal(value_decode(model, &arena, SPAN("'x'")).typed.len, 0);
    model_close(model);
}

static void assert_compares(const struct model *model, const char *a, const char *b, bool same) {
    bool equal = values_equal(model, &arena, span_of(a), span_of(b), MATCH_TYPES);
    bool hashes = value_hash(model, &arena, span_of(a)) == value_hash(model, &arena, span_of(b));
    if (equal != same || hashes != same)
        print_error("%s and %s: equal %d, same hash %d\n", a, b, equal, hashes);
    assert_true(equal == same && hashes == same);
}

// The values of one row are equal, and differ from those of every other row.
static const char *const spellings[][4] = {
    {"$", "*"},
    {"''"},
    {"'a'", "'\\X\\61'", "'\\X2\\0061\\X0\\'", "'\na'"},
    {"'A'"},
    {".A.", ".a.", ".\nA."},
    {"'TRUE'"},
    {".TRUE."},
    {".T."},
    {".F."},
    {"0", "-0", "0.", "-0.E3"},
    {"1", "+01", "1.", "1\n0.E-1"},
    {"'1'"},
    {"#1", "#01", "#\n1"},
    {"#12", "#1\r\n2"},
    {"\"01\"", "\"0\n1\""},
    {"'01'"},
    {"-1.#IND", "-1.#I\nND"},
    {"1.#INF"},
    // Above 2^53 a double holds only every other integer. A real means the nearest double.
    {"9007199254740992", "9007199254740992.", "9007199254740993."},
    {"9007199254740993", "+900719925\n4740993"},
    {"9007199254740994", "9.007199254740994E15"},
    {"-9007199254740993"},
    {"-100000000000000000000", "-1.E20"},
    {"IFCLABEL('a')", "IfcLa\nbel ('\\X\\61')"},
    {"IFCTEXT('a')"},
    {"()", "( )"},
    {"(())"},
    {"($)"},
    {"(1)", "( 1. /* one */ )"},
    {"((1))"},
    {"(1,2)"},
    {"(2,1)"},
    {"(1,2,$)"},
    {"IFCLINEINDEX((1,2))", "IFCLINEINDEX( (1,\n2) )"},
    {"(IFCREAL(1.),2)"},
    {"((1),2)"},
    {"(1,(2))"},
    {"((1,2))"},
    {"((1),(2))"},
    {"((),1,2)"},
    {"((#2),#5)"},
    {"((#1,#5))"},
    {"(('x'),.A.)"},
    {"((.X.),'A')"},
    {"(('X','A'))"},
    {"(('A',1))"},
    {"((.A.),1)"},
    {"(('A'),1)"},
    {"((.A.,1))"},
    {"((((((((((1))))))))))", "(((((((((\n(1))))))))))"},
    {"((((((((((2))))))))))"},
};

TEST(equality_and_hashes_agree_for_every_pair) {
    struct model *model = open_model();
    enum { PER_ROW = COUNT_OF(spellings[0]), ALL = COUNT_OF(spellings) * PER_ROW };
    for (size_t i = 0; i < ALL; i++) {
        for (size_t j = 0; j < ALL; j++) {
            const char *a = spellings[i / PER_ROW][i % PER_ROW];
            const char *b = spellings[j / PER_ROW][j % PER_ROW];
            if (a && b)
                assert_compares(model, a, b, i / PER_ROW == j / PER_ROW);
        }
    }
    model_close(model);
}

TEST(an_integer_beyond_any_double_keeps_its_digits) {
    struct model *model = open_model();
    span one = arena_format(&arena, "1%0400d", 1), two = arena_format(&arena, "1%0400d", 2);
    struct decoded_value decoded = value_decode(model, &arena, one);
    assert_int_equal(decoded.kind, DECODED_INTEGER);
    assert_span(decoded.text, one);
    assert_true(isinf(decoded.number));
    assert_compares(model, one.at, arena_format(&arena, "+0%s", one.at).at, true);
    assert_compares(model, one.at, two.at, false);
    model_close(model);
}

TEST(types_can_be_ignored_at_any_depth) {
    static const struct {
        const char *a, *b;
        bool equal;
    } cases[] = {{"IFCLABEL('a')", "IFCTEXT('a')", true},
                 {"IFCLABEL('a')", "'a'", true},
                 {"((IFCREAL(1.)),2)", "((IFCINTEGER(1)),IFCREAL(2.))", true},
                 {"IFCLINEINDEX((1,2))", "(1,2)", true},
                 {"IFCLABEL('a')", "IFCLABEL('b')", false},
                 {"IFCLABEL('1')", "IFCINTEGER(1)", false}};
    struct model *model = open_model();
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_int_equal(
            values_equal(model, &arena, span_of(cases[i].a), span_of(cases[i].b), IGNORE_TYPES),
            cases[i].equal);
    model_close(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_FIXTURE(each_kind_is_decoded_and_shown),
        WITH_FIXTURE(a_typed_value_keeps_its_type),
        WITH_FIXTURE(equality_and_hashes_agree_for_every_pair),
        WITH_FIXTURE(an_integer_beyond_any_double_keeps_its_digits),
        WITH_FIXTURE(types_can_be_ignored_at_any_depth),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
