// diff: what changed between two exports.
//
// pairing.h finds each object's partner in the other model. report.h then compares the pairs, by
// the aspects of aspect.h. Most are copies but for their ids, which copies.h sees in the text. The
// rest are hashed, and are taken apart only if the hashes differ.
#include "base/threads.h"
#include "stage/diff/copies.h"
#include "stage/diff/pairing.h"
#include "stage/diff/report.h"
#include "stage/report_format.h"

enum { SUMMARY, IGNORE, MATCH, FORMAT };

static const struct option options[] = {
    [SUMMARY] = {"summary", 0, NULL, "give only the counts"},
    [IGNORE] = {"ignore", 0, "PATHS", "leave these out, such as Tag,position", .list = true},
    [MATCH] = {"match", 0, "PATH", "pair objects by this, and not by GlobalId"},
    [FORMAT] = {"format", 0, "FORMAT", "the output format", "text,csv,tsv,jsonl,xlsx"},
    {0},
};

struct diff_state {
    struct ignored ignored;
    struct paths key;
    struct diff_report report;
};

static bool prepare(struct invocation *invocation) {
    const char *const *given = invocation->options;
    struct diff_state *state = invocation->state = NEW(&invocation->arena, struct diff_state);
    if (!state)
        return false;
    *state = (struct diff_state){
        {{{invocation->diag}}},
        {{invocation->diag}},
        {invocation,
         {invocation, table_format_named(report_format(invocation, FORMAT))},
         given[SUMMARY] != NULL},
    };
    return (!given[IGNORE] || ignored_parse(&state->ignored, span_of(given[IGNORE]))) &&
           (!given[MATCH] || paths_add(&state->key, span_of(given[MATCH]))) &&
           (!state->report.table.format || diff_table_open(&state->report));
}

// Messages name the model that they are about.
static bool open_side(struct invocation *invocation, struct diff_side *side,
                      const struct model *model, struct arena *scratch) {
    const char *file = invocation->diag->file;
    invocation->diag->file = model->name;
    if (invocation_needs_ifc(invocation, model) && side_open(side, model, scratch) &&
        invocation->selection)
        side->selected = invocation_select(invocation, model, scratch);
    invocation->diag->file = file;
    return !failed(invocation->diag);
}

static void compare_models(struct diff_state *state, struct diff_side sides[SIDES],
                           unsigned threads, struct arena *scratch) {
    struct diff_worker *workers = NEW_ARRAY(scratch, struct diff_worker, threads);
    if (!workers)
        return;
    for (size_t i = 0; i < threads; i++)
        diff_worker_open(&workers[i], sides, &state->ignored);
    copies_prepare(sides, scratch);
    const struct path *key = state->key.list.count ? state->key.list.at[0] : NULL;
    pair_objects(sides, workers, scratch, key);
    if (!failed(scratch->diag))
        diff_report_write(&state->report, sides, workers, scratch);
    for (size_t i = 0; i < threads; i++)
        diff_worker_close(&workers[i]);
}

static enum status run(struct invocation *invocation, struct model *model, struct arena *scratch) {
    struct diff_state *state = invocation->state;
    struct diff_side sides[SIDES] = {[AFTER] = {.is_after = true}};
    if (!invocation->old_model) {
        fail(invocation->diag, "diff takes two files, and not an open model");
        return STATUS_ERROR;
    }
    if (!open_side(invocation, &sides[BEFORE], invocation->old_model, scratch) ||
        !open_side(invocation, &sides[AFTER], model, scratch))
        return STATUS_ERROR;
    ignored_warn_of_unknown(&state->ignored, invocation->old_model, model, scratch);
    compare_models(state, sides, model->threads, scratch);
    if (failed(invocation->diag))
        return STATUS_ERROR;

    const struct diff_counts *counts = &state->report.counts;
    bool differs = counts->classes.count > 0;
    if (!differs && !counts->objects[UNCHANGED])
        warn_at(invocation->diag, 0, "no object or type is selected, so nothing was compared");
    else if (!differs || state->report.table.format)
        invocation_summarise(invocation, counts_line(scratch, counts).at);
    return differs ? STATUS_NO : STATUS_OK;
}

static enum status finish(struct invocation *invocation, enum status status) {
    struct diff_state *state = invocation->state;
    if (!state)
        return status;
    if (state->report.table.format)
        table_writer_close(&state->report.table);
    paths_free(&state->ignored.paths);
    paths_free(&state->key);
    return status;
}

const struct stage diff_stage = {
    .name = "diff",
    .operands = "",
    .summary = "show what changed between two exports",
    .examples = "ifcsift diff plant-2x3.ifc plant.ifc\n"
                "ifcsift diff -s pipes --summary plant.ifc plant-4x3.ifc\n"
                "ifcsift diff --ignore Description --format csv plant.ifc plant-4x3.ifc\n",
    .options = options,
    .makes_many_passes = true,
    .query = QUERY_OPTION,
    .compares_two_files = true,
    .prepare = prepare,
    .run = run,
    .finish = finish,
};
