#include "rules/ids/run.h"

#include <stdlib.h>

const struct facet_kind *const ids_facet_kinds[IDS_FACET_KINDS] = {
    [IDS_ENTITY] = &entity_facet,     [IDS_ATTRIBUTE] = &attribute_facet,
    [IDS_PROPERTY] = &property_facet, [IDS_CLASSIFICATION] = &classification_facet,
    [IDS_MATERIAL] = &material_facet, [IDS_PART_OF] = &part_of_facet,
};

static struct bits written_classes(const struct model *model, struct arena *arena) {
    const struct keywords *keywords = &model->source->keywords;
    struct bits classes = bits_new(arena, CLASS_COUNT);
    for (size_t i = 0; i < keywords->names.texts.count; i++)
        bits_add(classes, keywords->tags[i]);
    bits_remove(classes, NO_CLASS);
    return classes;
}

// The other groups hold a model to the schema that it declares. But an IfcPipeSegment in an IFC2X3
// file still has a Name. Relations depend on the schema, so such a view has its own.
static void choose_view(struct ids_run *run, struct arena *arena) {
    const struct model *model = run->model;
    EACH_BIT (cls, run->written) {
        if (schema_knows(model->schema, (class_id)cls) || run->lenient.relations)
            continue;
        run->lenient = *model;
        run->lenient.schema = schema_lenient(model->schema);
        run->lenient.relations = relations_new(arena);
    }
    if (run->lenient.relations)
        run->model = &run->lenient;
}

static bool may_apply(const struct schema *schema, const struct ids_specification *specification,
                      class_id cls) {
    EACH (const struct ids_facet, facet, specification->applicability)
        if (facet->kind == IDS_ENTITY)
            return entity_facet.suits(schema, facet, cls);
    EACH (const struct ids_facet, facet, specification->applicability)
        if (!ids_facet_kinds[facet->kind]->suits(schema, facet, cls))
            return false;
    return specification->applicability.count || schema_is_a(schema, cls, IfcObject);
}

static void prepare_facets(const struct model *model, ids_facet_vec facets) {
    EACH (const struct ids_facet, facet, facets)
        if (ids_facet_kinds[facet->kind]->prepare)
            ids_facet_kinds[facet->kind]->prepare(model, facet);
}

// From each class that a record may be mapped to, or be written as, to the written ones.
static pair_vec possible_classes(const struct schema *schema, struct arena *arena,
                                 struct bits written) {
    pair_vec pairs = {0};
    EACH_BIT (cls, written) {
        PUSH(arena, &pairs, (struct pair){(uint32_t)cls, (uint32_t)cls});
        if (schema_version(schema) >= IFC4 || !schema_is_a(schema, (class_id)cls, IfcElement))
            continue;
        EACH_CLASS (mapped)
            if (ids_class_can_map(schema, (class_id)cls, mapped))
                PUSH(arena, &pairs, (struct pair){mapped, (uint32_t)cls});
    }
    return pairs;
}

const struct ids_run *ids_run_start(struct check *check) {
    struct ids_run *run = check->state = NEW(check->arena, struct ids_run);
    if (!run)
        return NULL;
    run->document = check->group->options;
    run->model = check->model;
    run->written = written_classes(check->model, check->arena);
    choose_view(run, check->arena);
    const struct model *model = run->model;
    units_read(model, check->scratch, &run->units);

    pair_vec classes = possible_classes(model->schema, check->scratch, run->written);
    pair_vec candidates = {0};
    for (uint32_t i = 0; i < run->document->specifications.count; i++) {
        const struct ids_specification *specification = &run->document->specifications.at[i];
        size_t before = candidates.count;
        EACH (const struct pair, cls, classes) {
            if (!rule_on(check, i) || !may_apply(model->schema, specification, (class_id)cls->key))
                continue;
            PUSH(check->scratch, &candidates, (struct pair){cls->key, i});
            run->wanted.has[cls->value] = true;
        }
        if (candidates.count > before) {
            prepare_facets(model, specification->applicability);
            prepare_facets(model, specification->requirements);
        }
    }
    run->candidates = multimap_build(check->arena, CLASS_COUNT, &candidates, 1);
    return run;
}

void ids_run_free(struct check *check) {
    struct ids_run *run = check->state;
    if (!run)
        return;
    for (struct ids_run_worker *each = run->workers, *next; each; each = next) {
        next = each->next;
        ids_worker_free(&each->worker);
        free(each);
    }
    relations_forget(run->lenient.relations);
}

struct ids_run_worker *ids_run_worker(struct check *check) {
    if (check->worker)
        return check->worker;
    struct ids_run *run = check->state;
    struct diag *diag = check->model->diag;
    struct ids_run_worker *made = run ? calloc(1, sizeof *made) : NULL;
    if (!made) {
        fail_memory(diag);
        return NULL;
    }
    struct ids_worker *worker = &made->worker;
    worker->model = run->model;
    worker->units = &run->units;
    worker->arena.diag = worker->cache_arena.diag = worker->matcher.diag = diag;
    worker->ancestry = (struct ancestry){run->model, &worker->arena};
    made->tallies =
        NEW_ARRAY(&worker->arena, struct rule_tally, run->document->specifications.count);
    made->next = atomic_exchange(&run->workers, made);
    return check->worker = made->tallies ? made : NULL;
}

struct ids_candidates ids_candidates_of(const struct ids_run *run,
                                        const struct ids_element *element) {
    struct ids_candidates candidates = {multimap_get(&run->candidates, element->record->cls)};
    if (element->mapped_class != element->record->cls)
        candidates.by_mapped_class = multimap_get(&run->candidates, element->mapped_class);
    return candidates;
}

static uint32_t first_of(struct u32_slice list) {
    return list.count ? list.at[0] : UINT32_MAX;
}

static void drop_if_first(struct u32_slice *list, uint32_t index) {
    if (list->count && list->at[0] == index)
        *list = (struct u32_slice){list->at + 1, list->count - 1};
}

bool ids_next_candidate(struct ids_candidates *candidates, uint32_t *index) {
    uint32_t a = first_of(candidates->by_written_class), b = first_of(candidates->by_mapped_class);
    *index = a < b ? a : b;
    drop_if_first(&candidates->by_written_class, *index);
    drop_if_first(&candidates->by_mapped_class, *index);
    return *index != UINT32_MAX;
}

bool ids_applies(struct ids_element *element, const struct ids_specification *specification) {
    EACH (const struct ids_facet, facet, specification->applicability)
        if (ids_facet_kinds[facet->kind]->test(element, facet).outcome != FACET_MATCHES)
            return false;
    return true;
}
