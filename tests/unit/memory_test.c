// Memory may run out at any allocation, ours or a library's. Each job then either does all that it
// should, or fails and leaves its target as it was. A sanitizer sees the leaks.
//
// The allocations to fail are a sample, unless IFCSIFT_SLOW=1. An argument such as 'set*' picks
// the jobs.
#include <errno.h>

#include "files.h"
#include "format/arrow_abi.h"
#include "ifcsift.h"
#include "stage_jobs.h"

#if defined(__GLIBC__) && !defined(__SANITIZE_THREAD__)
enum { CAN_REFUSE = true };
#else
enum { CAN_REFUSE = false };
#endif
enum { SAMPLES = 12, MOST_WORDS = 16 };

// Allocations are numbered from 1, and those from `first` to `last` fail.
static struct { atomic_size_t count, first, last; } refusal;

#if defined(__GLIBC__) && !defined(__SANITIZE_THREAD__)
// These run before a sanitizer has started.
#define UNCHECKED __attribute__((no_sanitize("address", "undefined")))

UNCHECKED static bool refuses(void) {
    size_t number = ++refusal.count;
    if (number < refusal.first || number > refusal.last)
        return false;
    errno = ENOMEM;
    return true;
}

// Takes a function's place in the whole process, in front of the sanitizer's or else glibc's.
#define STAND_IN(name, parameters, ...)                                                            \
    void *sanitizer_##name parameters __asm__("__interceptor_" #name) __attribute__((weak));       \
    void *glibc_##name parameters __asm__("__libc_" #name);                                        \
    void *our_##name parameters __asm__(#name);                                                    \
    UNCHECKED IFCSIFT_API void *our_##name parameters {                                            \
        return refuses() ? NULL                                                                    \
                         : (sanitizer_##name ? sanitizer_##name : glibc_##name)(__VA_ARGS__);      \
    }
STAND_IN(malloc, (size_t size), size)
STAND_IN(calloc, (size_t count, size_t size), count, size)
STAND_IN(realloc, (void *old, size_t size), old, size)
#endif

static span dense_model, every_facet, workbook;
static const char OLD[] = "what the target held before";

struct job {
    const char *target;
    const char *words[MOST_WORDS]; // none for the calls on an open model
};

// Takes a table through Arrow's interface, and releases it. False if any step fails.
static bool streams_table(ifcsift_model *model, int64_t rows, bool *stream_failed) {
    const char *words[] = {"pipes", "-c", "Name,ports,geometry.length", "--all-properties", NULL};
    ifcsift_table *table = NULL;
    if (ifcsift_read_table(model, words, &table) != IFCSIFT_OK)
        return false;
    struct ArrowArrayStream stream = {0};
    struct ArrowSchema schema = {0};
    struct ArrowArray batch = {0};
    *stream_failed = ifcsift_table_stream(table, &stream) != IFCSIFT_OK ||
                     stream.get_schema(&stream, &schema) == ENOMEM ||
                     stream.get_next(&stream, &batch) == ENOMEM;
    assert_true(*stream_failed || (batch.length == rows && batch.n_children == schema.n_children));
    if (batch.release)
        batch.release(&batch);
    if (schema.release)
        schema.release(&schema);
    if (stream.release)
        stream.release(&stream);
    ifcsift_table_free(table);
    return !*stream_failed;
}

// A stream has no job to tell, so its failure is noted in `stream_failed`.
static ifcsift_status use_open_model(ifcsift_job *job, const char *input, const char *target,
                                     bool *stream_failed) {
    ifcsift_model *model = ifcsift_open(job, input, (const char *[]){"-j1", NULL});
    const ifcsift_record *pipes;
    size_t count;
    const char *name;
    bool done = model && ifcsift_select(model, "pipes", &pipes, &count) == IFCSIFT_OK &&
                (name = ifcsift_read(model, pipes[0], "type.Name")) && strcmp(name, "Tube") == 0 &&
                streams_table(model, (int64_t)count, stream_failed) &&
                ifcsift_apply(model, (const char *[]){"fix", NULL}) == IFCSIFT_OK &&
                ifcsift_write(model, target) == IFCSIFT_OK;
    ifcsift_close(model);
    return done ? IFCSIFT_OK : IFCSIFT_ERROR;
}

static int lowest_free_descriptor(void) {
    int fd = dup(STDERR_FILENO);
    close(fd);
    return fd;
}

struct result {
    ifcsift_status status;
    span target;
    size_t allocations;
    bool explained;
};

static struct result attempt(const struct job *job, const char *input, size_t first, size_t last) {
    const char *words[MOST_WORDS + 2] = {"-j1"}, **next = words + 1;
    for (const char *const *word = job->words; *word; word++)
        *next++ = *word;
    *next = input;
    put_file(job->target, span_of(OLD));
    ifcsift_job *handle = ifcsift_new();
    refusal.count = 0;
    refusal.first = first;
    refusal.last = last;
    bool stream_failed = false;
    struct result result = {job->words[0]
                                ? ifcsift_run(handle, words)
                                : use_open_model(handle, input, job->target, &stream_failed)};
    refusal.last = 0;
    result.allocations = refusal.count;
    result.explained = stream_failed || strstr(ifcsift_error(handle), "memory") != NULL;
    if (result.status == IFCSIFT_ERROR && !result.explained)
        print_error("%s\n", ifcsift_error(handle));
    ifcsift_free(handle);
    result.target = get_file(job->target);
    return result;
}

// `split` writes its files one by one, so one that failed may have finished the first.
static bool is_sound(const struct job *job, struct result got, struct result wanted) {
    bool is_new = span_equal(got.target, wanted.target), splits = strchr(job->target, '/');
    return got.status == IFCSIFT_ERROR
               ? got.explained && (span_is(got.target, OLD) || (splits && is_new))
               : got.status == wanted.status && is_new;
}

static void sweep(const struct job *job, const char *input, uint64_t *seed) {
    attempt(job, input, 0, 0); // the C library allocates some things only once
    struct result wanted = attempt(job, input, 0, 0);
    assert_true(wanted.status != IFCSIFT_ERROR && !span_is(wanted.target, OLD));
    int files = files_here(), descriptor = lowest_free_descriptor();
    const char *slow = getenv("IFCSIFT_SLOW");
    size_t stride = slow && *slow == '1' ? 1 : wanted.allocations / SAMPLES + 1, errors = 0;
    size_t wrong = 0;
    for (size_t n = 1 + next_random(seed) % stride; n <= wanted.allocations; n += stride) {
        for (int lasting = 0; lasting < 2; lasting++) {
            struct result got = attempt(job, input, n, lasting ? SIZE_MAX : n);
            errors += got.status == IFCSIFT_ERROR;
            if (!is_sound(job, got, wanted) && wrong++ < 5)
                print_error("%s on %s: exit %d with allocation %zu%s refused\n",
                            job->words[0] ? job->words[0] : "an open model", input, (int)got.status,
                            n, lasting ? " and all after it" : "");
        }
    }
    assert_int_equal(wrong, 0);
    assert_true(errors > 0);
    assert_int_equal(files_here(), files);
    assert_int_equal(lowest_free_descriptor(), descriptor);
}

static uint64_t stages_tried;

static void sweep_job(void **state) {
    const struct job *job = *state;
    note_stages(&stages_tried, job->words, COUNT_OF(job->words));
    if (!CAN_REFUSE)
        skip();
    uint64_t seed = strlen(job->target);
    assert_int_equal(mkdir("parts", 0777), 0);
    put_file("ids", SPAN("0000000000000000000050\n0000000000000000000999\n"));
    put_file("all.ids", every_facet);
    put_file("book", workbook);
    put_file("queries", SPAN("IfcWall\n/Elb/\n"));
    put_file("known", SPAN("{\"rule\":\"open-end\",\"cause\":\"the port has no \\u006cink\"}"));
    put_file("sheet", SPAN("GlobalId;Name;Tag;Site.Note;Site.New\n"
                           "0000000000000000000050;St\xE4rke;7;NULL;1,5\n"));
    sweep(job, put_file("m.ifc", dense_model), &seed);
    // A zip is read as a gzip is, but for its list of contents.
    sweep(job,
          strstr(job->target, "zip") ? put_file("m.ifczip", ZIPPED({"m.ifc", dense_model, 8}))
                                     : put_file("m.ifc.gz", gzipped(dense_model)),
          &seed);
}

static void every_stage_was_tried(void **state) {
    (void)state;
    assert_string_equal(stage_left_out(stages_tried), "");
}

#define JOB(name, target, ...)                                                                     \
    {                                                                                              \
        name, sweep_job, set_up, tear_down, &(struct job) {                                        \
            target, {                                                                              \
                __VA_ARGS__, "-o", target                                                          \
            }                                                                                      \
        }                                                                                          \
    }

int main(int argc, char **argv) {
    cmocka_set_test_filter(argc > 1 ? argv[1] : "*");
    struct arena lasting = {&diag};
    arena = lasting;
    dense_model = arena_copy(&lasting, get_file("tests/fuzz/dense.ifc"));
    every_facet = arena_copy(&lasting, get_file("tests/fuzz/cases/ids/seed-facets"));
    workbook = arena_copy(&lasting, get_file("tests/fuzz/cases/workbook/seed-archive"));
    arena_free(&arena);
    const struct CMUnitTest tests[] = {
        JOB("grep, streaming", "out", "grep", "-n", "IfcWall + /R.ser/"),
        JOB("grep", "out", "grep", "--json", "--depth=2", "pipes, /Pset.*/.NominalDiameter>1cm"),
        JOB("lists", "out", "grep", "--ids=ids", "-f", "queries", "--connected"),
        JOB("no match", "out", "grep", "-c", "Nmae=x + Stie.Note=1 + material=x + location=x"),
        JOB("hints", "out", "grep", "-c", "system=x + pipes, Note=x + Name=tube + IfcFurniture"),
        JOB("table", "out", "table", "pipes", "--si", "--all-properties"),
        JOB("paths", "out", "table", "pipes", "-c", "easting,styles,layer,classification,ports"),
        JOB("take-off", "out", "table", "pipes", "--group-by=type.Name", "--sum=/.*/.Length"),
        JOB("workbook", "out", "table", "pipes", "-cSite.Length [mm]", "--sort=-Name",
            "--format=xlsx"),
        JOB("stats", "out", "stats"),
        JOB("stats as JSON", "out", "stats", "--json", "-s", "pipes"),
        JOB("stats of properties", "out", "stats", "--properties"),
        JOB("diff", "out", "set", "pipes", "Site.Note=x", "then", "diff", "m.ifc"),
        JOB("graph", "out", "graph"),
        JOB("check", "out", "check"),
        JOB("check a part", "out", "check", "--format=jsonl", "--require=fp_model_flow_segment"),
        JOB("check as HTML", "out", "check", "--format=html", "-cName", "--require=all.ids"),
        JOB("check as BCF", "out", "check", "--format=bcf", "--baseline=known"),
        JOB("check as a workbook", "out", "check", "--only=flow", "--format=xlsx"),
        JOB("check as SARIF", "out", "check", "--format=sarif", "-cName"),
        JOB("check an IDS", "out", "check", "--only=ids", "--require=all.ids"),
        JOB("fix", "out.gz", "fix", "--promote", "--from=Tag"),
        JOB("fix, dry", "out", "fix", "--dry-run"),
        JOB("link", "out", "link"),
        JOB("extract", "out.ifczip", "extract", "#50"),
        JOB("extract -v", "out", "extract", "-v", "#50"),
        JOB("set", "out", "set", "#50", "Name={Tag}", "Site.Note=x", "PredefinedType=GUTTER"),
        JOB("set a class", "out", "set", "#50", "class=IfcDuctSegment"),
        JOB("set relations", "out", "set", "#50", "system=New", "material=NULL",
            "classification=A:1", "container=NULL"),
        JOB("fix --guids", "out", "fix", "--guids"),
        JOB("--drop people", "out", "extract", "IfcProject", "--drop=people"),
        JOB("set from a workbook", "out", "set", "--from=book", "--ids=book"),
        JOB("set --from", "out", "set", "--from=sheet"),
        JOB("a chain", "out", "fix", "then", "extract", "pipes", "then", "check", "--gate",
            "--only=syntax"),
        {"split", sweep_job, set_up, tear_down,
         &(struct job){"parts/Tube.ifc", {"split", "--by=type.Name", "-spipes", "-oparts"}}},
        {"an open model", sweep_job, set_up, tear_down, &(struct job){"out"}},
        cmocka_unit_test(every_stage_was_tried),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    arena_free(&lasting);
    return failures;
}
