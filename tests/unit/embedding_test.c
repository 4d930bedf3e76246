// What the public API offers to a host such as Python: kinds of error, cancelling, output by
// callback, tables in memory, and the guard against files that shrink.
#include <errno.h>
#include <signal.h>

#include "format/arrow_abi.h"
#include "open_model.h"

#define HEAD "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\n"
#define PIPES                                                                                      \
    "#900001=IFCPIPESEGMENT('0Pipe00000000000000001',$,'Riser',$,$,$,$,'A',$);\n"                  \
    "#900002=IFCPIPESEGMENT('0Pipe00000000000000002',$,$,$,$,$,$,'B',$);\n"
#define TAIL "ENDSEC;\nEND-ISO-10303-21;\n"

// The file has many pages, and several of the chunks that threads share.
static const char *put_model(const char *path) {
    struct buf text = {&arena};
    buf_text(&text, HEAD);
    for (unsigned id = 1; id < 40000; id++)
        buf_format(&text, "#%u=IFCCARTESIANPOINT((%u.,0.,2700.));\n", id, id);
    buf_text(&text, PIPES TAIL);
    return put_file(path, buf_span(&text));
}

static ifcsift_model *open_test_model(void) {
    ifcsift_guard_files(job);
    return ifcsift_open(job, put_model("in.ifc"), WORDS("-j", "3"));
}

static void assert_fails_as(ifcsift_status status, ifcsift_error_kind kind) {
    assert_int_equal(status, IFCSIFT_ERROR);
    assert_int_equal(ifcsift_last_error(job).kind, kind);
    assert_true(*ifcsift_error(job));
}

TEST(an_error_has_a_kind_and_a_place) {
    assert_null(ifcsift_open(job, put_file("cut.ifc", SPAN(HEAD "#1=IFCPUMP('a")), NULL));
    assert_int_equal(ifcsift_last_error(job).kind, IFCSIFT_ERROR_INPUT);
    assert_string_equal(ifcsift_last_error(job).file, "cut.ifc");
    assert_int_equal(ifcsift_last_error(job).line, 6);
    assert_fails_as(ifcsift_run(job, WORDS("stats", "absent.ifc")), IFCSIFT_ERROR_SYSTEM);
    assert_int_equal(ifcsift_last_error(job).system_error, ENOENT);
    assert_fails_as(ifcsift_apply(model, WORDS("fxi")), IFCSIFT_ERROR_USAGE);
    assert_null(ifcsift_last_error(job).file);
}

static int keep_output(void *user, const char *bytes, size_t size) {
    buf_add(user, (span){bytes, size});
    return 0;
}

static int refuse_output(void *user, const char *bytes, size_t size) {
    (void)user, (void)bytes, (void)size;
    return ENOSPC;
}

TEST(output_goes_to_the_callback) {
    struct buf output = {&arena};
    ifcsift_on_output(job, keep_output, &output);
    assert_int_equal(ifcsift_apply(model, WORDS("table", "pipes", "-c", "Tag")), IFCSIFT_OK);
    assert_int_equal(ifcsift_write(model, "-"), IFCSIFT_OK);
    assert_span(buf_span(&output), joined(SPAN("Tag\nA\nB\n"), get_file("in.ifc")));
    ifcsift_on_output(job, refuse_output, NULL);
    assert_fails_as(ifcsift_write(model, "-"), IFCSIFT_ERROR_SYSTEM);
    assert_int_equal(ifcsift_last_error(job).system_error, ENOSPC);
}

static void cancel_job(void *user, const char *task, uint64_t done, uint64_t total) {
    (void)user, (void)task, (void)done, (void)total;
    ifcsift_cancel(job);
}

TEST(a_cancelled_job_fails_until_it_is_resumed) {
    ifcsift_on_progress(job, cancel_job, NULL);
    assert_fails_as(ifcsift_run(job, WORDS("stats", "in.ifc", "in.ifc", "-o", "out.txt")),
                    IFCSIFT_ERROR_CANCELLED);
    ifcsift_on_progress(job, NULL, NULL);
    assert_fails_as(ifcsift_apply(model, WORDS("fix")), IFCSIFT_ERROR_CANCELLED);
    assert_fails_as(ifcsift_write(model, "out.ifc"), IFCSIFT_ERROR_CANCELLED);
    assert_int_equal(files_here(), 1);
    ifcsift_resume(job);
    assert_int_equal(ifcsift_write(model, "out.ifc"), IFCSIFT_OK);
}

static int cut_model(void *user, const char *bytes, size_t size) {
    (void)user, (void)bytes, (void)size;
    return truncate("in.ifc", 0);
}

static void on_host_signal(int number) {
    (void)number;
    abort();
}

TEST(a_file_that_shrinks_under_several_threads_is_an_error) {
    struct sigaction host = {.sa_handler = on_host_signal}, before, after;
    sigaction(SIGBUS, &host, &before);
    ifcsift_on_output(job, cut_model, NULL);
    const char *const *table = WORDS("table", "IfcCartesianPoint", "-c", "id,Coordinates");
    assert_fails_as(ifcsift_apply(model, table), IFCSIFT_ERROR_CHANGED);
    assert_null(ifcsift_read(model, 0, "id"));
    put_model("in.ifc");
    assert_fails_as(ifcsift_run(job, WORDS("grep", "-j3", "IfcCartesianPoint", "in.ifc")),
                    IFCSIFT_ERROR_CHANGED);
    sigaction(SIGBUS, &before, &after);
    assert_true(after.sa_handler == on_host_signal);
}

TEST(a_column_outlives_its_table_its_stream_and_its_batch) {
    ifcsift_table *table;
    struct ArrowArrayStream stream;
    struct ArrowSchema schema;
    struct ArrowArray batch, end;
    assert_int_equal(ifcsift_read_table(model, WORDS("pipes", "-c", "id,Name"), &table),
                     IFCSIFT_OK);
    assert_int_equal(ifcsift_table_stream(table, &stream), IFCSIFT_OK);
    ifcsift_table_free(table);
    assert_int_equal(stream.get_schema(&stream, &schema), 0);
    assert_int_equal(stream.get_next(&stream, &batch), 0);
    assert_int_equal(stream.get_next(&stream, &end), 0);
    stream.release(&stream);
    assert_true(!end.release && !stream.release && batch.length == 2 && schema.n_children == 2);
    assert_string_equal(schema.children[0]->format, "l");
    assert_string_equal(schema.children[1]->name, "Name");
    assert_int_equal(((const int64_t *)batch.children[0]->buffers[1])[1], 900002);
    schema.release(&schema);

    struct ArrowArray names = *batch.children[1];
    batch.children[1]->release = NULL;
    batch.release(&batch);
    assert_true(names.null_count == 1 && *(const uint8_t *)names.buffers[0] == 1);
    assert_memory_equal(names.buffers[1], ((const int64_t[]){0, 5, 5}), 3 * sizeof(int64_t));
    assert_memory_equal(names.buffers[2], "Riser", 5);
    names.release(&names);
}

TEST(a_table_in_memory_has_no_other_destination) {
    const char *const *refused[] = {WORDS("pipes", "-o", "a.csv"), WORDS("pipes", "--format=csv"),
                                    WORDS("pipes", "then", "fix"), NULL};
    ifcsift_table *table;
    for (size_t i = 0; i < COUNT_OF(refused); i++) {
        assert_fails_as(ifcsift_read_table(model, refused[i], &table), IFCSIFT_ERROR_USAGE);
        assert_null(table);
    }
    assert_int_equal(ifcsift_read_table(model, WORDS("ducts"), &table), IFCSIFT_NO);
    assert_non_null(table);
    ifcsift_table_free(table);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_MODEL(an_error_has_a_kind_and_a_place),
        WITH_MODEL(output_goes_to_the_callback),
        WITH_MODEL(a_cancelled_job_fails_until_it_is_resumed),
        WITH_MODEL(a_file_that_shrinks_under_several_threads_is_an_error),
        WITH_MODEL(a_column_outlives_its_table_its_stream_and_its_batch),
        WITH_MODEL(a_table_in_memory_has_no_other_destination),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
