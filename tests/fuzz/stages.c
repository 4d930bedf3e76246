// Whole stages on a damaged model. The input is four bytes that pick two jobs, a query and the
// schema, and then the records.
#include "base/utf8.h"
#include "fuzz.h"

enum {
    WRITES = 1,  // a model
    SETTLES = 2, // a second run changes nothing
    CITES = 4,   // the lines of its input, which differ between a chain and its pipe
    SIZES = 8,   // tells of the file as it is stored
    DECODES = 16 // so its output is UTF-8
};
enum { JOB_WORDS = 8 };
// Every input gets its first job. The checks that need more commands take turns, and most turns are
// free.
enum { DIFF_TURN, AGAIN_TURN, CHAIN_TURN, TURNS = 16 };

static const char QUERY[] = "";
static const char COLUMNS[] =
    "class,predefined_type,type.Name,system.Name,storey.Name,parent,materials.Name,mat.item,z,"
    "easting,rotation_z,ports,open_ports,connected,layer,styles,profiles,classification,zone,"
    "/.*/./.*/,IsDefinedBy.count,occurrences,geometry.length,geometry.width,geometry.min_x";

static const struct job {
    unsigned traits;
    const char *words[JOB_WORDS];
} jobs[] = {
    {WRITES | SETTLES, {"fix"}},
    {WRITES | SETTLES, {"fix", "--promote", "--conflicts"}},
    {WRITES | SETTLES, {"fix", "--keep-userdefined", "--from=Tag", "-s", QUERY}},
    {WRITES | SETTLES, {"link"}},
    {WRITES, {"extract", QUERY}},
    {WRITES, {"extract", "-v", QUERY}},
    {WRITES, {"extract", QUERY, "--connected", "--drop=geometry,properties"}},
    {WRITES, {"extract", QUERY, "--drop=ports,coverings,context-geometry"}},
    {WRITES, {"set", QUERY, "Name={type.Name} {Tag} \xC3\xA4", "Description=NULL"}},
    {WRITES, {"set", QUERY, "PredefinedType=NOTDEFINED"}},
    {WRITES, {"set", QUERY, "Pset_PipeSegmentTypeCommon.NominalDiameter=65", "Site.Seen=TRUE"}},
    {WRITES, {"set", QUERY, "Site.Note=NULL", "Site.Size=7"}},
    {WRITES, {"set", QUERY, "class=IfcDuctSegment"}},
    {WRITES, {"check", "--gate", "--only=syntax"}},
    {DECODES, {"grep", "--json", "--depth=9", QUERY}},
    {CITES, {"grep", "-n", "-v", QUERY}},
    {DECODES, {"table", QUERY, "--si", "-c", COLUMNS}},
    {DECODES, {"table", QUERY, "--all-properties", "--format=jsonl"}},
    {DECODES, {"table", QUERY, "--group-by=system.Name", "--sum=/.*/.Length", "--si"}},
    {CITES | SIZES | DECODES, {"stats", "--json"}},
    {CITES | SIZES | DECODES, {"stats", "-s", QUERY}},
    {DECODES, {"graph"}},
    {DECODES, {"graph", "--format=jsonl", "-s", QUERY}},
    {CITES | DECODES, {"check"}},
    {CITES | DECODES, {"check", "--format=jsonl", "-s", QUERY}},
    {CITES, {"check", "--require=fp_model_flow_segment", "--require=fp_model_flow_fitting"}},
    {DECODES, {"fix", "--dry-run"}},
    {WRITES | SETTLES, {"fix", "--guids"}},
    {WRITES, {"extract", "IfcProject", "--drop=people"}},
    {WRITES, {"set", QUERY, "system=New", "material={type.Name}", "classification=A:1"}},
    {WRITES, {"set", QUERY, "system=NULL", "material=NULL", "classification=NULL"}},
    {WRITES, {"set", QUERY, "container={building.GlobalId}"}},
    {0, {"grep", QUERY, "--downstream", "--box=-1,-1,-1,9,9,9"}},
    {CITES | DECODES, {"check", "--only=schema,flow", "--format=html"}},
    {CITES | DECODES, {"check", "--only=schema,bsi", "--format=sarif"}},
};

static const char *const queries[] = {
    "pipes",
    "#50",
    "flow",
    "IfcBuildingStorey",
    "IfcSystem",
    "IfcTypeObject",
    "IfcPort",
    "IfcWall + IfcCovering",
    "IfcRoot",
    "/e/",
    "system=Heating + material=Steel + layer=/M/",
    "/.*/./.*/>10mm + location=Ground + classification=/M/ + parent=Rig",
    "PredefinedType=USERDEFINED",
    "IfcRepresentationItem + IfcMaterial + IfcProperty",
};

static const char *const schemas[] = {"IFC4",        "IFC2X3",       "IFC4X3_ADD2",
                                      "IFC2X_FINAL", "IFC2X2_FINAL", "CONFIG_CONTROL_DESIGN"};

struct trial {
    struct arena *arena;
    const char *query;
};

// Runs one job, or a chain of two.
static struct outcome run(struct trial trial, const struct job *first, const struct job *second,
                          span model, enum delivery delivery) {
    const char *words[2 * JOB_WORDS + 1] = {0}, **next = words;
    for (const char *const *word = first->words; *word; word++)
        *next++ = *word == QUERY ? trial.query : *word;
    if (second) {
        *next++ = "then";
        for (const char *const *word = second->words; *word; word++)
            *next++ = *word == QUERY ? trial.query : *word;
    }
    struct outcome outcome = run_chain(trial.arena, words, model, delivery);
    unsigned traits = (second ? second : first)->traits;
    REQUIRE(!(traits & DECODES) || utf8_valid(outcome.output));
    if (traits & WRITES && outcome.status == IFCSIFT_ERROR)
        REQUIRE(!span_ends(outcome.output, "END-ISO-10303-21;\n"));
    return outcome;
}

// Whether a record may refer to one that the schema does not let it.
static bool has_misfits(struct trial trial, span model) {
    static const struct job misfits = {
        0, {"check", "--only=class,attribute-count,value-type,reference-class,duplicate-id,token"}};
    return run(trial, &misfits, NULL, model, AS_FILE).status != IFCSIFT_OK;
}

// Of a stream, a job keeps only the classes that the standard lets it meet. A reference to a record
// of some other class then dangles, though it is followed in a mapped file.
static void check_stream(struct trial trial, const struct job *job, span model,
                         struct outcome mapped) {
    span streamed = run(trial, job, NULL, model, AS_PIPE).output;
    if (!span_equal(mapped.output, streamed) && !has_misfits(trial, model))
        REQUIRE_SAME(mapped.output, streamed);
}

static void check_chain(struct trial trial, const struct job *first, const struct job *second,
                        span model, struct outcome half) {
    struct outcome chained = run(trial, first, second, model, AS_FILE);
    if (second->traits & CITES)
        return;
    struct outcome piped = run(trial, second, NULL, half.output, AS_FILE);
    REQUIRE(chained.status == (half.status > piped.status ? half.status : piped.status));
    REQUIRE_SAME(chained.output, piped.output);
}

// However damaged it is, a model equals itself.
static void check_diff(struct trial trial, span model) {
    const char *old = offer(ROLE_SIDE, model, AS_FILE);
    REQUIRE(run_chain(trial.arena, WORDS("diff", old), model, AS_FILE).status != IFCSIFT_NO);
}

static void check_written(struct trial trial, const struct job *first, const struct job *second,
                          span model, struct outcome outcome) {
    bool again = first->traits & SETTLES && has_turn(model, AGAIN_TURN, TURNS);
    bool chained = has_turn(model, CHAIN_TURN, TURNS);
    bool sound = !span_equal(model, outcome.output) && one_in(model, 3);
    // Before it drops a record, `set` asks only the classes that may refer to it.
    if ((chained || sound) && strcmp(first->words[0], "set") == 0 && has_misfits(trial, model))
        return;
    if (sound)
        require_sound(model, outcome.output);
    if (again)
        REQUIRE_SAME(outcome.output, run(trial, first, NULL, outcome.output, AS_FILE).output);
    if (chained)
        check_chain(trial, first, second, model, outcome);
}

void fuzz_stages(struct arena *arena, span input) {
    const struct job *first = &TAKE_ONE(&input, jobs), *second = &TAKE_ONE(&input, jobs);
    struct trial trial = {arena, TAKE_ONE(&input, queries)};
    struct buf text = {arena};
    buf_format(&text,
               "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');"
               "FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('%s'));ENDSEC;DATA;",
               TAKE_ONE(&input, schemas));
    buf_add(&text, input);
    buf_text(&text, "ENDSEC;END-ISO-10303-21;\n");
    span model = buf_span(&text);

    struct outcome outcome = run(trial, first, NULL, model, AS_FILE);
    if (outcome.status == IFCSIFT_ERROR)
        return;
    if (has_turn(model, DIFF_TURN, TURNS))
        check_diff(trial, model);
    if (!(first->traits & (WRITES | SIZES)) && has_turn(model, AGAIN_TURN, TURNS))
        check_stream(trial, first, model, outcome);
    if (first->traits & WRITES && outcome.output.len)
        check_written(trial, first, second, model, outcome);
}
