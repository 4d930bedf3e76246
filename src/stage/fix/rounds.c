#include "stage/fix/rounds.h"

#include "base/threads.h"
#include "model/mutate.h"
#include "model/parallel_filter.h"
#include "model/relations.h"

enum { GRAIN = 2048 };

// A repair that changes its record, or fails to close its gap.
struct planned_repair {
    rec r;
    struct repair repair;
};

struct repair_batch {
    struct arena arena;
    VEC(struct planned_repair) repairs;
};

// In one round, all repairs are first planned in parallel, against the model as it was before the
// round. They are then made in file order, so that the result does not depend on the threads.
struct repair_round {
    const struct repair_options *options;
    struct change_list *changes;
    struct model *model;
    rec_vec list;
    struct repair_batch *batches;
    struct path_reader *readers[MAX_THREADS];
};

static void plan_range(void *context, unsigned worker, size_t from, size_t to) {
    struct repair_round *round = context;
    const struct model *model = round->model;
    const struct repair_options *options = round->options;
    struct repair_batch *batch = &round->batches[from / GRAIN];
    struct arena *arena = &batch->arena, scratch = {model->diag};
    *arena = scratch;
    if (options->label_paths.list.count && !round->readers[worker])
        round->readers[worker] = path_reader_open(model);
    for (size_t i = from; i < to; i++, arena_reset(&scratch)) {
        model_prefetch(model, round->list.at, i, to);
        struct record record = model_record(model, round->list.at[i]);
        struct repair repair =
            plan_repair(options, model, round->readers[worker], &scratch, &record);
        if (!repair.had_gap && !repair.item.encoded.len)
            continue;
        repair.text = arena_copy(arena, repair.text);
        span *parts[] = {&repair.label.encoded, &repair.label.source, &repair.item.encoded,
                         &repair.item.source};
        for (size_t p = 0; change_list_wanted(round->changes) && p < COUNT_OF(parts); p++)
            *parts[p] = arena_copy(arena, *parts[p]);
        PUSH(arena, &batch->repairs, (struct planned_repair){record.at, repair});
    }
    arena_free(&scratch);
}

static void list_change(struct repair_round *round, rec r, attr_id attr,
                        struct repair_value repaired) {
    const struct model *model = round->model;
    if (!repaired.encoded.len)
        return;
    struct arena scratch = {model->diag};
    struct change change = {r, span_of(attr_name(attr)),
                            change_value(model, &scratch, model_attr(model, r, attr)),
                            change_value(model, &scratch, repaired.encoded), repaired.source};
    change_list_add(round->changes, model, &scratch, &change);
    arena_free(&scratch);
}

static void make_repair(struct repair_round *round, const struct planned_repair *planned,
                        struct fix_totals *totals, struct arena *arena) {
    struct model *model = round->model;
    rec r = planned->r;
    if (planned->repair.gap_remains) {
        PUSH(arena, &totals->remaining, r);
        return;
    }
    if (change_list_wanted(round->changes)) {
        list_change(round, r, schema_label(model->schema, model_class(model, r)),
                    planned->repair.label);
        list_change(round, r, A_PredefinedType, planned->repair.item);
    }
    model_replace_text(model, r, planned->repair.text);
    ++*(!planned->repair.had_gap              ? &totals->other_changes
        : model_is_a(model, r, IfcTypeObject) ? &totals->types
                                              : &totals->occurrences);
}

// Repairs either the types in the list, or the other records.
static void run_round(struct repair_round round, struct arena *arena, rec_vec list, bool types,
                      struct fix_totals *totals) {
    const struct model *model = round.model;
    EACH (const rec, r, list)
        if (model_is_a(model, *r, IfcTypeObject) == types)
            PUSH(arena, &round.list, *r);
    size_t batch_count = (round.list.count + GRAIN - 1) / GRAIN;
    if (!(round.batches = NEW_ARRAY(arena, struct repair_batch, batch_count)))
        return;
    parallel_for(model->threads, round.list.count, GRAIN, plan_range, &round);
    for (unsigned i = 0; i < model->threads; i++)
        path_reader_close(round.readers[i]);
    for (struct repair_batch *batch = round.batches; batch < round.batches + batch_count; batch++) {
        EACH (const struct planned_repair, planned, batch->repairs)
            if (!failed(model->diag))
                make_repair(&round, planned, totals, arena);
        arena_free(&batch->arena);
    }
}

struct fix_totals repair_all(const struct repair_options *options, struct change_list *changes,
                             struct model *model, struct arena *arena, rec_vec records) {
    struct fix_totals totals = {.remaining = records};
    if (totals.remaining.count)
        relation_map(model, REL_TYPE);
    // Repeat until no more gaps close. A type may find its label only once its occurrences have
    // theirs, and running `fix` a second time must change nothing.
    for (size_t before = SIZE_MAX;
         totals.remaining.count && totals.types + totals.occurrences != before;) {
        rec_vec list = totals.remaining;
        totals.remaining = (rec_vec){0};
        before = totals.types + totals.occurrences;
        run_round((struct repair_round){options, changes, model}, arena, list, true, &totals);
        run_round((struct repair_round){options, changes, model}, arena, list, false, &totals);
    }
    return totals;
}
