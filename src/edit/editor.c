#include "edit/editor.h"

#include "edit/prune_refs.h"
#include "ifc/global_id.h"
#include "model/mutate.h"
#include "model/referrers.h"

bool editor_read(struct editor *editor, struct record_builder *builder, rec r) {
    const struct model *model = editor->model;
    if (builder_read(builder, model, r))
        return true;
    span why = builder_read_error(model, editor->arena, r);
    return fail_at(model->diag, model_line(model, r), "%.*s, so it cannot be edited",
                   SPAN_ARG(why));
}

void editor_save(struct editor *editor, const struct record_builder *builder) {
    struct arena scratch = {editor->model->diag};
    span text = builder_text(builder, &scratch);
    if (!span_equal(text, builder->record.text))
        model_replace(editor->model, builder->record.at, text);
    arena_free(&scratch);
}

// The origin's own IfcOwnerHistory, or else the model's first.
static value owner_history_for(struct editor *editor, rec origin) {
    const struct model *model = editor->model;
    value own = model_attr(model, origin, A_OwnerHistory);
    if (model_is_a(model, model_resolve(model, own), IfcOwnerHistory))
        return own;
    if (!editor->owner_history.len) {
        rec_vec all = model_list(model, editor->arena, IfcOwnerHistory);
        editor->owner_history = all.count ? ref_to(model, editor->arena, all.at[0]) : SPAN("$");
    }
    return editor->owner_history;
}

// The seed holds the new id, which no record has yet, so an earlier run on this model cannot have
// derived the same GlobalId. It also holds the origin's GlobalId, so that runs on other models
// differ.
static value derive_global_id(const struct model *model, struct arena *scratch,
                              const struct record_builder *builder, uint64_t id, rec origin) {
    struct buf seed = {scratch}, global_id = {scratch};
    buf_unsigned(&seed, id);
    buf_text(&seed, class_name(builder->cls));
    buf_add(&seed, model_text(model, scratch, origin, A_GlobalId));
    buf_add(&seed, builder_args(builder, scratch));
    buf_char(&global_id, '\'');
    buf_derived_global_id(&global_id, buf_span(&seed));
    buf_char(&global_id, '\'');
    return buf_span(&global_id);
}

rec editor_add(struct editor *editor, struct record_builder *builder, rec origin) {
    struct model *model = editor->model;
    if (failed(model->diag))
        return NO_REC;
    uint64_t last = editor->last_id ? editor->last_id : model_last_id(model);
    editor->last_id = free_id_after(&editor->ids, model, editor->arena, last);
    model->last_id = last == UINT64_MAX ? last : editor->last_id - 1;

    struct arena scratch = {model->diag};
    value old_global_id = builder_get(builder, A_GlobalId);
    const struct attribute *history = builder_attribute(builder, A_OwnerHistory);
    if (history && !history->optional && !value_is_set(builder_get(builder, A_OwnerHistory)))
        builder_set(builder, A_OwnerHistory, owner_history_for(editor, origin));
    if (history)
        builder_set(builder, A_GlobalId,
                    derive_global_id(model, &scratch, builder, editor->last_id, origin));
    rec r = model_add(model, builder->cls, builder_args(builder, &scratch));
    builder_set(builder, A_GlobalId, old_global_id);
    arena_free(&scratch);
    editor->added++;
    return r;
}

void editor_relate(struct editor *editor, class_id cls, struct u32_slice objects, attr_id relating,
                   rec target) {
    const struct model *model = editor->model;
    if (!objects.count)
        return;
    struct arena scratch = {model->diag};
    struct record_builder builder;
    builder_start(&builder, model->schema, cls);
    builder_set(&builder, A_RelatedObjects, list_with(model, &scratch, NO_VALUE, objects));
    builder_set(&builder, relating, ref_to(model, &scratch, target));
    editor_add(editor, &builder, objects.at[0]);
    arena_free(&scratch);
}

void editor_append(struct editor *editor, rec r, attr_id list, struct u32_slice more) {
    struct arena scratch = {editor->model->diag};
    struct record_builder builder;
    if (editor_read(editor, &builder, r)) {
        builder_set(&builder, list,
                    list_with(editor->model, &scratch, builder_get(&builder, list), more));
        editor_save(editor, &builder);
    }
    arena_free(&scratch);
}

void editor_prune_refs(struct editor *editor, rec r, struct bits removed) {
    struct model *model = editor->model;
    struct record_builder builder;
    if (!model_has(model, r) || !editor_read(editor, &builder, r))
        return;
    struct arena scratch = {model->diag};
    struct buf text = {&scratch};
    if (!prune_refs(model, &builder.record, (struct removed_refs){removed, false, -1}, &text))
        editor_drop(editor, r);
    else if (text.count)
        model_replace_text(model, r, buf_span(&text));
    arena_free(&scratch);
}

// Objects, types, materials and profiles are worth having even if nothing refers to them, unlike a
// property or a point. A record of a class that the schema lacks is left alone too.
static bool kept_when_unreferenced(const struct model *model, rec r) {
    static const class_id classes[] = {IfcObject,   IfcTypeObject,         IfcContext,
                                       IfcMaterial, IfcMaterialDefinition, IfcProfileDef};
    for (size_t i = 0; i < COUNT_OF(classes); i++)
        if (model_is_a(model, r, classes[i]))
            return true;
    return !schema_has(model->schema, model_class(model, r));
}

void editor_release(struct editor *editor, value v) {
    EACH_REC (r, editor->model, v)
        if (!kept_when_unreferenced(editor->model, r))
            PUSH(editor->arena, &editor->maybe_unused, r);
}

// A record's owner history, if the first object that it refers to has that too; else NO_REC. Such a
// history is still in use, which saves reading every rooted record to find that out.
static rec shared_history(const struct model *model, const struct record *record) {
    rec history = model_resolve(model, record_attr(model, record, A_OwnerHistory));
    EACH_REC (r, model, record->args)
        if (r != record->at && model_is_a(model, r, IfcObject))
            return model_ref(model, r, A_OwnerHistory) == history ? history : NO_REC;
    return NO_REC;
}

void editor_drop(struct editor *editor, rec r) {
    // Note the highest id before it can be dropped, so that no new record of this stage reuses it.
    if (!editor->last_id)
        editor->last_id = model_last_id(editor->model);
    struct record record = model_record(editor->model, r);
    rec history = shared_history(editor->model, &record);
    EACH_REC (used, editor->model, record.args)
        if (used != history && !kept_when_unreferenced(editor->model, used))
            PUSH(editor->arena, &editor->maybe_unused, used);
    model_drop(editor->model, r);
    editor->dropped++;
}

void editor_finish(struct editor *editor) {
    struct model *model = editor->model;
    while (editor->maybe_unused.count && !failed(model->diag)) {
        struct arena scratch = {model->diag};
        struct bits maybe_unused = bits_new(&scratch, model_size(model));
        EACH (const rec, r, editor->maybe_unused)
            if (model_has(model, *r))
                bits_add(maybe_unused, *r);
        editor->maybe_unused.count = 0;
        struct bits unused = unreferenced(model, &scratch, maybe_unused);
        EACH_BIT (r, unused)
            editor_drop(editor, (rec)r);
        arena_free(&scratch);
    }
}
