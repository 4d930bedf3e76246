// The public API, as a user of include/ifcsift.h sees it.
#include <pthread.h>

#include "open_model.h"

#define HEAD(schema)                                                                               \
    "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n"                                      \
    "FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('" schema "'));\nENDSEC;\nDATA;\n"
#define TAIL "ENDSEC;\nEND-ISO-10303-21;\n"
#define PUMP(label)                                                                                \
    "#9=IFCPUMP('0Pump00000000000000001',$,'Booster',$," label ",$,$,$,.USERDEFINED.);\n"
#define PIPES                                                                                      \
    "#7=IFCPIPESEGMENT('0Pipe00000000000000001',$,'S\\X2\\00FC\\X0\\d',$,$,$,$,'A',$);\n"          \
    "#3=IFCPIPESEGMENT('0Pipe00000000000000002',$,'Nord',$,$,$,$,'B',$);\n"

static const char source[] = HEAD("IFC4") PIPES PUMP("$") TAIL;
static const char fixed[] = HEAD("IFC4") PIPES PUMP("'Booster'") TAIL;

static ifcsift_model *open_test_model(void) {
    return ifcsift_open(job, put_file("in.ifc", span_of(source)), NULL);
}

// A path of each match, with a semicolon after each.
static void assert_column(const char *query, const char *path, const char *wanted) {
    const ifcsift_record *records;
    size_t count;
    assert_int_equal(ifcsift_select(model, query, &records, &count),
                     *wanted ? IFCSIFT_OK : IFCSIFT_NO);
    struct buf column = {&arena};
    for (size_t i = 0; i < count; i++) {
        const char *cell = ifcsift_read(model, records[i], path);
        assert_non_null(cell);
        buf_format(&column, "%s;", cell);
    }
    assert_string_equal(buf_string(&column), wanted);
}

static void assert_refused(ifcsift_status status, const char *words) {
    assert_int_equal(status, IFCSIFT_ERROR);
    assert_mentions(ifcsift_error(job), words);
}

static void assert_writes(const char *wanted) {
    assert_int_equal(ifcsift_write(model, "out.ifc"), IFCSIFT_OK);
    assert_span(get_file("out.ifc"), span_of(wanted));
}

TEST(selects_in_file_order_and_reads_decoded_text) {
    assert_string_equal(ifcsift_version(), IFCSIFT_VERSION);
    assert_column("pipes", "id", "7;3;");
    assert_column("pipes", "Name", "S\u00fcd;Nord;");
    assert_column("flow", "Tag", "A;B;;");
    assert_column("ducts", "id", "");
}

TEST(open_says_why_it_failed) {
    assert_null(ifcsift_open(job, "absent.ifc", NULL));
    assert_mentions(ifcsift_error(job), "absent.ifc");
    assert_null(ifcsift_open(job, put_file("cut.ifc", SPAN(HEAD("IFC4") "#1=IFCPUMP('a")), NULL));
    assert_mentions(ifcsift_error(job), "cut.ifc:8: ");
    const char *const *refused[] = {WORDS("-o", "x"), WORDS("fix"), WORDS("--help"), WORDS("--no")};
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        assert_null(ifcsift_open(job, "in.ifc", refused[i]));
    ifcsift_close(NULL);
    ifcsift_free(NULL);
    assert_column("pipes", "id", "7;3;");
}

TEST(open_takes_options_and_borrows_nothing) {
    char path[] = "other.ifc", schema[] = "IFC4";
    ifcsift_close(model);
    put_file(path, SPAN(HEAD("IFC2X3") PIPES TAIL));
    model = ifcsift_open(job, path, WORDS("--schema", schema));
    assert_non_null(model);
    path[0] = schema[0] = 'X';
    assert_column("pipes", "Tag", "A;B;");
    assert_column("Tag=A", "file", "other.ifc;");
}

TEST(a_bad_query_path_or_record_does_no_harm) {
    const ifcsift_record *records;
    size_t count = 1;
    assert_refused(ifcsift_select(model, "IfcPmup", &records, &count), "did you mean IfcPump?");
    assert_int_equal(count, 0);
    assert_int_equal(ifcsift_select(model, "IfcPump", &records, &count), IFCSIFT_OK);
    assert_null(ifcsift_read(model, records[0], "type..Name"));
    assert_null(ifcsift_read(model, UINT64_MAX, "Name"));
    assert_null(ifcsift_read(model, 3, "Name"));
    assert_mentions(ifcsift_error(job), "in.ifc: the model has no such record");
    assert_string_equal(ifcsift_read(model, records[0], "Name"), "Booster");
}

static void reopen(const char *path, span bytes) {
    ifcsift_close(model);
    model = ifcsift_open(job, put_file(path, bytes), NULL);
    assert_non_null(model);
}

TEST(an_archive_keeps_its_other_files_through_many_writes) {
    span notes = SPAN("Flush the pipes before the handover.");
    reopen("a.ifczip", ZIPPED({"site/m.ifc", span_of(source), 8}, {"notes.txt", notes}));
    const char *const paths[] = {"a.ifczip", "./a.ifczip", "a.ifczip"};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        assert_int_equal(ifcsift_write(model, paths[i]), IFCSIFT_OK);
        span archive = get_file("a.ifczip");
        assert_non_null(memmem(archive.at, archive.len, notes.at, notes.len));
        assert_non_null(memmem(archive.at, archive.len, "site/m.ifc", strlen("site/m.ifc")));
        assert_int_equal(ifcsift_write(model, "other.ifczip"), IFCSIFT_OK);
    }
}

TEST(what_another_program_saved_is_not_overwritten) {
    for (int round = 0; round < 3; round++) {
        reopen("a.ifc", span_of(source));
        if (round > 0)
            assert_int_equal(ifcsift_write(model, "a.ifc"), IFCSIFT_OK);
        if (round < 2)
            assert_int_equal(rename(put_file("new.ifc", span_of(fixed)), "a.ifc"), 0);
        else
            put_file("a.ifc", span_of(fixed));
        assert_refused(ifcsift_write(model, "./a.ifc"), "is not overwritten");
        assert_span(get_file("a.ifc"), span_of(fixed));
        assert_writes(source);
    }
}

TEST(select_sees_what_each_apply_did) {
    const ifcsift_record *records;
    size_t count;
    assert_int_equal(ifcsift_select(model, "IfcPump", &records, &count), IFCSIFT_OK);
    ifcsift_record pump = records[0];
    assert_column("pipes", "Site.Zone", ";;");
    assert_int_equal(ifcsift_apply(model, WORDS("set", "pipes", "Site.Zone={Tag}1")), IFCSIFT_OK);
    assert_column("pipes", "Site.Zone", "A1;B1;");
    assert_int_equal(ifcsift_apply(model, WORDS("set", "Site.Zone=B1", "Site.Zone=C")), IFCSIFT_OK);
    assert_column("pipes", "Site.Zone", "A1;C;");
    assert_int_equal(ifcsift_apply(model, WORDS("extract", "Site.Zone=C")), IFCSIFT_OK);
    assert_column("flow", "id", "3;");
    assert_null(ifcsift_read(model, pump, "Name"));
}

TEST(applying_twice_writes_what_the_chain_does) {
    assert_int_equal(ifcsift_apply(model, WORDS("set", "flow", "Site.Zone=A")), IFCSIFT_OK);
    assert_int_equal(ifcsift_apply(model, WORDS("extract", "pipes")), IFCSIFT_OK);
    assert_int_equal(ifcsift_run(job, WORDS("set", "flow", "Site.Zone=A", "then", "extract",
                                            "pipes", "in.ifc", "-o", "chain.ifc")),
                     IFCSIFT_OK);
    assert_writes(arena_copy(&arena, get_file("chain.ifc")).at);
}

TEST(writes_anywhere_and_over_its_source) {
    assert_writes(source);
    assert_refused(ifcsift_write(model, "absent/out.ifc"), "absent/out.ifc");
    assert_int_equal(ifcsift_apply(model, WORDS("fix")), IFCSIFT_OK);
    assert_int_equal(ifcsift_write(model, "in.ifc"), IFCSIFT_OK);
    assert_span(get_file("in.ifc"), span_of(fixed));
    assert_int_equal(ifcsift_write(model, "out.ifc.gz"), IFCSIFT_OK);
    assert_true(span_starts(get_file("out.ifc.gz"), "\x1f\x8b"));
    ifcsift_close(model);
    assert_non_null(model = ifcsift_open(job, "out.ifc.gz", NULL));
    assert_writes(fixed);
}

TEST(what_apply_refuses_or_does_not_match_changes_nothing) {
    assert_refused(ifcsift_apply(model, WORDS("fix", "--dry-run")), "a dry run");
    assert_refused(ifcsift_apply(model, WORDS("set", "flow", "Tag=X", "--dry-run")), "a dry run");
    assert_refused(ifcsift_apply(model, WORDS("extract", "--help")), "belong to the program");
    assert_refused(ifcsift_apply(model, WORDS("fix", "in.ifc")), "no file");
    assert_refused(ifcsift_apply(model, WORDS("fix", "--schema", "IFC2X3")), "--schema");
    assert_refused(ifcsift_apply(model, WORDS("fix", "-o", "x.ifc")), "ifcsift_write");
    assert_refused(ifcsift_apply(model, WORDS("fxi")), "did you mean fix?");
    assert_refused(ifcsift_apply(model, NULL), "no stage");
    assert_int_equal(ifcsift_apply(model, WORDS("extract", "ducts")), IFCSIFT_NO);
    assert_int_equal(files_here(), 1);
    assert_writes(source);
}

TEST(a_report_goes_where_it_is_told) {
    assert_int_equal(ifcsift_apply(model, WORDS("table", "pipes", "-c", "Tag", "-o", "tags.csv")),
                     IFCSIFT_OK);
    assert_span(get_file("tags.csv"), SPAN("Tag\nA\nB\n"));
    assert_refused(ifcsift_apply(model, WORDS("table", "pipes", "-o", "in.ifc")), "in.ifc");
    assert_span(get_file("in.ifc"), span_of(source));
}

TEST(a_failed_edit_makes_the_model_unusable) {
    assert_refused(ifcsift_apply(model, WORDS("check", "--gate", "--only", "syntax", "then", "fix",
                                              "then", "set", "IfcPump", "PredefinedType={Name}")),
                   "Booster");
    assert_refused(ifcsift_write(model, "out.ifc"), "open it again");
    assert_int_equal(files_here(), 1);
}

// Runs with a new pseudo-terminal as standard output.
static ifcsift_status run_on_terminal(const char *const *words) {
    int master = posix_openpt(O_RDWR | O_NOCTTY);
    assert_true(master >= 0 && grantpt(master) == 0 && unlockpt(master) == 0);
    int terminal = open(ptsname(master), O_WRONLY | O_NOCTTY), saved = dup(STDOUT_FILENO);
    fflush(stdout);
    dup2(terminal, STDOUT_FILENO);
    ifcsift_status status = ifcsift_run(job, words);
    dup2(saved, STDOUT_FILENO);
    close(saved);
    close(terminal);
    close(master);
    return status;
}

TEST(run_treats_a_terminal_as_the_program_does) {
    assert_refused(run_on_terminal(WORDS("fix", "in.ifc")), "not written to a terminal");
    assert_int_equal(run_on_terminal(WORDS("fix", "in.ifc", "-o", "out.ifc")), IFCSIFT_OK);
    assert_span(get_file("out.ifc"), span_of(fixed));
}

static void note_kind(void *user, ifcsift_message kind, const char *text) {
    assert_true(*text && !span_ends(span_of(text), "\n"));
    buf_char(user, "SWFK"[kind]);
}

static void note_progress(void *user, const char *task, uint64_t done, uint64_t total) {
    assert_true(!total || done <= total);
    *(int *)user = task ? 1 : 2;
}

TEST(messages_come_by_kind) {
    struct buf kinds = {&arena};
    int progress = 0;
    ifcsift_on_message(job, note_kind, &kinds);
    ifcsift_on_progress(job, note_progress, &progress);
    assert_column("Nmae=x", "id", "");
    assert_int_equal(
        ifcsift_apply(model, WORDS("check", "-q", "--gate", "--only", "CorrectPredefinedType")),
        IFCSIFT_NO);
    assert_int_equal(ifcsift_apply(model, WORDS("fix")), IFCSIFT_OK);
    assert_refused(ifcsift_run(job, WORDS("grep", "pipes", "absent", "in.ifc", "-o", "found")),
                   "1 of 2 files failed");
    assert_string_equal(buf_string(&kinds), "WFSK");
    assert_int_equal(progress, 2);
}

// Returns its argument if every turn went well. cmocka's assertions are for one thread only.
static void *fix_often(void *path) {
    ifcsift_job *own = ifcsift_new();
    bool well = true;
    for (int turn = 0; well && turn < 10; turn++) {
        ifcsift_model *opened = ifcsift_open(own, "in.ifc", NULL);
        well = opened && ifcsift_apply(opened, WORDS("fix", "-s", "Name=/Bo+/")) == IFCSIFT_OK &&
               ifcsift_write(opened, path) == IFCSIFT_OK &&
               ifcsift_run(own, WORDS(path)) == IFCSIFT_ERROR && strstr(ifcsift_error(own), path);
        ifcsift_close(opened);
    }
    ifcsift_free(own);
    return well ? path : NULL;
}

TEST(two_jobs_run_on_two_threads) {
    char paths[][8] = {"one.ifc", "two.ifc"};
    pthread_t threads[COUNT_OF(paths)];
    void *results[COUNT_OF(paths)];
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        assert_int_equal(pthread_create(&threads[i], NULL, fix_often, paths[i]), 0);
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        pthread_join(threads[i], &results[i]);
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        assert_non_null(results[i]);
        assert_span(get_file(paths[i]), span_of(fixed));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_MODEL(selects_in_file_order_and_reads_decoded_text),
        WITH_MODEL(open_says_why_it_failed),
        WITH_MODEL(open_takes_options_and_borrows_nothing),
        WITH_MODEL(a_bad_query_path_or_record_does_no_harm),
        WITH_MODEL(an_archive_keeps_its_other_files_through_many_writes),
        WITH_MODEL(what_another_program_saved_is_not_overwritten),
        WITH_MODEL(select_sees_what_each_apply_did),
        WITH_MODEL(applying_twice_writes_what_the_chain_does),
        WITH_MODEL(writes_anywhere_and_over_its_source),
        WITH_MODEL(what_apply_refuses_or_does_not_match_changes_nothing),
        WITH_MODEL(a_report_goes_where_it_is_told),
        WITH_MODEL(a_failed_edit_makes_the_model_unusable),
        WITH_MODEL(run_treats_a_terminal_as_the_program_does),
        WITH_MODEL(messages_come_by_kind),
        WITH_MODEL(two_jobs_run_on_two_threads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
