#include "stage/fix/global_ids.h"

#include "edit/record_builder.h"
#include "ifc/classify.h"
#include "ifc/global_id.h"
#include "model/mutate.h"
#include "model/parallel_filter.h"

struct renewal {
    rec r;
    rec first;      // the record that keeps this GlobalId; NO_REC if it is malformed
    span global_id; // the new one; empty until it is chosen
    bool from_uuid;
};

struct global_id_fixer {
    struct model *model;
    struct arena *arena;
    struct names taken;
    rec_vec holders; // the first of each that the model has
    VEC(struct renewal) renewals;
    uint64_t collisions;
};

// In every class that has a GlobalId, it comes first. So it can be replaced even in a record of an
// unknown class, or with too few attributes.
static value written_global_id(const struct record *record) {
    value first = NO_VALUE;
    struct items items = value_items(record->args);
    items_next(&items, &first);
    return first;
}

static void find_renewals(struct global_id_fixer *fixer, struct bits only) {
    const struct model *model = fixer->model;
    struct classes rooted = {.has[NO_CLASS] = true};
    classes_add_named(&rooted, model->schema, IfcRoot);
    rec_vec list = model_list_classes(model, fixer->arena, &rooted);
    for (size_t i = 0; i < list.count && !failed(model->diag); i++) {
        model_prefetch(model, list.at, i, list.count);
        struct record record = model_record(model, list.at[i]);
        span text = record_global_id(model, fixer->arena, &record);
        if (!text.len && !(model_is_a(model, record.at, IfcRoot) && written_global_id(&record).len))
            continue;
        uint32_t number =
            global_id_problem(text) ? NOT_FOUND : names_add(&fixer->taken, fixer->arena, text);
        if (number == fixer->holders.count)
            PUSH(fixer->arena, &fixer->holders, record.at);
        else if (!only.size || bits_has(only, record.at))
            PUSH(fixer->arena, &fixer->renewals,
                 (struct renewal){record.at, number < fixer->holders.count
                                                 ? fixer->holders.at[number]
                                                 : NO_REC});
    }
    RELEASE(fixer->arena, &list);
}

// False if the GlobalId is taken.
static bool claim(struct global_id_fixer *fixer, struct renewal *renewal, span global_id) {
    if (names_find(&fixer->taken, global_id) != NOT_FOUND)
        return false;
    renewal->global_id = arena_copy(fixer->arena, global_id);
    names_add(&fixer->taken, fixer->arena, renewal->global_id);
    return true;
}

static void claim_uuid(struct global_id_fixer *fixer, struct arena *scratch,
                       struct renewal *renewal) {
    struct record record = model_record(fixer->model, renewal->r);
    struct buf global_id = {scratch};
    renewal->from_uuid =
        buf_compressed_uuid(&global_id, record_global_id(fixer->model, scratch, &record)) &&
        claim(fixer, renewal, buf_span(&global_id));
}

// The seed is the record's text, which holds its id.
static void claim_derived(struct global_id_fixer *fixer, struct arena *scratch,
                          struct renewal *renewal) {
    for (; !failed(fixer->model->diag); fixer->collisions++) {
        struct buf seed = {scratch}, global_id = {scratch};
        buf_unsigned(&seed, fixer->collisions);
        buf_one_line(&seed, model_record(fixer->model, renewal->r).text);
        buf_derived_global_id(&global_id, buf_span(&seed));
        if (claim(fixer, renewal, buf_span(&global_id)))
            return;
    }
}

static span reason_for(const struct model *model, struct arena *scratch,
                       const struct renewal *renewal) {
    if (renewal->first == NO_REC)
        return renewal->from_uuid ? SPAN("compressed UUID") : SPAN("derived: malformed");
    span first = ref_to(model, scratch, renewal->first);
    return arena_format(scratch, "derived: used by %.*s", SPAN_ARG(first));
}

static void renew(struct change_list *changes, struct model *model, struct arena *scratch,
                  const struct renewal *renewal) {
    struct record record = model_record(model, renewal->r);
    value old = written_global_id(&record);
    if (change_list_wanted(changes))
        change_list_add(changes, model, scratch,
                        &(struct change){renewal->r, SPAN("GlobalId"),
                                         change_value(model, scratch, old), renewal->global_id,
                                         reason_for(model, scratch, renewal)});
    struct buf text = {scratch};
    buf_add(&text, span_between(record.text.at, old.at));
    buf_add(&text, string_of(scratch, renewal->global_id));
    buf_add(&text, span_between(span_end(old), span_end(record.text)));
    model_replace_text(model, renewal->r, buf_span(&text));
}

struct global_id_totals renew_global_ids(struct change_list *changes, struct model *model,
                                         struct arena *arena, struct bits only) {
    struct global_id_fixer fixer = {model, arena};
    struct global_id_totals totals = {0};
    struct arena scratch = {model->diag};
    find_renewals(&fixer, only);
    // UUIDs go first, so that no derived GlobalId can take the place of one.
    EACH (struct renewal, renewal, fixer.renewals) {
        claim_uuid(&fixer, &scratch, renewal);
        arena_reset(&scratch);
    }
    EACH (struct renewal, renewal, fixer.renewals) {
        if (!renewal->from_uuid)
            claim_derived(&fixer, &scratch, renewal);
        if (failed(model->diag))
            break;
        renew(changes, model, &scratch, renewal);
        ++*(renewal->first == NO_REC ? &totals.malformed : &totals.repeated);
        arena_reset(&scratch);
    }
    arena_free(&scratch);
    return totals;
}
