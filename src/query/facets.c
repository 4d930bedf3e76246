// Whether one facet holds for one record.
#include "query/evaluate_internal.h"

#include "ifc/classify.h"
#include "ifc/global_id.h"
#include "ifc/groups.h"
#include "network/systems.h"
#include "query/path/words.h"

static const struct record *subject_record(const struct query_evaluator *evaluator,
                                           struct query_subject *subject) {
    if (!subject->record) {
        subject->storage = subject->scanned ? record_of_scanned(evaluator->model, subject->scanned)
                                            : model_record(evaluator->model, subject->r);
        subject->record = &subject->storage;
    }
    return subject->record;
}

// A keyword in the file may be in any letter case, and may hold line breaks.
static bool keyword_is(span written, const char *keyword) {
    const char *end = span_end(written), *after = skip_word(written.at, end, keyword);
    return after && skip_breaks(after, end) == end;
}

// A complex instance is (A(...)B(...)), and has the keyword of each part.
static bool has_keyword(const struct record *record, const char *keyword) {
    if (record->keyword.len || !record->args.len)
        return keyword_is(record->keyword, keyword);
    const char *at = record->args.at + 1, *end = span_end(record->args);
    for (;;) {
        at = skip_trivia(at, end);
        bool user_defined = at < end && *at == '!'; // no query can name such a keyword
        span rest = span_between(at + user_defined, end), part;
        value attributes;
        if (!next_part(&rest, &part, &attributes))
            return false;
        if (!user_defined && keyword_is(part, keyword))
            return true;
        at = rest.at;
    }
}

static bool class_holds(struct query_evaluator *evaluator, const struct bound_facet *facet,
                        struct query_subject *subject) {
    if (facet->keyword)
        return has_keyword(subject_record(evaluator, subject), facet->keyword);
    const struct model *model = evaluator->model;
    return facet->written->has[subject->cls] ||
           (facet->typed && facet->types && facet->typed->has[subject->cls] &&
            facet->types->has[model_class(model, type_of(model, subject->r))]) ||
           (facet->effective && facet->effective->has[effective_class(model, subject->r)]);
}

static struct near_misses *misses_of(struct query_evaluator *evaluator, const struct facet *facet) {
    return &evaluator->misses[size_min(facet->number, NOTED_FACETS)];
}

// Until a text matches in some letter case, that wider pattern is tried first. A text that fails it
// cannot match, so the hint costs no second search.
static bool pattern_can_hold(struct query_evaluator *evaluator, const struct facet *facet,
                             span text) {
    struct near_misses *misses = misses_of(evaluator, facet);
    if (facet->any_case && !misses->matches_in_any_case)
        misses->matches_in_any_case =
            pattern_may_match(facet->any_case, &evaluator->reader->matcher, text);
    return !facet->any_case || misses->matches_in_any_case;
}

bool search_may_hold(const struct query_evaluator *evaluator, const struct facet *facet,
                     span strings) {
    // In some encodings even ASCII bytes stand for other characters.
    return evaluator->has_own_encoding || literals_may_match(facet->literals, strings);
}

static bool search_holds(struct query_evaluator *evaluator, const struct facet *facet,
                         struct query_subject *subject) {
    span rest = subject_record(evaluator, subject)->args;
    const char *quote = memchr(rest.at, '\'', rest.len);
    if (!quote || (!subject->passed_searches &&
                   !search_may_hold(evaluator, facet, span_between(quote, span_end(rest)))))
        return false;
    for (value string; next_string(&rest, &string);) {
        span text = model_decode(evaluator->model, &evaluator->scratch, string);
        if (pattern_can_hold(evaluator, facet, text) &&
            pattern_matches(facet->search, &evaluator->reader->matcher, text))
            return true;
    }
    return false;
}

static void note_miss(struct query_evaluator *evaluator, const struct facet *facet,
                      struct datum datum) {
    const struct model *model = evaluator->model;
    struct near_misses *misses = misses_of(evaluator, facet);
    struct arena *arena = &evaluator->reader->arena;
    if (datum.kind == DATUM_RECORD) {
        datum.text = model_decode(model, &evaluator->scratch, record_name(model, datum.r));
        span long_name = model_text(model, &evaluator->scratch, datum.r, A_LongName);
        if (long_name.len && span_equal_nocase(long_name, facet->comparison.text))
            near_misses_offer(misses, arena, datum.text, SAME_LONG_NAME);
    }
    misses->had_value = true;
    near_misses_note(misses, arena, &facet->comparison, &datum);
    if (facet->comparison.pattern && datum.kind == DATUM_RECORD)
        pattern_can_hold(evaluator, facet, datum.text);
    else if (facet->any_case && !facet->comparison.pattern && !span_is_ascii(datum.text) &&
             pattern_may_match(facet->any_case, &evaluator->reader->matcher, datum.text))
        near_misses_offer(misses, arena, datum.text,
                          datum.text.len == facet->comparison.text.len ? OTHER_CASE : CONTAINS_IT);
}

static bool datum_holds(struct query_evaluator *evaluator, const struct facet *facet,
                        struct datum datum) {
    const struct facet_comparison *comparison = &facet->comparison;
    struct near_misses *misses = misses_of(evaluator, facet);
    if (comparison->is_null)
        return false;
    if (compares_sizes(comparison))
        misses->sized_text |=
            datum.kind == DATUM_RECORD || (datum.kind == DATUM_TEXT && datum.text.len);
    bool holds = (!comparison->pattern || datum.kind != DATUM_TEXT ||
                  pattern_can_hold(evaluator, facet, datum.text)) &&
                 comparison_holds(comparison, evaluator->model, &evaluator->reader->matcher,
                                  &evaluator->scratch, &datum);
    misses->found_value |= holds;
    if (!misses->found_value && facet->number < NOTED_FACETS)
        note_miss(evaluator, facet, datum);
    return holds;
}

static enum facet_result compare_data(struct query_evaluator *evaluator, const struct facet *facet,
                                      datum_vec data) {
    EACH (const struct datum, datum, data)
        if (datum_holds(evaluator, facet, *datum))
            return RESULT_MATCH;
    return data.count ? RESULT_NO_MATCH : RESULT_NO_VALUE;
}

// A property that a record has twice matches by either value.
static enum facet_result compare_read(struct query_evaluator *evaluator, const struct facet *facet,
                                      const struct path *path, rec r) {
    datum_vec repeats = {0};
    datum_vec data = path_read_repeats(evaluator->reader, &evaluator->scratch, path, r, &repeats);
    enum facet_result result = compare_data(evaluator, facet, data);
    return result == RESULT_NO_MATCH && repeats.count ? compare_data(evaluator, facet, repeats)
                                                      : result;
}

// Whether a path is like system.Name: its first step gives shared records, and the rest can be
// compared for each of those alone, and the result cached. That is not so for system.count.
static bool starts_at_shared_records(const struct path *path) {
    for (size_t i = 1; i < path->count; i++)
        if (step_takes_list(&path->at[i]))
            return false;
    return step_is_shared(path->at);
}

static enum facet_result compare_path(struct query_evaluator *evaluator, const struct facet *facet,
                                      struct query_subject *subject) {
    struct path_reader *reader = evaluator->reader;
    struct arena *scratch = &evaluator->scratch;
    const struct path *path = facet->path;
    if (subject->r == NO_REC)
        return compare_data(
            evaluator, facet,
            path_read_streamed(reader, scratch, path, subject_record(evaluator, subject)));
    if (!starts_at_shared_records(path))
        return compare_read(evaluator, facet, path, subject->r);

    struct path first = {path->text, path->at, 1};
    struct path rest = {path->text, path->at + 1, path->count - 1};
    datum_vec shared = path_read(reader, scratch, &first, subject->r);
    enum facet_result result = RESULT_NO_VALUE;
    EACH (const struct datum, each, shared) {
        if (each->kind != DATUM_RECORD) // the word is marked `shared`, but gives plain values
            return compare_read(evaluator, facet, path, subject->r);
        struct cached_result *cached = &evaluator->results[cache_slot(facet, each->r)];
        if (cached->facet != facet || cached->r != each->r)
            *cached = (struct cached_result){facet, each->r,
                                             compare_read(evaluator, facet, &rest, each->r)};
        if (result != RESULT_MATCH && cached->result != RESULT_NO_VALUE)
            result = cached->result;
    }
    return result;
}

// Both USERDEFINED and its label match. For an IFC2X_FINAL fitting, so do its PrimaryFittingType
// and PredefinedType as written, such as ELBOW and PIPEFITTING.
static enum facet_result compare_predefined(struct query_evaluator *evaluator,
                                            const struct facet *facet, rec r) {
    const struct model *model = evaluator->model;
    struct effective_predefined effective = effective_predefined(model, &evaluator->scratch, r);
    struct path_context context = {evaluator->reader, model, &evaluator->scratch};
    if (effective.item.len)
        emit_text(&context, r, WORD_SPAN(effective.item));
    if (effective.label.len)
        emit_text(&context, r, effective.label);
    if (emit_attribute(&context, r, A_PrimaryFittingType))
        emit_attribute(&context, r, A_PredefinedType);
    return compare_data(evaluator, facet, context.out);
}

// The place that a space, a storey or a building is part of. The project does not count.
static rec place_above(struct ancestry *ancestry, rec r) {
    rec whole = first_related(ancestry->model, REL_AGGREGATE, r);
    return model_class(ancestry->model, whole) == IfcProject ? NO_REC : whole;
}

struct location_test {
    struct query_evaluator *evaluator;
    const struct facet *facet;
};

static bool place_holds(const void *context, rec place) {
    const struct location_test *test = context;
    return datum_holds(test->evaluator, test->facet, (struct datum){DATUM_RECORD, place});
}

static enum facet_result compare_location(struct query_evaluator *evaluator,
                                          const struct facet *facet, rec r) {
    struct ancestry *ancestry = &evaluator->reader->ancestry;
    rec place = container_of(ancestry, r);
    if (place == NO_REC && (place = place_above(ancestry, r)) == NO_REC)
        return RESULT_NO_VALUE;
    struct location_test test = {evaluator, facet};
    struct upward_search search = {SEARCH_FIRST_FREE_KEY + facet->number, place_above, place_holds,
                                   &test};
    return search_upwards(ancestry, &search, place) != NO_REC ? RESULT_MATCH : RESULT_NO_MATCH;
}

// Whether a group is what the facet is about: a system, a zone, or any group.
static bool is_facet_group(const struct model *model, const struct facet *facet, rec group) {
    span word = facet->path->text;
    return span_is(word, "system") ? is_system(model, group)
                                   : span_is(word, "group") || model_is_a(model, group, IfcZone);
}

struct hash_table facet_groups(struct query_evaluator *evaluator, const struct facet *facet,
                               struct arena *arena) {
    const struct model *model = evaluator->model;
    struct arena *scratch = &evaluator->scratch;
    rec_vec groups = model_list(model, scratch, IfcGroup), named = {0};
    EACH (const rec, group, groups)
        if (is_facet_group(model, facet, *group) &&
            datum_holds(evaluator, facet, (struct datum){DATUM_RECORD, *group}))
            PUSH(scratch, &named, *group);
    struct hash_table matches = groups_within(model, arena, scratch, named);
    arena_reset(scratch);
    return matches;
}

static enum facet_result compare_groups(struct query_evaluator *evaluator,
                                        const struct bound_facet *bound, rec r) {
    const struct model *model = evaluator->model;
    datum_vec own = path_read(evaluator->reader, &evaluator->scratch, bound->parsed->path, r);
    bool has_value = own.count > 0;
    EACH (const struct datum, group, own)
        if (hash_get(&bound->groups, group->r) != NOT_FOUND)
            return RESULT_MATCH;
    rec_vec above = {0};
    if (model_is_a(model, r, IfcGroup))
        groups_above(model, &evaluator->scratch, r, &above);
    EACH (const rec, group, above) {
        if (hash_get(&bound->groups, *group) != NOT_FOUND)
            return RESULT_MATCH;
        has_value |= is_facet_group(model, bound->parsed, *group);
    }
    return has_value ? RESULT_NO_MATCH : RESULT_NO_VALUE;
}

struct bits facet_descendants(struct query_evaluator *evaluator, const struct facet *facet,
                              const struct multimap *children, struct arena *arena) {
    struct bits below = bits_new(arena, model_size(evaluator->model));
    bool any_parent = facet->comparison.is_null;
    rec_vec queue = {0};
    EACH_BIT (parent, children->keys) {
        if (any_parent ||
            (datum_holds(evaluator, facet, (struct datum){DATUM_RECORD, (rec)parent}) &&
             bits_add_atomic(below, parent)))
            PUSH(arena, &queue, (rec)parent);
        arena_reset(&evaluator->scratch);
    }
    for (size_t i = 0; i < queue.count; i++) {
        struct u32_slice next = multimap_get(children, queue.at[i]);
        EACH (const rec, child, next)
            if (bits_add_atomic(below, *child) && !any_parent)
                PUSH(arena, &queue, *child);
    }
    RELEASE(arena, &queue);
    return below;
}

static bool apply_operator(struct query_evaluator *evaluator, const struct facet *facet,
                           enum facet_result result) {
    const struct facet_comparison *comparison = &facet->comparison;
    misses_of(evaluator, facet)->tested = true;
    misses_of(evaluator, facet)->matched |= result == RESULT_MATCH;
    return (result == (comparison->is_null ? RESULT_NO_VALUE : RESULT_MATCH)) !=
           comparison->negated;
}

static bool guid_holds(struct query_evaluator *evaluator, const struct facet *facet,
                       struct query_subject *subject) {
    span guid =
        record_global_id(evaluator->model, &evaluator->scratch, subject_record(evaluator, subject));
    return names_find(&facet->guids, guid) != NOT_FOUND;
}

// Notes the result of a facet that has no operator, and returns it.
static bool noted(struct query_evaluator *evaluator, const struct facet *facet, bool holds) {
    if (holds)
        misses_of(evaluator, facet)->matched = true;
    return holds;
}

bool facet_holds(struct query_evaluator *evaluator, const struct bound_facet *bound,
                 struct query_subject *subject) {
    const struct facet *facet = bound->parsed;
    switch (facet->kind) {
    case FACET_CLASS:
        return noted(evaluator, facet, class_holds(evaluator, bound, subject));
    case FACET_GUIDS:
        return noted(evaluator, facet, guid_holds(evaluator, facet, subject));
    case FACET_IDS:
        return noted(evaluator, facet,
                     hash_get(&facet->ids, subject_record(evaluator, subject)->id) != NOT_FOUND);
    case FACET_SEARCH:
        return noted(evaluator, facet, search_holds(evaluator, facet, subject));
    case FACET_PATH:
        return apply_operator(evaluator, facet, compare_path(evaluator, facet, subject));
    case FACET_PREDEFINED_TYPE:
        return apply_operator(evaluator, facet, compare_predefined(evaluator, facet, subject->r));
    case FACET_LOCATION:
        return apply_operator(evaluator, facet, compare_location(evaluator, facet, subject->r));
    case FACET_GROUP:
        return apply_operator(evaluator, facet, compare_groups(evaluator, bound, subject->r));
    case FACET_PARENT:
        return apply_operator(evaluator, facet,
                              bits_has(bound->descendants, subject->r) ? RESULT_MATCH
                                                                       : RESULT_NO_VALUE);
    }
    return false;
}
