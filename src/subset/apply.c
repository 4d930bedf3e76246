// Makes a cut that subset.c has worked out, and tells what it severs.
#include "subset/internal.h"

#include "base/threads.h"
#include "edit/prune_refs.h"
#include "model/mutate.h"
#include "model/parallel_filter.h"

struct mender {
    const struct subset *subset;
    const struct subset_result *cut;
    rec_vec list;
    span *texts; // the new text of each in the list, or empty
    struct arena arenas[MAX_THREADS];
};

static void mend_range(void *context, unsigned worker, size_t from, size_t to) {
    struct mender *mender = context;
    const struct model *model = mender->subset->model;
    struct arena scratch = {model->diag};
    struct buf text = {&scratch};
    for (size_t i = from; i < to; i++) {
        model_prefetch(model, mender->list.at, i, to);
        struct record record = model_record(model, mender->list.at[i]);
        struct removed_refs loss = {mender->cut->kept, true, -1};
        if (bits_has(mender->cut->shapeless, record.at))
            loss.blank_at = keep_graph_class(&mender->subset->graph, record.at)->shape_at;
        text.count = 0;
        if (!prune_refs(model, &record, loss, &text))
            fail_at(model->diag, model_line(model, record.at),
                    "this record cannot be kept without what it names, nor left out");
        else if (text.count)
            mender->texts[i] = arena_copy(&mender->arenas[worker], buf_span(&text));
    }
    arena_free(&scratch);
}

void subset_apply(const struct subset *subset, const struct subset_result *cut,
                  struct model *target) {
    struct arena scratch = {target->diag};
    struct mender mender = {subset, cut};
    EACH_BIT (r, cut->to_prune)
        if (bits_has(cut->kept, r))
            PUSH(&scratch, &mender.list, (rec)r);
    for (unsigned i = 0; i < target->threads; i++)
        mender.arenas[i].diag = target->diag;
    if ((mender.texts = NEW_ARRAY(&scratch, span, mender.list.count)))
        parallel_for(target->threads, mender.list.count, 64, mend_range, &mender);
    for (unsigned i = 0; i < target->threads; i++)
        arena_adopt(&target->overlay.arena, &mender.arenas[i]);
    for (size_t i = 0; mender.texts && i < mender.list.count; i++) {
        rec r = mender.list.at[i];
        if (mender.texts[i].len)
            overlay_replace(&target->overlay, r,
                            (struct edit){mender.texts[i], model_keyword(target, r)});
    }
    model_keep(target, cut->kept);
    // A byte order mark is not valid STEP, and a subset is a new file.
    target->overlay.drops_bom |= !cut->inverted;
    arena_free(&scratch);
}

static rec owner_of(const struct subset *subset, rec port) {
    const struct model *model = subset->model;
    struct u32_slice ties = multimap_get(&subset->graph.up, port);
    EACH (const rec, tie, ties)
        if (model_is_a(model, *tie, IfcRelNests) ||
            model_is_a(model, *tie, IfcRelConnectsPortToElement))
            return model_ref(model, *tie, keep_graph_class(&subset->graph, *tie)->tie->head);
    return NO_REC;
}

rec_vec subset_cut_links(const struct subset *subset, const struct subset_result *cut,
                         struct arena *arena) {
    const struct keep_graph *graph = &subset->graph;
    rec_vec links = {0};
    for (size_t i = 0; i < graph->links.count; i++) {
        struct ends ends = graph->ends[i];
        bool has_head = bits_has(cut->kept, ends.head);
        rec far = has_head ? ends.member : ends.head;
        if (has_head != bits_has(cut->kept, ends.member) && far != NO_REC &&
            model_class(subset->model, graph->links.at[i]) == IfcRelConnectsPorts)
            PUSH(arena, &links, owner_of(subset, far));
    }
    return links;
}
