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

struct record_origin record_origin_of(const struct model *model, struct arena *arena, rec r) {
    value history = model_attr(model, r, A_OwnerHistory);
    bool is_history = model_is_a(model, model_resolve(model, history), IfcOwnerHistory);
    return (struct record_origin){model_text(model, arena, r, A_GlobalId),
                                  is_history ? history : NO_VALUE};
}

// The origin's own IfcOwnerHistory, or else the model's first.
static value owner_history_for(struct editor *editor, const struct record_origin *origin) {
    const struct model *model = editor->model;
    if (origin->owner_history.len)
        return origin->owner_history;
    if (!editor->owner_history.len) {
        rec_vec all = model_list(model, editor->arena, IfcOwnerHistory);
        editor->owner_history = all.count ? ref_to(model, editor->arena, all.at[0]) : SPAN("$");
    }
    return editor->owner_history;
}

static struct buf *start_text(struct editor *editor) {
    editor->text.arena = editor->arena;
    editor->text.count = 0;
    return &editor->text;
}

enum { QUOTED_GLOBAL_ID_SIZE = GLOBAL_ID_SIZE + 2 };

// The seed holds the new id, which no record has yet, so an earlier run on this model cannot have
// derived the same GlobalId. It also holds the origin's GlobalId, so that runs on other models
// differ. `room` has QUOTED_GLOBAL_ID_SIZE bytes.
static value derive_global_id(struct editor *editor, const struct record_builder *builder,
                              const struct record_origin *origin, struct buf *room) {
    struct buf *seed = start_text(editor);
    buf_unsigned(seed, editor->last_id);
    buf_text(seed, class_name(builder->cls));
    buf_add(seed, origin->global_id);
    buf_builder_args(seed, builder);
    buf_char(room, '\'');
    buf_derived_global_id(room, buf_span(seed));
    buf_char(room, '\'');
    return buf_span(room);
}

static bool take_next_id(struct editor *editor) {
    struct model *model = editor->model;
    if (failed(model->diag))
        return false;
    uint64_t last = editor->last_id ? editor->last_id : model_last_id(model);
    if (last == UINT64_MAX)
        return fail_at(model->diag, 0, "no id is left for a new record");
    model->last_id = editor->last_id = free_id_after(&editor->ids, model, editor->arena, last);
    return true;
}

static void queue_text(struct editor *editor, const struct record_builder *builder) {
    struct buf *text = start_text(editor);
    buf_char(text, '#');
    buf_unsigned(text, editor->last_id);
    buf_char(text, '=');
    buf_keyword(text, builder->cls);
    buf_builder_args(text, builder);
    buf_char(text, ';');
    if (text->count > UINT32_MAX) {
        fail_at(editor->model->diag, 0, "a new record would be longer than the limit of 4 GiB");
        return;
    }
    span kept = arena_copy(&editor->model->overlay.arena, buf_span(text));
    PUSH(editor->arena, &editor->queue,
         (struct queued_record){kept.at, (uint32_t)kept.len, builder->cls});
}

uint64_t editor_queue(struct editor *editor, struct record_builder *builder,
                      const struct record_origin *origin) {
    if (!take_next_id(editor))
        return 0;
    const struct attribute *history = builder_attribute(builder, A_OwnerHistory);
    if (!history) {
        queue_text(editor, builder);
        return editor->last_id;
    }
    value old_global_id = builder_get(builder, A_GlobalId);
    value old_history = builder_get(builder, A_OwnerHistory);
    char global_id[QUOTED_GLOBAL_ID_SIZE];
    struct buf room = {editor->arena, global_id, .capacity = sizeof global_id};
    if (!history->optional && !value_is_set(old_history))
        builder_set(builder, A_OwnerHistory, owner_history_for(editor, origin));
    builder_set(builder, A_GlobalId, derive_global_id(editor, builder, origin, &room));
    queue_text(editor, builder);
    builder_set(builder, A_GlobalId, old_global_id);
    builder_set(builder, A_OwnerHistory, old_history);
    return editor->last_id;
}

static uint32_t keyword_of(struct editor *editor, class_id cls) {
    uint32_t keyword = hash_get(&editor->keyword_of, cls);
    if (keyword == NOT_FOUND) {
        keyword = keywords_add(&editor->model->source->keywords, span_of(class_name(cls)));
        hash_set(&editor->keyword_of, editor->arena, cls, keyword);
    }
    return keyword;
}

rec editor_flush(struct editor *editor) {
    struct model *model = editor->model;
    rec r = NO_REC;
    EACH (const struct queued_record, queued, editor->queue) {
        struct overlay_record record = {{queued->text, queued->len},
                                        keyword_of(editor, queued->cls)};
        uint64_t id;
        bool is_whole =
            !failed(model->diag) && skip_id(queued->text + 1, span_end(record.text), &id);
        r = is_whole ? overlay_add(&model->overlay, id, record) : NO_REC;
    }
    editor->added += editor->queue.count;
    editor->queue.count = 0;
    return r;
}

rec editor_add(struct editor *editor, struct record_builder *builder, rec origin) {
    struct arena scratch = {editor->model->diag};
    struct record_origin from = record_origin_of(editor->model, &scratch, origin);
    editor_queue(editor, builder, &from);
    arena_free(&scratch);
    return editor_flush(editor);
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

// Whether a reference comes between a list's last item and `end`, as the #3 of (#1,#2)#3.
static bool has_reference_after(value list, const char *end) {
    const char *last_end = end;
    EACH_ITEM (item, list)
        last_end = span_end(item);
    span rest = span_between(last_end, end);
    return next_ref(&rest, &(uint64_t){0});
}

// Such a record cannot be pruned, but it is not empty either, so dropping it would lose the rest.
static bool has_stray_reference(const struct record *record) {
    EACH_ITEM (v, record->args)
        if (has_reference_after(value_unwrap(v), span_end(v)))
            return true;
    return has_reference_after(record->args, span_end(record->text));
}

void editor_prune_refs(struct editor *editor, rec r, struct bits removed) {
    struct model *model = editor->model;
    struct record_builder builder;
    if (!model_has(model, r) || !editor_read(editor, &builder, r))
        return;
    struct arena scratch = {model->diag};
    struct buf text = {&scratch};
    bool is_valid =
        prune_refs(model, &builder.record, (struct removed_refs){removed, false, -1}, &text);
    if (!is_valid && has_stray_reference(&builder.record))
        fail_at(model->diag, model_line(model, r),
                "this record has a reference after the end of a list, so it cannot be edited");
    else if (!is_valid)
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
static rec shared_history(struct editor *editor, const struct record *record) {
    const struct model *model = editor->model;
    rec history = model_resolve(model, record_attr(model, record, A_OwnerHistory));
    EACH_REC (r, model, record->args) {
        if (r == record->at || !model_is_a(model, r, IfcObject))
            continue;
        if (model_ref(model, r, A_OwnerHistory) != history)
            break;
        hash_add(&editor->history_users, editor->arena, history, r);
        return history;
    }
    return NO_REC;
}

static bool is_history_in_use(const struct editor *editor, rec r) {
    rec user = hash_get(&editor->history_users, r);
    return model_has(editor->model, user) && model_ref(editor->model, user, A_OwnerHistory) == r;
}

void editor_drop(struct editor *editor, rec r) {
    // Note the highest id before it can be dropped, so that no new record of this stage reuses it.
    if (!editor->last_id)
        editor->last_id = model_last_id(editor->model);
    struct record record = model_record(editor->model, r);
    rec history = shared_history(editor, &record);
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
            if (model_has(model, *r) && !is_history_in_use(editor, *r))
                bits_add(maybe_unused, *r);
        editor->maybe_unused.count = 0;
        struct bits unused = unreferenced(model, &scratch, maybe_unused);
        EACH_BIT (r, unused)
            editor_drop(editor, (rec)r);
        arena_free(&scratch);
    }
}
