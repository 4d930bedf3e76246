// What the planners of all four relations share.
#include "stage/set/relation/relation.h"

#include "edit/list_items.h"

bool slice_has(struct u32_slice slice, rec r) {
    EACH (const rec, each, slice)
        if (*each == r)
            return true;
    return false;
}

class_id planned_class(const struct edit_planner *planner) {
    return planner->own.cls ? planner->own.cls : model_class(planner->model, planner->r);
}

void add_step(struct edit_planner *planner, struct relation_step step) {
    PUSH(&planner->batch->arena, &planner->batch->relation_steps, step);
}

void add_join(struct edit_planner *planner, enum path_target kind, rec object,
              const struct wanted_target *wanted) {
    struct edit_batch *batch = planner->batch;
    struct relation_step step = {STEP_JOIN, kind, object, wanted->r};
    if (wanted->r == NO_REC)
        step.new_name = names_add_copy(&batch->new_names, &batch->arena, wanted->text);
    add_step(planner, step);
}

void leave_through_type(struct edit_planner *planner, const struct edit_request *request,
                        rec target) {
    rec type = first_related(planner->model, REL_TYPE, planner->r);
    if (bits_has(planner->run->selected, type) && !request->is_template)
        return; // the type gets the same assignment
    planner->type_edit.type = type;
    buf_char(&planner->type_removal_key, '#');
    buf_unsigned(&planner->type_removal_key, target);
    add_step(planner, (struct relation_step){STEP_LEAVE_TYPE, request->target, planner->r, target});
}

// The items, in such a way that a change list gives the same ones when it is applied.
static span listed_items(struct arena *arena, const struct edit_request *request,
                         wanted_vec wanted) {
    struct buf text = {arena};
    EACH (const struct wanted_target, each, wanted) {
        bool may_split = request->target == TARGET_SYSTEM && wanted.count > 1;
        bool quoted = each->r == NO_REC && (each->quoted || may_split);
        quoted |= holds_item_separator(each->text) &&
                  (request->target == TARGET_SYSTEM || request->target == TARGET_CLASSIFICATION);
        buf_text(&text, each > wanted.at ? ", " : "");
        buf_text(&text, quoted ? "\"" : "");
        buf_add(&text, each->text);
        buf_text(&text, quoted ? "\"" : "");
    }
    return !wanted.count                      ? SPAN("NULL")
           : span_is(buf_span(&text), "NULL") ? SPAN("'NULL")
                                              : buf_span(&text);
}

bool note_relation_change(struct edit_planner *planner, const struct edit_request *request,
                          wanted_vec wanted) {
    const struct model *model = planner->model;
    if (model->index.ids.duplicates.count &&
        model_find(model, model_id(model, planner->r)) != planner->r)
        return reject_input(&planner->parser, "cannot be set: an earlier record has the same id, "
                                              "and a relationship would mean that one");
    span old = NO_SPAN, new_value = NO_SPAN;
    if (change_list_wanted(planner->run->changes) || request->is_stale) {
        old = path_cell(planner->reader, planner->scratch, request->path, planner->r, false);
        old = !old.len ? SPAN("NULL") : span_is(old, "NULL") ? SPAN("'NULL") : old;
        new_value = listed_items(planner->scratch, request, wanted);
    }
    if (request->is_stale)
        return reject_input(&planner->parser,
                            "is '%.*s', which is neither the row's old value nor its new one; was "
                            "the list made from this model?",
                            SPAN_ARG(old));
    note_change(planner, request, request->path->text, old, new_value, false);
    return true;
}
