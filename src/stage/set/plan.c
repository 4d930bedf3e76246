// Plans each record's wishes, and its attributes in particular.
#include "stage/set/set.h"

#include <inttypes.h>

#include "base/threads.h"
#include "base/utf8.h"
#include "model/parallel_filter.h"

enum { GRAIN = 2048 };

span subject_name(const struct model *model, struct arena *arena, rec r) {
    struct buf text = {arena};
    span guid = model_text(model, arena, r, A_GlobalId);
    buf_format(&text, "#%" PRIu64 " %.*s%s", model_id(model, r),
               SPAN_ARG(model_class_name(model, r)), guid.len ? " " : "");
    buf_printable(&text, guid);
    return buf_span(&text);
}

// "file:line: #12 IfcPipeSegment 0Bx...", in the batch.
static span place_of(struct planner *planner, const struct wish *wish) {
    const struct model *model = planner->model;
    struct buf text = {&planner->batch->arena};
    uint64_t line = model_line(model, planner->r);
    buf_add(&text,
            wish->from_row ? wish->source : span_of(model->diag->file ? model->diag->file : ""));
    if (!wish->from_row && line)
        buf_format(&text, ":%" PRIu64, line);
    buf_text(&text, text.count ? ": " : "");
    buf_add(&text, subject_name(model, planner->scratch, planner->r));
    return buf_span(&text);
}

span plan_shown(struct planner *planner, value v) {
    if (!change_list_wanted(planner->run->changes))
        return NO_SPAN;
    struct buf text = {planner->scratch};
    EACH_ITEM (item, v) {
        buf_text(&text, text.count ? ", " : "");
        buf_add(&text, change_value(planner->model, planner->scratch, item));
    }
    span shown = text.count ? buf_span(&text) : change_value(planner->model, planner->scratch, v);
    return value_is_set(v) && span_is(shown, "NULL") ? SPAN("'NULL") : shown;
}

void plan_change(struct planner *planner, const struct wish *wish, span path, span old, span fresh,
                 bool numeric) {
    struct batch *batch = planner->batch;
    batch->values++;
    if (!change_list_wanted(planner->run->changes))
        return;
    struct change change = {
        planner->r,   path,   arena_copy(&batch->arena, old), arena_copy(&batch->arena, fresh),
        wish->source, numeric};
    PUSH(&batch->arena, &batch->changes, change);
}

bool plan_read(struct planner *planner, struct record_builder *builder, rec r) {
    if (builder_read(builder, planner->model, r))
        return true;
    span why = builder_refusal(planner->model, planner->scratch, r);
    return complain(&planner->parser, "cannot be set: %.*s", SPAN_ARG(why));
}

static bool refuse_attribute(struct planner *planner, const struct record_builder *builder,
                             attr_id attr) {
    struct attributes attributes = schema_attributes(builder->schema, builder->cls);
    struct buf names = {planner->scratch};
    EACH (const struct attribute, attribute, attributes)
        buf_format(&names, "%s%s", names.count ? ", " : "", attr_name(attribute->name));
    return complain(&planner->parser, "cannot be set: %s has no %s in %s, only %s",
                    class_name(builder->cls), attr_name(attr), schema_name(builder->schema),
                    buf_string(&names));
}

// The schema has these names optional, and then demands them by a rule.
static bool needs_name(const struct record_builder *builder) {
    static const class_id named[] = {IfcTypeObject, IfcProject, IfcPropertySet,
                                     IfcBuildingElementProxy, IfcProxy};
    for (size_t i = 0; i < COUNT_OF(named); i++)
        if (schema_is_a(builder->schema, builder->cls, named[i]))
            return true;
    return false;
}

bool plan_value(struct planner *planner, const struct wish *wish, struct record_builder *builder,
                attr_id attr, bool *changed) {
    const struct model *model = planner->model;
    const struct attribute *declared = builder_attribute(builder, attr);
    value old = builder_get(builder, attr), fresh;
    if (wish->given.unset && !value_is_set(old))
        return true;
    if (!declared)
        return refuse_attribute(planner, builder, attr);
    struct attribute attribute = *declared;
    attribute.optional &= attr != A_Name || !needs_name(builder);
    rec unit = model_resolve(model, builder_get(builder, A_Unit));
    if (!encode_attribute(&planner->parser, &wish->given, &attribute, old, unit, &fresh))
        // A value that is there already is no edit, even if it is not allowed.
        return !wish->given.unset && value_is_set(old) &&
               span_equal(change_value(model, planner->scratch, old), wish->given.text);
    if (values_equal(model, planner->scratch, old, fresh, IGNORE_TYPES))
        return true;
    builder_set(builder, attr, fresh);
    plan_change(planner, wish, span_of(attr_name(attr)), plan_shown(planner, old),
                plan_shown(planner, fresh), value_kind(value_unwrap(fresh)) == VALUE_NUMBER);
    if (changed)
        *changed = true;
    return true;
}

static bool plan_attribute(struct planner *planner, const struct wish *wish) {
    struct batch *batch = planner->batch;
    attr_id attr = wish->path->at[0].attr;
    bool changed = false;
    if (attr == A_PredefinedType)
        return plan_item(planner, wish);
    if (!plan_value(planner, wish, &planner->own, attr, &changed))
        return false;
    if (changed && attr == A_GlobalId) {
        struct new_guid guid = {planner->r, arena_copy(&batch->arena, wish->given.text),
                                place_of(planner, wish)};
        PUSH(&batch->arena, &batch->guids, guid);
    }
    return true;
}

static bool plan_wish(struct planner *planner, const struct wish *wish) {
    if (wish->target == TARGET_PROPERTY)
        return plan_property(planner, wish);
    if (!planner->own.cls && !plan_read(planner, &planner->own, planner->r))
        return false;
    switch (wish->target) {
    case TARGET_ATTRIBUTE:
        return plan_attribute(planner, wish);
    case TARGET_CLASS:
        return plan_class(planner, wish);
    case TARGET_PREDEFINED_TYPE:
        return plan_predefined(planner, wish);
    default:
        return complain(&planner->parser, "cannot be set: it is no attribute or property");
    }
}

static bool same_target(const struct wish *a, const struct wish *b) {
    bool a_item = a->target == TARGET_PREDEFINED_TYPE || a->path->at[0].attr == A_PredefinedType;
    bool b_item = b->target == TARGET_PREDEFINED_TYPE || b->path->at[0].attr == A_PredefinedType;
    if (a->path->count != b->path->count)
        return false;
    for (size_t i = 0; i < a->path->count; i++)
        if (!span_equal(a->path->at[i].name, b->path->at[i].name))
            return a_item && b_item && a->path->count == 1;
    return true;
}

// A wish that repeats an earlier one is passed over, and one that contradicts it is refused.
static bool plan_once(struct planner *planner, wish_vec wishes, const struct wish *wish) {
    for (const struct wish *earlier = wishes.at; earlier < wish; earlier++)
        if (same_target(earlier, wish))
            return (span_equal(earlier->given.text, wish->given.text) &&
                    earlier->given.unset == wish->given.unset) ||
                   complain(&planner->parser, "is given twice, as '%.*s' and as '%.*s'",
                            SPAN_ARG(earlier->given.text), SPAN_ARG(wish->given.text));
    return plan_wish(planner, wish);
}

static bool refuse(struct planner *planner, const struct wish *wish) {
    span place = place_of(planner, wish);
    planner->batch->error =
        arena_format(&planner->batch->arena, "%.*s: %.*s %.*s", SPAN_ARG(place),
                     SPAN_ARG(wish->path->text), SPAN_ARG(planner->parser.complaint));
    return false;
}

static bool is_complete(struct planner *planner, const struct record_builder *builder) {
    bool reclassed = builder->cls && builder->record.cls && builder->cls != builder->record.cls;
    attr_id lacked = reclassed ? builder_lacks(builder) : (attr_id)NO_ATTR;
    return !lacked || complain(&planner->parser, "cannot become %s without a value for %s",
                               class_name(builder->cls), attr_name(lacked));
}

static bool kind_changes(const struct planner *planner) {
    const struct record_builder *own = &planner->own;
    const attr_id attrs[] = {A_PredefinedType, schema_label(own->schema, own->cls)};
    for (size_t i = 0; i < COUNT_OF(attrs); i++) {
        value v = builder_get(own, attrs[i]);
        uintptr_t offset = (uintptr_t)v.at - (uintptr_t)own->record.text.at;
        if (v.len && offset >= own->record.text.len) // it is not the record's own text
            return true;
    }
    return own->cls != own->record.cls;
}

static void keep_plans(struct planner *planner) {
    struct batch *batch = planner->batch;
    struct arena *arena = &batch->arena;
    struct type_edit type_edit = planner->type_edit;
    span text = planner->own.cls ? builder_text(&planner->own, planner->scratch) : NO_SPAN;
    bool rewrites = text.len && !span_equal(text, planner->own.record.text);
    bool retypes = type_edit.cls || type_edit.item.len || type_edit.label.len;
    if (rewrites)
        PUSH(arena, &batch->rewrites,
             (struct rewrite){planner->r, planner->own.cls, arena_copy(arena, text)});
    if (retypes || (rewrites && kind_changes(planner)))
        PUSH(arena, &batch->watched, planner->r);
    if (retypes || planner->disinherited.count) {
        type_edit.item = arena_copy(arena, type_edit.item);
        type_edit.label = arena_copy(arena, type_edit.label);
        type_edit.more = arena_copy(arena, buf_span(&planner->disinherited));
        PUSH(arena, &batch->type_edits, type_edit);
    }
}

// The class comes first, since it decides what the other wishes mean.
static bool plan_subject(struct planner *planner, size_t index) {
    struct batch *batch = planner->batch;
    planner->r = planner->run->subjects.at[index];
    planner->own.cls = planner->type.cls = NO_CLASS;
    planner->type_edit = (struct type_edit){planner->r, NO_REC};
    planner->disinherited = (struct buf){planner->scratch};
    planner->first_edit = batch->edits.count;
    size_t values = batch->values;
    wish_vec wishes = planner->run->wishes(planner, index);
    const struct wish *reclass = NULL;
    EACH (const struct wish, wish, wishes)
        if (wish->target == TARGET_CLASS && !plan_once(planner, wishes, reclass = wish))
            return refuse(planner, wish);
    EACH (const struct wish, wish, wishes)
        if (wish->target != TARGET_CLASS && !plan_once(planner, wishes, wish))
            return refuse(planner, wish);
    if (reclass && !(is_complete(planner, &planner->own) && is_complete(planner, &planner->type)))
        return refuse(planner, reclass);
    plan_type_label(planner);
    keep_plans(planner);
    batch->changed += batch->values != values;
    return true;
}

struct planning {
    struct set_run *run;
    struct reader *readers[MAX_THREADS];
    atomic_size_t first_bad; // no batch after this one matters
};

static void plan_range(void *context, unsigned worker, size_t from, size_t to) {
    struct planning *planning = context;
    const struct set_run *run = planning->run;
    const struct model *model = run->model;
    size_t number = from / GRAIN, bad = atomic_load(&planning->first_bad);
    struct arena scratch = {model->diag};
    if (!planning->readers[worker])
        planning->readers[worker] = reader_open(model);
    struct planner planner = {run,
                              model,
                              planning->readers[worker],
                              &run->batches.at[number],
                              &scratch,
                              {model, &run->units, &scratch}};
    for (size_t i = from; i < to && number < bad && !failed(model->diag); i++) {
        model_prefetch(model, run->subjects.at, i, to);
        if (!plan_subject(&planner, i))
            atomic_store(&planning->first_bad, bad = number);
        arena_reset(&scratch);
    }
    arena_free(&scratch);
}

bool plan_wishes(struct set_run *run) {
    const struct model *model = run->model;
    size_t count = (run->subjects.count + GRAIN - 1) / GRAIN;
    for (size_t i = 0; i < count; i++)
        if (!PUSH(run->arena, &run->batches, (struct batch){{model->diag}}))
            return false;
    struct planning planning = {run, .first_bad = SIZE_MAX};
    parallel_for(model->threads, run->subjects.count, GRAIN, plan_range, &planning);
    for (unsigned i = 0; i < model->threads; i++)
        reader_close(planning.readers[i]);
    for (size_t i = 0; i < count; i++)
        if (run->batches.at[i].error.len)
            return fail(model->diag, "%.*s", SPAN_ARG(run->batches.at[i].error));
    return !failed(model->diag);
}
