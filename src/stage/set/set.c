// set: edits attributes, properties and classes in bulk. stage/set/set.h has a map of its parts.
#include "stage/set/from/import.h"

enum { FROM, EXACT, DECIMAL, DRY_RUN, LOG };

static const struct option options[] = {
    [FROM] = {"from", 0, "FILE", "apply an edited table or change list"},
    [EXACT] = {"exact", 0, NULL, "... and what the spreadsheet changed unasked"},
    [DECIMAL] = {"decimal", 0, "MARK", "... whose decimals follow a point or a comma",
                 "point,comma"},
    [DRY_RUN] = {"dry-run", 0, NULL, "write the list of changes as CSV, and no model"},
    [LOG] = {"log", 0, "PATH", "write that list to a file too"},
    {0},
};

struct set {
    struct assignments assignments;
    struct edited_table table;
    struct changes changes;
};

static bool prepare_table(struct call *call, struct edited_table *table) {
    const char **given = call->options;
    if (call->assignments.count)
        return fail(call->diag, "set --from takes no assignment, but got '%s'",
                    call->assignments.at[0]);
    if (strcmp(given[FROM], "-") == 0 && model_is_piped(call->settings))
        return fail(call->diag, "the table and the model cannot both come from standard input");
    if (given[LOG] && strcmp(given[LOG], given[FROM]) == 0 && strcmp(given[LOG], "-") != 0)
        return fail(call->diag, "--log %s would replace the table that is applied", given[LOG]);
    table->exact = given[EXACT] != NULL;
    char decimal = (char)(!given[DECIMAL] ? 0 : option_has(given[DECIMAL], "comma") ? ',' : '.');
    return edited_table_read(table, call, given[FROM], decimal);
}

static bool prepare_assignments(struct call *call, struct assignments *assignments) {
    const char **given = call->options;
    if (given[EXACT] || given[DECIMAL])
        return fail(call->diag, "--%s goes with --from",
                    options[given[EXACT] ? EXACT : DECIMAL].name);
    if (!call->assignments.count)
        return fail(call->diag, "set needs a query and then PATH=VALUE, as in: set pipes Tag=A1");
    return assignments_parse(assignments, call);
}

static bool prepare(struct call *call) {
    struct set *set = call->state = NEW(&call->arena, struct set);
    if (!set)
        return false;
    const char **given = call->options;
    set->assignments.paths = (struct paths){{call->diag}};
    return (given[FROM] ? prepare_table(call, &set->table)
                        : prepare_assignments(call, &set->assignments)) &&
           changes_open(&set->changes, call, given[DRY_RUN] != NULL, given[LOG]);
}

static void report(const struct set_run *run, size_t matched, size_t added, size_t dropped) {
    struct call *call = run->call;
    struct batch all = {0};
    EACH (const struct batch, batch, run->batches) {
        all.changed += batch->changed;
        all.values += batch->values;
        all.lost += batch->lost;
        all.blanks += batch->blanks;
    }
    if (all.blanks)
        warn_at(call->diag, 0,
                "set: in %zu value%s, a template's path gave nothing; where no other text was "
                "left, nothing was set",
                all.blanks, plural(all.blanks));
    if (all.lost)
        warn_at(call->diag, 0, "set: the new class has no place for %zu value%s", all.lost,
                plural(all.lost));
    struct buf text = {run->arena};
    buf_format(&text, "%zu %s%s; ", matched, call->options[FROM] ? "row" : "match",
               call->options[FROM] ? plural(matched)
               : matched == 1      ? ""
                                   : "es");
    if (all.values)
        buf_format(&text, "%s %zu value%s of %zu", call->writes_model ? "changed" : "would change",
                   all.values, plural(all.values), all.changed);
    else
        buf_text(&text, "nothing to change");
    if (added || dropped)
        buf_format(&text, " (records: %zu new, %zu dropped)", added, dropped);
    call_summarise(call, buf_string(&text));
}

static enum status run(struct call *call, struct model *model, struct arena *scratch) {
    struct set *set = call->state;
    if (!call_needs_ifc(call, model))
        return STATUS_ERROR;
    struct set_run run = {call, &set->changes, model, scratch};
    units_read(model, scratch, &run.units);
    struct bits matches = call->selection ? call_select(call, model, scratch) : (struct bits){0};
    size_t matched, added = 0, dropped = 0;
    if (call->options[FROM]) {
        matched = edited_table_bind(&set->table, &run, matches);
    } else {
        assignments_bind(&set->assignments, &run, matches);
        matched = run.subjects.count;
    }
    if (!failed(call->diag) && plan_wishes(&run) && apply_plans(&run, &added, &dropped))
        report(&run, matched, added, dropped);
    EACH (struct batch, batch, run.batches)
        arena_free(&batch->arena);
    // A list with no rows is what a model with nothing to mend gives.
    return matched || (call->options[FROM] && !set->table.sheet.rows.count) ? STATUS_OK : STATUS_NO;
}

static enum status finish(struct call *call, enum status status) {
    struct set *set = call->state;
    if (set) {
        changes_close(&set->changes);
        paths_free(&set->assignments.paths);
        paths_free(&set->table.paths);
    }
    return status;
}

const struct stage set_stage = {
    .name = "set",
    .operands = "QUERY PATH=VALUE...",
    .summary = "edit attributes, properties and classes in bulk",
    .examples = "ifcsift set 'IfcPipeFitting, Name=/.*Elbow/' PredefinedType=BEND -i plant.ifc\n"
                "ifcsift set pipes Handover.Code='{system.Name}-{Tag}' plant.ifc -o out.ifc\n"
                "ifcsift set pipes Tag=NULL --dry-run plant.ifc\n",
    .options = options,
    .query = QUERY_OPERAND,
    .instead_of_query = "from",
    .takes_assignments = true,
    .writes_model = true,
    .prepare = prepare,
    .run = run,
    .finish = finish,
};
