// Plans the requests of each record, on all threads. Plain attributes are planned here too.
#include "stage/set/set.h"

#include <inttypes.h>

#include "base/threads.h"
#include "base/utf8.h"
#include "model/parallel_filter.h"
#include "stage/set/look_alikes.h"
#include "stage/set/relation/relation.h"

enum { GRAIN = 2048 };

span describe_record(const struct model *model, struct arena *arena, rec r) {
    struct buf text = {arena};
    span global_id = model_text(model, arena, r, A_GlobalId);
    buf_format(&text, "#%" PRIu64 " %.*s%s", model_id(model, r),
               SPAN_ARG(model_class_name(model, r)), global_id.len ? " " : "");
    buf_printable(&text, global_id);
    return buf_span(&text);
}

void warn_of_records(const struct model *model, rec first, size_t count, const char *what) {
    struct arena scratch = {model->diag};
    span name = describe_record(model, &scratch, first);
    span more = count > 1 ? arena_format(&scratch, " (and %zu more)", count - 1) : NO_SPAN;
    warn_at(model->diag, model_line(model, first), "%.*s%.*s %s", SPAN_ARG(name), SPAN_ARG(more),
            what);
    arena_free(&scratch);
}

// "file:line: #12 IfcPipeSegment 0Bx...", in the batch's arena.
static span error_location(struct edit_planner *planner, const struct edit_request *request) {
    const struct model *model = planner->model;
    struct buf text = {&planner->batch->arena};
    uint64_t line = model_line(model, planner->r);
    buf_add(&text, request->from_row ? request->source
                                     : span_of(model->diag->file ? model->diag->file : ""));
    if (!request->from_row && line)
        buf_format(&text, ":%" PRIu64, line);
    buf_text(&text, text.count ? ": " : "");
    buf_add(&text, describe_record(model, planner->scratch, planner->r));
    return buf_span(&text);
}

span listed_value(struct edit_planner *planner, value v) {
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

void note_change(struct edit_planner *planner, const struct edit_request *request, span path,
                 span old_value, span new_value, bool numeric) {
    struct edit_batch *batch = planner->batch;
    batch->changed_values++;
    if (!change_list_wanted(planner->run->changes))
        return;
    struct change change = {planner->r,
                            path,
                            arena_copy(&batch->arena, old_value),
                            arena_copy(&batch->arena, new_value),
                            request->source,
                            numeric};
    PUSH(&batch->arena, &batch->changes, change);
}

bool planner_read(struct edit_planner *planner, struct record_builder *builder, rec r) {
    if (builder_read(builder, planner->model, r))
        return true;
    span why = builder_read_error(planner->model, planner->scratch, r);
    return reject_input(&planner->parser, "cannot be set: %.*s", SPAN_ARG(why));
}

static bool reject_attribute(struct edit_planner *planner, const struct record_builder *builder,
                             attr_id attr) {
    struct attributes attributes = schema_attributes(builder->schema, builder->cls);
    struct buf names = {planner->scratch};
    EACH (const struct attribute, attribute, attributes)
        buf_format(&names, "%s%s", names.count ? ", " : "", attr_name(attribute->name));
    if (attr == A_Material)
        buf_format(&names, "; %s", look_alike_advice(SPAN("material")));
    return reject_input(&planner->parser,
                        "cannot be set: %s has no %s in %s; its attributes are %s",
                        class_name(builder->cls), attr_name(attr), schema_name(builder->schema),
                        buf_string(&names));
}

// In these classes Name is optional, but a WHERE rule requires it.
static bool needs_name(const struct record_builder *builder) {
    static const class_id named[] = {IfcTypeObject, IfcProject, IfcPropertySet,
                                     IfcBuildingElementProxy, IfcProxy};
    for (size_t i = 0; i < COUNT_OF(named); i++)
        if (schema_is_a(builder->schema, builder->cls, named[i]))
            return true;
    return false;
}

bool plan_value(struct edit_planner *planner, const struct edit_request *request,
                struct record_builder *builder, attr_id attr, bool *changed) {
    const struct model *model = planner->model;
    const struct attribute *declared = builder_attribute(builder, attr);
    value old = builder_get(builder, attr), new_value;
    if (request->input.unset && !value_is_set(old))
        return true;
    if (!declared)
        return reject_attribute(planner, builder, attr);
    struct attribute attribute = *declared;
    attribute.optional &= attr != A_Name || !needs_name(builder);
    rec unit = model_resolve(model, builder_get(builder, A_Unit));
    if (!encode_attribute(&planner->parser, &request->input, &attribute, old, unit, &new_value))
        // Setting the value that it has already is no error, even if that value is invalid.
        return !request->input.unset && value_is_set(old) &&
               span_equal(change_value(model, planner->scratch, old), request->input.text);
    if (values_equal(model, planner->scratch, old, new_value, IGNORE_TYPES))
        return true;
    builder_set(builder, attr, new_value);
    note_change(planner, request, span_of(attr_name(attr)), listed_value(planner, old),
                listed_value(planner, new_value),
                value_kind(value_unwrap(new_value)) == VALUE_NUMBER);
    if (changed)
        *changed = true;
    return true;
}

static bool plan_attribute(struct edit_planner *planner, const struct edit_request *request) {
    struct edit_batch *batch = planner->batch;
    attr_id attr = request->path->at[0].attr;
    bool changed = false;
    if (attr == A_PredefinedType)
        return plan_predefined_type(planner, request);
    if (!plan_value(planner, request, &planner->own, attr, &changed))
        return false;
    if (changed && attr == A_GlobalId) {
        struct global_id_claim claim = {planner->r, arena_copy(&batch->arena, request->input.text),
                                        error_location(planner, request)};
        PUSH(&batch->arena, &batch->global_id_claims, claim);
    }
    return true;
}

static bool plan_request(struct edit_planner *planner, const struct edit_request *request) {
    if (request->target == TARGET_PROPERTY)
        return plan_property(planner, request);
    if (request->target == TARGET_SYSTEM)
        return plan_system(planner, request);
    if (request->target == TARGET_MATERIAL)
        return plan_material(planner, request);
    if (request->target == TARGET_CONTAINER)
        return plan_container(planner, request);
    if (!planner->own.cls && !planner_read(planner, &planner->own, planner->r))
        return false;
    switch (request->target) {
    case TARGET_ATTRIBUTE:
        return plan_attribute(planner, request);
    case TARGET_CLASS:
        return plan_class(planner, request);
    case TARGET_PREDEFINED_TYPE:
        return plan_predefined_type_or_label(planner, request);
    default:
        return reject_input(&planner->parser,
                            "cannot be set: it is not an attribute or a property");
    }
}

// Whether two requests set the same thing. PredefinedType and predefined_type do.
static bool same_target(const struct edit_request *a, const struct edit_request *b) {
    bool a_predefined =
        a->target == TARGET_PREDEFINED_TYPE || a->path->at[0].attr == A_PredefinedType;
    bool b_predefined =
        b->target == TARGET_PREDEFINED_TYPE || b->path->at[0].attr == A_PredefinedType;
    if (is_relation(a->target) || is_relation(b->target))
        return a->target == b->target;
    if (a->path->count != b->path->count)
        return false;
    for (size_t i = 0; i < a->path->count; i++)
        if (!span_equal(a->path->at[i].name, b->path->at[i].name))
            return a_predefined && b_predefined && a->path->count == 1;
    return true;
}

// Plans a request, unless an earlier one has the same path. Then the two must have the same value.
static bool plan_once(struct edit_planner *planner, edit_request_vec requests,
                      const struct edit_request *request) {
    if (request->target == TARGET_CLASSIFICATION)
        return plan_classification(planner, requests, request);
    for (const struct edit_request *earlier = requests.at; earlier < request; earlier++)
        if (same_target(earlier, request))
            return (span_equal(earlier->input.text, request->input.text) &&
                    earlier->input.unset == request->input.unset) ||
                   reject_input(&planner->parser, "is given twice, as '%.*s' and as '%.*s'",
                                SPAN_ARG(earlier->input.text), SPAN_ARG(request->input.text));
    return plan_request(planner, request);
}

static bool record_error(struct edit_planner *planner, const struct edit_request *request) {
    span location = error_location(planner, request);
    planner->batch->error =
        arena_format(&planner->batch->arena, "%.*s: %.*s %.*s", SPAN_ARG(location),
                     SPAN_ARG(request->path->text), SPAN_ARG(planner->parser.error));
    return false;
}

static bool has_required_values(struct edit_planner *planner,
                                const struct record_builder *builder) {
    bool reclassified = builder->cls && builder->record.cls && builder->cls != builder->record.cls;
    attr_id missing = reclassified ? builder_missing_attr(builder) : (attr_id)NO_ATTR;
    return !missing || reject_input(&planner->parser, "cannot become %s without a value for %s",
                                    class_name(builder->cls), attr_name(missing));
}

// Whether the record's own class, PredefinedType or label has been set.
static bool kind_changes(const struct edit_planner *planner) {
    const struct record_builder *own = &planner->own;
    const attr_id attrs[] = {A_PredefinedType, schema_label(own->schema, own->cls)};
    for (size_t i = 0; i < COUNT_OF(attrs); i++) {
        value v = builder_get(own, attrs[i]);
        uintptr_t offset = (uintptr_t)v.at - (uintptr_t)own->record.text.at;
        if (v.len && offset >= own->record.text.len) // it lies outside the old text, so it was set
            return true;
    }
    return own->cls != own->record.cls;
}

// Copies the plan for the current record from the planner into its batch.
static void store_plan(struct edit_planner *planner) {
    struct edit_batch *batch = planner->batch;
    struct arena *arena = &batch->arena;
    struct type_edit type_edit = planner->type_edit;
    span text = planner->own.cls ? builder_text(&planner->own, planner->scratch) : NO_SPAN;
    bool rewrites = text.len && !span_equal(text, planner->own.record.text);
    bool retypes = type_edit.cls || type_edit.predefined_type.len || type_edit.label.len;
    if (rewrites)
        PUSH(arena, &batch->rewrites,
             (struct record_rewrite){planner->r, planner->own.cls, arena_copy(arena, text)});
    if (retypes || (rewrites && kind_changes(planner)))
        PUSH(arena, &batch->kind_changed, planner->r);
    if (retypes || planner->type_removal_key.count) {
        type_edit.predefined_type = arena_copy(arena, type_edit.predefined_type);
        type_edit.label = arena_copy(arena, type_edit.label);
        type_edit.group_key = arena_copy(arena, buf_span(&planner->type_removal_key));
        PUSH(arena, &batch->type_edits, type_edit);
    }
}

// The class is planned first, since it decides which attributes the other requests can set.
static bool plan_record(struct edit_planner *planner, size_t index) {
    struct edit_batch *batch = planner->batch;
    planner->r = planner->run->records.at[index];
    planner->own.cls = planner->type.cls = NO_CLASS;
    planner->type_edit = (struct type_edit){planner->r, NO_REC};
    planner->type_removal_key = (struct buf){planner->scratch};
    planner->first_property_edit = batch->property_edits.count;
    size_t values = batch->changed_values;
    edit_request_vec requests = planner->run->requests_of(planner, index);
    const struct edit_request *class_request = NULL;
    EACH (const struct edit_request, request, requests)
        if (request->target == TARGET_CLASS &&
            !plan_once(planner, requests, class_request = request))
            return record_error(planner, request);
    EACH (const struct edit_request, request, requests)
        if (request->target != TARGET_CLASS && !plan_once(planner, requests, request))
            return record_error(planner, request);
    if (class_request && !(has_required_values(planner, &planner->own) &&
                           has_required_values(planner, &planner->type)))
        return record_error(planner, class_request);
    plan_type_label(planner);
    store_plan(planner);
    batch->changed_records += batch->changed_values != values;
    return true;
}

struct edit_plan_job {
    struct edit_run *run;
    struct path_reader *readers[MAX_THREADS];
    atomic_size_t first_failed; // a batch with an error; later ones need not be planned
};

static void plan_range(void *context, unsigned worker, size_t from, size_t to) {
    struct edit_plan_job *job = context;
    const struct edit_run *run = job->run;
    const struct model *model = run->model;
    size_t number = from / GRAIN, bad = atomic_load(&job->first_failed);
    struct arena scratch = {model->diag}, caches = {model->diag};
    if (!job->readers[worker])
        job->readers[worker] = path_reader_open(model);
    struct edit_planner planner = {run,
                                   model,
                                   job->readers[worker],
                                   &run->batches.at[number],
                                   &scratch,
                                   {model, &run->units, &scratch},
                                   {model, &caches}};
    for (size_t i = from; i < to && number < bad && !failed(model->diag); i++) {
        model_prefetch(model, run->records.at, i, to);
        if (!plan_record(&planner, i))
            atomic_store(&job->first_failed, bad = number);
        arena_reset(&scratch);
    }
    arena_free(&caches);
    arena_free(&scratch);
}

bool plan_requests(struct edit_run *run) {
    const struct model *model = run->model;
    size_t count = (run->records.count + GRAIN - 1) / GRAIN;
    for (size_t i = 0; i < count; i++)
        if (!PUSH(run->arena, &run->batches, (struct edit_batch){{model->diag}}))
            return false;
    targets_index(run);
    if (failed(model->diag))
        return false;
    struct edit_plan_job job = {run, .first_failed = SIZE_MAX};
    parallel_for(model->threads, run->records.count, GRAIN, plan_range, &job);
    for (unsigned i = 0; i < model->threads; i++)
        path_reader_close(job.readers[i]);
    for (size_t i = 0; i < count; i++)
        if (run->batches.at[i].error.len)
            return fail(model->diag, "%.*s", SPAN_ARG(run->batches.at[i].error));
    return !failed(model->diag);
}
