#include "subset/closure.h"

#include "base/threads.h"
#include "edit/prune_refs.h"
#include "ifc/global_id.h"

// The roots that a thread takes at a time are a range of the file, so what they bring is mostly
// near, and seldom wanted by another thread just then.
enum { GRAIN = 1 << 14 };

bool closure_init(struct closure *closure, const struct keep_graph *graph, struct arena *arena) {
    size_t size = model_size(graph->model);
    *closure =
        (struct closure){graph, .kept = bits_new(arena, size), .to_prune = bits_new(arena, size),
                         .orphaned = bits_new(arena, size), .named_ties = bits_new(arena, size)};
    closure->dangling = NEW(arena, _Atomic uint64_t);
    return !failed(arena->diag);
}

void closure_clear(struct closure *closure) {
    bits_clear(closure->kept);
    bits_clear(closure->to_prune);
    bits_clear(closure->orphaned);
    *closure->dangling = UINT64_MAX;
    bits_clear(closure->named_ties);
}

struct walker {
    const struct closure *closure;
    const struct keep_graph *graph;
    struct arena arena;
    rec_vec queue; // kept, and not yet read
};

static inline void reach(struct walker *walker, rec r) {
    const struct closure *closure = walker->closure;
    if (bits_has(closure->excluded, r) || !bits_claim(closure->kept, r))
        return;
    const struct keep_graph *graph = walker->graph;
    if (!keep_graph_class(graph, r)->is_leaf)
        __builtin_prefetch(graph->model->bytes.at + index_offset(&graph->model->index, r));
    else if (!bits_has(graph->up.keys, r))
        return;
    PUSH(&walker->arena, &walker->queue, r);
}

static void note_dangling(const struct closure *closure, uint64_t id) {
    uint64_t lowest = *closure->dangling;
    while (id < lowest && !atomic_compare_exchange_weak(closure->dangling, &lowest, id))
        continue;
}

static void reach_all(struct walker *walker, value v) {
    for (uint64_t id; next_ref(&v, &id);) {
        rec r = model_find(walker->graph->model, id);
        if (r != NO_REC)
            reach(walker, r);
        else
            note_dangling(walker->closure, id);
    }
}

// The objects that a link names are there or not without its help.
static void read_link(struct walker *walker, rec link, const struct class_info *info) {
    const struct model *model = walker->graph->model;
    if (info->flags & KEEP_UP)
        reach_all(walker, model_attr(model, link, info->tie->head));
    EACH_REC (r, model, model_refs(model, link)) {
        if (!is_rooted(model, r))
            reach(walker, r);
        else if (!bits_has(walker->closure->kept, r))
            bits_claim(walker->closure->to_prune, link);
    }
}

// Follows all attributes but one.
static void read_around(struct walker *walker, rec r, int position) {
    value args = model_record(walker->graph->model, r).args,
          skipped = value_item(args, (size_t)position);
    if (!skipped.len) {
        reach_all(walker, args);
        return;
    }
    bits_claim(walker->closure->to_prune, r);
    reach_all(walker, span_between(args.at, skipped.at));
    reach_all(walker, span_between(span_end(skipped), span_end(args)));
}

// Notes what naming a banned record means for this one.
static bool falls(const struct closure *closure, rec r) {
    const struct model *model = closure->graph->model;
    bool names_banned = false;
    EACH_REC (named, model, model_refs(model, r)) {
        if (bits_has(closure->excluded, named))
            names_banned = true;
        else if (keep_graph_class(closure->graph, named)->flags)
            bits_claim(closure->named_ties, named);
    }
    if (!names_banned)
        return false;
    struct record record = model_record(model, r);
    bool stands =
        prune_refs(model, &record, (struct removed_refs){closure->excluded, false, -1}, NULL);
    bits_claim(stands ? closure->to_prune : closure->orphaned, r);
    return !stands;
}

static void read_kept(struct walker *walker, rec r) {
    const struct closure *closure = walker->closure;
    const struct keep_graph *graph = walker->graph;
    const struct class_info *info = keep_graph_class(graph, r);
    if (!info->is_leaf) {
        if (closure->excluded.size && falls(closure, r))
            return;
        int flags = info->flags && bits_has(closure->chosen, r) ? 0 : info->flags;
        // The one member of a tie is kept already, unless something names the tie itself.
        if (flags & KEEP_LINK)
            read_link(walker, r, info);
        else if (flags & KEEP_UP && !(flags & KEEP_WHOLE) && bits_has(graph->has_list, r))
            read_around(walker, r, info->members_at);
        else if (info->shape_at >= 0 && bits_has(closure->shapeless, r))
            read_around(walker, r, info->shape_at);
        else
            reach_all(walker, model_refs(graph->model, r));
    }
    struct u32_slice others = multimap_get(&graph->up, r);
    EACH (const rec, other, others)
        reach(walker, *other);
}

// First in, first out, so that the text of a record has been fetched by the time that it is read.
static void drain(struct walker *walker) {
    rec_vec *queue = &walker->queue;
    for (size_t next = 0; next < queue->count;) {
        read_kept(walker, queue->at[next++]);
        if (next >= 4096 && next >= queue->count / 2) {
            memmove(queue->at, queue->at + next, (queue->count - next) * sizeof(rec));
            queue->count -= next;
            next = 0;
        }
    }
    queue->count = 0;
}

struct growth {
    const struct closure *closure;
    struct bits roots;
};

static void grow_range(void *context, unsigned worker, size_t from, size_t to) {
    (void)worker;
    const struct growth *growth = context;
    const struct keep_graph *graph = growth->closure->graph;
    struct walker walker = {growth->closure, graph, {graph->model->diag}};
    struct bits roots = {growth->roots.words, to};
    for (size_t r = bits_next(roots, from); r < to; r = bits_next(roots, r + 1)) {
        reach(&walker, (rec)r);
        if (walker.queue.count >= 16)
            drain(&walker);
    }
    drain(&walker);
    arena_free(&walker.arena);
}

void closure_grow(struct closure *closure, struct bits roots) {
    struct growth growth = {closure, roots};
    parallel_for(closure->graph->model->threads, roots.size, GRAIN, grow_range, &growth);
}
