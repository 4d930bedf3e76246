#include "query/plan.h"

#include "base/suggest.h"
#include "ifc/classify.h"
#include "ifc/spatial_tree.h"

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

static void unite(struct classes *classes, const struct classes *more) {
    for (size_t cls = 0; cls < CLASS_COUNT; cls++)
        classes->has[cls] |= more->has[cls];
}

struct planner {
    const struct schema *schema;
    struct arena *arena;
    struct plan *plan;
    struct classes running; // the classes that the group's set may hold so far
};

static bool refuse_class(const struct planner *planner, const struct facet *facet) {
    span name = facet->name;
    struct suggestion nearest = {name};
    struct suggestion prefixed = {arena_format(planner->arena, "Ifc%.*s", SPAN_ARG(name))};
    for (size_t i = 0; i < COUNT_OF(short_names); i++)
        suggest(&nearest, span_of(short_names[i].word));
    EACH_CLASS (cls) {
        suggest(&nearest, span_of(class_name(cls)));
        suggest(&prefixed, span_of(class_name(cls)));
    }
    if (!nearest.best.len || (prefixed.best.len && prefixed.distance < nearest.distance))
        nearest = prefixed;
    if (attr_find(name) && !class_find(prefixed.typed))
        return cursor_fail(&facet->place, name.at, "%.*s is no class; compare it, as in %s=x",
                           SPAN_ARG(name), attr_name(attr_find(name)));
    return cursor_fail(&facet->place, name.at, "no schema has the class %.*s%s", SPAN_ARG(name),
                       nearest.best.len ? did_you_mean(planner->arena, nearest.best)
                                        : "; to search for text, write /text/");
}

static bool plan_keyword(struct planner *planner, struct facet *facet) {
    struct buf keyword = {planner->arena};
    for (size_t i = 0; i < facet->name.len; i++)
        buf_char(&keyword, ascii_upper(facet->name.at[i]));
    facet->keyword = buf_string(&keyword);
    return true;
}

// Lets the generic classes that can mean `cls` into the running set. True if there are any.
static bool plan_generics(struct planner *planner, const struct facet *facet, class_id cls) {
    bool any = false;
    EACH_CLASS (generic) {
        if (!class_can_mean(planner->schema, generic, cls) || !schema_has(planner->schema, generic))
            continue;
        planner->running.has[generic] |= facet->effect == EFFECT_ADD;
        any |= planner->running.has[generic];
    }
    return any;
}

static bool plan_class(struct planner *planner, struct facet *facet) {
    if (!planner->schema)
        return plan_keyword(planner, facet);
    const struct short_name *known = find_short_name(facet->name);
    struct short_name named = known ? *known : (struct short_name){"", {class_find(facet->name)}};
    if (!named.classes[0])
        return refuse_class(planner, facet);
    struct classes *written = NEW(planner->arena, struct classes);
    struct classes *meant = NEW(planner->arena, struct classes);
    if (!written || !meant)
        return false;
    facet->written = written;
    for (size_t i = 0; i < COUNT_OF(named.classes) && named.classes[i]; i++) {
        classes_add_named(written, planner->schema, named.classes[i]);
        if (plan_generics(planner, facet, named.classes[i])) {
            meant->has[named.classes[i]] = true;
            facet->meant = meant;
            planner->plan->streams = false;
            classify_needs(&planner->plan->reads, planner->schema);
        }
    }
    for (size_t cls = 0; cls < CLASS_COUNT; cls++)
        if (written->has[cls])
            planner->running.has[cls] = facet->effect == EFFECT_ADD;
    return true;
}

static void fill(struct classes *classes) {
    memset(classes->has, true, sizeof classes->has);
}

static bool plan_facet(struct planner *planner, struct facet *facet) {
    struct plan *plan = planner->plan;
    const struct schema *schema = planner->schema;
    facet->written = facet->meant = NULL;
    facet->keyword = NULL;
    facet->seen = (struct bits){0};
    switch (facet->kind) {
    case FACET_CLASS:
        return plan_class(planner, facet);
    case FACET_GUIDS:
        if (facet->effect == EFFECT_ADD) {
            classes_add_named(&planner->running, schema, IfcRoot);
            planner->running.has[NO_CLASS] = true;
        }
        break;
    case FACET_IDS:
        if (facet->effect == EFFECT_ADD) {
            plan->any_class = true;
            fill(&planner->running);
        }
        break;
    case FACET_SEARCH:
        break;
    case FACET_PATH:
        plan->streams &=
            !facet->comparison.fits && path_streams(facet->path, schema, &planner->running);
        plan->loads_partly &= path_needs(facet->path, schema, &planner->running, &plan->reads);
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

// A GlobalId that no later facet can take away is in the file if and only if it is matched.
static void watch_guids(struct planner *planner, const struct group_of_facets *group) {
    for (size_t i = group->facets.count; i-- > 0 && group->facets.at[i]->effect == EFFECT_ADD;) {
        struct facet *facet = group->facets.at[i];
        if (facet->kind == FACET_GUIDS)
            facet->seen = bits_new(planner->arena, facet->guids.texts.count);
    }
}

bool query_plan(struct query *query, const struct schema *schema, struct arena *arena,
                struct plan *plan) {
    struct classes *products = NEW(arena, struct classes);
    if (!products)
        return false;
    classes_add_named(products, schema, IfcProduct);
    classes_add_named(products, schema, IfcTypeProduct);
    query->products = products;

    *plan = (struct plan){.streams = true, .loads_partly = true, .any_class = !schema};
    EACH (const struct group_of_facets, group, query->groups) {
        struct planner planner = {schema, arena, plan};
        if (group->start == START_PRODUCTS)
            planner.running = *products;
        if (group->start == START_EVERYTHING) {
            plan->any_class = true;
            fill(&planner.running);
        }
        for (size_t i = 0; i < group->facets.count; i++)
            if (!plan_facet(&planner, group->facets.at[i]))
                return false;
        watch_guids(&planner, group);
        unite(&plan->matches, &planner.running);
    }
    if (plan->any_class)
        fill(&plan->matches);
    plan->loads_partly &= !plan->any_class;
    unite(&plan->reads, &plan->matches);
    return !failed(arena->diag);
}
