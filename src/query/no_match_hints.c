#include "query/no_match_hints.h"

#include <inttypes.h>

#include "base/utf8.h"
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
        span guid = facet->parsed->guids.texts.at[i];
        if (names_find(&facet->parsed->one_sided, guid) == NOT_FOUND)
            warn_at(model->diag, 0, "GlobalId not found: %s", printable(scratch, guid));
        arena_reset(scratch);
    }
}

// `system=Heating, pipes` is all pipes, and everything else in that system.
static void warn_of_late_class(const struct bound_group *group, struct diag *diag,
                               struct arena *scratch) {
    const struct facet *first = group->at[0].parsed, *last = group->at[group->count - 1].parsed;
    if (first->path && last->kind == FACET_CLASS && last->effect == EFFECT_ADD)
        warn_at(diag, 0, "a class after %s adds all its records; to narrow them, put %s first",
                printable(scratch, first->text), printable(scratch, last->name));
}

static bool warn_of_path(const struct bound_query *query, const struct bound_facet *facet) {
    struct arena scratch = {query->model->diag};
    struct path_subjects subjects = {0};
    if (facet_misses(query, facet->parsed)->tested)
        subjects.classes = &query->plan.matches;
    if (subjects.classes && !query->plan.streams)
        subjects.records = facet_candidates(query, facet, &scratch);
    bool warned = warn_of_unused_path_names(facet->parsed->path, query->model, subjects);
    arena_free(&scratch);
    return warned;
}

// Every record passes `Nmae!=x`, so a typo there gives a full answer, not an empty one.
static bool passes_for_lack_of_values(const struct facet *facet, const struct near_misses *misses) {
    return facet->kind == FACET_PATH && facet->comparison.negated && !facet->comparison.is_null &&
           misses->tested && !misses->matched && !misses->had_value;
}

void warn_of_missed_records(const struct bound_query *query) {
    const struct model *model = query->model;
    if (model->diag->quiet)
        return;
    struct arena scratch = {model->diag};
    bool uses_map = false;
    EACH (const struct bound_facet, facet, query->facets) {
        warn_of_missing_guids(facet, model, &scratch);
        const struct near_misses *misses = facet_misses(query, facet->parsed);
        warn_of_doubtful_comparison(model->diag, facet->parsed, misses);
        if (passes_for_lack_of_values(facet->parsed, misses))
            warn_of_path(query, facet);
        uses_map |= facet->parsed->path && path_uses_map(facet->parsed->path);
    }
    for (size_t i = 0; i < size_min(query->groups.count, NOTED_FACETS); i++)
        warn_of_late_class(&query->groups.at[i], model->diag, &scratch);
    if (uses_map)
        warn_of_doubtful_map(model);
    arena_free(&scratch);
}

void warn_of_other_letter_case(const struct bound_query *query) {
    EACH (const struct bound_facet, bound, query->facets) {
        const struct facet *facet = bound->parsed;
        const struct near_misses *misses = facet_misses(query, facet);
        if (facet->path && !facet->comparison.negated && !misses->found_value &&
            !misses->sized_text && misses->nearness == OTHER_CASE)
            warn_of_unmatched_value(query->model->diag, facet, misses, false);
    }
}

// A later facet is not tested on the records that are in the set already, so only the first can
// tell that an id is missing.
static void warn_of_missing_ids(const struct bound_query *query, const struct bound_group *group) {
    const struct facet *first = group->at[0].parsed;
    if (first->id_list.count && first->effect == EFFECT_ADD && first->number < NOTED_FACETS &&
        !facet_misses(query, first)->matched)
        warn_at(query->model->diag, 0, "the file has no #%" PRIu64 "%s", first->id_list.at[0],
                first->id_list.count > 1 ? ", nor any of the other ids" : "");
}

// Exporters put a room's number in its Name.
static bool asks_for_room_name(const struct bound_query *query, const struct facet *facet) {
    return span_is(facet->path->text, "Name") && query->plan.matches.has[IfcSpace] &&
           !query->plan.matches.has[IfcBuildingElementProxy];
}

void warn_of_unused_query_names(const struct bound_query *query) {
    const struct model *model = query->model;
    if (model->diag->quiet)
        return;
    struct arena scratch = {model->diag};
    struct names paths = {0};
    EACH (const struct bound_group, group, query->groups)
        warn_of_missing_ids(query, group);
    // Each facet may cost a pass over the file's properties.
    for (size_t i = 0; i < size_min(query->facets.count, NOTED_FACETS); i++) {
        const struct facet *facet = query->facets.at[i].parsed;
        const struct near_misses *misses = facet_misses(query, facet);
        if (facet->kind == FACET_SEARCH && facet->effect == EFFECT_NARROW && !misses->matched &&
            misses->matches_in_any_case)
            warn_at(model->diag, 0,
                    "/%s/ matches only in another letter case; did you mean /(?i)%s/?",
                    printable(&scratch, facet->text), printable(&scratch, facet->text));
        if (!facet->path || misses->matched || passes_for_lack_of_values(facet, misses) ||
            names_find(&paths, facet->path->text) != NOT_FOUND)
            continue;
        if (facet->kind == FACET_PATH && !misses->had_value &&
            warn_of_path(query, &query->facets.at[i]))
            names_add(&paths, &scratch, facet->path->text);
        else if (misses->tested && !misses->sized_text && !facet->comparison.negated &&
                 !facet->comparison.is_null)
            warn_of_unmatched_value(model->diag, facet, misses, asks_for_room_name(query, facet));
    }
    arena_free(&scratch);
}
