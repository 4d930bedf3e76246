// fix: closes USERDEFINED gaps, on types first, since occurrences take their labels from them.
#include <inttypes.h>

#include "base/threads.h"
#include "ifc/predefined_type.h"
#include "model/mutate.h"
#include "model/parallel_filter.h"
#include "model/relations.h"
#include "network/with_context.h"
#include "stage/change_list.h"
#include "stage/fix/repair.h"

enum { FROM, LABEL, KEEP_USERDEFINED, PROMOTE, CONFLICTS, DRY_RUN, LOG };

static const struct option options[] = {
    [FROM] = {"from", 0, "PATH,...", "take labels from these paths first", .list = true},
    [LABEL] = {"label", 0, "TEXT", "the label where none is found (default: NOTDEFINED)"},
    [KEEP_USERDEFINED] = {"keep-userdefined", 0, NULL, "only fill labels; change no enumeration"},
    [PROMOTE] = {"promote", 0, NULL, "turn a label that spells a standard value into it"},
    [CONFLICTS] = {"conflicts", 0, NULL, "also unset a value that repeats the type's"},
    [DRY_RUN] = {"dry-run", 0, NULL, "write the list of changes as CSV, and no model"},
    [LOG] = {"log", 0, "PATH", "write that list to a file too"},
    {0},
};

enum { GRAIN = 2048, MOST_WARNINGS = 10 };

struct fix {
    struct repair_rules rules;
    struct change_list changes;
};

static bool prepare(struct invocation *invocation) {
    struct fix *fix = invocation->state = NEW(&invocation->arena, struct fix);
    if (!fix)
        return false;
    const char **given = invocation->options;
    fix->rules = (struct repair_rules){
        .sources = {{invocation->diag}},
        .last_resort = span_of(given[LABEL] ? given[LABEL] : ""),
        .keep_userdefined = given[KEEP_USERDEFINED] != NULL,
        .promote = given[PROMOTE] != NULL,
        .conflicts = given[CONFLICTS] != NULL,
    };
    if (given[KEEP_USERDEFINED] && (given[PROMOTE] || given[CONFLICTS]))
        return fail(invocation->diag, "--keep-userdefined changes no enumeration, but --%s does",
                    options[given[PROMOTE] ? PROMOTE : CONFLICTS].name);
    if (given[LABEL] && !is_fit_label(fix->rules.last_resort))
        return fail(invocation->diag,
                    "--label takes UTF-8 text of 1 to 255 characters, not all blank");
    return (!given[FROM] || paths_add_list(&fix->rules.sources, span_of(given[FROM]))) &&
           change_list_open(&fix->changes, invocation, given[DRY_RUN] != NULL, given[LOG]);
}

// A repair that changes its record or leaves a gap, with the record's new text.
struct outcome {
    rec r;
    struct repair repair;
    span text;
};

struct batch {
    struct arena arena;
    VEC(struct outcome) outcomes;
};

// Repairs are planned side by side, against the model as it was before the round, and then made.
struct round {
    struct fix *fix;
    struct model *model;
    rec_vec list;
    struct batch *batches;
    struct reader *readers[MAX_THREADS];
};

struct tally {
    size_t types, occurrences, tidied;
    rec_vec open; // the gaps that remain
};

static void splice(struct buf *text, const char **copied, value old, struct setting setting) {
    if (setting.fresh.len) {
        buf_add(text, span_between(*copied, old.at));
        buf_add(text, setting.fresh);
        *copied = span_end(old);
    }
}

// In every class the label comes before the item.
static span repaired_text(const struct model *model, struct arena *arena,
                          const struct record *record, const struct repair *repair) {
    struct predefined old = record_predefined(model, record);
    struct buf text = {arena};
    const char *copied = record->text.at;
    splice(&text, &copied, old.label, repair->label);
    splice(&text, &copied, old.item, repair->item);
    if (copied != record->text.at)
        buf_add(&text, span_between(copied, span_end(record->text)));
    return buf_span(&text);
}

static void plan_range(void *context, unsigned worker, size_t from, size_t to) {
    struct round *round = context;
    const struct model *model = round->model;
    const struct repair_rules *rules = &round->fix->rules;
    struct batch *batch = &round->batches[from / GRAIN];
    struct arena *arena = &batch->arena, scratch = {model->diag};
    *arena = scratch;
    if (rules->sources.list.count && !round->readers[worker])
        round->readers[worker] = reader_open(model);
    for (size_t i = from; i < to; i++, arena_reset(&scratch)) {
        model_prefetch(model, round->list.at, i, to);
        struct record record = model_record(model, round->list.at[i]);
        struct repair repair = plan_repair(rules, model, round->readers[worker], &scratch, &record);
        if (!repair.had_gap && !repair.item.fresh.len)
            continue;
        span text = arena_copy(arena, repaired_text(model, &scratch, &record, &repair));
        span *parts[] = {&repair.label.fresh, &repair.label.source, &repair.item.fresh,
                         &repair.item.source};
        for (size_t p = 0; change_list_wanted(&round->fix->changes) && p < COUNT_OF(parts); p++)
            *parts[p] = arena_copy(arena, *parts[p]);
        PUSH(arena, &batch->outcomes, (struct outcome){record.at, repair, text});
    }
    arena_free(&scratch);
}

static void list_change(struct round *round, rec r, attr_id attr, struct setting setting) {
    const struct model *model = round->model;
    if (!setting.fresh.len)
        return;
    struct arena scratch = {model->diag};
    struct change change = {r, span_of(attr_name(attr)),
                            change_value(model, &scratch, model_attr(model, r, attr)),
                            change_value(model, &scratch, setting.fresh), setting.source};
    change_list_add(&round->fix->changes, model, &scratch, &change);
    arena_free(&scratch);
}

static void make_repair(struct round *round, const struct outcome *outcome, struct tally *tally,
                        struct arena *arena) {
    struct model *model = round->model;
    rec r = outcome->r;
    if (outcome->repair.gap_remains) {
        PUSH(arena, &tally->open, r);
        return;
    }
    if (change_list_wanted(&round->fix->changes)) {
        list_change(round, r, schema_label(model->schema, model_class(model, r)),
                    outcome->repair.label);
        list_change(round, r, A_PredefinedType, outcome->repair.item);
    }
    model_retext(model, r, outcome->text);
    ++*(!outcome->repair.had_gap              ? &tally->tidied
        : model_is_a(model, r, IfcTypeObject) ? &tally->types
                                              : &tally->occurrences);
}

// Repairs those of the list that are, or are not, types.
static void run_round(struct fix *fix, struct model *model, struct arena *arena, rec_vec list,
                      bool types, struct tally *tally) {
    struct round round = {fix, model};
    EACH (const rec, r, list)
        if (model_is_a(model, *r, IfcTypeObject) == types)
            PUSH(arena, &round.list, *r);
    size_t batch_count = (round.list.count + GRAIN - 1) / GRAIN;
    if (!(round.batches = NEW_ARRAY(arena, struct batch, batch_count)))
        return;
    parallel_for(model->threads, round.list.count, GRAIN, plan_range, &round);
    for (unsigned i = 0; i < model->threads; i++)
        reader_close(round.readers[i]);
    for (struct batch *batch = round.batches; batch < round.batches + batch_count; batch++) {
        EACH (const struct outcome, outcome, batch->outcomes)
            if (!failed(model->diag))
                make_repair(&round, outcome, tally, arena);
        arena_free(&batch->arena);
    }
}

static rec_vec candidates(struct invocation *invocation, const struct model *model,
                          struct arena *arena) {
    const struct fix *fix = invocation->state;
    struct classes classes = {0};
    gap_classes(&classes, model->schema);
    rec_vec list = model_list_classes(model, arena, &classes);
    if (invocation->selection) {
        struct bits matches = invocation_select(invocation, model, arena);
        if (bits_next(matches, 0) == matches.size)
            warn_at(invocation->diag, 0, "fix: the query matches nothing");
        struct bits scope = selection_with_context(model, arena, matches);
        size_t count = 0;
        EACH (const rec, r, list)
            if (bits_has(scope, *r))
                list.at[count++] = *r;
        list.count = count;
    }
    if (!fix->rules.promote && !fix->rules.conflicts)
        keep_gaps(model, &list);
    return list;
}

static void warn_of_open(const struct model *model, rec_vec open) {
    for (size_t i = 0; i < size_min(open.count, MOST_WARNINGS) && !model->diag->quiet; i++) {
        struct record record = model_record(model, open.at[i]);
        uint64_t line = model_line(model, record.at);
        if (record_is_whole(model, &record))
            warn_at(model->diag, line, "#%" PRIu64 " %s: no label found; give --from or --label",
                    record.id, class_name(record.cls));
        else
            warn_at(model->diag, line, "#%" PRIu64 " %s has %zu attributes, not %zu: not edited",
                    record.id, class_name(record.cls), value_count(record.args),
                    schema_attributes(model->schema, record.cls).count);
    }
}

static void summarise_tally(struct invocation *invocation, struct arena *arena,
                            const struct tally *tally) {
    struct buf text = {arena};
    size_t closed = tally->types + tally->occurrences, open = tally->open.count;
    if (closed || open)
        buf_format(&text, "%s %zu gap%s", invocation->writes_model ? "closed" : "would close",
                   closed, plural(closed));
    else
        buf_text(&text, "no gaps");
    if (closed)
        buf_format(&text, " (%zu on types, %zu on occurrences)", tally->types, tally->occurrences);
    if (tally->tidied)
        buf_format(&text, "; %zu other predefined type%s %s", tally->tidied, plural(tally->tidied),
                   invocation->writes_model ? "changed" : "would change");
    if (open)
        buf_format(&text, "; %zu remain%s", open, open == 1 ? "s" : "");
    invocation_summarise(invocation, buf_string(&text));
}

static enum status run(struct invocation *invocation, struct model *model, struct arena *scratch) {
    if (!invocation_needs_ifc(invocation, model))
        return STATUS_ERROR;
    struct tally tally = {.open = candidates(invocation, model, scratch)};
    if (tally.open.count)
        relation_map(model, REL_TYPE);
    // A gap that had no label to take may have one once its neighbours are mended, and a second run
    // must change nothing.
    for (size_t before = SIZE_MAX; tally.open.count && tally.types + tally.occurrences != before;) {
        rec_vec list = tally.open;
        tally.open = (rec_vec){0};
        before = tally.types + tally.occurrences;
        run_round(invocation->state, model, scratch, list, true, &tally);
        run_round(invocation->state, model, scratch, list, false, &tally);
    }
    warn_of_open(model, tally.open);
    summarise_tally(invocation, scratch, &tally);
    return tally.open.count ? STATUS_NO : STATUS_OK;
}

static enum status finish(struct invocation *invocation, enum status status) {
    struct fix *fix = invocation->state;
    if (fix) {
        change_list_close(&fix->changes);
        paths_free(&fix->rules.sources);
    }
    return status;
}

const struct stage fix_stage = {
    .name = "fix",
    .operands = "",
    .summary = "give each USERDEFINED predefined type the label that it lacks",
    .examples = "ifcsift fix plant.ifc -o fixed.ifc\n"
                "ifcsift fix --dry-run plant.ifc\n"
                "ifcsift fix -s pipes --from type.Name,Tag --log changes.csv -i plant.ifc\n",
    .options = options,
    .query = QUERY_OPTION,
    .writes_model = true,
    .prepare = prepare,
    .run = run,
    .finish = finish,
};
