#include "subset/closure.h"

#include "base/threads.h"
#include "edit/prune_refs.h"
#include "ifc/global_id.h"
#include "model/parallel_filter.h"
#include "step/scan/ref_batch.h"

// Each thread takes the roots in this many consecutive records at a time. What they refer to is
// mostly nearby in the file, so threads seldom compete for a record.
enum { GRAIN = 1 << 14 };
enum { RECENT_IDS = 256 };

bool closure_init(struct closure *closure, const struct keep_graph *graph, struct arena *arena) {
    size_t size = model_size(graph->model);
    *closure =
        (struct closure){graph, .kept = bits_new(arena, size), .to_prune = bits_new(arena, size)};
    closure->dangling = NEW(arena, _Atomic uint64_t);
    return !failed(arena->diag);
}

void closure_clear(struct closure *closure) {
    bits_clear(closure->kept);
    bits_clear(closure->to_prune);
    bits_clear(closure->orphaned);
    *closure->dangling = UINT64_MAX;
    bits_clear(closure->referenced_relationships);
}

struct closure_walker {
    const struct closure *closure;
    const struct keep_graph *graph;
    struct arena arena;
    rec_vec queue; // records that are kept, but whose references are not yet followed
    // Ids that this walker has dealt with, by their low bits. Half of all references are to a few
    // shared records, such as the owner history.
    uint64_t recent_ids[RECENT_IDS];
    rec_vec *listed; // gets each record that is kept; or NULL
};

// Keeps a record and queues it, unless it is excluded or kept already.
__attribute__((always_inline)) static inline void keep(struct closure_walker *walker, rec r) {
    const struct closure *closure = walker->closure;
    if (bits_has(closure->excluded, r) || !bits_add_atomic(closure->kept, r))
        return;
    if (walker->listed)
        PUSH(&walker->arena, walker->listed, r);
    const struct keep_graph *graph = walker->graph;
    if (!keep_graph_class(graph, r)->only_numbers)
        prefetch_record(model_source_at(graph->model, r));
    else if (!bits_has(graph->up.keys, r))
        return;
    PUSH(&walker->arena, &walker->queue, r);
}

static void note_dangling(const struct closure *closure, uint64_t id) {
    uint64_t lowest = *closure->dangling;
    while (id < lowest && !atomic_compare_exchange_weak(closure->dangling, &lowest, id))
        continue;
}

static void keep_referenced(struct closure_walker *walker, value v) {
    const struct model *model = walker->graph->model;
    const struct kernel *kernel = model->source->options.kernel;
    for (uint64_t ids[REF_BATCH]; v.len;) {
        for (const uint64_t *id = ids, *end = ids + next_refs(kernel, &v, ids); id < end; id++) {
            if (walker->recent_ids[*id % RECENT_IDS] == *id)
                continue;
            walker->recent_ids[*id % RECENT_IDS] = *id;
            rec r = model_find(model, *id);
            if (r != NO_REC)
                keep(walker, r);
            else
                note_dangling(walker->closure, *id);
        }
    }
}

// A peer relationship brings the resources that it refers to, such as its IfcConnectionGeometry,
// but no object.
static void follow_peer_relationship(struct closure_walker *walker, rec relationship) {
    const struct model *model = walker->graph->model;
    EACH_REC (r, model, model_refs(model, relationship)) {
        if (!is_rooted(model, r))
            keep(walker, r);
        else if (!bits_has(walker->closure->kept, r))
            bits_add_atomic(walker->closure->to_prune, relationship);
    }
}

// Keeps what a record refers to, except through the attribute at `position`, if that is not -1.
static void follow_all_except(struct closure_walker *walker, rec r, int position) {
    value args = model_record(walker->graph->model, r).args,
          skipped = position < 0 ? NO_VALUE : value_item(args, (size_t)position);
    if (!skipped.len) {
        keep_referenced(walker, args);
        return;
    }
    bits_add_atomic(walker->closure->to_prune, r);
    keep_referenced(walker, span_between(args.at, skipped.at));
    keep_referenced(walker, span_between(span_end(skipped), span_end(args)));
}

// If a record refers to an excluded one, marks it as to be pruned, or as orphaned. True if it is
// orphaned.
static bool check_excluded_refs(const struct closure *closure, rec r) {
    const struct model *model = closure->graph->model;
    bool refers_to_excluded = false;
    EACH_REC (target, model, model_refs(model, r)) {
        if (bits_has(closure->excluded, target))
            refers_to_excluded = true;
        else if (keep_graph_class(closure->graph, target)->is_relationship)
            bits_add_atomic(closure->referenced_relationships, target);
    }
    if (!refers_to_excluded)
        return false;
    struct record record = model_record(model, r);
    bool valid =
        prune_refs(model, &record, (struct removed_refs){closure->excluded, false, -1}, NULL);
    bits_add_atomic(valid ? closure->to_prune : closure->orphaned, r);
    return !valid;
}

static void follow_record(struct closure_walker *walker, rec r) {
    const struct closure *closure = walker->closure;
    const struct keep_graph *graph = walker->graph;
    const struct class_info *info = keep_graph_class(graph, r);
    if (!info->only_numbers) {
        if (closure->excluded.size && check_excluded_refs(closure, r))
            return;
        int flags = info->flags && bits_has(closure->matched, r) ? 0 : info->flags;
        // A relationship with a single member is followed whole, which is quicker. That member is
        // what brought it in, unless some record refers to the relationship itself.
        if (flags & KEEP_PEERS)
            follow_peer_relationship(walker, r);
        else if (flags & KEEP_UP && !(flags & KEEP_ALL_MEMBERS) &&
                 bits_has(graph->has_many_members, r))
            follow_all_except(walker, r, info->members_at);
        else if (info->shape_at >= 0 && bits_has(closure->shapeless, r))
            follow_all_except(walker, r, keep_graph_shape_position(graph, r));
        else
            keep_referenced(walker, model_refs(graph->model, r));
    }
    struct u32_slice others = multimap_get(&graph->up, r);
    EACH (const rec, other, others)
        keep(walker, *other);
}

// First in, first out, so that the prefetch of a record's text is done by the time that it is read.
static void drain(struct closure_walker *walker) {
    rec_vec *queue = &walker->queue;
    for (size_t next = 0; next < queue->count;) {
        follow_record(walker, queue->at[next++]);
        if (next >= 4096 && next >= queue->count / 2) {
            memmove(queue->at, queue->at + next, (queue->count - next) * sizeof(rec));
            queue->count -= next;
            next = 0;
        }
    }
    queue->count = 0;
}

struct closure_job {
    const struct closure *closure;
    struct bits roots;
};

// The ranges are taken from the end of the file. Of a file larger than memory, that is the part
// that is still cached; and the start, which comes last, is then cached for writing.
static void grow_range(void *context, unsigned worker, size_t from_end, size_t to_end) {
    (void)worker;
    const struct closure_job *job = context;
    size_t from = job->roots.size - to_end, to = job->roots.size - from_end;
    const struct keep_graph *graph = job->closure->graph;
    struct closure_walker walker = {job->closure, graph, {graph->model->diag}};
    walker.recent_ids[0] = 1; // an id that cannot be in this place, as 0 is for the others
    struct bits roots = {job->roots.words, to};
    for (size_t r = bits_next(roots, from); r < to; r = bits_next(roots, r + 1)) {
        keep(&walker, (rec)r);
        if (walker.queue.count >= 16)
            drain(&walker);
    }
    drain(&walker);
    arena_free(&walker.arena);
}

void closure_grow(struct closure *closure, struct bits roots) {
    struct closure_job job = {closure, roots};
    parallel_for(closure->graph->model->threads, roots.size, GRAIN, grow_range, &job);
}

void closure_grow_listed(struct closure *closure, rec_vec roots, struct arena *arena,
                         rec_vec *kept) {
    // The walker borrows the arena.
    struct closure_walker walker = {closure, closure->graph, *arena, .recent_ids = {1},
                                    .listed = kept};
    EACH (const rec, r, roots)
        keep(&walker, *r);
    drain(&walker);
    *arena = walker.arena;
}
