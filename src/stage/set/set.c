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
    struct change_list changes;
};

static bool prepare_table(struct invocation *invocation, struct edited_table *table) {
    const char **given = invocation->options;
    if (invocation->assignments.count)
        return fail(invocation->diag, "set --from takes no assignment, but got '%s'",
                    invocation->assignments.at[0]);
    if (strcmp(given[FROM], "-") == 0 && model_is_piped(invocation->settings))
        return fail(invocation->diag,
                    "the table and the model cannot both come from standard input");
    if (given[LOG] && strcmp(given[LOG], given[FROM]) == 0 && strcmp(given[LOG], "-") != 0)
        return fail(invocation->diag, "--log %s would replace the table that is applied",
                    given[LOG]);
    table->exact = given[EXACT] != NULL;
    char decimal = (char)(!given[DECIMAL] ? 0 : option_has(given[DECIMAL], "comma") ? ',' : '.');
    return edited_table_read(table, invocation, given[FROM], decimal);
}

static bool prepare_assignments(struct invocation *invocation, struct assignments *assignments) {
    const char **given = invocation->options;
    if (given[EXACT] || given[DECIMAL])
        return fail(invocation->diag, "--%s goes with --from",
                    options[given[EXACT] ? EXACT : DECIMAL].name);
    if (!invocation->assignments.count)
        return fail(invocation->diag,
                    "set needs a query and then PATH=VALUE, as in: set pipes Tag=A1");
    return assignments_parse(assignments, invocation);
}

static bool prepare(struct invocation *invocation) {
    struct set *set = invocation->state = NEW(&invocation->arena, struct set);
    if (!set)
        return false;
    const char **given = invocation->options;
    set->assignments.paths = (struct paths){{invocation->diag}};
    return (given[FROM] ? prepare_table(invocation, &set->table)
                        : prepare_assignments(invocation, &set->assignments)) &&
           change_list_open(&set->changes, invocation, given[DRY_RUN] != NULL, given[LOG]);
}

static void report(const struct set_run *run, size_t matched, size_t added, size_t dropped) {
    struct invocation *invocation = run->invocation;
    struct batch all = {0};
    EACH (const struct batch, batch, run->batches) {
        all.changed += batch->changed;
        all.values += batch->values;
        all.lost += batch->lost;
        all.blanks += batch->blanks;
    }
    if (all.blanks)
        warn_at(invocation->diag, 0,
                "set: in %zu value%s, a template's path gave nothing; where no other text was "
                "left, nothing was set",
                all.blanks, plural(all.blanks));
    if (all.lost)
        warn_at(invocation->diag, 0, "set: the new class has no place for %zu value%s", all.lost,
                plural(all.lost));
    struct buf text = {run->arena};
    buf_format(&text, "%zu %s%s; ", matched, invocation->options[FROM] ? "row" : "match",
               invocation->options[FROM] ? plural(matched)
               : matched == 1            ? ""
                                         : "es");
    if (all.values)
        buf_format(&text, "%s %zu value%s of %zu",
                   invocation->writes_model ? "changed" : "would change", all.values,
                   plural(all.values), all.changed);
    else
        buf_text(&text, "nothing to change");
    if (added || dropped)
        buf_format(&text, " (records: %zu new, %zu dropped)", added, dropped);
    invocation_summarise(invocation, buf_string(&text));
}

static enum status run(struct invocation *invocation, struct model *model, struct arena *scratch) {
    struct set *set = invocation->state;
    if (!invocation_needs_ifc(invocation, model))
        return STATUS_ERROR;
    struct set_run run = {invocation, &set->changes, model, scratch};
    units_read(model, scratch, &run.units);
    struct bits matches =
        invocation->selection ? invocation_select(invocation, model, scratch) : (struct bits){0};
    size_t matched, added = 0, dropped = 0;
    if (invocation->options[FROM]) {
        matched = edited_table_bind(&set->table, &run, matches);
    } else {
        assignments_bind(&set->assignments, &run, matches);
        matched = run.subjects.count;
    }
    if (!failed(invocation->diag) && plan_wishes(&run) && apply_plans(&run, &added, &dropped))
        report(&run, matched, added, dropped);
    EACH (struct batch, batch, run.batches)
        arena_free(&batch->arena);
    // A list with no rows is what a model with nothing to mend gives.
    return matched || (invocation->options[FROM] && !set->table.sheet.rows.count) ? STATUS_OK
                                                                                  : STATUS_NO;
}

static enum status finish(struct invocation *invocation, enum status status) {
    struct set *set = invocation->state;
    if (set) {
        change_list_close(&set->changes);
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
