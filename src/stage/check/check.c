// check: validates a model by the rules of src/rules. With --gate, it writes the model if it
// passes.
#include <inttypes.h>

#include "network/with_context.h"
#include "rules/choice.h"
#include "stage/check/list_rules.h"
#include "stage/check/report.h"
#include "stage/report_format.h"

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

struct check_job {
    rule_group_vec groups;
    struct rule_choice choice;
    struct check_report report;
    bool checked_a_file;
};

// The values of a repeated --require come joined by commas, or as NULL if there are none. A comma
// between brackets, as in fp_model_flow_fitting[Pipe,Bend], does not end a value.
static bool add_requirements(rule_group_vec *groups, struct arena *arena, const char *joined) {
    bool in_brackets = false;
    for (const char *at = joined, *start = joined; start; at++) {
        in_brackets = *at == '[' || (in_brackets && *at != ']');
        if (!*at || (*at == ',' && !in_brackets)) {
            if (!rule_groups_require(groups, arena, arena_copy(arena, span_between(start, at)).at))
                return false;
            start = *at ? at + 1 : NULL;
        }
    }
    return true;
}

static bool prepare(struct invocation *invocation) {
    const char *const *given = invocation->options;
    struct check_job *job = invocation->state = NEW(&invocation->arena, struct check_job);
    if (!job)
        return false;
    if (given[LIST_RULES] && given[GATE])
        return fail(invocation->diag, "--list-rules reads no model, so it cannot go with --gate");
    invocation->writes_model = given[GATE] != NULL;
    invocation->satisfied = given[LIST_RULES] != NULL;
    job->groups = rule_groups_new(rule_group_kinds, &invocation->arena);
    job->choice = (struct rule_choice){given[ONLY], given[SKIP]};
    return add_requirements(&job->groups, &invocation->arena, given[REQUIRE]) &&
           rule_choice_validate(&job->choice, &job->groups, invocation->diag) &&
           report_begin(&job->report, invocation, report_format(invocation, FORMAT),
                        given[SUMMARY] != NULL);
}

// A model does not pass just because there was nothing to check: when -s selects nothing, or when
// --require meets a file that is not IFC.
static bool has_something_to_check(struct invocation *invocation, const struct model *model,
                                   const struct bits *scope) {
    if (!model->schema)
        warn_at(invocation->diag, 0, "this is not IFC 2x or later, so only its syntax is checked");
    if (scope && bits_next(*scope, 0) == scope->size) {
        warn_at(invocation->diag, 0, "nothing is selected, so no record is checked");
        return false;
    }
    return model->schema || !invocation->options[REQUIRE];
}

static void summarise_totals(struct invocation *invocation, struct arena *scratch, uint64_t errors,
                             uint64_t warnings) {
    if (!invocation->writes_model) // so that this line comes after the findings
        output_flush(invocation->out);
    span summary = arena_format(scratch, "%" PRIu64 " error%s, %" PRIu64 " warning%s%s", errors,
                                plural(errors), warnings, plural(warnings),
                                invocation->blocked ? "; the model goes no further" : "");
    invocation_summarise(invocation, summary.at);
}

static enum status run(struct invocation *invocation, struct model *model, struct arena *scratch) {
    struct check_job *job = invocation->state;
    struct bits scope;
    struct rule_catalogue catalogue =
        catalogue_of(&job->groups, schema_strict(model->schema), scratch);
    struct rule_run rules = {model, &catalogue,
                             rule_choice_apply(&job->choice, &catalogue, model->schema, scratch)};
    if (invocation->selection) {
        scope =
            selection_with_context(model, scratch, invocation_select(invocation, model, scratch));
        rules.scope = &scope;
    }
    if (failed(invocation->diag))
        return STATUS_ERROR;
    bool passes = has_something_to_check(invocation, model, rules.scope);
    uint64_t totals[SEVERITY_COUNT] = {0};
    // The rules check the model against the schema that it declares, with no borrowed classes.
    model_use_schema(model, schema_strict(model->schema));
    report_model(&job->report, rules, scratch, totals);
    model_use_schema(model, schema_lenient(model->schema));
    job->checked_a_file |= !failed(invocation->diag);

    uint64_t errors = totals[SEVERITY_ERROR], warnings = totals[SEVERITY_WARNING];
    passes = passes && !errors && !(warnings && invocation->options[STRICT]);
    invocation->blocked = invocation->writes_model && !passes;
    summarise_totals(invocation, scratch, errors, warnings);
    return passes ? STATUS_OK : STATUS_NO;
}

static enum status finish(struct invocation *invocation, enum status status) {
    struct check_job *job = invocation->state;
    const char *name = invocation->settings->model.schema;
    if (!job || failed(invocation->diag))
        return status;
    if (invocation->options[LIST_RULES]) {
        const struct schema *schema = name ? schema_find(span_of(name), NULL) : NULL;
        if (name && !schema)
            fail(invocation->diag, "--schema: no schema is named '%s'", name);
        else
            list_rules(&job->report, &job->groups, &job->choice, schema);
        return STATUS_OK;
    }
    if (job->checked_a_file)
        report_end(&job->report);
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
