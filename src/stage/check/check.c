// check: holds a model against the rules of src/rules, and with --gate passes on only a sound one.
#include "stage/check/check.h"

#include <inttypes.h>

#include "ifc/with_context.h"

enum { FORMAT, SUMMARY, ONLY, SKIP, STRICT, REQUIRE, GATE, LIST_RULES };

static const struct option options[] = {
    [FORMAT] = {"format", 0, "FORMAT", "how to write findings", "text,jsonl,csv"},
    [SUMMARY] = {"summary", 0, NULL, "count the findings of each rule"},
    [ONLY] = {"only", 0, "RULES", "check only these groups and rules", .list = true},
    [SKIP] = {"skip", 0, "RULES", "leave out these groups and rules", .list = true},
    [STRICT] = {"strict", 0, NULL, "let warnings give exit 1 too"},
    [REQUIRE] = {"require", 0, "PART", "check a functional part, as fp_model_flow_segment[Pipe]",
                 .list = true},
    [GATE] = {"gate", 0, NULL, "write the model if it passes, and findings to standard error"},
    [LIST_RULES] = {"list-rules", 0, NULL, "show the rules, and read no input"},
    {0},
};

struct state {
    struct rule_choice choice;
    struct report report;
    bool ran;
};

// Repeated options are joined by commas, and a part has commas of its own between its brackets.
static struct requirements split_requirements(struct arena *arena, const char *all) {
    VEC(const char *) parts = {0};
    bool inside = false;
    for (const char *at = all, *start = all; start; at++) {
        inside = *at == '[' || (inside && *at != ']');
        if (!*at || (*at == ',' && !inside)) {
            PUSH(arena, &parts, arena_copy(arena, span_between(start, at)).at);
            start = *at ? at + 1 : NULL;
        }
    }
    return (struct requirements){parts.at, parts.count};
}

static struct report report_of(struct call *call) {
    const char *format = call->options[FORMAT];
    struct report report = {call, .summary = call->options[SUMMARY] != NULL, .text = {&call->arena},
                            .cell = {&call->arena}};
    if (format && !option_has(format, "text"))
        report.format = option_has(format, "csv") ? REPORT_CSV : REPORT_JSONL;
    return report;
}

static bool prepare(struct call *call) {
    struct state *state = call->state = NEW(&call->arena, struct state);
    if (!state)
        return false;
    if (call->options[LIST_RULES] && call->options[GATE])
        return fail(call->diag, "--list-rules reads no model, so it cannot go with --gate");
    call->writes_model = call->options[GATE] != NULL;
    call->satisfied = call->options[LIST_RULES] != NULL;
    state->choice = (struct rule_choice){call->options[ONLY], call->options[SKIP],
                                         split_requirements(&call->arena, call->options[REQUIRE])};
    state->report = report_of(call);
    return choice_is_valid(&state->choice, call->diag);
}

// Checking nothing is never a pass.
static bool has_subject(struct call *call, const struct model *model, const struct bits *scope) {
    const struct state *state = call->state;
    if (!model->schema)
        warn_at(call->diag, 0, "this is not IFC 2x or later, so only its syntax is checked");
    if (scope && bits_next(*scope, 0) == scope->size) {
        warn_at(call->diag, 0, "nothing is selected, so no record is checked");
        return false;
    }
    return model->schema || !state->choice.requirements.count;
}

static enum status run(struct call *call, struct model *model, struct arena *scratch) {
    struct state *state = call->state;
    const struct settings *settings = call->settings;
    struct report *report = &state->report;
    bool text = report->format == REPORT_TEXT, gate = call->writes_model;
    report->color = text && (gate ? settings->color_messages : settings->color);
    report->folds = text && (gate ? settings->terminal_messages : settings->terminal);

    struct bits scope;
    struct catalogue catalogue = catalogue_of(model->schema, scratch);
    struct audit audit = {model, &catalogue,
                          choice_apply(&state->choice, &catalogue, model->schema, scratch),
                          state->choice.requirements};
    if (call->selection) {
        scope = model_scope(model, scratch, call_select(call, model, scratch));
        audit.scope = &scope;
    }
    if (failed(call->diag))
        return STATUS_ERROR;
    bool passes = has_subject(call, model, audit.scope);
    uint64_t counts[SEVERITY_NOTE + 1] = {0};
    report_audit(report, audit, scratch, counts);
    state->ran = state->ran || !failed(call->diag);

    uint64_t errors = counts[SEVERITY_ERROR], warnings = counts[SEVERITY_WARNING];
    passes = passes && !errors && !(warnings && call->options[STRICT]);
    call->shut = gate && !passes;
    if (!gate) // so that the summary follows the findings
        output_flush(call->out);
    span summary = arena_format(scratch, "%" PRIu64 " error%s, %" PRIu64 " warning%s%s", errors,
                                plural(errors), warnings, plural(warnings),
                                call->shut ? "; the model goes no further" : "");
    call_summarise(call, summary.at);
    return passes ? STATUS_OK : STATUS_NO;
}

static enum status finish(struct call *call, enum status status) {
    struct state *state = call->state;
    const char *name = call->settings->model.schema;
    if (!state || failed(call->diag))
        return status;
    if (call->options[LIST_RULES]) {
        const struct schema *schema = name ? schema_find(span_of(name), NULL) : NULL;
        if (name && !schema)
            fail(call->diag, "--schema: no schema is named '%s'", name);
        else
            list_rules(&state->report, &state->choice, schema);
        return STATUS_OK;
    }
    if (state->ran)
        report_finish(&state->report);
    return status;
}

const struct stage check_stage = {
    .name = "check",
    .operands = "",
    .summary = "validate a model, from its syntax to its pipe networks",
    .examples = "ifcsift check plant.ifc --summary\n"
                "ifcsift check --only schema,where --format jsonl plant.ifc\n"
                "ifcsift fix then extract pipes then check --gate plant.ifc -o pipes.ifc\n",
    .options = options,
    .query = QUERY_OPTION,
    .many_files = true,
    .prepare = prepare,
    .run = run,
    .finish = finish,
};
