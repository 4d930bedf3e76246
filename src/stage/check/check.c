// check: holds a model against the rules of src/rules, and with --gate passes on only a sound one.
#include "stage/check/check.h"

#include <inttypes.h>

#include "network/with_context.h"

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

static struct report report_of(struct invocation *invocation) {
    const char *format = invocation->options[FORMAT];
    struct report report = {invocation, .summary = invocation->options[SUMMARY] != NULL,
                            .text = {&invocation->arena}, .cell = {&invocation->arena}};
    if (format && !option_has(format, "text"))
        report.format = option_has(format, "csv") ? REPORT_CSV : REPORT_JSONL;
    return report;
}

static bool prepare(struct invocation *invocation) {
    struct state *state = invocation->state = NEW(&invocation->arena, struct state);
    if (!state)
        return false;
    if (invocation->options[LIST_RULES] && invocation->options[GATE])
        return fail(invocation->diag, "--list-rules reads no model, so it cannot go with --gate");
    invocation->writes_model = invocation->options[GATE] != NULL;
    invocation->satisfied = invocation->options[LIST_RULES] != NULL;
    state->choice =
        (struct rule_choice){invocation->options[ONLY], invocation->options[SKIP],
                             split_requirements(&invocation->arena, invocation->options[REQUIRE])};
    state->report = report_of(invocation);
    return choice_is_valid(&state->choice, invocation->diag);
}

// Checking nothing is never a pass.
static bool has_subject(struct invocation *invocation, const struct model *model,
                        const struct bits *scope) {
    const struct state *state = invocation->state;
    if (!model->schema)
        warn_at(invocation->diag, 0, "this is not IFC 2x or later, so only its syntax is checked");
    if (scope && bits_next(*scope, 0) == scope->size) {
        warn_at(invocation->diag, 0, "nothing is selected, so no record is checked");
        return false;
    }
    return model->schema || !state->choice.requirements.count;
}

static enum status run(struct invocation *invocation, struct model *model, struct arena *scratch) {
    struct state *state = invocation->state;
    const struct settings *settings = invocation->settings;
    struct report *report = &state->report;
    bool text = report->format == REPORT_TEXT, gate = invocation->writes_model;
    report->color = text && (gate ? settings->color_messages : settings->color);
    report->folds = text && (gate ? settings->terminal_messages : settings->terminal);

    struct bits scope;
    struct rule_catalogue catalogue = catalogue_of(schema_strict(model->schema), scratch);
    struct audit audit = {model, &catalogue,
                          choice_apply(&state->choice, &catalogue, model->schema, scratch),
                          state->choice.requirements};
    if (invocation->selection) {
        scope =
            selection_with_context(model, scratch, invocation_select(invocation, model, scratch));
        audit.scope = &scope;
    }
    if (failed(invocation->diag))
        return STATUS_ERROR;
    bool passes = has_subject(invocation, model, audit.scope);
    uint64_t counts[SEVERITY_NOTE + 1] = {0};
    // The rules hold the model to the schema that it declares, with no borrowed classes.
    model_use_schema(model, schema_strict(model->schema));
    report_audit(report, audit, scratch, counts);
    model_use_schema(model, schema_lenient(model->schema));
    state->ran = state->ran || !failed(invocation->diag);

    uint64_t errors = counts[SEVERITY_ERROR], warnings = counts[SEVERITY_WARNING];
    passes = passes && !errors && !(warnings && invocation->options[STRICT]);
    invocation->blocked = gate && !passes;
    if (!gate) // so that the summary follows the findings
        output_flush(invocation->out);
    span summary = arena_format(scratch, "%" PRIu64 " error%s, %" PRIu64 " warning%s%s", errors,
                                plural(errors), warnings, plural(warnings),
                                invocation->blocked ? "; the model goes no further" : "");
    invocation_summarise(invocation, summary.at);
    return passes ? STATUS_OK : STATUS_NO;
}

static enum status finish(struct invocation *invocation, enum status status) {
    struct state *state = invocation->state;
    const char *name = invocation->settings->model.schema;
    if (!state || failed(invocation->diag))
        return status;
    if (invocation->options[LIST_RULES]) {
        const struct schema *schema = name ? schema_find(span_of(name), NULL) : NULL;
        if (name && !schema)
            fail(invocation->diag, "--schema: no schema is named '%s'", name);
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
