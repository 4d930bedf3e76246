#include "query/no_match_hints.h"

#include "base/utf8.h"
#include "ifc/classify.h"
#include "model/relations.h"
#include "query/evaluate.h"
#include "query/path/hints.h"
#include "query/value_hints.h"

static const char *printable(struct arena *arena, span text) {
    struct buf shown = {arena};
    buf_printable(&shown, text);
    return buf_string(&shown);
}

static void warn_of_missing_guids(const struct bound_facet *facet, const struct model *model,
                                  struct arena *scratch) {
    for (size_t i = bits_next_gap(facet->found, 0); i < facet->found.size;
         i = bits_next_gap(facet->found, i + 1)) {
        warn_at(model->diag, 0, "GlobalId not found: %s",
                printable(scratch, facet->parsed->guids.texts.at[i]));
        arena_reset(scratch);
    }
}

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

static void warn_of_untyped(const struct model *model, struct arena *scratch, class_id generic) {
    rec_vec list = model_list(model, scratch, generic);
    size_t count = 0;
    EACH (const rec, r, list)
        count += stays_generic(model, *r, generic);
    if (count)
        warn_at(model->diag, 0,
                "left out %zu untyped %s, which may be of any kind; '%s, type=NULL' selects them",
                count, class_name(generic), class_name(generic));
}

// `system=Heating, pipes` is all pipes, and everything else in that system.
static void warn_of_late_class(const struct bound_group *group, struct diag *diag,
                               struct arena *scratch) {
    const struct facet *first = group->at[0].parsed, *last = group->at[group->count - 1].parsed;
    if (first->path && last->kind == FACET_CLASS && last->effect == EFFECT_ADD)
        warn_at(diag, 0, "a class after %s adds all its records; to narrow them, put %s first",
                printable(scratch, first->text), printable(scratch, last->name));
}

static const struct near_misses *misses_of(const struct bound_query *query,
                                           const struct facet *facet) {
    static const struct near_misses none;
    return facet->number < NOTED_FACETS ? &query->misses[facet->number] : &none;
}

void warn_of_missed_records(const struct bound_query *query) {
    const struct model *model = query->model;
    if (model->diag->quiet)
        return;
    struct arena scratch = {model->diag};
    bool uses_map = false;
    EACH (const struct bound_facet, facet, query->facets) {
        warn_of_missing_guids(facet, model, &scratch);
        warn_of_doubtful_comparison(model->diag, facet->parsed, misses_of(query, facet->parsed));
        uses_map |= facet->parsed->path && path_uses_map(facet->parsed->path);
    }
    EACH_CLASS (cls)
        if (depends_on_type(query, cls))
            warn_of_untyped(model, &scratch, cls);
    for (size_t i = 0; i < size_min(query->groups.count, NOTED_FACETS); i++)
        warn_of_late_class(&query->groups.at[i], model->diag, &scratch);
    if (uses_map)
        warn_of_doubtful_map(model);
    arena_free(&scratch);
}

// Whether the file has a record of one of the classes, or a stream has shown one so far.
static bool file_has_any(const struct model *model, const struct classes *classes) {
    const struct keywords *keywords = &model->source->keywords;
    for (size_t i = 0; i < keywords->names.texts.count; i++)
        if (classes->has[keywords->tags[i]])
            return true;
    return false;
}

// For a class of which the file has no record: it may go by another name there, or have no
// counterpart in the file's schema.
static void warn_of_absent_class(const struct bound_facet *facet, const struct model *model) {
    class_id cls = class_find(facet->parsed->name);
    if (!cls || !facet->written || file_has_any(model, facet->written))
        return;
    for (size_t i = 0; class_other_name(cls, i); i++) {
        struct classes other = {0};
        other.has[class_other_name(cls, i)] = true;
        if (file_has_any(model, &other)) {
            warn_at(model->diag, 0, "the file has no %s; did you mean %s?", class_name(cls),
                    class_name(class_other_name(cls, i)));
            return;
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
}

static bool warn_of_path(const struct bound_query *query, const struct bound_facet *facet) {
    struct arena scratch = {query->model->diag};
    struct path_subjects subjects = {0};
    if (misses_of(query, facet->parsed)->tested)
        subjects.classes = &query->plan.matches;
    if (subjects.classes && !query->plan.streams)
        subjects.records = facet_candidates(query, facet, &scratch);
    bool warned = warn_of_unused_path_names(facet->parsed->path, query->model, subjects);
    arena_free(&scratch);
    return warned;
}

void warn_of_unused_query_names(const struct bound_query *query) {
    const struct model *model = query->model;
    if (model->diag->quiet)
        return;
    struct arena scratch = {model->diag};
    struct names paths = {0};
    // Each facet may cost a pass over the file's properties.
    for (size_t i = 0; i < size_min(query->facets.count, NOTED_FACETS); i++) {
        const struct facet *facet = query->facets.at[i].parsed;
        const struct near_misses *misses = misses_of(query, facet);
        if (facet->kind == FACET_CLASS && facet->effect == EFFECT_ADD)
            warn_of_absent_class(&query->facets.at[i], model);
        if (!facet->path || misses->matched || names_find(&paths, facet->path->text) != NOT_FOUND)
            continue;
        if (facet->kind == FACET_PATH && !misses->had_value &&
            warn_of_path(query, &query->facets.at[i]))
            names_add(&paths, &scratch, facet->path->text);
        else if (misses->tested && !misses->sized_text && !facet->comparison.negated &&
                 !facet->comparison.is_null)
            warn_of_unmatched_value(model->diag, facet, misses);
    }
    arena_free(&scratch);
}
