// Plain, gzip and zip input, from files and pipes, valid and corrupt; the spool; and read_file.
#include "io/read/input.h"
#include "io/read_file.h"
#include "io/spool.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <sys/ioctl.h>

#include "files.h"

enum { LARGE = 6 << 20 }; // more than the readahead ring holds

struct outcome {
    span text;
    const char *error; // or NULL
    enum compression compression;
    bool mapped;
};

static struct outcome read_path(const char *path, unsigned threads) {
    struct input *input = input_open(&diag, path, (struct input_options){threads});
    struct outcome outcome = {NO_SPAN};
    if (!input) {
        outcome.error = arena_copy(&arena, span_of(diag.error)).at;
        diag_clear(&diag);
        return outcome;
    }
    struct buf text = {&arena};
    buf_add(&text, input_mapped(input));
    for (span piece; (piece = input_next(input)).len;)
        buf_add(&text, piece);
    assert_int_equal(input_next(input).len, 0);
    outcome =
        (struct outcome){buf_span(&text), NULL, input_compression(input), input_mapped(input).at};
    if (input_error(input))
        outcome.error = arena_copy(&arena, span_of(input_error(input))).at;
    assert_false(failed(&diag));
    input_close(input);
    return outcome;
}

static struct outcome read_as_file(span bytes) {
    return read_path(put_file("input", bytes), 2);
}

// Writes to standard input, and waits for each step to be read before the next.
struct writer {
    span bytes;
    size_t step;
    bool stays_open;
    int fd;
    pthread_t thread;
};

static void *run_writer(void *arg) {
    struct writer *writer = arg;
    for (size_t at = 0; at < writer->bytes.len; at += writer->step) {
        for (int unread; ioctl(writer->fd, FIONREAD, &unread) == 0 && unread;)
            sched_yield();
        size_t len = size_min(writer->step, writer->bytes.len - at);
        if (write(writer->fd, writer->bytes.at + at, len) < 0)
            break;
    }
    if (!writer->stays_open)
        close(writer->fd);
    return NULL;
}

static void become_standard_input(int fd) {
    assert_int_equal(dup2(fd, STDIN_FILENO), STDIN_FILENO);
    close(fd);
}

static void start_writer(struct writer *writer) {
    int ends[2];
    assert_int_equal(pipe(ends), 0);
    become_standard_input(ends[0]);
    fcntl(STDIN_FILENO, F_SETFL, O_NONBLOCK);
    writer->fd = ends[1];
    assert_int_equal(pthread_create(&writer->thread, NULL, run_writer, writer), 0);
}

static struct outcome read_pipe(span bytes, size_t step) {
    struct writer writer = {bytes, step};
    start_writer(&writer);
    struct outcome outcome = read_path("-", 2);
    pthread_join(writer.thread, NULL);
    return outcome;
}

static void assert_read(struct outcome outcome, span text) {
    assert_string_equal(outcome.error ? outcome.error : "", "");
    assert_span(outcome.text, text);
}

// From a file, and from a pipe: one byte at a time, if there are few.
static void assert_reads(span stored, span text) {
    assert_read(read_as_file(stored), text);
    assert_read(read_pipe(stored, stored.len < 1000 ? 1 : SIZE_MAX / 2), text);
}

static span flipped(span bytes, size_t at) {
    span copy = arena_copy(&arena, bytes);
    ((char *)copy.at)[at] ^= 1;
    return copy;
}

TEST(a_plain_file_is_mapped_and_a_pipe_is_not) {
    span text = joined(SPAN("\xEF\xBB\xBF"), sample(200));
    assert_true(read_as_file(text).mapped);
    assert_false(read_pipe(text, 7).mapped);
    for (size_t len = 0; len < 6; len++)
        assert_reads((span){text.at, len}, (span){text.at, len});
    assert_reads(text, text);
}

TEST(standard_input_is_read_from_its_offset) {
    span text = sample(9000), stored[] = {text, gzipped(text), ZIPPED({"a.ifc", text, 8})};
    for (enum compression compression = COMPRESSION_PLAIN; compression <= COMPRESSION_ZIP;
         compression++) {
        put_file("input", joined(sample(5000), stored[compression]));
        become_standard_input(open("input", O_RDONLY));
        lseek(STDIN_FILENO, 5000, SEEK_SET);
        struct outcome outcome = read_path("-", 1);
        assert_read(outcome, text);
        assert_int_equal(outcome.compression, compression);
        assert_int_equal(outcome.mapped, compression == COMPRESSION_PLAIN);
    }
}

TEST(a_file_that_reports_no_size_is_streamed) {
    assert_true(span_starts(read_path("/proc/self/status", 1).text, "Name:"));
}

TEST(what_cannot_be_opened_is_named) {
    assert_mentions(read_path("absent.ifc", 1).error, "absent.ifc: No such file");
    assert_mentions(read_path(".", 1).error, "folder");
}

TEST(released_pages_come_back_and_a_change_is_seen) {
    span text = sample(100000);
    struct input *input = input_open(&diag, put_file("input", text), (struct input_options){1});
    span copy = arena_copy(&arena, text);
    input_release(input, input_mapped(input));
    input_release(input, copy);
    assert_span(input_mapped(input), copy);
    assert_true(input_unchanged(input));
    put_file("input", sample(100001));
    assert_false(input_unchanged(input));
    assert_failure("changed");
    input_close(input);
}

TEST(large_input_is_the_same_with_and_without_a_thread) {
    span text = sample(LARGE);
    span stored[] = {text, gzipped(text), ZIPPED({"a.ifc", text, 8}), ZIPPED({"a.ifc", text, 0})};
    for (size_t i = 0; i < COUNT_OF(stored); i++) {
        assert_reads(stored[i], text);
        assert_read(read_path("input", 1), text);
    }
}

TEST(gzip_has_members_header_fields_and_padding) {
    gz_header header = {.extra = (Bytef *)"AB\2\0xy", .extra_len = 6, .hcrc = 1};
    header.name = (Bytef *)"plant.ifc";
    header.comment = (Bytef *)"as built";
    for (size_t len = 0; len < 40; len++) {
        span first = sample(len), second = sample(len * 7);
        span stored = joined(deflated(first, GZIP, (int)len % 3, &header), gzipped(NO_SPAN));
        stored = joined(joined(stored, gzipped(second)), (span){"\0\0\0\0", len % 5});
        assert_reads(stored, joined(first, second));
    }
}

TEST(garbage_after_gzip_is_an_error) {
    span text = sample(300), tails[] = {SPAN("x"), SPAN("\0\0x"), SPAN("ISO-10303-21;")};
    for (size_t i = 0; i < COUNT_OF(tails); i++) {
        struct outcome outcome = read_as_file(joined(gzipped(text), tails[i]));
        assert_mentions(outcome.error, "garbage");
        assert_span(outcome.text, text);
    }
}

TEST(a_cut_anywhere_is_an_error_after_what_came_before) {
    span text = sample(600), gzip = gzipped(text), zip = ZIPPED({"a.ifc", text, 8});
    for (size_t len = 2; len < gzip.len; len++) {
        struct outcome outcome = read_as_file((span){gzip.at, len});
        assert_mentions(outcome.error, "truncated");
        assert_span(outcome.text, (span){text.at, len >= gzip.len - 8 ? 600 : outcome.text.len});
    }
    for (size_t len = 4; len < zip.len; len++)
        assert_mentions(read_as_file((span){zip.at, len}).error, "truncated");
    text = sample(LARGE);
    gzip = gzipped(text);
    struct outcome outcome = read_as_file((span){gzip.at, gzip.len - 1});
    assert_mentions(outcome.error, "truncated");
    assert_span(outcome.text, text);
}

TEST(a_flipped_bit_is_an_error_or_harmless) {
    span text = sample(600), gzip = gzipped(text);
    span stored[] = {gzip, ZIPPED({"a.ifc", text, 8, .zip64 = true}), ZIPPED({"a.ifc", text, 0})};
    for (size_t i = 0; i < COUNT_OF(stored); i++) {
        for (size_t at = 4; at < stored[i].len; at++) {
            struct outcome outcome = read_as_file(flipped(stored[i], at));
            if (!outcome.error)
                assert_span(outcome.text, text);
        }
    }
    assert_mentions(read_as_file(flipped(gzip, gzip.len - 8)).error, "checksum");
    assert_mentions(read_as_file(flipped(gzip, gzip.len - 4)).error, "length");
}

TEST(the_model_is_found_in_an_archive) {
    span text = sample(200), other = SPAN("other");
    assert_reads(ZIPPED({"job/"}, {"__MACOSX/job/._a.ifc", other}, {"job/._a.ifc", other},
                        {"job/A.IFC", text, 8}, {"notes.txt", other, 9}, {"pump.stp", other}),
                 text);
    assert_reads(ZIPPED({"a.ifc", text, 8, .flags = 8}), text);
    assert_reads(ZIPPED({"notes.txt", other}, {"a.ifc", text, 8, .zip64 = true}), text);
    assert_reads(ZIPPED({"pump.stp", text}), text);
    text = sample(9 << 20); // too much for memory
    assert_read(read_pipe(ZIPPED({"a.ifc", text}), text.len), text);
    assert_int_equal(files_here(), 1);
}

TEST(an_archive_is_refused_for_a_reason) {
    span text = sample(200);
    assert_mentions(read_as_file(ZIPPED({0})).error, "no model");
    assert_mentions(read_as_file(ZIPPED({"notes.txt", text})).error, "no model");
    assert_mentions(read_as_file(ZIPPED({"a.ifc", text}, {"b/c.ifc", text})).error,
                    "more than one model: a.ifc, b/c.ifc");
    assert_mentions(read_as_file(ZIPPED({"a.ifcXML", text})).error, "holds ifcXML");
    assert_mentions(read_as_file(ZIPPED({"a.ifc", text, 8, .flags = 1})).error, "encrypted");
    assert_mentions(read_as_file(ZIPPED({"a.ifc", text, 14})).error, "other than deflate");
    span bomb = ZIPPED({"a.ifc", text, 8, .zip64 = true, .claimed_size = UINT64_C(5) << 30});
    assert_mentions(read_as_file(bomb).error, "200 to 1; --no-limits");
}

TEST(utf16_becomes_utf8_with_a_warning) {
    span text = SPAN("IS\xC3\xA4\xF0\x9F\x94\xA7;");
    span little = SPAN("I\0S\0\xE4\0\x3D\xD8\x27\xDD;\0"),
         big = SPAN("\0I\0S\0\xE4\xD8\x3D\xDD\x27\0;");
    span forms[] = {little, big, joined(SPAN("\xFF\xFE"), little), joined(SPAN("\xFE\xFF"), big)};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        warnings = 0;
        assert_reads(forms[i], text);
        assert_reads(gzipped(forms[i]), text);
        assert_reads(ZIPPED({"a.ifc", forms[i], 8}), text);
        assert_int_equal(warnings, 6);
    }
    assert_reads(SPAN("I\0S\0\x3D\xD8;\0"), SPAN("IS\xEF\xBF\xBD;"));
    assert_mentions(read_as_file((span){little.at, 5}).error, "truncated");
    assert_mentions(read_as_file((span){little.at, 8}).error, "truncated");
}

static uint64_t count_bytes(struct input *input, uint64_t most) {
    uint64_t count = 0;
    for (size_t len; count < most && (len = input_next(input).len);)
        count += len;
    return count;
}

TEST(inflation_is_limited_past_a_gibibyte) {
    span member = deflated((span){NEW_ARRAY(&arena, char, 1 << 20), 1 << 20}, GZIP, 6, NULL);
    struct buf stored = {&arena};
    for (int i = 0; i < 1030; i++)
        buf_add(&stored, member);
    put_file("input", buf_span(&stored));
    struct input *input = input_open(&diag, "input", (struct input_options){2});
    assert_in_range(count_bytes(input, UINT64_MAX), 1024 << 20, 1025 << 20);
    assert_mentions(input_error(input), "200 to 1; --no-limits");
    input_close(input);

    input = input_open(&diag, "input", (struct input_options){2, .no_limits = true});
    assert_int_equal(count_bytes(input, UINT64_MAX), 1030 << 20);
    assert_null(input_error(input));
    uint64_t done, total;
    input_progress(input, &done, &total);
    assert_int_equal(done, stored.count);
    assert_int_equal(total, stored.count);
    input_close(input);
}

TEST(an_idle_pipe_gives_what_it_has_and_can_be_closed) {
    span text = sample(LARGE), stored[] = {text, gzipped(text)};
    for (size_t i = 0; i < COUNT_OF(stored); i++) {
        struct writer writer = {stored[i], LARGE, .stays_open = true};
        start_writer(&writer);
        fcntl(STDIN_FILENO, F_SETFL, 0);
        struct input *input = input_open(&diag, "-", (struct input_options){2});
        assert_int_equal(count_bytes(input, LARGE), LARGE);
        input_close(input);
        pthread_join(writer.thread, NULL);
        close(writer.fd);
    }
    // Nor does a thread that waits for room in the ring hold it up.
    struct input *input =
        input_open(&diag, put_file("input", stored[1]), (struct input_options){2});
    assert_in_range(count_bytes(input, 1 << 20), 1 << 20, 2 << 20);
    input_close(input);
}

TEST(a_spool_keeps_its_bytes_whatever_its_budget) {
    span text = sample(1 << 20);
    const size_t budgets[] = {0, 1000, 300000, 1 << 20, SIZE_MAX};
    for (uint64_t i = 0, seed = 1; i < COUNT_OF(budgets); i++) {
        struct spool *spool = spool_open(&diag, budgets[i]);
        for (size_t at = 0, len; at < text.len; at += len) {
            size_t most = (size_t)1 << next_random(&seed) % 19;
            len = size_min(next_random(&seed) % most, text.len - at);
            assert_true(spool_add(spool, (span){text.at + at, len}));
        }
        assert_int_equal(spool_size(spool), text.len);
        assert_span(spool_bytes(spool), text);
        assert_int_equal(files_here(), 0);
        spool_close(spool);
    }
}

TEST(a_spool_needs_its_folder_only_beyond_its_budget) {
    setenv("TMPDIR", "absent", 1);
    struct spool *spool = spool_open(&diag, 4);
    spool_raise_budget(spool, 8);
    assert_true(spool_add(spool, SPAN("12345678")));
    assert_false(spool_add(spool, SPAN("9")));
    assert_int_equal(spool_bytes(spool).len, 0);
    assert_failure("absent (TMPDIR");
    spool_close(spool);
}

TEST(a_side_file_is_read_however_it_was_saved) {
    const struct {
        span saved;
        const char *encoding;
        bool not_unicode;
    } cases[] = {
        {SPAN("a \xE2\x82\xAC")},
        {SPAN("\xEF\xBB\xBF\x61 \xE2\x82\xAC"), "KOI8-R"},
        {SPAN("a \x80"), NULL, true},
        {SPAN("\xFF\xFE\x61\0 \0\xAC\x20")},
        {SPAN("a \xA4"), "ISO-8859-15", true},
    };
    span text;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        bool not_unicode;
        assert_true(read_file(&arena, put_file("list", cases[i].saved), &text));
        assert_span(text, cases[i].saved);
        assert_true(read_text_file(&arena, "list", cases[i].encoding, &text, &not_unicode));
        assert_span(text, SPAN("a \xE2\x82\xAC"));
        assert_int_equal(not_unicode, cases[i].not_unicode);
    }
    assert_false(read_file(&arena, "absent", &text));
    assert_failure("absent: No such file");
}

int main(void) {
    signal(SIGPIPE, SIG_IGN);
    alarm(300); // some of these would fail by hanging
    const struct CMUnitTest tests[] = {
        WITH_FIXTURE(a_plain_file_is_mapped_and_a_pipe_is_not),
        WITH_FIXTURE(standard_input_is_read_from_its_offset),
        WITH_FIXTURE(a_file_that_reports_no_size_is_streamed),
        WITH_FIXTURE(what_cannot_be_opened_is_named),
        WITH_FIXTURE(released_pages_come_back_and_a_change_is_seen),
        WITH_FIXTURE(large_input_is_the_same_with_and_without_a_thread),
        WITH_FIXTURE(gzip_has_members_header_fields_and_padding),
        WITH_FIXTURE(garbage_after_gzip_is_an_error),
        WITH_FIXTURE(a_cut_anywhere_is_an_error_after_what_came_before),
        WITH_FIXTURE(a_flipped_bit_is_an_error_or_harmless),
        WITH_FIXTURE(the_model_is_found_in_an_archive),
        WITH_FIXTURE(an_archive_is_refused_for_a_reason),
        WITH_FIXTURE(utf16_becomes_utf8_with_a_warning),
        WITH_FIXTURE(inflation_is_limited_past_a_gibibyte),
        WITH_FIXTURE(an_idle_pipe_gives_what_it_has_and_can_be_closed),
        WITH_FIXTURE(a_spool_keeps_its_bytes_whatever_its_budget),
        WITH_FIXTURE(a_spool_needs_its_folder_only_beyond_its_budget),
        WITH_FIXTURE(a_side_file_is_read_however_it_was_saved),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
