// Applies the plans of `set` to the model.
#include "stage/set/set.h"

#include "ifc/global_id.h"
#include "ifc/properties.h"
#include "model/mutate.h"
#include "model/parallel_filter.h"
#include "model/referrers.h"
#include "model/relations.h"
#include "stage/set/look_alikes.h"
#include "stage/set/new_faults.h"
#include "stage/set/relation/relation.h"

// A new GlobalId must differ from the other new ones, and from those of all the records that keep
// theirs. So two records may swap.
static bool check_global_ids(const struct edit_run *run) {
    const struct model *model = run->model;
    struct names wanted = {0};
    VEC(const struct global_id_claim *) claims = {0};
    struct hash_table renamed = {0};
    EACH (struct edit_batch, batch, run->batches) {
        EACH (const struct global_id_claim, claim, batch->global_id_claims) {
            uint32_t number = names_add(&wanted, run->arena, claim->global_id);
            if (number < claims.count)
                return fail(model->diag,
                            "%.*s: GlobalId must be unique, but %.*s is given to %.*s too",
                            SPAN_ARG(claim->location), SPAN_ARG(claim->global_id),
                            SPAN_ARG(ref_to(model, run->arena, claims.at[number]->r)));
            PUSH(run->arena, &claims, claim);
            hash_set(&renamed, run->arena, claim->r, 0);
        }
    }
    if (!claims.count || failed(model->diag))
        return !failed(model->diag);
    struct multimap with_global_id = global_id_holders(model, run->arena, &wanted);
    for (uint32_t i = 0; i < claims.count; i++) {
        struct u32_slice others = multimap_get(&with_global_id, i);
        EACH (const rec, other, others)
            if (hash_get(&renamed, *other) == NOT_FOUND)
                return fail(model->diag, "%.*s: GlobalId must be unique, but %.*s has %.*s already",
                            SPAN_ARG(claims.at[i]->location),
                            SPAN_ARG(ref_to(model, run->arena, *other)),
                            SPAN_ARG(claims.at[i]->global_id));
    }
    return true;
}

// The records that get a new class, and that class for each.
struct class_changes {
    const struct model *model;
    struct bits records;
    struct hash_table classes;
};

// The first record that this one refers to whose new class the attribute does not allow; or NO_REC.
static rec find_invalid_ref(const struct class_changes *changes, const struct record *record) {
    const struct model *model = changes->model;
    struct attributes attributes = schema_attributes(model->schema, record->cls);
    size_t position = 0;
    EACH_ITEM (v, record->args) {
        if (position == attributes.count)
            break;
        type_id type = attributes.at[position++].type;
        EACH_REC (r, model, v)
            if (bits_has(changes->records, r) &&
                !type_admits(model->schema, type, (class_id)hash_get(&changes->classes, r)) &&
                type_admits(model->schema, type, model_class(model, r)))
                return r;
    }
    return NO_REC;
}

static bool has_invalid_ref(const void *changes, struct arena *scratch,
                            const struct record *record) {
    (void)scratch;
    return find_invalid_ref(changes, record) != NO_REC;
}

// A new class must suit every attribute that refers to the record. An IfcCovering in the
// RelatedCoverings of a relationship cannot become an IfcWall.
static bool check_classes(const struct edit_run *run) {
    const struct model *model = run->model;
    struct class_changes changes = {model};
    EACH (struct edit_batch, batch, run->batches) {
        EACH (const struct record_rewrite, rewrite, batch->rewrites) {
            if (!batch->kind_changed.count || rewrite->cls == model_class(model, rewrite->r))
                continue;
            if (!changes.records.size)
                changes.records = bits_new(run->arena, model_size(model));
            bits_add(changes.records, rewrite->r);
            hash_set(&changes.classes, run->arena, rewrite->r, rewrite->cls);
        }
    }
    if (!changes.records.size || failed(model->diag))
        return !failed(model->diag);
    rec_vec list = possible_referrers(model, run->arena, changes.records);
    parallel_filter(model, &list, has_invalid_ref, &changes);
    if (!list.count)
        return true;
    struct record referrer = model_record(model, list.at[0]);
    rec r = find_invalid_ref(&changes, &referrer);
    span name = describe_record(model, run->arena, r),
         other = ref_to(model, run->arena, referrer.at);
    return fail_at(model->diag, model_line(model, r),
                   "%.*s: class cannot become %s, since %.*s %s refers to it by an attribute "
                   "that does not allow that class",
                   SPAN_ARG(name), class_name((class_id)hash_get(&changes.classes, r)),
                   SPAN_ARG(other), class_name(referrer.cls));
}

static void list_changes(const struct edit_run *run) {
    struct arena scratch = {run->model->diag};
    EACH (struct edit_batch, batch, run->batches) {
        EACH (const struct change, change, batch->changes) {
            change_list_add(run->changes, run->model, &scratch, change);
            arena_reset(&scratch);
        }
    }
    arena_free(&scratch);
}

static void rewrite_records(const struct edit_run *run) {
    EACH (struct edit_batch, batch, run->batches) {
        EACH (const struct record_rewrite, rewrite, batch->rewrites) {
            if (batch->kind_changed.count)
                model_replace(run->model, rewrite->r, rewrite->text);
            else
                model_replace_text(run->model, rewrite->r, rewrite->text);
        }
    }
}

// The property edits of types that are selected themselves.
static void edit_type_properties(const struct edit_run *run, struct editor *editor) {
    property_edit_vec edits = {0};
    EACH (struct edit_batch, batch, run->batches)
        EACH (const struct property_edit, edit, batch->property_edits)
            if (model_is_a(run->model, edit->object, IfcTypeObject))
                PUSH(run->arena, &edits, *edit);
    edit_properties(editor, edits);
    if (edits.count)
        relations_forget(run->model->relations);
}

// Adds an edit for each of the type's sets that has the property to be removed.
static void add_removals(const struct edit_run *run, rec type, struct property_edit edit,
                         property_edit_vec *edits) {
    const struct model *model = run->model;
    held_pset_vec psets = {0};
    object_psets(model, run->arena, type, &psets);
    edit.object = type;
    EACH (const struct held_pset, held, psets) {
        edit.pset = held->set;
        if (span_equal(model_text(model, run->arena, edit.pset, A_Name), edit.pset_name) &&
            pset_find(model, run->arena, edit.pset, edit.name).property != NO_REC)
            PUSH(run->arena, edits, edit);
    }
}

// Makes the changes that occurrences ask of their types, and collects those in `type_edits`.
// Returns a map from each such occurrence to its index there.
static struct hash_table change_types(const struct edit_run *run, struct editor *editor,
                                      type_edit_vec *type_edits) {
    struct hash_table index_of = {0};
    EACH (struct edit_batch, batch, run->batches) {
        EACH (const struct type_edit, type_edit, batch->type_edits) {
            if (PUSH(run->arena, type_edits, *type_edit))
                hash_set(&index_of, run->arena, type_edit->occurrence,
                         (uint32_t)type_edits->count - 1);
        }
    }
    if (edit_types(editor, *type_edits))
        relations_forget(run->model->relations);
    property_edit_vec removals = {0};
    EACH (struct edit_batch, batch, run->batches) {
        EACH (const struct property_edit, edit, batch->type_property_removals) {
            uint32_t at = hash_get(&index_of, edit->object);
            if (at < type_edits->count && type_edits->at[at].first_in_group)
                add_removals(run, type_edits->at[at].type, *edit, &removals);
        }
    }
    edit_properties(editor, removals);
    if (removals.count)
        relations_forget(run->model->relations);
    return index_of;
}

// Gives each step that an occurrence asks of its type to the type that it has by now.
static void pass_steps_to_types(const struct edit_run *run, type_edit_vec type_edits,
                                const struct hash_table *index_of) {
    EACH (struct edit_batch, batch, run->batches) {
        EACH (struct relation_step, step, batch->relation_steps) {
            uint32_t at =
                step->action == STEP_LEAVE_TYPE ? hash_get(index_of, step->object) : NOT_FOUND;
            if (at < type_edits.count)
                *step = (struct relation_step){STEP_LEAVE, step->kind, type_edits.at[at].type,
                                               step->target};
        }
    }
}

// Types go first, so that an occurrence that copies its type's property set copies the edited one.
static void make_changes(struct edit_run *run, struct editor *editor,
                         const struct container_moves *containers) {
    rewrite_records(run);
    edit_type_properties(run, editor);
    type_edit_vec type_edits = {0};
    struct hash_table index_of = change_types(run, editor, &type_edits);
    property_edit_vec edits = {0};
    EACH (struct edit_batch, batch, run->batches) {
        EACH (struct property_edit, edit, batch->property_edits) {
            uint32_t at = hash_get(&index_of, edit->object);
            if (edit->type != NO_REC && at < type_edits.count)
                edit->type = type_edits.at[at].type;
            if (!model_is_a(run->model, edit->object, IfcTypeObject))
                PUSH(run->arena, &edits, *edit);
        }
        RELEASE(&batch->arena, &batch->property_edits);
    }
    edit_properties(editor, edits);
    pass_steps_to_types(run, type_edits, &index_of);
    apply_relation_steps(run, editor, containers);
    editor_finish(editor);
}

bool apply_plans(struct edit_run *run, size_t *added, size_t *dropped) {
    struct model *model = run->model;
    if (!check_global_ids(run) || !check_classes(run))
        return false;
    struct container_moves containers = settle_containers(run);
    if (failed(model->diag))
        return false;
    list_changes(run);
    warn_of_look_alikes(run);
    struct fault_snapshot watch = {model, run->arena};
    EACH (struct edit_batch, batch, run->batches)
        EACH (const rec, r, batch->kind_changed)
            snapshot_faults(&watch, *r);
    struct editor editor = {model, run->arena};
    make_changes(run, &editor, &containers);
    if (!failed(model->diag)) {
        warn_of_new_faults(&watch);
        warn_of_indirect_values(run);
    }
    *added = editor.added;
    *dropped = editor.dropped;
    return !failed(model->diag);
}
