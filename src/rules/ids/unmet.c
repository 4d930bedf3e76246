#include "rules/ids/unmet.h"

#include "rules/message_text.h"

// The specifications that applied to nothing.
static struct bits find_unmet(struct check *check, const struct ids_document *document) {
    struct bits unmet = bits_new(check->scratch, document->specifications.count);
    for (size_t i = 0; i < document->specifications.count; i++)
        if (check->tallies[i].checked && !check->tallies[i].applicable)
            bits_add(unmet, i);
    return unmet;
}

// With -s, a model does not lack what only the selection lacks.
static void drop_those_met_elsewhere(struct check *check, struct bits unmet) {
    const struct ids_run *run = check->state;
    const struct model *model = run->model;
    struct ids_run_worker *own = ids_run_worker(check);
    struct arena scratch = {model->diag};
    size_t left = bits_count(unmet);
    for (rec r = 0; own && left && r < model_size(model) && !failed(model->diag); r++) {
        if (!run->wanted.has[model_class(model, r)] || !model_has(model, r))
            continue;
        struct record record = model_record(model, r);
        struct ids_element element = ids_element_start(&own->worker, &scratch, &record);
        struct ids_candidates candidates = ids_candidates_of(run, &element);
        for (uint32_t i; ids_next_candidate(&candidates, &i);) {
            if (bits_has(unmet, i) && ids_applies(&element, &run->document->specifications.at[i])) {
                bits_remove(unmet, i);
                left--;
            }
        }
        arena_reset(&scratch);
    }
    arena_free(&scratch);
}

// Whether the specification asks for a class above this one, but not for this one.
static bool misses_subclass(const struct schema *schema,
                            const struct ids_specification *specification, class_id cls) {
    EACH (const struct ids_facet, facet, specification->applicability) {
        if (facet->kind != IDS_ENTITY || bits_has(facet->named, cls))
            continue;
        for (class_id above = cls; (above = schema_parent(schema, above));)
            if (bits_has(facet->named, above))
                return true;
    }
    return false;
}

// Those classes that have records, of the ones that an unmet specification may have meant.
static struct bits find_subclasses(struct check *check, struct bits unmet) {
    const struct ids_run *run = check->state;
    const struct ids_specification *specifications = run->document->specifications.at;
    struct bits present = bits_new(check->scratch, CLASS_COUNT);
    struct classes missed = {0};
    bool any = false;
    EACH_BIT (i, unmet)
        EACH_BIT (cls, run->written)
            if (misses_subclass(run->model->schema, &specifications[i], (class_id)cls))
                any = missed.has[cls] = true;
    rec_vec records = any ? model_list_classes(run->model, check->scratch, &missed) : (rec_vec){0};
    EACH (const rec, r, records)
        bits_add(present, model_class(run->model, *r));
    return present;
}

// NULL if the model has no such subclass.
static const char *subclass_hint(struct check *check, const struct ids_specification *specification,
                                 struct bits present) {
    const struct ids_run *run = check->state;
    EACH_BIT (cls, present)
        if (misses_subclass(run->model->schema, specification, (class_id)cls))
            return arena_format(check->scratch,
                                "the model has the subclass %s, but in IDS a class does not "
                                "include its subclasses",
                                class_name((class_id)cls))
                .at;
    return NULL;
}

void ids_report_unmet(struct check *check) {
    enum { MAX_HINTS = 5 };
    const struct ids_run *run = check->state;
    struct bits unmet = find_unmet(check, run->document);
    if (check->scope)
        drop_those_met_elsewhere(check, unmet);
    struct bits subclasses = find_subclasses(check, unmet);
    size_t hints = 0;
    EACH_BIT (i, unmet) {
        const struct ids_specification *specification = &run->document->specifications.at[i];
        const char *hint = subclass_hint(check, specification, subclasses);
        if (specification->cardinality == IDS_REQUIRED)
            REPORT(check, i,
                   .problem =
                       phrase(check, "nothing in the model is %s", specification->applies_to),
                   .expected = "there must be at least one",
                   .remedy = hint ? hint : specification->about.instructions);
        else if (hint && hints++ < MAX_HINTS)
            warn_at(check->model->diag, 0, "specification %zu of %s applies to nothing; %s", i + 1,
                    input_name(run->document->path), hint);
    }
}
