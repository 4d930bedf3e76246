// fix: closes gaps, which are PredefinedTypes of USERDEFINED with no label. repair.c decides what
// to do with one record, and rounds.c does that for all of them. global_ids.c is for --guids.
#include <inttypes.h>

#include "ifc/predefined_type.h"
#include "network/with_context.h"
#include "stage/fix/global_ids.h"
#include "stage/fix/rounds.h"

enum { FROM, LABEL, KEEP_USERDEFINED, PROMOTE, CONFLICTS, GUIDS, DRY_RUN, LOG };

static const struct option options[] = {
    [FROM] = {"from", 0, "PATH,...", "take labels from these paths first", .list = true},
    [LABEL] = {"label", 0, "TEXT", "the label where none is found (default: NOTDEFINED)"},
    [KEEP_USERDEFINED] = {"keep-userdefined", 0, NULL, "only fill labels; change no enumeration"},
    [PROMOTE] = {"promote", 0, NULL, "turn a label such as Bend into the standard value BEND"},
    [CONFLICTS] = {"conflicts", 0, NULL, "also unset a PredefinedType that repeats the type's"},
    [GUIDS] = {"guids", 0, NULL, "also replace malformed and repeated GlobalIds"},
    [DRY_RUN] = {"dry-run", 0, NULL, "write the list of changes as CSV, and no model"},
    [LOG] = {"log", 0, "PATH", "write that list to a file too"},
    {0},
};

enum { MOST_WARNINGS = 10 };

struct fix_state {
    struct repair_options options;
    struct change_list changes;
};

static bool prepare(struct invocation *invocation) {
    struct fix_state *fix = invocation->state = NEW(&invocation->arena, struct fix_state);
    if (!fix)
        return false;
    const char **args = invocation->options;
    fix->options = (struct repair_options){
        .label_paths = {{invocation->diag}},
        .default_label = span_of(args[LABEL] ? args[LABEL] : ""),
        .keep_userdefined = args[KEEP_USERDEFINED] != NULL,
        .promote = args[PROMOTE] != NULL,
        .conflicts = args[CONFLICTS] != NULL,
    };
    if (args[KEEP_USERDEFINED] && (args[PROMOTE] || args[CONFLICTS]))
        return fail(invocation->diag, "--keep-userdefined changes no enumeration, but --%s does",
                    options[args[PROMOTE] ? PROMOTE : CONFLICTS].name);
    if (args[LABEL] && !is_valid_label(fix->options.default_label))
        return fail(invocation->diag,
                    "--label takes UTF-8 text of 1 to 255 characters, not all blank");
    return (!args[FROM] || paths_add_list(&fix->options.label_paths, span_of(args[FROM]))) &&
           change_list_open(&fix->changes, invocation, args[DRY_RUN] != NULL, args[LOG]);
}

// What -s allows to be repaired. Without it, the set is not allocated.
static struct bits scope_of(struct invocation *invocation, const struct model *model,
                            struct arena *arena) {
    if (!invocation->selection)
        return (struct bits){0};
    struct bits matches = invocation_select(invocation, model, arena);
    if (bits_next(matches, 0) == matches.size)
        warn_at(invocation->diag, 0, "fix: the query matches nothing");
    return selection_with_context(model, arena, matches);
}

// The records that may need a repair. With --promote or --conflicts, that includes those with no
// gap.
static rec_vec candidates(struct invocation *invocation, const struct model *model,
                          struct arena *arena, struct bits in_scope) {
    const struct fix_state *fix = invocation->state;
    struct classes classes = {0};
    gap_classes(&classes, model->schema);
    rec_vec list = model_list_classes(model, arena, &classes);
    if (invocation->selection) {
        size_t count = 0;
        EACH (const rec, r, list)
            if (bits_has(in_scope, *r))
                list.at[count++] = *r;
        list.count = count;
    }
    if (!fix->options.promote && !fix->options.conflicts)
        keep_gaps(model, &list);
    return list;
}

static void warn_of_remaining(const struct model *model, rec_vec remaining) {
    for (size_t i = 0; i < size_min(remaining.count, MOST_WARNINGS) && !model->diag->quiet; i++) {
        struct record record = model_record(model, remaining.at[i]);
        uint64_t line = model_line(model, record.at);
        if (record_has_all_attributes(model, &record))
            warn_at(model->diag, line, "#%" PRIu64 " %s: no label found; give --from or --label",
                    record.id, class_name(record.cls));
        else
            warn_at(model->diag, line, "#%" PRIu64 " %s has %zu attributes, not %zu: not edited",
                    record.id, class_name(record.cls), value_count(record.args),
                    schema_attributes(model->schema, record.cls).count);
    }
}

static void summarise_totals(struct invocation *invocation, struct arena *arena,
                             const struct fix_totals *totals, struct global_id_totals renewed) {
    struct buf text = {arena};
    size_t closed = totals->types + totals->occurrences, remaining = totals->remaining.count;
    if (closed || remaining)
        buf_format(&text, "%s %zu gap%s", invocation->writes_model ? "closed" : "would close",
                   closed, plural(closed));
    else
        buf_text(&text, "no gaps");
    if (closed)
        buf_format(&text, " (%zu on types, %zu on occurrences)", totals->types,
                   totals->occurrences);
    if (totals->other_changes)
        buf_format(&text, "; %zu other predefined type%s %s", totals->other_changes,
                   plural(totals->other_changes),
                   invocation->writes_model ? "changed" : "would change");
    if (remaining)
        buf_format(&text, "; %zu remain%s", remaining, remaining == 1 ? "s" : "");
    size_t count = renewed.malformed + renewed.repeated;
    if (count)
        buf_format(&text, "; %s %zu GlobalId%s (%zu malformed, %zu repeated)",
                   invocation->writes_model ? "replaced" : "would replace", count, plural(count),
                   renewed.malformed, renewed.repeated);
    else if (invocation->options[GUIDS])
        buf_text(&text, "; no GlobalId to replace");
    invocation_summarise(invocation, buf_string(&text));
}

static enum status run(struct invocation *invocation, struct model *model, struct arena *scratch) {
    if (!invocation_needs_ifc(invocation, model))
        return STATUS_ERROR;
    struct fix_state *fix = invocation->state;
    struct bits in_scope = scope_of(invocation, model, scratch);
    struct fix_totals totals = repair_all(&fix->options, &fix->changes, model, scratch,
                                          candidates(invocation, model, scratch, in_scope));
    // These come last, so that every row of the change list names its record as the input does.
    struct global_id_totals renewed = {0};
    if (invocation->options[GUIDS])
        renewed = renew_global_ids(&fix->changes, model, scratch, in_scope);
    warn_of_remaining(model, totals.remaining);
    summarise_totals(invocation, scratch, &totals, renewed);
    return totals.remaining.count ? STATUS_NO : STATUS_OK;
}

static enum status finish(struct invocation *invocation, enum status status) {
    struct fix_state *fix = invocation->state;
    if (fix) {
        change_list_close(&fix->changes);
        paths_free(&fix->options.label_paths);
    }
    return status;
}

const struct stage fix_stage = {
    .name = "fix",
    .operands = "",
    .summary = "give each USERDEFINED predefined type the label that it lacks",
    .examples = "ifcsift fix plant.ifc -o fixed.ifc\n"
                "ifcsift fix --guids --dry-run plant.ifc\n"
                "ifcsift fix -s pipes --from type.Name,Tag --log changes.csv -i plant.ifc\n",
    .options = options,
    .query = QUERY_OPTION,
    .writes_model = true,
    .prepare = prepare,
    .run = run,
    .finish = finish,
};
