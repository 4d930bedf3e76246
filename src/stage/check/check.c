// check: validates a model by the rules of src/rules. With --gate, it writes the model if it
// passes.
#include <inttypes.h>

#include "io/file.h"
#include "network/with_context.h"
#include "rules/choice.h"
#include "stage/check/list_rules.h"
#include "stage/check/report.h"
#include "stage/report_format.h"

enum { FORMAT, COLUMNS, SUMMARY, ONLY, SKIP, STRICT, REQUIRE, BASELINE, GATE, LIST_RULES };

static const struct option options[] = {
    [FORMAT] = {"format", 0, "FORMAT", "write findings as", "text,jsonl,csv,xlsx,html,bcf,sarif"},
    [COLUMNS] = {"columns", 'c', "PATHS", "add columns, read from each finding's element",
                 .list = true},
    [SUMMARY] = {"summary", 0, NULL, "count the findings of each rule"},
    [ONLY] = {"only", 0, "RULES", "check only these groups and rules", .list = true},
    [SKIP] = {"skip", 0, "RULES", "leave out these groups and rules", .list = true},
    [STRICT] = {"strict", 0, NULL, "let warnings give exit 1 too"},
    [REQUIRE] = {"require", 0, "WHAT", "check an IDS file, or a functional part", .list = true},
    [BASELINE] = {"baseline", 0, "FILE", "report only what this earlier jsonl report lacks"},
    [GATE] = {"gate", 0, NULL, "write the model if it passes, and findings to stderr"},
    [LIST_RULES] = {"list-rules", 0, NULL, "show the rules, and read no input"},
    {0},
};

struct check_job {
    rule_group_vec groups;
    struct rule_choice choice;
    struct check_report report;
    bool checked_a_file;
};

// The values of a repeated --require come joined by commas. This gives the first. A comma does not
// end it within the name of a file, or between brackets, as in fp_model_flow_fitting[Pipe,Bend].
static span first_requirement(struct arena *arena, const char *joined) {
    for (const char *end = joined + strlen(joined); end;) {
        span path = arena_copy(arena, span_between(joined, end));
        if (path_exists(path.at))
            return path;
        end = memrchr(joined, ',', (size_t)(end - joined));
    }
    const char *at = joined;
    for (bool in_brackets = false; *at && (*at != ',' || in_brackets); at++)
        in_brackets = *at == '[' || (in_brackets && *at != ']');
    return arena_copy(arena, span_between(joined, at));
}

static bool may_read_requirement(const struct invocation *invocation, const char *path) {
    const char *output = invocation->settings->output;
    struct file_status file;
    if (strcmp(path, "-") == 0)
        return invocation->satisfied || !model_is_piped(invocation->settings) ||
               fail(invocation->diag, "--require - and the model cannot both be standard input");
    return !output || strcmp(output, "-") == 0 || !path_status(path, &file) ||
           !path_is_file(output, &file) ||
           fail(invocation->diag, "-o would overwrite %s, which --require names", path);
}

static bool add_requirements(struct invocation *invocation, rule_group_vec *groups) {
    struct arena *arena = &invocation->arena;
    for (const char *rest = invocation->options[REQUIRE]; rest;) {
        span one = first_requirement(arena, rest);
        if (failed(arena->diag) || !may_read_requirement(invocation, one.at) ||
            !rule_groups_require(groups, arena, one.at))
            return false;
        rest = rest[one.len] ? rest + one.len + 1 : NULL;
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
    return add_requirements(invocation, &job->groups) &&
           rule_choice_validate(&job->choice, &job->groups, invocation->diag) &&
           report_begin(&job->report, invocation,
                        &(struct report_options){report_format(invocation, FORMAT), given[COLUMNS],
                                                 given[BASELINE], given[SUMMARY] != NULL,
                                                 given[LIST_RULES] != NULL, given[STRICT] != NULL});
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

static void summarise_totals(struct invocation *invocation, struct arena *scratch,
                             const struct check_outcome *outcome) {
    uint64_t errors = outcome->totals[SEVERITY_ERROR], warnings = outcome->totals[SEVERITY_WARNING];
    span known = invocation->options[BASELINE]
                     ? arena_format(scratch, ", %" PRIu64 " known", outcome->known)
                     : NO_SPAN;
    if (!invocation->writes_model) // so that this line comes after the findings
        output_flush(invocation->out);
    span summary = arena_format(scratch, "%" PRIu64 " error%s, %" PRIu64 " warning%s%s%s", errors,
                                plural(errors), warnings, plural(warnings), known.at,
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
    struct check_outcome outcome = {has_something_to_check(invocation, model, rules.scope)};
    // The rules check the model against the schema that it declares, with no borrowed classes.
    model_use_schema(model, schema_strict(model->schema));
    report_model(&job->report, rules, scratch, &outcome);
    model_use_schema(model, schema_lenient(model->schema));
    job->checked_a_file |= !failed(invocation->diag);

    invocation->blocked = invocation->writes_model && !outcome.passes;
    summarise_totals(invocation, scratch, &outcome);
    return outcome.passes ? STATUS_OK : STATUS_NO;
}

static void write_rule_list(struct invocation *invocation, struct check_job *job) {
    const char *name = invocation->settings->model.schema;
    const struct schema *schema = name ? schema_find(span_of(name), NULL) : NULL;
    if (name && !schema)
        fail(invocation->diag, "--schema: no schema is named '%s'", name);
    else
        list_rules(&job->report, &job->groups, &job->choice, schema);
}

static enum status finish(struct invocation *invocation, enum status status) {
    struct check_job *job = invocation->state;
    if (!job)
        return status;
    if (!failed(invocation->diag) && invocation->options[LIST_RULES]) {
        write_rule_list(invocation, job);
        status = STATUS_OK;
    } else if (!failed(invocation->diag) && job->checked_a_file) {
        report_end(&job->report);
    }
    report_free(&job->report);
    rule_groups_free(&job->groups);
    return status;
}

const struct stage check_stage = {
    .name = "check",
    .operands = "",
    .summary = "validate a model, from its syntax to its pipe networks",
    .examples = "ifcsift check plant.ifc --summary\n"
                "ifcsift check --only schema,where --format jsonl plant.ifc\n"
                "ifcsift check --require handover.ids plant.ifc -o report.html\n"
                "ifcsift fix then extract pipes then check --gate plant.ifc -o pipes.ifc\n",
    .options = options,
    .makes_many_passes = true,
    .query = QUERY_OPTION,
    .many_files = true,
    .prepare = prepare,
    .run = run,
    .finish = finish,
};
