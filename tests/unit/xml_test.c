// XML in each encoding and cut anywhere, and the refusals of its reader.
#include "fixture.h"

#include "format/xml_read.h"

static struct buf events;

static void note_start(struct xml_reader *reader, void *context, const struct xml_tag *tag) {
    (void)context;
    const char *id = xml_attribute(tag, "id");
    buf_format(&events, "%d<%s%s%s>", (int)xml_line(reader), tag->name.at, id ? " " : "",
               id ? id : "");
    if (span_is(tag->name, "bad"))
        xml_fail(reader, "that is bad");
}

static void note_end(struct xml_reader *reader, void *context, span name, span text) {
    (void)reader, (void)context;
    buf_format(&events, "%.*s</%.*s>", SPAN_ARG(text), SPAN_ARG(name));
}

static const struct xml_job job = {"t.xml", 16 << 20, note_start, note_end};

static void assert_events(span document, const char *wanted) {
    events = (struct buf){&arena};
    assert_true(xml_read(&diag, &job, document));
    assert_span(buf_span(&events), span_of(wanted));
}

static void assert_refused(span document, const char *words) {
    events = (struct buf){&arena};
    assert_false(xml_read(&diag, &job, document));
    assert_mentions(diag.error, words);
    diag_clear(&diag);
}

static span utf16_of(const char *latin1) {
    struct buf wide = {&arena};
    buf_text(&wide, "\xFF\xFE");
    for (; *latin1; latin1++)
        buf_add(&wide, (span){(const char[]){*latin1, 0}, 2});
    return buf_span(&wide);
}

static span repeated(const char *before, const char *text, size_t count) {
    struct buf all = {&arena};
    buf_text(&all, before);
    for (size_t i = 0; i < count; i++)
        buf_text(&all, text);
    return buf_span(&all);
}

TEST(gives_names_without_prefixes_and_whole_texts) {
    assert_events(SPAN("\n<?xml version='1.0'?><p:a xmlns:id='no' r:id='1'>\n"
                       "<b>x &amp;<!-- no --><![CDATA[<y>]]>&#233;</b><c/></p:a>"),
                  "2<a 1>3<b>x &<y>é</b>3<c></c></a>");
}

TEST(goes_by_the_bytes_and_then_by_the_declaration) {
    assert_events(SPAN("\xEF\xBB\xBF<?xml version='1.0' encoding='utf-16'?><a>é</a>"), "1<a>é</a>");
    assert_events(utf16_of("<?xml version='1.0' encoding='UTF-8'?><a>\xE9</a>"), "1<a>é</a>");
    assert_events(SPAN("<?xml version='1.0' encoding='windows-1251'?><a>\xE6</a>"), "1<a>ж</a>");
    assert_events(SPAN("<?xml version='1.0' encoding='Shift_JIS'?><a>\x95\x5C</a>"), "1<a>表</a>");
    assert_int_equal(warnings, 0);
    assert_events(SPAN("<?xml version='1.0' encoding='UTF-8'?><a>\x80</a>"), "1<a>€</a>");
    assert_int_equal(warnings, 1);
    assert_refused(SPAN("<a>é\n\xE9</a>"), "t.xml:2: a byte is not UTF-8");
    assert_refused(SPAN("<?xml version='1.0' encoding='runes'?><a>\x80</a>"), "'runes' is unknown");
}

TEST(a_stream_may_be_cut_anywhere) {
    const span documents[] = {SPAN("\xEF\xBB\xBF<a id='é'>é</a>"),
                              utf16_of("<a id='\xE9'>\xE9</a>")};
    for (size_t i = 0; i < COUNT_OF(documents); i++) {
        events = (struct buf){&arena};
        struct xml_reader *reader = xml_reader_open(&diag, &job);
        for (size_t at = 0; at < documents[i].len; at++)
            assert_true(xml_reader_feed(reader, (span){documents[i].at + at, 1}));
        assert_true(xml_reader_finish(reader));
        xml_reader_close(reader);
        assert_span(buf_span(&events), SPAN("1<a é>é</a>"));
    }
}

TEST(names_the_line_and_the_cause) {
    assert_refused(SPAN(" \n"), "the file is empty");
    assert_refused(SPAN("ISO-10303-21;"), "t.xml:1: this is not XML");
    assert_refused(SPAN("<a>\n<b>"), "t.xml:2: not well-formed XML: it ends before");
    assert_refused(SPAN("<a>\n\nR & D</a>"), "t.xml:3: not well-formed XML: a character");
    assert_refused(SPAN("<a>&nbsp;</a>"), "undefined entity");
    assert_refused(SPAN("<a>\n<bad/><c/></a>"), "t.xml:2: that is bad");
    assert_span(buf_span(&events), SPAN("1<a>2<bad>"));
}

TEST(refuses_a_document_type_and_what_is_past_the_limits) {
    assert_refused(SPAN("<!DOCTYPE a [<!ENTITY e 'x'>]><a>&e;</a>"), "<!DOCTYPE>");
    assert_int_equal(events.count, 0);
    assert_refused(repeated("", "<a>", XML_MAX_DEPTH + 1), "nested more than 64 deep");
    size_t many = (XML_MAX_PIECE + (1 << 20)) / 16;
    assert_refused(repeated("<a>", "0123456789abcdef", many), "longer than 4 MiB");
    assert_refused(repeated("<a id='", "0123456789abcdef", many), "longer than 4 MiB");
    assert_refused(repeated("<a>", "<b>12345678</b>\n", 4 * many), "limit of 16 MiB");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_FIXTURE(gives_names_without_prefixes_and_whole_texts),
        WITH_FIXTURE(goes_by_the_bytes_and_then_by_the_declaration),
        WITH_FIXTURE(a_stream_may_be_cut_anywhere),
        WITH_FIXTURE(names_the_line_and_the_cause),
        WITH_FIXTURE(refuses_a_document_type_and_what_is_past_the_limits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
