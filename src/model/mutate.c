#include "model/mutate.h"

#include "base/threads.h"

void model_replace_text(struct model *model, rec r, span text) {
    span copy = arena_copy(&model->overlay.arena, text);
    if (copy.len)
        overlay_replace(&model->overlay, r, (struct overlay_record){copy, model_keyword(model, r)});
}

static bool make_edit(struct model *model, span text, struct overlay_record *edit) {
    struct record_head head;
    if (failed(model->diag))
        return false;
    if (!text.len || read_head(text.at, span_end(text), &head))
        return fail(model->diag, "internal error: an edit made a malformed record");
    edit->keyword = keywords_add(&model->source->keywords, head.keyword);
    edit->text = arena_copy(&model->overlay.arena, text);
    return !failed(model->diag);
}

void model_replace(struct model *model, rec r, span text) {
    struct overlay_record edit = {0};
    if (!make_edit(model, text, &edit))
        return;
    model->overlay.changes_keywords |= edit.keyword != model_keyword(model, r);
    overlay_replace(&model->overlay, r, edit);
}

struct id_search {
    const struct model *model;
    uint64_t highest[MAX_THREADS];
};

static void search_ids(void *context, unsigned worker, size_t from, size_t to) {
    struct id_search *search = context;
    uint64_t highest = search->highest[worker];
    for (size_t r = from; r < to; r++) {
        uint64_t id = model_has(search->model, (rec)r) ? model_id(search->model, (rec)r) : 0;
        highest = id > highest ? id : highest;
    }
    search->highest[worker] = highest;
}

static uint64_t highest_id(const struct model *model) {
    uint64_t highest = model->index.ids.highest;
    if (!model->overlay.added.count && model_find(model, highest) != NO_REC)
        return highest;
    struct id_search search = {model};
    parallel_for(model->threads, model_size(model), 1 << 16, search_ids, &search);
    highest = 0;
    for (unsigned i = 0; i < model->threads; i++)
        highest = search.highest[i] > highest ? search.highest[i] : highest;
    return highest;
}

uint64_t model_last_id(struct model *model) {
    if (!model->last_id)
        model->last_id = highest_id(model);
    return model->last_id;
}

void model_drop(struct model *model, rec r) {
    overlay_drop(&model->overlay, r);
    if (model->last_id == model_id(model, r))
        model->last_id = 0;
}

void model_keep(struct model *model, struct bits kept) {
    overlay_keep(&model->overlay, kept);
    model->last_id = 0;
}

struct model model_fork(const struct model *model) {
    struct model fork = *model;
    fork.arena = (struct arena){model->diag};
    fork.overlay = overlay_fork(&model->overlay);
    fork.relations = NULL;
    return fork;
}

void model_free_fork(struct model *fork) {
    arena_free(&fork->overlay.arena);
    arena_free(&fork->arena);
}
