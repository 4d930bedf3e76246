#include "edit/editor.h"

#include "edit/prune_refs.h"
#include "ifc/global_id.h"
#include "model/mutate.h"
#include "model/referrers.h"

bool author_read(struct author *author, struct draft *draft, rec r) {
    const struct model *model = author->model;
    if (draft_read(draft, model, r))
        return true;
    span why = draft_refusal(model, author->arena, r);
    return fail_at(model->diag, model_line(model, r), "%.*s, so it cannot be edited",
                   SPAN_ARG(why));
}

void author_save(struct author *author, const struct draft *draft) {
    struct arena scratch = {author->model->diag};
    span text = draft_text(draft, &scratch);
    if (!span_equal(text, draft->record.text))
        model_replace(author->model, draft->record.at, text);
    arena_free(&scratch);
}

static value history_for(struct author *author, rec object) {
    const struct model *model = author->model;
    value own = model_attr(model, object, A_OwnerHistory);
    if (model_is_a(model, model_resolve(model, own), IfcOwnerHistory))
        return own;
    if (!author->history.len) {
        rec_vec all = model_list(model, author->arena, IfcOwnerHistory);
        author->history = all.count ? ref_to(model, author->arena, all.at[0]) : SPAN("$");
    }
    return author->history;
}

// The id is in no record yet, so no earlier run can have derived the same GlobalId. The object's
// keeps it apart from those of other models.
static value guid_for(const struct model *model, struct arena *scratch, const struct draft *draft,
                      uint64_t id, rec object) {
    struct buf seed = {scratch}, guid = {scratch};
    buf_unsigned(&seed, id);
    buf_text(&seed, class_name(draft->cls));
    buf_add(&seed, model_text(model, scratch, object, A_GlobalId));
    buf_add(&seed, draft_args(draft, scratch));
    buf_char(&guid, '\'');
    buf_derived_guid(&guid, buf_span(&seed));
    buf_char(&guid, '\'');
    return buf_span(&guid);
}

rec author_add(struct author *author, struct draft *draft, rec object) {
    struct model *model = author->model;
    if (failed(model->diag))
        return NO_REC;
    uint64_t last = author->last_id ? author->last_id : model_last_id(model);
    author->last_id = free_id_after(&author->ids, model, author->arena, last);
    model->last_id = last == UINT64_MAX ? last : author->last_id - 1;

    struct arena scratch = {model->diag};
    value old_guid = draft_get(draft, A_GlobalId);
    const struct attribute *history = draft_attribute(draft, A_OwnerHistory);
    if (history && !history->optional && !value_is_set(draft_get(draft, A_OwnerHistory)))
        draft_set(draft, A_OwnerHistory, history_for(author, object));
    if (history)
        draft_set(draft, A_GlobalId, guid_for(model, &scratch, draft, author->last_id, object));
    rec r = model_add(model, draft->cls, draft_args(draft, &scratch));
    draft_set(draft, A_GlobalId, old_guid);
    arena_free(&scratch);
    author->added++;
    return r;
}

void author_relate(struct author *author, class_id cls, struct numbers objects, attr_id relating,
                   rec target) {
    const struct model *model = author->model;
    if (!objects.count)
        return;
    struct arena scratch = {model->diag};
    struct draft draft;
    draft_start(&draft, model->schema, cls);
    draft_set(&draft, A_RelatedObjects, list_with(model, &scratch, NO_VALUE, objects));
    draft_set(&draft, relating, ref_to(model, &scratch, target));
    author_add(author, &draft, objects.at[0]);
    arena_free(&scratch);
}

void author_append(struct author *author, rec r, attr_id list, struct numbers more) {
    struct arena scratch = {author->model->diag};
    struct draft draft;
    if (author_read(author, &draft, r)) {
        draft_set(&draft, list, list_with(author->model, &scratch, draft_get(&draft, list), more));
        author_save(author, &draft);
    }
    arena_free(&scratch);
}

void author_cut(struct author *author, rec r, struct bits gone) {
    struct model *model = author->model;
    struct draft draft;
    if (!model_has(model, r) || !author_read(author, &draft, r))
        return;
    struct arena scratch = {model->diag};
    struct buf text = {&scratch};
    if (!mend_record(model, &draft.record, (struct loss){gone, false, -1}, &text))
        author_drop(author, r);
    else if (text.count)
        model_retext(model, r, buf_span(&text));
    arena_free(&scratch);
}

// These mean something even if nothing refers to them.
static bool stands_alone(const struct model *model, rec r) {
    static const class_id classes[] = {IfcObject,   IfcTypeObject,         IfcContext,
                                       IfcMaterial, IfcMaterialDefinition, IfcProfileDef};
    for (size_t i = 0; i < COUNT_OF(classes); i++)
        if (model_is_a(model, r, classes[i]))
            return true;
    return !schema_has(model->schema, model_class(model, r));
}

void author_loosen(struct author *author, value v) {
    EACH_REC (r, author->model, v)
        if (!stands_alone(author->model, r))
            PUSH(author->arena, &author->loose, r);
}

void author_drop(struct author *author, rec r) {
    // Within one stage, an id never passes from one record to another.
    if (!author->last_id)
        author->last_id = model_last_id(author->model);
    author_loosen(author, model_record(author->model, r).args);
    model_drop(author->model, r);
    author->dropped++;
}

void author_finish(struct author *author) {
    struct model *model = author->model;
    while (author->loose.count && !failed(model->diag)) {
        struct arena scratch = {model->diag};
        struct bits loose = bits_new(&scratch, model_size(model));
        EACH (const rec, r, author->loose)
            if (model_has(model, *r))
                bits_add(loose, *r);
        author->loose.count = 0;
        struct bits unused = unreferred(model, &scratch, loose);
        EACH_BIT (r, unused)
            author_drop(author, (rec)r);
        arena_free(&scratch);
    }
}
