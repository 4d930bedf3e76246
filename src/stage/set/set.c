// set: edits attributes, properties, classes and relations. stage/set/set.h has a map of its parts.
#include "io/file.h"
#include "stage/set/from/import.h"

enum { FROM, EXACT, DECIMAL, DRY_RUN, LOG };

static const struct option options[] = {
    [FROM] = {"from", 0, "FILE", "apply an edited table or change list"},
    [EXACT] = {"exact", 0, NULL, "with --from: apply spreadsheet damage too, as 007 to 7"},
    [DECIMAL] = {"decimal", 0, "MARK", "with --from: the decimal mark, point or comma",
                 "point,comma"},
    [DRY_RUN] = {"dry-run", 0, NULL, "write the list of changes as CSV, and no model"},
    [LOG] = {"log", 0, "PATH", "write that list to a file too"},
    {0},
};

struct set_stage_state {
    struct assignments assignments;
    struct sheet_import imported;
    struct change_list changes;
};

static bool prepare_import(struct invocation *invocation, struct sheet_import *imported) {
    const char **args = invocation->options;
    if (invocation->assignments.count)
        return fail(invocation->diag, "set --from takes no assignment, but got '%s'",
                    invocation->assignments.at[0]);
    if (strcmp(args[FROM], "-") == 0 && model_is_piped(invocation->settings))
        return fail(invocation->diag,
                    "the table and the model cannot both come from standard input");
    if (output_replaces(invocation->settings->output, args[FROM]))
        return fail(invocation->diag, "%s is the table to apply, and -o would replace it",
                    args[FROM]);
    if (output_replaces(args[LOG], args[FROM]))
        return fail(invocation->diag, "--log %s would replace the table that is applied",
                    args[LOG]);
    imported->exact = args[EXACT] != NULL;
    char decimal = (char)(!args[DECIMAL] ? 0 : option_has(args[DECIMAL], "comma") ? ',' : '.');
    return import_read(imported, invocation, args[FROM], decimal);
}

static bool prepare_assignments(struct invocation *invocation, struct assignments *assignments) {
    const char **args = invocation->options;
    if (args[EXACT] || args[DECIMAL])
        return fail(invocation->diag, "--%s goes with --from",
                    options[args[EXACT] ? EXACT : DECIMAL].name);
    if (!invocation->assignments.count)
        return fail(invocation->diag,
                    "set needs a query and then PATH=VALUE, as in: set pipes Tag=A1");
    return assignments_parse(assignments, invocation);
}

static bool prepare(struct invocation *invocation) {
    struct set_stage_state *state = invocation->state =
        NEW(&invocation->arena, struct set_stage_state);
    if (!state)
        return false;
    const char **args = invocation->options;
    state->assignments.paths = (struct paths){{invocation->diag}};
    return (args[FROM] ? prepare_import(invocation, &state->imported)
                       : prepare_assignments(invocation, &state->assignments)) &&
           change_list_open(&state->changes, invocation, args[DRY_RUN] != NULL, args[LOG]);
}

static void report(const struct edit_run *run, size_t matched, size_t added, size_t dropped) {
    struct invocation *invocation = run->invocation;
    struct edit_batch all = {0};
    EACH (const struct edit_batch, batch, run->batches) {
        all.changed_records += batch->changed_records;
        all.changed_values += batch->changed_values;
        all.lost_values += batch->lost_values;
        all.missing_paths += batch->missing_paths;
        all.kept_classifications += batch->kept_classifications;
    }
    if (all.missing_paths)
        warn_at(invocation->diag, 0,
                "set: a {PATH} had no value in %zu case%s, and was left out of the text; where "
                "that left no text at all, the old value was kept",
                all.missing_paths, plural(all.missing_paths));
    if (all.lost_values)
        warn_at(invocation->diag, 0,
                "set: dropped %zu attribute value%s that the new class cannot hold",
                all.lost_values, plural(all.lost_values));
    if (all.kept_classifications)
        warn_at(invocation->diag, 0,
                "set: in %zu cell%s, a classification is left out, and stays; to remove those of "
                "one system, write SYSTEM:NULL",
                all.kept_classifications, plural(all.kept_classifications));
    struct buf text = {run->arena};
    buf_format(&text, "%zu %s%s; ", matched, invocation->options[FROM] ? "row" : "match",
               invocation->options[FROM] ? plural(matched)
               : matched == 1            ? ""
                                         : "es");
    if (all.changed_values)
        buf_format(&text, "%s %zu value%s on %zu object%s",
                   invocation->writes_model ? "changed" : "would change", all.changed_values,
                   plural(all.changed_values), all.changed_records, plural(all.changed_records));
    else
        buf_text(&text, "nothing to change");
    if (added || dropped)
        buf_format(&text, " (records: %zu new, %zu dropped)", added, dropped);
    buf_add(&text, buf_span(&run->side_effects));
    invocation_summarise(invocation, buf_string(&text));
}

static enum status run(struct invocation *invocation, struct model *model, struct arena *scratch) {
    struct set_stage_state *state = invocation->state;
    if (!invocation_needs_ifc(invocation, model))
        return STATUS_ERROR;
    struct edit_run run = {invocation, &state->changes, model, scratch, .side_effects = {scratch}};
    units_read(model, scratch, &run.units);
    struct bits matches =
        invocation->selection ? invocation_select(invocation, model, scratch) : (struct bits){0};
    size_t matched, added = 0, dropped = 0;
    if (invocation->options[FROM]) {
        matched = import_bind(&state->imported, &run, matches);
    } else {
        assignments_bind(&state->assignments, &run, matches);
        matched = run.records.count;
    }
    if (!failed(invocation->diag) && plan_requests(&run) && apply_plans(&run, &added, &dropped))
        report(&run, matched, added, dropped);
    EACH (struct edit_batch, batch, run.batches)
        arena_free(&batch->arena);
    // An empty change list is no failure: `fix --dry-run` writes one for a model with no gaps.
    return matched || (invocation->options[FROM] && !state->imported.sheet.rows.count) ? STATUS_OK
                                                                                       : STATUS_NO;
}

static enum status finish(struct invocation *invocation, enum status status) {
    struct set_stage_state *state = invocation->state;
    if (state) {
        change_list_close(&state->changes);
        paths_free(&state->assignments.paths);
        paths_free(&state->imported.paths);
    }
    return status;
}

const struct stage set_stage = {
    .name = "set",
    .operands = "QUERY PATH=VALUE...",
    .summary = "edit attributes, properties, classes and relations in bulk",
    .examples = "ifcsift set 'IfcPipeFitting, Name=/.*Elbow/' PredefinedType=BEND -i plant.ifc\n"
                "ifcsift set pipes Handover.Code='{system.Name}-{Tag}' plant.ifc -o out.ifc\n"
                "ifcsift set Tag=H-01 system=Heating material=Copper plant.ifc -o out.ifc\n"
                "ifcsift set pipes Tag=NULL --dry-run plant.ifc\n",
    .options = options,
    .makes_many_passes = true,
    .query = QUERY_OPERAND,
    .instead_of_query = "from",
    .takes_assignments = true,
    .writes_model = true,
    .prepare = prepare,
    .run = run,
    .finish = finish,
};
