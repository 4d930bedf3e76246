// Every stage writes and says the same on four threads as on one. CI runs this under
// ThreadSanitizer too.
#include "files.h"
#include "ifcsift.h"
#include "stage_jobs.h"

// Just enough that each parallel loop has several tasks. Most take 2048 or 4096 of a list. Points
// make up the 65536 records that some take, and for the large model, 262144 records and 4 MiB.
enum { PIPES = 2100, POINTS = 33000, MANY_POINTS = 230000, MOST_WORDS = 16 };

// '@' is the pipe's number, which starts its ids; '<' is the pipe before; '?' ends a GlobalId.
static const char PIPE[] =
    "#@00=IFCCARTESIANPOINT((@.,0.,0.));\n"
    "#@01=IFCAXIS2PLACEMENT3D(#@00,$,$);\n"
    "#@02=IFCLOCALPLACEMENT(#3,#@01);\n"
    "#@03=IFCPIPESEGMENT('00?',$,'St\\X2\\00E4\\X0\\rke "
    "\\PB\\\\S\\a',$,$,#@02,$,'@',.USERDEFINED.);\n"
    "#@04=IFCDISTRIBUTIONPORT('01?',$,'Inlet',$,$,#@02,$,.SINK.,.PIPE.,$);\n"
    "#@05=IFCDISTRIBUTIONPORT('02?',$,'Outlet',$,$,#@02,$,.SOURCE.,.PIPE.,$);\n"
    "#@06=IFCRELNESTS('03?',$,$,$,#@03,(#@04,#@05));\n"
    "#@07=IFCRELCONNECTSPORTS('04?',$,$,$,#<05,#@04,$);\n"
    "#@08=IFCPROPERTYSINGLEVALUE('Length',$,IFCLENGTHMEASURE(@.1),$);\n"
    "#@09=IFCPROPERTYSET('05?',$,'Site',$,(#@08));\n"
    "#@10=IFCRELDEFINESBYPROPERTIES('06?',$,$,$,(#@03,#6),#@09);\n"
    "#@11=IFCPIPESEGMENTTYPE('07?',$,'Tube',$,$,$,$,$,$,.USERDEFINED.);\n"
    "#@12=IFCRELDEFINESBYTYPE('08?',$,$,$,(#@03),#@11);\n"
    "#@13=IFCRELASSIGNSTOGROUP('09?',$,$,$,(#@03),$,#5);\n"
    "#@14=IFCRELCONTAINEDINSPATIALSTRUCTURE('0A?',$,$,$,(#@03),#4);\n"
    "#@15=IFCRELASSOCIATESMATERIAL('0B?',$,$,$,(#@11),#7);\n";

static span generated(unsigned points) {
    struct buf text = {&arena};
    buf_text(&text, "ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;\n"
                    "#1=IFCPROJECT('1000000000000000000001',$,'P',$,$,$,$,$,#2);\n"
                    "#2=IFCUNITASSIGNMENT((#8));#3=IFCLOCALPLACEMENT($,#101);\n"
                    "#4=IFCSITE('1000000000000000000004',$,'Yard',$,$,#3,$,$,$,$,$,$,$,$);\n"
                    "#5=IFCSYSTEM('1000000000000000000005',$,'Heating',$,$);\n"
                    "#6=IFCWALL('1000000000000000000006',$,'Wall',$,$,#3,$,$,$);\n"
                    "#7=IFCMATERIAL('Steel',$,$);#8=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);\n");
    for (unsigned pipe = 1; pipe <= PIPES; pipe++) {
        for (const char *at = PIPE; *at; at++) {
            size_t plain = strcspn(at, "@<?");
            buf_add(&text, (span){at, plain});
            if (!*(at += plain))
                break;
            buf_format(&text, "%0*u", *at == '?' ? 20 : 1,
                       *at == '<' ? (pipe + PIPES - 2) % PIPES + 1 : pipe);
        }
    }
    for (unsigned i = 0; i < points; i++)
        buf_format(&text, "#%u=IFCVERTEX();", 100 * (PIPES + 1) + i);
    buf_text(&text, "ENDSEC;END-ISO-10303-21;\n");
    return buf_span(&text);
}

static int make_models(void **state) {
    int seed = open("tests/fuzz/cases/ids/seed-facets", O_RDONLY); // before the folder changes
    int status = set_up(state);
    span model = generated(POINTS);
    put_file("all.ids", drain(seed));
    put_file("m.ifc", model);
    put_file("m.ifc.gz", gzipped(model));
    put_file("large.ifc", generated(MANY_POINTS));
    return status;
}

static void note(void *said, ifcsift_message kind, const char *text) {
    buf_format(said, "%d %s\n", (int)kind, text);
}

struct job {
    const char *target;
    const char *words[MOST_WORDS];
};

static span said_and_written(const struct job *job, const char *threads) {
    const char *words[MOST_WORDS + 1] = {threads};
    memcpy((void *)(words + 1), (const void *)job->words, sizeof job->words);
    struct buf said = {&arena};
    ifcsift_job *handle = ifcsift_new();
    ifcsift_on_message(handle, note, &said);
    buf_unsigned(&said, ifcsift_run(handle, words));
    assert_string_equal(ifcsift_error(handle), "");
    ifcsift_free(handle);
    span written = get_file(job->target);
    assert_true(written.len > 0);
    assert_int_equal(unlink(job->target), 0);
    return joined(buf_span(&said), written);
}

static uint64_t stages_tried;

static void compare(void **state) {
    const struct job *job = *state;
    note_stages(&stages_tried, job->words, COUNT_OF(job->words));
    span shared = said_and_written(job, "-j4");
#ifdef __SANITIZE_THREAD__
    (void)shared; // that build is slow, and one thread has no races
#else
    assert_span(shared, said_and_written(job, "-j1"));
#endif
}

static void every_stage_was_tried(void **state) {
    (void)state;
    assert_string_equal(stage_left_out(stages_tried), "");
}

#define JOB(name, target, ...)                                                                     \
    {                                                                                              \
        name, compare, NULL, NULL, &(struct job) {                                                 \
            target, {                                                                              \
                __VA_ARGS__, "-o", target                                                          \
            }                                                                                      \
        }                                                                                          \
    }

int main(void) {
    const struct CMUnitTest tests[] = {
        JOB("grep, streaming", "out", "grep", "-n", "/St.rke/", "m.ifc"),
        JOB("table, from gzip", "out", "table", "pipes, material=Steel, Site.Length>2m",
            "--all-properties", "--si", "m.ifc.gz"),
        JOB("sorted workbook", "out", "table", "pipes", "-cName,Site.Length [mm]", "--sort=-Name",
            "--format=xlsx", "m.ifc"),
        JOB("take-off", "out", "table", "pipes", "--group-by=site.Name,connected.Name",
            "--sum=/S.*/.Length,x", "m.ifc"),
        JOB("stats", "out", "stats", "--json", "large.ifc"),
        JOB("stats of properties", "out", "stats", "--properties", "m.ifc"),
        JOB("diff", "out", "set", "Tag=/4/", "Site.Label={Tag}", "then", "diff", "m.ifc", "m.ifc"),
        JOB("graph", "out", "graph", "-s#103", "--connected", "m.ifc"),
        JOB("check", "out", "check", "--require=fp_model_flow_segment", "m.ifc"),
        JOB("check as BCF", "out", "check", "--format=bcf", "-ctype.Name", "m.ifc"),
        JOB("check an IDS", "out", "check", "--only=ids", "--require=all.ids", "m.ifc"),
        JOB("fix, extract and set", "out.gz", "fix", "then", "extract", "pipes", "then", "set",
            "pipes", "Site.Label={type.Name} {Tag}", "m.ifc"),
        JOB("extract -v and set", "out", "extract", "-v", "Tag=/4/", "then", "set", "IfcWall",
            "New.Seen=TRUE", "large.ifc"),
        JOB("link", "out", "link", "m.ifc"),
        {"split", compare, NULL, NULL,
         &(struct job){"Tube.ifc", {"split", "--by=type.Name", "-o.", "m.ifc"}}},
        cmocka_unit_test(every_stage_was_tried),
    };
    int failures = make_models(NULL) || cmocka_run_group_tests(tests, NULL, NULL);
    return tear_down(NULL) || failures;
}
