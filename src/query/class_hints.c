#include "query/class_hints.h"

#include "base/threads.h"
#include "ifc/classify.h"
#include "model/relations.h"

// Whether the query asks for a class that a record of this class may turn out to be, by its type.
static bool depends_on_type(const struct bound_query *query, class_id generic) {
    const struct schema *schema = query->model->schema;
    EACH (const struct bound_facet, facet, query->facets) {
        if (facet->typed && facet->typed->has[generic])
            return true;
        for (class_id cls = NO_CLASS + 1;
             facet->effective && class_is_generic(generic) && cls < CLASS_COUNT; cls++)
            if (facet->effective->has[cls] && generic_class_can_be(schema, generic, cls))
                return true;
    }
    return false;
}

// Whether nothing says what a generic element is. A type such as IfcGasTerminalType does say so,
// although there is no IfcGasTerminal class.
static bool stays_generic(const struct model *model, rec r, class_id generic) {
    rec type = first_related(model, REL_TYPE, r);
    if (!class_is_generic(generic))
        return model_class(model, r) == generic && type == NO_REC;
    return model_class(model, r) == generic && effective_class(model, r) == generic &&
           !model_is_a(model, type, IfcDistributionFlowElementType) &&
           !model_is_a(model, type, IfcDistributionControlElementType);
}

// The classes of all keywords so far. The records of one may since have been dropped.
static struct classes classes_of_keywords(const struct model *model) {
    const struct keywords *keywords = &model->source->keywords;
    struct classes seen = {0};
    for (size_t i = 0; i < keywords->names.texts.count; i++)
        seen.has[keywords->tags[i]] = true;
    return seen;
}

struct untyped_count {
    const struct model *model;
    class_id generic;
    rec_vec list;
    atomic_size_t total;
};

static void count_in_range(void *context, unsigned worker, size_t from, size_t to) {
    (void)worker;
    struct untyped_count *job = context;
    size_t count = 0;
    for (size_t i = from; i < to; i++)
        count += stays_generic(job->model, job->list.at[i], job->generic);
    job->total += count;
}

// How many records of a generic class the query may have missed.
static size_t count_untyped(const struct bound_query *query, class_id generic) {
    const struct model *model = query->model;
    if (!depends_on_type(query, generic))
        return 0;
    struct arena scratch = {model->diag};
    struct untyped_count job = {model, generic, model_list(model, &scratch, generic)};
    parallel_for(model->threads, job.list.count, 4096, count_in_range, &job);
    arena_free(&scratch);
    return job.total;
}

void warn_of_untyped_records(const struct bound_query *query) {
    if (query->model->diag->quiet)
        return;
    struct classes seen = classes_of_keywords(query->model);
    EACH_CLASS (generic) {
        size_t count = seen.has[generic] ? count_untyped(query, generic) : 0;
        if (count)
            warn_at(
                query->model->diag, 0,
                "left out %zu untyped %s, which may be of any kind; '%s, type=NULL' selects them",
                count, class_name(generic), class_name(generic));
    }
}

static bool has_untyped_records(const struct bound_query *query) {
    struct classes seen = classes_of_keywords(query->model);
    EACH_CLASS (generic)
        if (seen.has[generic] && count_untyped(query, generic))
            return true;
    return false;
}

// The classes that the file has a record of, or that a stream has shown so far.
static struct classes classes_in_file(const struct model *model) {
    // An earlier stage may have dropped every record of a class.
    bool is_changed = !overlay_is_empty(&model->overlay);
    struct classes present = is_changed ? (struct classes){0} : classes_of_keywords(model);
    for (rec r = 0; is_changed && r < model_size(model); r++)
        present.has[model_class(model, r)] |= model_has(model, r);
    present.has[NO_CLASS] = false;
    return present;
}

// Warns if the class goes by another name in the file, or has no counterpart in its schema.
static bool warn_of_other_schema(const struct bound_facet *facet, const struct model *model,
                                 const struct classes *present) {
    class_id cls = class_find(facet->parsed->name);
    if (!cls)
        return false;
    EACH_CLASS (each)
        if (facet->written->has[each] && present->has[each])
            return false;
    for (size_t i = 0; class_other_name(cls, i); i++) {
        if (present->has[class_other_name(cls, i)]) {
            warn_at(model->diag, 0, "the file has no %s; did you mean %s?", class_name(cls),
                    class_name(class_other_name(cls, i)));
            return true;
        }
    }
    bool can_match = facet->effective || facet->types;
    EACH_CLASS (each)
        can_match |= facet->written->has[each] && schema_has(model->schema, each);
    class_id nearest = class_nearest_in(model->schema, cls);
    if (!can_match)
        warn_at(model->diag, 0, "%s has no class %s%s%s", schema_name(model->schema),
                class_name(cls), nearest ? "; the nearest that it has is " : "",
                class_name(nearest));
    return !can_match;
}

// The classes to offer in place of a facet's own. In IFC2X3 that is IfcValve rather than
// IfcFlowController, if the file has an IfcValveType.
static struct classes other_classes(const struct bound_facet *facet, const struct schema *schema,
                                    const struct classes *present) {
    struct classes others = {0};
    EACH_CLASS (each)
        others.has[each] = present->has[each] && !facet->written->has[each];
    EACH_CLASS (type) {
        class_id specific = present->has[type] ? class_occurrence_of(type) : NO_CLASS;
        class_id generic = specific ? class_nearest_in(schema, specific) : NO_CLASS;
        if (generic != specific && present->has[generic] &&
            generic_class_can_be(schema, generic, specific)) {
            others.has[specific] = !facet->written->has[specific];
            others.has[generic] = false;
        }
    }
    return others;
}

// Those that are below the lowest parent of the facet's class that has any. A parent as wide as
// IfcProduct relates nothing.
static struct classes related_classes(const struct bound_facet *facet, const struct schema *schema,
                                      const struct classes *present) {
    struct classes others = other_classes(facet, schema, present), related = {0};
    bool any = false;
    for (class_id above = class_nearest_in(schema, facet->named);
         !any && above && !schema_is_a(schema, IfcProduct, above) && above != IfcRepresentationItem;
         above = schema_parent(schema, above))
        EACH_CLASS (each) {
            related.has[each] = others.has[each] && schema_is_a(schema, each, above);
            any |= related.has[each];
        }
    return related;
}

static void add_related_classes(struct buf *hint, const struct classes *related) {
    enum { MOST_LISTED = 4 };
    size_t count = 0;
    EACH_CLASS (each)
        if (related->has[each] && count++ < MOST_LISTED)
            buf_format(hint, "%s%s", count == 1 ? "; the nearest that it has: " : ", ",
                       class_name(each));
    if (count > MOST_LISTED)
        buf_format(hint, " and %zu more", count - MOST_LISTED);
    if (!count || count > MOST_LISTED)
        buf_text(hint, "; stats shows what the file has");
}

static void warn_of_nearest_classes(const struct bound_facet *facet, const struct model *model,
                                    const struct classes *present) {
    struct arena scratch = {model->diag};
    struct buf hint = {&scratch};
    class_id type = class_type_of(facet->named), occurrence = class_occurrence_of(facet->named);
    struct classes related = related_classes(facet, model->schema, present);
    if (present->has[type] || present->has[occurrence])
        buf_format(&hint, "; did you mean %s?", class_name(present->has[type] ? type : occurrence));
    else
        add_related_classes(&hint, &related);
    // Exporters write a proxy for whatever they have no class for.
    if (present->has[IfcBuildingElementProxy] && !related.has[IfcBuildingElementProxy] &&
        schema_is_a(model->schema, class_nearest_in(model->schema, facet->named), IfcElement) &&
        !present->has[type])
        buf_text(&hint, "; an IfcBuildingElementProxy may stand for one");
    warn_at(model->diag, 0, "the file has no %.*s%s", SPAN_ARG(facet->parsed->name),
            buf_string(&hint));
    arena_free(&scratch);
}

// Whether a group may have had records in its running set. The classes that it removes again are
// never tested.
static bool group_found_any(const struct bound_query *query, const struct bound_group *group) {
    EACH (const struct bound_facet, facet, *group)
        if (facet->parsed->number >= NOTED_FACETS || facet->parsed->effect == EFFECT_REMOVE ||
            (facet->parsed->effect == EFFECT_ADD && facet_misses(query, facet->parsed)->matched))
            return true;
    return group->start != START_EMPTY;
}

void warn_of_absent_classes(const struct bound_query *query, bool names_nearest) {
    const struct model *model = query->model;
    if (model->diag->quiet)
        return;
    struct classes present = classes_in_file(model);
    // The warning of untyped records has already said where to look.
    names_nearest = names_nearest && !has_untyped_records(query);
    EACH (const struct bound_group, group, query->groups) {
        bool is_empty = !group_found_any(query, group);
        EACH (const struct bound_facet, facet, *group)
            if (facet->written && facet->parsed->effect == EFFECT_ADD &&
                facet->parsed->number < NOTED_FACETS &&
                !warn_of_other_schema(facet, model, &present) && names_nearest && is_empty)
                warn_of_nearest_classes(facet, model, &present);
    }
}
