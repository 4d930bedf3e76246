// Carries out the plans of `set`.
#include "stage/set/set.h"

#include "ifc/global_id.h"
#include "ifc/properties.h"
#include "model/mutate.h"
#include "model/parallel_filter.h"
#include "model/referrers.h"
#include "model/relations.h"
#include "stage/set/new_faults.h"

// A GlobalId may go to a record only if no other will have it.
static bool check_guids(const struct set_run *run) {
    const struct model *model = run->model;
    struct names wanted = {0};
    VEC(const struct new_guid *) claims = {0};
    struct hash_table renamed = {0};
    EACH (struct batch, batch, run->batches) {
        EACH (const struct new_guid, claim, batch->guids) {
            uint32_t number = names_add(&wanted, run->arena, claim->guid);
            if (number < claims.count)
                return fail(model->diag, "%.*s: GlobalId must be unique, and %.*s goes to %.*s too",
                            SPAN_ARG(claim->place), SPAN_ARG(claim->guid),
                            SPAN_ARG(ref_to(model, run->arena, claims.at[number]->r)));
            PUSH(run->arena, &claims, claim);
            hash_set(&renamed, run->arena, claim->r, 0);
        }
    }
    if (!claims.count || failed(model->diag))
        return !failed(model->diag);
    struct multimap holders = global_id_holders(model, run->arena, &wanted);
    for (uint32_t i = 0; i < claims.count; i++) {
        struct u32_slice others = multimap_get(&holders, i);
        EACH (const rec, other, others)
            if (hash_get(&renamed, *other) == NOT_FOUND)
                return fail(model->diag, "%.*s: GlobalId must be unique, and %.*s has %.*s",
                            SPAN_ARG(claims.at[i]->place),
                            SPAN_ARG(ref_to(model, run->arena, *other)),
                            SPAN_ARG(claims.at[i]->guid));
    }
    return true;
}

struct reclassing {
    const struct model *model;
    struct bits records;
    struct hash_table classes;
};

// The first record that this one refers to, and that its attribute will no longer admit; or NO_REC.
static rec find_misfit(const struct reclassing *reclassing, const struct record *record) {
    const struct model *model = reclassing->model;
    struct attributes attributes = schema_attributes(model->schema, record->cls);
    size_t position = 0;
    EACH_ITEM (v, record->args) {
        if (position == attributes.count)
            break;
        type_id type = attributes.at[position++].type;
        EACH_REC (r, model, v)
            if (bits_has(reclassing->records, r) &&
                !type_admits(model->schema, type, (class_id)hash_get(&reclassing->classes, r)) &&
                type_admits(model->schema, type, model_class(model, r)))
                return r;
    }
    return NO_REC;
}

static bool has_misfit(const void *reclassing, struct arena *scratch, const struct record *record) {
    (void)scratch;
    return find_misfit(reclassing, record) != NO_REC;
}

static bool check_classes(const struct set_run *run) {
    const struct model *model = run->model;
    struct reclassing reclassing = {model};
    EACH (struct batch, batch, run->batches) {
        EACH (const struct rewrite, rewrite, batch->rewrites) {
            if (!batch->watched.count || rewrite->cls == model_class(model, rewrite->r))
                continue;
            if (!reclassing.records.size)
                reclassing.records = bits_new(run->arena, model_size(model));
            bits_add(reclassing.records, rewrite->r);
            hash_set(&reclassing.classes, run->arena, rewrite->r, rewrite->cls);
        }
    }
    if (!reclassing.records.size || failed(model->diag))
        return !failed(model->diag);
    rec_vec list = possible_referrers(model, run->arena, reclassing.records);
    parallel_filter(model, &list, has_misfit, &reclassing);
    if (!list.count)
        return true;
    struct record referrer = model_record(model, list.at[0]);
    rec r = find_misfit(&reclassing, &referrer);
    span name = subject_name(model, run->arena, r), other = ref_to(model, run->arena, referrer.at);
    return fail_at(model->diag, model_line(model, r),
                   "%.*s: class cannot become %s, since %.*s %s refers to it, and takes none",
                   SPAN_ARG(name), class_name((class_id)hash_get(&reclassing.classes, r)),
                   SPAN_ARG(other), class_name(referrer.cls));
}

static void list_changes(const struct set_run *run) {
    struct arena scratch = {run->model->diag};
    EACH (struct batch, batch, run->batches) {
        EACH (const struct change, change, batch->changes) {
            change_list_add(run->changes, run->model, &scratch, change);
            arena_reset(&scratch);
        }
    }
    arena_free(&scratch);
}

static void rewrite_records(const struct set_run *run) {
    EACH (struct batch, batch, run->batches) {
        EACH (const struct rewrite, rewrite, batch->rewrites) {
            if (batch->watched.count)
                model_replace(run->model, rewrite->r, rewrite->text);
            else
                model_retext(run->model, rewrite->r, rewrite->text);
        }
    }
}

static void edit_types(const struct set_run *run, struct editor *editor) {
    property_edit_vec edits = {0};
    EACH (struct batch, batch, run->batches)
        EACH (const struct property_edit, edit, batch->edits)
            if (model_is_a(run->model, edit->holder, IfcTypeObject))
                PUSH(run->arena, &edits, *edit);
    edit_properties(editor, edits);
    if (edits.count)
        relations_forget(run->model->relations);
}

static void add_removals(const struct set_run *run, rec type, struct property_edit edit,
                         property_edit_vec *edits) {
    const struct model *model = run->model;
    held_pset_vec sets = {0};
    object_psets(model, run->arena, type, &sets);
    edit.holder = type;
    EACH (const struct held_pset, held, sets) {
        edit.set = held->set;
        if (span_equal(model_text(model, run->arena, edit.set, A_Name), edit.set_name) &&
            pset_member(model, run->arena, edit.set, edit.name) != NO_REC)
            PUSH(run->arena, edits, edit);
    }
}

// Returns each retyped occurrence's place among the requests.
static struct hash_table change_types(const struct set_run *run, struct editor *editor,
                                      type_edit_vec *requests) {
    struct hash_table places = {0};
    EACH (struct batch, batch, run->batches) {
        EACH (const struct type_edit, request, batch->type_edits) {
            if (PUSH(run->arena, requests, *request))
                hash_set(&places, run->arena, request->occurrence, (uint32_t)requests->count - 1);
        }
    }
    if (retype(editor, *requests))
        relations_forget(run->model->relations);
    property_edit_vec removals = {0};
    EACH (struct batch, batch, run->batches) {
        EACH (const struct property_edit, edit, batch->disinherited) {
            uint32_t place = hash_get(&places, edit->holder);
            if (place < requests->count && requests->at[place].leads)
                add_removals(run, requests->at[place].type, *edit, &removals);
        }
    }
    edit_properties(editor, removals);
    if (removals.count)
        relations_forget(run->model->relations);
    return places;
}

// Types go first, so that an occurrence copies its type's set as that is to be.
static void make_changes(const struct set_run *run, struct editor *editor) {
    rewrite_records(run);
    edit_types(run, editor);
    type_edit_vec requests = {0};
    struct hash_table places = change_types(run, editor, &requests);
    property_edit_vec edits = {0};
    EACH (struct batch, batch, run->batches) {
        EACH (struct property_edit, edit, batch->edits) {
            uint32_t place = hash_get(&places, edit->holder);
            if (edit->type != NO_REC && place < requests.count)
                edit->type = requests.at[place].type;
            if (!model_is_a(run->model, edit->holder, IfcTypeObject))
                PUSH(run->arena, &edits, *edit);
        }
        RELEASE(&batch->arena, &batch->edits);
    }
    edit_properties(editor, edits);
    editor_finish(editor);
}

bool apply_plans(struct set_run *run, size_t *added, size_t *dropped) {
    struct model *model = run->model;
    if (!check_guids(run) || !check_classes(run))
        return false;
    list_changes(run);
    struct watch watch = {model, run->arena};
    EACH (struct batch, batch, run->batches)
        EACH (const rec, r, batch->watched)
            watch_add(&watch, *r);
    struct editor editor = {model, run->arena};
    make_changes(run, &editor);
    if (!failed(model->diag))
        watch_report(&watch);
    *added = editor.added;
    *dropped = editor.dropped;
    return !failed(model->diag);
}
