// The pass over a file. The records that should be found are known from how each file was made.
#include <inttypes.h>

#include "files.h"
#include "step/scan/kernel.h"
#include "step/source.h"

#define HEADER "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;"
#define TRAILER "\nENDSEC;\nEND-ISO-10303-21;\n"
#define PICK(seed, choices) (choices)[next_random(seed) % COUNT_OF(choices)]

static void describe(struct buf *list, uint64_t offset, size_t len, uint64_t id, span keyword) {
    buf_format(list, "%" PRIu64 "+%zu #%" PRIu64 " %.*s\n", offset, len, id, SPAN_ARG(keyword));
}

struct record_listing {
    struct source *source;
    struct buf list;
};

static bool take(void *context, const struct scanned_record *records, size_t count) {
    struct record_listing *reading = context;
    struct keywords *keywords = &reading->source->keywords;
    pthread_mutex_lock(&keywords->lock);
    for (const struct scanned_record *record = records; record < records + count; record++)
        describe(&reading->list, source_offset(reading->source, record->text.at), record->text.len,
                 record->id, keywords->names.texts.at[record->keyword]);
    pthread_mutex_unlock(&keywords->lock);
    return true;
}

// A line for each record, and then the error if there is one.
static span read_all(const char *path, struct source_options options) {
    diag.file = "m";
    struct record_listing reading = {source_open(&diag, path, options), {&arena}};
    if (reading.source)
        source_scan(reading.source, &(struct record_sink){.take = take, .context = &reading});
    source_close(reading.source);
    buf_text(&reading.list, diag.error);
    diag_clear(&diag);
    return buf_span(&reading.list);
}

static span read_carefully(span text) {
    return read_all(put_file("m", text), (struct source_options){.kernel = kernel_find("scalar")});
}

static void assert_all_ways_read(span text, span wanted, uint64_t *seed) {
    static const size_t chunk_sizes[] = {1, 7, 64, 65, 300, 4096, 0};
    put_file("m", text);
    put_file("m.gz", gzipped(text));
    const struct kernel *kernel;
    for (size_t i = 0; (kernel = kernel_at(i)); i++) {
        for (unsigned threads = 1; threads <= 3; threads++) {
            struct source_options options = {threads, .kernel = kernel};
            options.chunk_size = threads == 1 ? 0 : PICK(seed, chunk_sizes);
            options.chunk_size *= options.chunk_size < 64 && text.len > 5000 ? 100 : 1;
            assert_span(read_all("m", options), wanted);
        }
        struct source_options options = {1, .kernel = kernel,
                                         .chunk_size = PICK(seed, chunk_sizes)};
        assert_span(read_all("m.gz", options), wanted);
    }
}

// About one part in `odds` is unusual, so that a kernel must leave its record to the careful
// reader.
static void put_one_of(struct buf *text, uint64_t *seed, unsigned odds, const char *plain,
                       const char *const *odd, size_t odd_count) {
    buf_text(text, next_random(seed) % odds ? plain : odd[next_random(seed) % odd_count]);
}

static void put_gap(struct buf *text, uint64_t *seed, unsigned odds, const char *plain) {
    static const char *const gaps[] = {"",        " ",       "\r\n",        "\r",
                                       "\t \n\n", "/**/",    "/* it's; */", "/*;\n#7=FAKE('*/",
                                       "  ",      "/***)*/", "/\n*=*\r\n/"};
    put_one_of(text, seed, odds, plain, gaps, COUNT_OF(gaps));
}

static void put_values(struct buf *text, uint64_t *seed, unsigned odds) {
    static const char *const plain[] = {
        "$",       "#12", "(1.,2.5E-3,-4.)", "'Riser 1'",         ".T.",
        "((),())", "''",  "IFCLABEL('a/b')", "'\\X2\\00E4\\X0\\'"};
    static const char *const odd[] = {"'it''s'",         "'a;\n#9=FAKE(1);\n#10=FAKE('",
                                      "'/* no comment'", "'(((=;'",
                                      "'see \\S\\' 4'",  "'C:\\S\\'",
                                      "'dir\\\\'",       "'\\\\S\\'",
                                      "'\\S\\'', x'",    "'\\\nS\\\r\n' y'",
                                      "-1.#IND",         "'a'\n'b'",
                                      "'\xE4\xFF'",      "1/2",
                                      "\"0FF\""};
    for (uint32_t count = next_random(seed) % 50 ? next_random(seed) % 6 : 200, i = 0; i < count;
         i++) {
        buf_text(text, i ? "," : "");
        put_gap(text, seed, odds, "");
        put_one_of(text, seed, odds / 4 + 1, PICK(seed, plain), odd, COUNT_OF(odd));
    }
}

static void put_record(struct buf *text, struct buf *list, uint64_t *seed, unsigned odds) {
    static const struct {
        const char *written, *upper;
    } keywords[] = {
        {"IFCFACE", "IFCFACE"},
        {"IFCFACEBOUND", "IFCFACEBOUND"},
        {"IfcValve", "IFCVALVE"},
        {"IFCVAL\r\nVE", "IFCVALVE"},
        {"A", "A"},
        {"!MINE", "!MINE"},
        {"", ""},
        {"IFCRELCONTAINEDINSPATIALSTRUCTURE", "IFCRELCONTAINEDINSPATIALSTRUCTURE"},
        {"IFCRELCONTAINEDINSPATIALSTRUCTURF", "IFCRELCONTAINEDINSPATIALSTRUCTURF"},
        {"MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION",
         "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION"},
    };
    size_t start = text->count, which = next_random(seed) % (next_random(seed) % odds ? 3 : 10);
    uint64_t id = ((uint64_t)next_random(seed) << 33 | next_random(seed)) >> next_random(seed) % 64;
    id %= next_random(seed) % odds ? 1000000000000 : UINT64_MAX;
    buf_format(text, "#%" PRIu64, id);
    put_gap(text, seed, odds, "");
    buf_char(text, '=');
    put_gap(text, seed, odds, odds % 2 ? " " : "");
    buf_text(text, keywords[which].written);
    put_gap(text, seed, odds, "");
    buf_char(text, '(');
    put_values(text, seed, odds);
    buf_char(text, ')');
    put_gap(text, seed, odds, "");
    buf_char(text, ';');
    describe(list, start, text->count - start, id, span_of(keywords[which].upper));
}

static struct buf random_model(uint64_t *seed, size_t records, struct buf *list) {
    static const unsigned oddses[] = {2, 9, 60, 1001, 100000};
    unsigned odds = PICK(seed, oddses);
    struct buf text = {&arena};
    buf_text(&text, HEADER);
    for (size_t i = 0; i < records; i++) {
        put_gap(&text, seed, odds, "\n");
        put_record(&text, list, seed, odds);
    }
    buf_text(&text, TRAILER);
    return text;
}

TEST(every_kernel_thread_count_and_chunk_size_finds_the_records) {
    for (uint64_t round = 0; round < 60; round++, arena_free(&arena)) {
        uint64_t seed = round;
        struct buf list = {&arena};
        struct buf text = random_model(&seed, round % 10 ? round : 1500, &list);
        assert_all_ways_read(buf_span(&text), buf_span(&list), &seed);
    }
}

TEST(every_way_of_reading_reports_the_same_error_as_the_careful_reader) {
    static const char bytes[] = {'\'', '(', ')', ';', '=', '/', '*', '\\', '#', '\0', ' ', 'x'};
    size_t refused = 0, rounds = 250;
    for (uint64_t round = 0; round < rounds; round++, arena_free(&arena)) {
        uint64_t seed = round;
        struct buf list = {&arena};
        struct buf text = random_model(&seed, 25, &list);
        for (uint64_t hits = 1 + round % 3; hits--;)
            text.at[strlen(HEADER) + next_random(&seed) % (text.count - strlen(HEADER))] =
                PICK(&seed, bytes);
        span judged = read_carefully(buf_span(&text));
        refused += !span_ends(judged, "\n");
        assert_all_ways_read(buf_span(&text), judged, &seed);
    }
    assert_in_range(refused, rounds / 2, rounds - 1);
}

// Between enough plain records that a kernel meets it. It starts on line 26.
static span surrounded(span middle) {
    struct buf text = {&arena};
    buf_text(&text, HEADER "\n");
    for (int i = 0; i < 40; i++) {
        buf_add(&text, i == 20 ? middle : NO_SPAN);
        buf_format(&text, "#%d=IFCDIRECTION((0.,0.,1.));\n", i + 100);
    }
    buf_text(&text, TRAILER);
    return buf_span(&text);
}

static void assert_refused(span text, const char *message) {
    uint64_t seed = 1;
    span judged = arena_copy(&arena, read_carefully(text));
    assert_mentions(judged.at, message);
    assert_all_ways_read(text, judged, &seed);
}

TEST(each_kind_of_damage_is_named_with_its_line) {
    const struct {
        span text;
        const char *message;
    } cases[] = {
        {SPAN("#1=A(1)\n"), "m:26: corrupt: a semicolon or a quote is missing"},
        {SPAN("#1=A((1);\n"), "m:26: corrupt: the brackets do not match"},
        {SPAN("#1=A(((1);#2=A(1)));\n"), "m:26: corrupt: the brackets do not match"},
        {SPAN("#1=A(1) x;\n"), "m:26: corrupt: expected ); at the end"},
        {SPAN("#1=A(1);;\n"), "m:26: corrupt: expected a record"},
        {SPAN("\r\r#1 A(1);\n"), "m:28: corrupt: expected #id=KEYWORD("},
        {SPAN("#=A(1);\n"), "m:26: corrupt: the id is not a number"},
        {SPAN("#18446744073709551616=A(1);\n"), "m:26: corrupt: the id is not a number"},
        {SPAN("#1=A(\r\n'a\0b');\n"), "m:27: corrupt: a NUL byte"},
        {SPAN("#1=A('open);\n"), "m:26: truncated, or a quote is missing"},
        {SPAN("/* open\n"), "m:26: truncated, or a */ is missing"},
        {SPAN("ENDSEC;\nDATA;\n"), "m:27: a second DATA section"},
        {SPAN("ENDSEC;\nEND-ISO-10303-21;\n"), "m:28: corrupt: text after END-ISO-10303-21;"},
        {SPAN(TRAILER HEADER), "m:29: a second model starts here"},
        {SPAN(HEADER), "m:26: truncated: a second model starts before this one has ended"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(surrounded(cases[i].text), cases[i].message);
}

static span nested(size_t depth) {
    struct buf text = {&arena};
    buf_text(&text, "#1=A");
    for (size_t i = 0; i < 2 * depth; i++)
        buf_char(&text, i < depth ? '(' : ')');
    buf_text(&text, ";\n");
    return surrounded(buf_span(&text));
}

TEST(brackets_nest_256_deep_and_no_deeper) {
    uint64_t seed = 1;
    span list = read_carefully(nested(256));
    assert_true(span_ends(list, "#139 IFCDIRECTION\n"));
    assert_all_ways_read(nested(256), list, &seed);
    assert_refused(nested(257), "m:26: more than the limit of 256 levels");
}

TEST(a_record_or_gap_beyond_the_limit_is_refused_unless_it_is_lifted) {
    const char *const shapes[] = {"#1=A('%*s');", "#1=A(1%*s);", "/*%*s*/", "%*s"};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        span middle = span_of(shapes[i]), before, after;
        span_split(&middle, '%', &before);
        after = span_between(middle.at + 2, span_end(middle));
        span text = surrounded(
            arena_format(&arena, "%.*s%3000s%.*s", SPAN_ARG(before), "", SPAN_ARG(after)));
        const char *paths[] = {put_file("m", text), put_file("m.gz", gzipped(text))};
        for (size_t p = 0; p < COUNT_OF(paths); p++) {
            struct source_options options = {2, .chunk_size = 256, .max_record_size = 2000};
            assert_mentions(arena_copy(&arena, read_all(paths[p], options)).at, "limit of 1 GiB");
            options.no_limits = true;
            assert_true(span_ends(read_all(paths[p], options), "#139 IFCDIRECTION\n"));
        }
    }
}

// Past a few megabytes, a stream looks only for a semicolon until it reaches the limit.
TEST(a_long_record_of_a_stream_is_refused_at_its_line_only_beyond_the_limit) {
    span text = surrounded(arena_format(&arena, "#1=A('%*s');", 9 << 20, ""));
    const char *file = put_file("m", text), *stream = put_file("m.gz", gzipped(text));
    for (size_t megabytes = 8; megabytes <= 10; megabytes += 2) {
        struct source_options options = {1, .max_record_size = megabytes << 20};
        span wanted = read_all(file, options);
        assert_int_equal(span_ends(wanted, "#139 IFCDIRECTION\n"), megabytes == 10);
        assert_span(read_all(stream, options), wanted);
    }
}

TEST(a_file_cut_at_any_byte_is_refused) {
    uint64_t seed = 5;
    struct buf list = {&arena};
    struct buf text = random_model(&seed, 8, &list);
    for (size_t len = 1; len < text.count - 1; len++) {
        span got = read_all(put_file("m", (span){text.at, len}), (struct source_options){1});
        assert_mentions(arena_copy(&arena, got).at, "truncated");
    }
}

TEST(records_that_straddle_the_buffers_of_a_stream_are_whole) {
    uint64_t seed = 9;
    struct buf list = {&arena}, text = {&arena};
    buf_text(&text, HEADER);
    while (text.count < 3 << 20)
        put_record(&text, &list, &seed, 50);
    size_t start = text.count;
    buf_format(&text, "#1=LONG('%*s');", 3 << 20, "");
    describe(&list, start, text.count - start, 1, SPAN("LONG"));
    buf_text(&text, TRAILER);
    put_file("m.gz", gzipped(buf_span(&text)));
    assert_span(read_all("m.gz", (struct source_options){2}), buf_span(&list));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_FIXTURE(every_kernel_thread_count_and_chunk_size_finds_the_records),
        WITH_FIXTURE(every_way_of_reading_reports_the_same_error_as_the_careful_reader),
        WITH_FIXTURE(each_kind_of_damage_is_named_with_its_line),
        WITH_FIXTURE(brackets_nest_256_deep_and_no_deeper),
        WITH_FIXTURE(a_record_or_gap_beyond_the_limit_is_refused_unless_it_is_lifted),
        WITH_FIXTURE(a_long_record_of_a_stream_is_refused_at_its_line_only_beyond_the_limit),
        WITH_FIXTURE(a_file_cut_at_any_byte_is_refused),
        WITH_FIXTURE(records_that_straddle_the_buffers_of_a_stream_are_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
