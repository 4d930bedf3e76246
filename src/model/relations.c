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

// Each has a lock of its own, so that two threads can build two of them at once.
struct relation_cache {
    struct arena arena;
    pthread_mutex_t lock;
    atomic_bool built;
    struct multimap map;
};

struct relations {
    struct arena arena; // this and the lock are for `spec_maps`
    pthread_mutex_t lock;
    struct cached_spec_map *spec_maps;
    struct relation_cache named[RELATION_COUNT];
    struct derived_cache derived[DERIVED_COUNT];
};

struct relations *relations_new(struct arena *arena) {
    struct relations *relations = NEW(arena, struct relations);
    if (!relations)
        return NULL;
    *relations = (struct relations){{arena->diag}, PTHREAD_MUTEX_INITIALIZER};
    for (size_t i = 0; i < RELATION_COUNT; i++)
        relations->named[i] = (struct relation_cache){{arena->diag}, PTHREAD_MUTEX_INITIALIZER};
    for (size_t i = 0; i < DERIVED_COUNT; i++)
        relations->derived[i] = (struct derived_cache){{arena->diag}, PTHREAD_MUTEX_INITIALIZER};
    return relations;
}

void relations_forget(struct relations *relations) {
    if (!relations)
        return;
    arena_free(&relations->arena);
    relations->spec_maps = NULL;
    for (size_t i = 0; i < RELATION_COUNT; i++) {
        arena_free(&relations->named[i].arena);
        atomic_store(&relations->named[i].built, false);
    }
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

// Where the two ends of a spec are in the records of one class.
struct spec_positions {
    const struct relation_spec *spec;
    int from, to;
};
typedef VEC(struct spec_positions) spec_positions_vec;

struct relation_reader {
    const struct model *model;
    spec_positions_vec *of_keyword; // the specs that apply, by the numbers of model_keyword
};

// The records at one end of a relation, in one `through` record: either that record itself, or
// those that one of its attributes refers to.
struct relation_end {
    rec self;
    span rest;
    class_id only;
};

__attribute__((always_inline)) static inline bool end_next(const struct model *model,
                                                           struct relation_end *end, rec *r) {
    for (;;) {
        *r = end->self;
        end->self = NO_REC;
        if (*r == NO_REC && (!end->rest.len || !model_next_rec(model, &end->rest, r)))
            return false;
        if (!end->only || model_is_a(model, *r, end->only))
            return true;
    }
}

static void add_pairs(const struct model *model, struct relation_end from, struct relation_end to,
                      struct map_pairs *pairs) {
    pair_vec *out = &pairs->of[0];
    size_t first = out->count, to_count = 0;
    for (rec key, to_record; end_next(model, &from, &key);) {
        // The `to` end is parsed once, for the first key, and copied for the others.
        if (!to_count) {
            while (end_next(model, &to, &to_record))
                PUSH(pairs->arena, out, (struct pair){key, to_record});
            if (!(to_count = out->count - first))
                return;
        } else if (RESERVE(pairs->arena, out, to_count)) {
            for (size_t i = 0; i < to_count; i++)
                out->at[out->count++] = (struct pair){key, out->at[first + i].value};
        }
    }
}

static void follow_specs(const void *context, rec r, struct map_pairs *pairs) {
    const struct relation_reader *reader = context;
    spec_positions_vec all = reader->of_keyword[model_keyword(reader->model, r)];
    value from = NO_VALUE, to = NO_VALUE;
    EACH (const struct spec_positions, at, all) {
        const struct relation_spec *spec = at->spec;
        value before = from;
        if (at > all.at && at->from == at[-1].to && at->to == at[-1].from) { // the way back
            from = to;
            to = before;
        } else {
            model_two_items(reader->model, r, at->from, &from, at->to, &to);
        }
        add_pairs(reader->model,
                  (struct relation_end){spec->from ? NO_REC : r, from, spec->from_class},
                  (struct relation_end){spec->to ? NO_REC : r, to, spec->to_class}, pairs);
    }
}

// The specs that a class takes part in, and has the attributes for.
static spec_positions_vec specs_of_class(const struct schema *schema, struct arena *arena,
                                         class_id cls, const struct relation_spec *specs,
                                         size_t count) {
    spec_positions_vec found = {0};
    for (const struct relation_spec *spec = specs; spec < specs + count; spec++) {
        if (!schema_is_a(schema, cls, spec->through))
            continue;
        struct spec_positions at = {spec, schema_position(schema, cls, spec->from),
                                    schema_position(schema, cls, spec->to)};
        if ((!spec->from || at.from >= 0) && (!spec->to || at.to >= 0))
            PUSH(arena, &found, at);
    }
    return found;
}

struct multimap relation_specs_build(const struct model *model, struct arena *arena,
                                     const struct relation_spec *specs, size_t count) {
    const struct keywords *keywords = &model->source->keywords;
    size_t keyword_count = keywords->names.texts.count;
    struct arena scratch = {model->diag};
    struct relation_reader reader = {model, NEW_ARRAY(&scratch, spec_positions_vec, keyword_count)};
    bool *wanted = NEW_ARRAY(&scratch, bool, keyword_count);
    struct multimap map = {0};
    if (reader.of_keyword && wanted) {
        for (size_t i = 0; i < keyword_count; i++) {
            reader.of_keyword[i] =
                specs_of_class(model->schema, &scratch, keywords->tags[i], specs, count);
            wanted[i] = reader.of_keyword[i].count > 0;
        }
        parallel_map(model, arena, model_list_keywords(model, &scratch, wanted), follow_specs,
                     &reader, &map, 1);
    }
    arena_free(&scratch);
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
    struct relation_cache *cache = &model->relations->named[relation];
    if (!atomic_load_explicit(&cache->built, memory_order_acquire)) {
        pthread_mutex_lock(&cache->lock);
        if (!atomic_load_explicit(&cache->built, memory_order_relaxed)) {
            cache->map = relation_specs_build(model, &cache->arena, relation_specs[relation],
                                              count_specs(relation));
            atomic_store_explicit(&cache->built, true, memory_order_release);
        }
        pthread_mutex_unlock(&cache->lock);
    }
    return &cache->map;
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
