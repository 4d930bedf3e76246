#include "query/plan.h"

#include "base/suggest.h"
#include "ifc/classify.h"
#include "ifc/groups.h"
#include "ifc/spatial_tree.h"
#include "query/path/plan.h"

static const struct short_name {
    const char *word;
    class_id classes[2];
} short_names[] = {
    {"pipes", {IfcPipeSegment, IfcPipeFitting}},
    {"ducts", {IfcDuctSegment, IfcDuctFitting}},
    {"cables", {IfcCableSegment, IfcCableFitting}},
    {"trays", {IfcCableCarrierSegment, IfcCableCarrierFitting}},
    {"segments", {IfcFlowSegment}},
    {"fittings", {IfcFlowFitting}},
    {"flow", {IfcDistributionFlowElement}},
};

const char *short_name_at(size_t index) {
    return index < COUNT_OF(short_names) ? short_names[index].word : NULL;
}

static const struct short_name *find_short_name(span word) {
    for (size_t i = 0; i < COUNT_OF(short_names); i++)
        if (span_is_nocase(word, short_names[i].word))
            return &short_names[i];
    return NULL;
}

bool is_short_name(span word) {
    return find_short_name(word) != NULL;
}

static void add_all_of(struct classes *classes, const struct classes *more) {
    for (size_t cls = 0; cls < CLASS_COUNT; cls++)
        classes->has[cls] |= more->has[cls];
}

// The state of binding one group.
struct group_binder {
    const struct schema *schema;
    struct arena *arena;
    struct read_plan *plan;
    struct classes running; // the classes that the group's set may hold so far
};

static bool reject_class(const struct group_binder *binder, const struct facet *facet) {
    span name = facet->name;
    struct suggestion nearest = {name};
    struct suggestion prefixed = {arena_format(binder->arena, "Ifc%.*s", SPAN_ARG(name))};
    for (size_t i = 0; i < COUNT_OF(short_names); i++)
        suggest(&nearest, span_of(short_names[i].word));
    EACH_CLASS (cls) {
        suggest(&nearest, span_of(class_name(cls)));
        suggest(&prefixed, span_of(class_name(cls)));
    }
    if (!nearest.best.len || (prefixed.best.len && prefixed.distance < nearest.distance))
        nearest = prefixed;
    if (attr_find(name) && !class_find(prefixed.typed))
        return lexer_fail(&facet->place, name.at,
                          "%.*s is an attribute, not a class; compare it, as in %s=x",
                          SPAN_ARG(name), attr_name(attr_find(name)));
    return lexer_fail(&facet->place, name.at, "no schema has the class %.*s%s", SPAN_ARG(name),
                      nearest.best.len ? did_you_mean(binder->arena, nearest.best)
                                       : "; to search for text, write /text/");
}

static bool bind_keyword(struct group_binder *binder, struct bound_facet *bound) {
    const struct facet *facet = bound->parsed;
    struct buf keyword = {binder->arena};
    for (size_t i = 0; i < facet->name.len; i++)
        buf_char(&keyword, ascii_upper(facet->name.at[i]));
    bound->keyword = buf_string(&keyword);
    return true;
}

// Adds to the running set the generic classes whose effective class can be `cls`, as IfcFlowSegment
// for IfcPipeSegment. True if the set now holds any of those.
static bool admit_generics(struct group_binder *binder, const struct facet *facet, class_id cls) {
    bool any = false;
    EACH_CLASS (generic) {
        if (!generic_class_can_be(binder->schema, generic, cls) ||
            !schema_has(binder->schema, generic))
            continue;
        binder->running.has[generic] |= facet->effect == EFFECT_ADD;
        any |= binder->running.has[generic];
    }
    return any;
}

// Adds a class to a set that is allocated on first use.
static void add_lazily(struct arena *arena, struct classes **classes, class_id cls) {
    if (*classes || (*classes = NEW(arena, struct classes)))
        (*classes)->has[cls] = true;
}

// An IFC2X3 IfcFurnishingElement is an IfcFurniture if its type is an IfcFurnitureType. This admits
// the more general occurrences that have a type of the given class.
static void admit_typed(struct group_binder *binder, struct bound_facet *bound, class_id type) {
    const struct schema *schema = binder->schema;
    class_id general = class_occurrence_of(schema_parent(schema, type));
    if (!schema_has(schema, type) || schema_is_abstract(schema, type) ||
        !schema_has(schema, general) || schema_is_abstract(schema, general))
        return;
    add_lazily(binder->arena, &bound->typed, general);
    add_lazily(binder->arena, &bound->types, type);
    binder->running.has[general] |= bound->parsed->effect == EFFECT_ADD;
}

// Admits the records that only their type shows to be of a class.
static void admit_by_type(struct group_binder *binder, struct bound_facet *bound, class_id cls) {
    class_id type = class_type_of(cls);
    if (admit_generics(binder, bound->parsed, cls))
        add_lazily(binder->arena, &bound->effective, cls);
    else if (!schema_has(binder->schema, cls))
        admit_typed(binder, bound, type);
    for (size_t i = 0; !schema_has(binder->schema, cls) && class_other_name(type, i); i++)
        admit_typed(binder, bound, class_other_name(type, i));
}

static bool bind_class(struct group_binder *binder, struct bound_facet *bound) {
    const struct facet *facet = bound->parsed;
    if (!binder->schema)
        return bind_keyword(binder, bound);
    const struct short_name *known = find_short_name(facet->name);
    struct short_name named = known ? *known : (struct short_name){"", {class_find(facet->name)}};
    if (!named.classes[0])
        return reject_class(binder, facet);
    bound->named = named.classes[0];
    if (!(bound->written = NEW(binder->arena, struct classes)))
        return false;
    for (size_t i = 0; i < COUNT_OF(named.classes) && named.classes[i]; i++) {
        class_id cls = named.classes[i];
        classes_add_named(bound->written, binder->schema, cls);
        admit_by_type(binder, bound, cls);
        for (size_t j = 0; !schema_has(binder->schema, cls) && class_other_name(cls, j); j++)
            admit_by_type(binder, bound, class_other_name(cls, j));
    }
    if (bound->effective || bound->types) {
        binder->plan->streams = false;
        classify_needs(&binder->plan->reads, binder->schema);
    }
    for (size_t cls = 0; cls < CLASS_COUNT; cls++)
        if (bound->written->has[cls])
            binder->running.has[cls] = facet->effect == EFFECT_ADD;
    return true;
}

static void add_every_class(struct classes *classes) {
    memset(classes->has, true, sizeof classes->has);
}

static bool bind_facet(struct group_binder *binder, struct bound_facet *bound) {
    const struct facet *facet = bound->parsed;
    struct read_plan *plan = binder->plan;
    const struct schema *schema = binder->schema;
    switch (facet->kind) {
    case FACET_CLASS:
        return bind_class(binder, bound);
    case FACET_GUIDS:
        if (facet->effect == EFFECT_ADD) {
            classes_add_named(&binder->running, schema, IfcRoot);
            binder->running.has[NO_CLASS] = true;
        }
        break;
    case FACET_IDS:
        if (facet->effect == EFFECT_ADD) {
            plan->any_class = true;
            add_every_class(&binder->running);
        }
        break;
    case FACET_SEARCH:
        break;
    case FACET_GROUP:
        groups_needs(&plan->reads, schema);
        __attribute__((fallthrough));
    case FACET_PATH:
        plan->streams &=
            !facet->comparison.unit_fits && path_streams(facet->path, schema, &binder->running);
        plan->loads_partly &= path_needs(facet->path, schema, &binder->running, &plan->reads);
        break;
    case FACET_PREDEFINED_TYPE:
        plan->streams = false;
        classify_needs(&plan->reads, schema);
        break;
    case FACET_LOCATION:
    case FACET_PARENT:
        plan->streams = false;
        plan->reads.has[NO_CLASS] = true;
        ancestry_needs(&plan->reads, schema);
    }
    return true;
}

// A GlobalId is reported as not found if no match has it. That proves that the file lacks it only
// if no later facet can remove the record, so only the facets at the end of a group are tracked.
static void track_guids(struct bound_query *query, const struct bound_group *group,
                        struct arena *arena) {
    for (size_t i = group->count; i-- > 0 && group->at[i].parsed->effect == EFFECT_ADD;) {
        struct bound_facet *facet = &group->at[i];
        if (facet->parsed->kind == FACET_GUIDS)
            facet->found = bits_new(arena, facet->parsed->guids.texts.count);
        query->tracks_guids |= facet->found.size > 0;
    }
}

static bool bind_group(struct bound_query *query, const struct facet_group *parsed,
                       struct arena *arena) {
    struct group_binder binder = {query->model->schema, arena, &query->plan};
    if (parsed->start == START_PRODUCTS)
        binder.running = query->products;
    if (parsed->start == START_EVERYTHING) {
        query->plan.any_class = true;
        add_every_class(&binder.running);
    }
    struct bound_group group = {parsed->start, query->facets.at + query->facets.count,
                                parsed->facets.count};
    query->facets.count += group.count;
    for (size_t i = 0; i < group.count; i++) {
        group.at[i] = (struct bound_facet){parsed->facets.at[i]};
        if (!bind_facet(&binder, &group.at[i]))
            return false;
    }
    track_guids(query, &group, arena);
    add_all_of(&query->plan.matches, &binder.running);
    return PUSH(arena, &query->groups, group);
}

struct bound_query *query_bind(const struct query *query, const struct model *model,
                               struct arena *arena) {
    struct bound_query *bound = NEW(arena, struct bound_query);
    // The groups point into `facets`, so it must not move.
    if (!bound || !RESERVE(arena, &bound->facets, query->facet_count))
        return NULL;
    bound->model = model;
    bound->arena = arena;
    classes_add_named(&bound->products, model->schema, IfcProduct);
    classes_add_named(&bound->products, model->schema, IfcTypeProduct);

    struct read_plan *plan = &bound->plan;
    *plan = (struct read_plan){.streams = true, .loads_partly = true, .any_class = !model->schema};
    EACH (const struct facet_group, group, query->groups)
        if (!bind_group(bound, group, arena))
            return NULL;
    if (plan->any_class)
        add_every_class(&plan->matches);
    plan->loads_partly &= !plan->any_class;
    add_all_of(&plan->reads, &plan->matches);
    return failed(arena->diag) ? NULL : bound;
}

const struct near_misses *facet_misses(const struct bound_query *query, const struct facet *facet) {
    static const struct near_misses none;
    return facet->number < NOTED_FACETS ? &query->misses[facet->number] : &none;
}
