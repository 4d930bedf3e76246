// A query, or a list of paths, gives one answer on the bundled model, whether that is loaded whole,
// loaded in part or streamed. Any text in an option is refused, or gives a sound model. The input
// is a byte that picks the schema and the use, and then the text.
#include <stdlib.h>

#include "fuzz.h"
#include "model/relations.h"
#include "query/path/path.h"
#include "query/selection.h"
#include "step/lex/lexer.h"

// A pattern may run out of steps on a text that only one of the plans looks at.
static bool both_ran(struct outcome a, struct outcome b) {
    return a.status != IFCSIFT_ERROR && b.status != IFCSIFT_ERROR;
}

static struct outcome table_both_ways(struct arena *arena, const char *const *words, span model) {
    struct outcome whole = run_chain(arena, words, model, AS_FILE);
    if (whole.status == IFCSIFT_ERROR)
        return whole;
    struct outcome partial = run_chain(arena, words, model, AS_PIPE);
    if (both_ran(whole, partial))
        REQUIRE_SAME(whole.output, partial.output);
    REQUIRE(whole.status == partial.status || !both_ran(whole, partial));
    return whole;
}

static void select_with(struct arena *arena, const char *query, span model) {
    struct outcome rows =
        table_both_ways(arena, WORDS("table", query, "-cid", "--format=jsonl"), model);
    if (rows.status == IFCSIFT_ERROR)
        return;
    struct outcome count = run_chain(arena, WORDS("grep", "-c", query), model, AS_PIPE);
    if (both_ran(rows, count))
        REQUIRE(strtoull(arena_copy(arena, count.output).at, NULL, 10) ==
                count_lines(0, rows.output));
}

static const char *const models[] = {"fixtures/plant.ifc", "fixtures/plant-2x3.ifc",
                                     "fixtures/plant-4x3.ifc"};
enum { USES = 4, PLANT_CHOICES = USES * COUNT_OF(models) };

static void run_on_plant(struct arena *arena, size_t choice, const char *text) {
    static const char some[] = "IfcValve + IfcPumpType + IfcSpace + IfcMaterial + IfcWall";
    span model = kept_fixture(models[choice / USES]);
    if (choice % USES < 2)
        select_with(arena, text, model);
    else if (choice % USES == 2)
        table_both_ways(arena, WORDS("table", some, "--si", "-c", text), model);
    else
        table_both_ways(arena, WORDS("table", some, "--group-by", text, "--sum", text), model);
}

// The other places where a user writes in a syntax of ours. The text is added to the last word.
static const struct use {
    const char *words[3];
    enum { REPORTS, WRITES, AS_A_FILE } kind;
} other_uses[] = {
    {{"grep", "flow", "--box="}},
    {{"table", "flow", "--columns="}},
    {{"table", "flow", "--sort="}},
    {{"grep", "#50", "--hops="}},
    {{"grep", "flow", "--ids="}, AS_A_FILE},
    {{"grep", "flow", "--file="}, AS_A_FILE},
    {{"set", "#50", ""}, WRITES},
    {{"set", "#50", "Name="}, WRITES},
    {{"set", "#50", "Pset_PipeSegmentTypeCommon.NominalDiameter="}, WRITES},
    {{"link", "-q", "--tolerance="}, WRITES},
    {{"fix", "-q", "--from="}, WRITES},
    {{"extract", "#50", "--drop="}, WRITES},
    {{"diff", "tests/fuzz/dense.ifc", "--ignore="}},
    {{"check", "--only=syntax", "--require=fp_model_flow_fitting"}},
};

static void run_other_use(struct arena *arena, const struct use *use, const char *text) {
    if (use->kind == AS_A_FILE)
        text = offer(ROLE_SIDE, span_of(text), AS_FILE);
    else if (strcmp(use->words[0], "check") == 0 && strpbrk(text, "/-"))
        return; // it could name a file
    const char *last = arena_format(arena, "%s%s", use->words[2], text).at;
    struct outcome outcome =
        run_chain(arena, WORDS(use->words[0], use->words[1], last), DENSE_MODEL, AS_FILE);
    if (use->kind == WRITES && outcome.status != IFCSIFT_ERROR && outcome.output.len)
        require_sound(DENSE_MODEL, outcome.output);
}

// The dense model, which stays loaded.
static const struct model *loaded_model(void) {
    static struct diag diag;
    static struct model *model;
    if (!model) {
        model = model_open(&diag, "tests/fuzz/dense.ifc", &(struct model_options){{1}});
        REQUIRE(model && model_load(model, NULL));
    }
    return model;
}

// Whether the request is accepted. If so it is run, and else it has an error.
static bool try_selection(struct selection_request request) {
    const struct model *model = loaded_model();
    struct arena arena = {model->diag};
    struct selection *selection = selection_open(model->diag, &request);
    struct bound_selection *bound = selection ? selection_bind(selection, model) : NULL;
    bool accepted = bound != NULL;
    REQUIRE(accepted || failed(model->diag));
    if (accepted)
        REQUIRE(selection_run(bound, &arena).size == model_size(model) || failed(model->diag));
    selection_unbind(bound);
    selection_close(selection);
    arena_free(&arena);
    if (accepted && failed(model->diag))
        relations_forget(model->relations);
    diag_clear(model->diag);
    return accepted;
}

static bool try_paths(struct diag *diag, span text) {
    struct paths paths = {{diag}};
    bool accepted = paths_add_list(&paths, text);
    REQUIRE(accepted != failed(diag));
    paths_free(&paths);
    diag_clear(diag);
    return accepted;
}

void fuzz_query(struct arena *arena, span input) {
    span all = input;
    size_t choice = take_choice(&input, PLANT_CHOICES + COUNT_OF(other_uses));
    const char *text = arena_copy(arena, input).at;
    // In a command it must stay one operand, and not become an option that names a file.
    bool is_operand = *text != '-' && strcmp(text, "then") != 0;
    if (choice >= PLANT_CHOICES) {
        try_selection((struct selection_request){"#50", .box = text});
        const struct use *use = &other_uses[choice - PLANT_CHOICES];
        if ((is_operand || *use->words[2]) && one_in(all, 12))
            run_other_use(arena, use, text);
        return;
    }
    bool accepted = choice % USES < 2 ? try_selection((struct selection_request){text})
                                      : try_paths(arena->diag, span_of(text));
    if (is_operand && one_in(all, accepted ? 32 : 64))
        run_on_plant(arena, choice, text);
}
