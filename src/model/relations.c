#include "model/relations.h"

#include "model/parallel_map.h"

enum { MAX_SPECS = 4 };

// A relation is the union of its specs. In IFC2X_FINAL, IfcRelConnectsPorts has RelatingElement and
// RelatedElement in place of the two ports.
static const struct relation_spec relation_specs[RELATION_COUNT][MAX_SPECS] = {
    [REL_TYPE] = {{IfcRelDefinesByType, A_RelatedObjects, A_RelatingType}},
    [REL_OCCURRENCES] = {{IfcRelDefinesByType, A_RelatingType, A_RelatedObjects}},
    [REL_PSETS] = {{IfcRelDefinesByProperties, A_RelatedObjects, A_RelatingPropertyDefinition}},
    [REL_PSET_OWNERS] = {{IfcRelDefinesByProperties, A_RelatingPropertyDefinition,
                          A_RelatedObjects},
                         {IfcTypeObject, A_HasPropertySets, NO_ATTR}},
    [REL_CONTAINER] = {{IfcRelContainedInSpatialStructure, A_RelatedElements, A_RelatingStructure}},
    [REL_REFERENCED_IN] = {{IfcRelReferencedInSpatialStructure, A_RelatedElements,
                            A_RelatingStructure}},
    [REL_AGGREGATE] = {{IfcRelAggregates, A_RelatedObjects, A_RelatingObject}},
    [REL_PARTS] = {{IfcRelAggregates, A_RelatingObject, A_RelatedObjects}},
    [REL_NEST] = {{IfcRelNests, A_RelatedObjects, A_RelatingObject}},
    [REL_OPENING] = {{IfcRelFillsElement, A_RelatedBuildingElement, A_RelatingOpeningElement}},
    [REL_HOST] = {{IfcRelVoidsElement, A_RelatedOpeningElement, A_RelatingBuildingElement},
                  {IfcRelProjectsElement, A_RelatedFeatureElement, A_RelatingElement},
                  {IfcRelAdheresToElement, A_RelatedSurfaceFeatures, A_RelatingElement}},
    [REL_GROUPS] = {{IfcRelAssignsToGroup, A_RelatedObjects, A_RelatingGroup}},
    [REL_MEMBERS] = {{IfcRelAssignsToGroup, A_RelatingGroup, A_RelatedObjects}},
    [REL_MATERIAL] = {{IfcRelAssociatesMaterial, A_RelatedObjects, A_RelatingMaterial}},
    [REL_CLASSIFICATION] = {{IfcRelAssociatesClassification, A_RelatedObjects,
                             A_RelatingClassification}},
    [REL_PORTS] = {{IfcRelNests, A_RelatingObject, A_RelatedObjects, .to_class = IfcPort},
                   {IfcRelConnectsPortToElement, A_RelatedElement, A_RelatingPort}},
    [REL_PORT_OWNER] = {{IfcRelNests, A_RelatedObjects, A_RelatingObject, .from_class = IfcPort},
                        {IfcRelConnectsPortToElement, A_RelatingPort, A_RelatedElement}},
    [REL_LINKS] = {{IfcRelConnectsPorts, A_RelatingPort, A_RelatedPort},
                   {IfcRelConnectsPorts, A_RelatedPort, A_RelatingPort},
                   {IfcRelConnectsPorts, A_RelatingElement, A_RelatedElement},
                   {IfcRelConnectsPorts, A_RelatedElement, A_RelatingElement}},
};

struct cached_spec_map {
    struct cached_spec_map *next;
    struct relation_spec spec;
    struct multimap map;
};

struct derived_cache {
    struct arena arena;
    pthread_mutex_t lock;
    _Atomic(const void *) result;
};

struct relations {
    struct arena arena;
    pthread_mutex_t lock;
    atomic_bool built[RELATION_COUNT];
    struct multimap maps[RELATION_COUNT];
    struct cached_spec_map *spec_maps;
    struct derived_cache derived[DERIVED_COUNT];
};

struct relations *relations_new(struct arena *arena) {
    struct relations *relations = NEW(arena, struct relations);
    if (!relations)
        return NULL;
    *relations = (struct relations){{arena->diag}, PTHREAD_MUTEX_INITIALIZER};
    for (size_t i = 0; i < DERIVED_COUNT; i++)
        relations->derived[i] = (struct derived_cache){{arena->diag}, PTHREAD_MUTEX_INITIALIZER};
    return relations;
}

void relations_forget(struct relations *relations) {
    if (!relations)
        return;
    arena_free(&relations->arena);
    relations->spec_maps = NULL;
    for (size_t i = 0; i < RELATION_COUNT; i++)
        atomic_store(&relations->built[i], false);
    for (size_t i = 0; i < DERIVED_COUNT; i++) {
        arena_free(&relations->derived[i].arena);
        atomic_store(&relations->derived[i].result, NULL);
    }
}

static size_t count_specs(enum relation relation) {
    size_t count = 0;
    while (count < MAX_SPECS && relation_specs[relation][count].through)
        count++;
    return count;
}

void relation_needs(struct classes *classes, const struct schema *schema, enum relation relation) {
    for (size_t i = 0; i < count_specs(relation); i++) {
        const struct relation_spec *spec = &relation_specs[relation][i];
        classes_add(classes, schema, spec->through);
        classes_add(classes, schema, spec->from_class);
        classes_add(classes, schema, spec->to_class);
    }
}

struct relation_spec_list {
    const struct model *model;
    const struct relation_spec *specs;
    size_t count;
};

// The records at one end of a relation, in one `through` record: either that record itself, or
// those that one of its attributes refers to.
struct relation_end {
    rec self;
    span rest;
    class_id only;
};

static bool end_next(const struct model *model, struct relation_end *end, rec *r) {
    for (;;) {
        *r = end->self;
        end->self = NO_REC;
        if (*r == NO_REC && !model_next_rec(model, &end->rest, r))
            return false;
        if (!end->only || model_is_a(model, *r, end->only))
            return true;
    }
}

// Finds both ends in one pass over the record. False if its class lacks either attribute.
static bool find_ends(const struct model *model, const struct relation_spec *spec,
                      const struct record *record, struct relation_end *from,
                      struct relation_end *to) {
    int from_at = schema_position(model->schema, record->cls, spec->from);
    int to_at = schema_position(model->schema, record->cls, spec->to);
    if ((spec->from && from_at < 0) || (spec->to && to_at < 0))
        return false;
    *from = (struct relation_end){spec->from ? NO_REC : record->at, NO_SPAN, spec->from_class};
    *to = (struct relation_end){spec->to ? NO_REC : record->at, NO_SPAN, spec->to_class};
    value_two_items(record->args, from_at, &from->rest, to_at, &to->rest);
    return true;
}

static void follow_specs(const void *context, const struct record *record,
                         struct map_pairs *pairs) {
    const struct relation_spec_list *list = context;
    const struct model *model = list->model;
    pair_vec *out = &pairs->of[0];
    for (const struct relation_spec *spec = list->specs; spec < list->specs + list->count; spec++) {
        struct relation_end from, to;
        rec key, to_record;
        if (!schema_is_a(model->schema, record->cls, spec->through) ||
            !find_ends(model, spec, record, &from, &to) || !end_next(model, &from, &key))
            continue;
        // The `to` end is parsed once, for the first key, and copied for the others.
        size_t first = out->count;
        while (end_next(model, &to, &to_record))
            PUSH(pairs->arena, out, (struct pair){key, to_record});
        size_t to_count = out->count - first;
        while (to_count && end_next(model, &from, &key) && RESERVE(pairs->arena, out, to_count))
            for (size_t i = 0; i < to_count; i++)
                out->at[out->count++] = (struct pair){key, out->at[first + i].value};
    }
}

struct multimap relation_specs_build(const struct model *model, struct arena *arena,
                                     const struct relation_spec *specs, size_t count) {
    struct classes through = {0};
    for (size_t i = 0; i < count; i++)
        classes_add(&through, model->schema, specs[i].through);
    rec_vec list = model_list_classes(model, arena, &through);
    struct multimap map;
    parallel_map(model, arena, list, follow_specs,
                 &(struct relation_spec_list){model, specs, count}, &map, 1);
    RELEASE(arena, &list);
    return map;
}

struct multimap relations_reversed(const struct model *model, struct arena *arena,
                                   const enum relation *relations, size_t count) {
    VEC(struct relation_spec) specs = {0};
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < count_specs(relations[i]); j++) {
            struct relation_spec spec = relation_specs[relations[i]][j];
            PUSH(arena, &specs,
                 (struct relation_spec){spec.through, spec.to, spec.from, spec.to_class,
                                        spec.from_class});
        }
    }
    return relation_specs_build(model, arena, specs.at, specs.count);
}

const struct multimap *relation_map(const struct model *model, enum relation relation) {
    struct relations *relations = model->relations;
    if (!atomic_load_explicit(&relations->built[relation], memory_order_acquire)) {
        pthread_mutex_lock(&relations->lock);
        if (!atomic_load_explicit(&relations->built[relation], memory_order_relaxed)) {
            relations->maps[relation] = relation_specs_build(
                model, &relations->arena, relation_specs[relation], count_specs(relation));
            atomic_store_explicit(&relations->built[relation], true, memory_order_release);
        }
        pthread_mutex_unlock(&relations->lock);
    }
    return &relations->maps[relation];
}

const struct multimap *relation_spec_map(const struct model *model, struct relation_spec spec) {
    static const struct multimap empty;
    struct relations *relations = model->relations;
    pthread_mutex_lock(&relations->lock);
    struct cached_spec_map *cached = relations->spec_maps;
    while (cached && memcmp(&cached->spec, &spec, sizeof spec) != 0)
        cached = cached->next;
    if (!cached && (cached = NEW(&relations->arena, struct cached_spec_map))) {
        *cached = (struct cached_spec_map){
            relations->spec_maps, spec, relation_specs_build(model, &relations->arena, &spec, 1)};
        relations->spec_maps = cached;
    }
    pthread_mutex_unlock(&relations->lock);
    return cached ? &cached->map : &empty;
}

bool model_has_derived(const struct model *model, enum derived_fact fact) {
    return model->relations && atomic_load(&model->relations->derived[fact].result);
}

const void *model_derived(const struct model *model, enum derived_fact fact, derive_fn *build) {
    struct derived_cache *derived = &model->relations->derived[fact];
    const void *result = atomic_load_explicit(&derived->result, memory_order_acquire);
    if (result)
        return result;
    pthread_mutex_lock(&derived->lock);
    if (!(result = atomic_load_explicit(&derived->result, memory_order_relaxed))) {
        result = build(model, &derived->arena);
        atomic_store_explicit(&derived->result, result, memory_order_release);
    }
    pthread_mutex_unlock(&derived->lock);
    return result;
}
