// Whether one facet holds for one record.
#include "query/evaluate_internal.h"

#include "ifc/classify.h"
#include "ifc/global_id.h"
#include "step/lex/lexer.h"

static const struct record *subject_record(const struct judge *judge, struct subject *subject) {
    if (!subject->record) {
        subject->storage = model_record(judge->model, subject->r);
        subject->record = &subject->storage;
    }
    return subject->record;
}

static bool keyword_at(const char *at, const char *end, const char *keyword) {
    const char *after = skip_word(at, end, keyword);
    return after && (after = skip_trivia(after, end)) < end && *after == '(';
}

// A complex instance is (A(...)B(...)), and has the keyword of each part.
static bool has_keyword(const struct record *record, const char *keyword) {
    const char *end = span_end(record->text);
    if (record->keyword.len)
        return keyword_at(record->keyword.at, end, keyword);
    size_t depth = 0;
    for (const char *at = record->args.at; record->args.len && at && at < end;) {
        if (*at == '\'' || at_comment(at, end)) {
            at = *at == '\'' ? skip_string(at, end) : skip_comment(at, end);
            continue;
        }
        char c = *at++;
        depth += (c == '(') - (c == ')');
        if (depth == 1 && (c == '(' || c == ')') && keyword_at(skip_trivia(at, end), end, keyword))
            return true;
    }
    return false;
}

static bool class_holds(struct judge *judge, const struct facet *facet, struct subject *subject) {
    if (facet->keyword)
        return has_keyword(subject_record(judge, subject), facet->keyword);
    return facet->written->has[subject->cls] ||
           (facet->meant && facet->meant->has[effective_class(judge->model, subject->r)]);
}

static bool search_holds(struct judge *judge, const struct facet *facet, struct subject *subject) {
    span rest = subject_record(judge, subject)->args;
    if (!memchr(rest.at, '\'', rest.len))
        return false;
    for (value string; next_string(&rest, &string);)
        if (pattern_matches(facet->search, &judge->reader->matcher,
                            model_decode(judge->model, &judge->scratch, string)))
            return true;
    return false;
}

static bool datum_holds(struct judge *judge, const struct facet *facet, struct datum datum) {
    return !facet->comparison.is_null &&
           comparison_holds(&facet->comparison, judge->model, &judge->reader->matcher,
                            &judge->scratch, &datum);
}

static enum verdict judge_data(struct judge *judge, const struct facet *facet, datum_vec data) {
    EACH (const struct datum, datum, data)
        if (datum_holds(judge, facet, *datum))
            return HIT;
    return data.count ? MISS : NO_VALUE_THERE;
}

// Whether the verdict on a path is that on the records of its first step, each taken alone.
static bool splits_after_first(const struct path *path) {
    for (size_t i = 1; i < path->count; i++)
        if (step_is_listwise(&path->at[i]))
            return false;
    return step_is_shared(path->at);
}

static enum verdict judge_path(struct judge *judge, const struct facet *facet,
                               const struct subject *subject) {
    struct reader *reader = judge->reader;
    struct arena *scratch = &judge->scratch;
    const struct path *path = facet->path;
    if (subject->r == NO_REC)
        return judge_data(judge, facet, path_read_streamed(reader, scratch, path, subject->record));
    if (!splits_after_first(path))
        return judge_data(judge, facet, path_read(reader, scratch, path, subject->r));

    struct path first = {path->text, path->at, 1};
    struct path rest = {path->text, path->at + 1, path->count - 1};
    datum_vec shared = path_read(reader, scratch, &first, subject->r);
    enum verdict verdict = NO_VALUE_THERE;
    EACH (const struct datum, each, shared) {
        struct known_verdict *known = &judge->verdicts[cache_slot(facet, each->r)];
        if (known->facet != facet || known->r != each->r) {
            datum_vec data = path_read(reader, scratch, &rest, each->r);
            *known = (struct known_verdict){facet, each->r, judge_data(judge, facet, data)};
        }
        verdict = known->verdict > verdict ? known->verdict : verdict;
    }
    return verdict;
}

// Both the item and its label match. In IFC2X_FINAL, so do the service and the kind as written.
static enum verdict judge_predefined(struct judge *judge, const struct facet *facet, rec r) {
    const struct model *model = judge->model;
    struct effective_predefined effective = effective_predefined(model, &judge->scratch, r);
    struct reading reading = {judge->reader, model, &judge->scratch};
    if (effective.item.len)
        give_text(&reading, r, WORD_SPAN(effective.item));
    if (effective.label.len)
        give_text(&reading, r, effective.label);
    if (give_attribute(&reading, r, A_PrimaryFittingType))
        give_attribute(&reading, r, A_PredefinedType);
    return judge_data(judge, facet, reading.out);
}

static rec place_above(struct ancestry *ancestry, rec r) {
    rec whole = first_related(ancestry->model, REL_WHOLE, r);
    return model_class(ancestry->model, whole) == IfcProject ? NO_REC : whole;
}

struct place_test {
    struct judge *judge;
    const struct facet *facet;
};

static bool place_holds(const void *context, rec place) {
    const struct place_test *test = context;
    return datum_holds(test->judge, test->facet, (struct datum){DATUM_RECORD, place});
}

static enum verdict judge_location(struct judge *judge, const struct facet *facet, rec r) {
    struct ancestry *ancestry = &judge->reader->ancestry;
    rec place = container_of(ancestry, r);
    if (place == NO_REC && (place = place_above(ancestry, r)) == NO_REC)
        return NO_VALUE_THERE;
    struct place_test test = {judge, facet};
    struct climb climb = {FIRST_FREE_KEY + facet->number, place_above, place_holds, &test};
    return ancestry_climb(ancestry, &climb, place) != NO_REC ? HIT : MISS;
}

struct bits facet_descendants(struct judge *judge, const struct facet *facet,
                              const struct multimap *children, struct arena *arena) {
    struct bits below = bits_new(arena, model_size(judge->model));
    bool any_parent = facet->comparison.is_null;
    rec_vec queue = {0};
    EACH_BIT (parent, children->keys) {
        if (any_parent || (datum_holds(judge, facet, (struct datum){DATUM_RECORD, (rec)parent}) &&
                           bits_claim(below, parent)))
            PUSH(arena, &queue, (rec)parent);
        arena_reset(&judge->scratch);
    }
    for (size_t i = 0; i < queue.count; i++) {
        struct u32_slice next = multimap_get(children, queue.at[i]);
        EACH (const rec, child, next)
            if (bits_claim(below, *child) && !any_parent)
                PUSH(arena, &queue, *child);
    }
    RELEASE(arena, &queue);
    return below;
}

static bool conclude(const struct facet *facet, enum verdict verdict) {
    const struct comparison *comparison = &facet->comparison;
    return (verdict == (comparison->is_null ? NO_VALUE_THERE : HIT)) != comparison->negated;
}

bool facet_holds(struct judge *judge, const struct facet *facet, struct subject *subject) {
    switch (facet->kind) {
    case FACET_CLASS:
        return class_holds(judge, facet, subject);
    case FACET_GUIDS:
        return names_find(&facet->guids, record_global_id(judge->model, &judge->scratch,
                                                          subject_record(judge, subject))) !=
               NOT_FOUND;
    case FACET_IDS:
        return hash_get(&facet->ids, subject_record(judge, subject)->id) != NOT_FOUND;
    case FACET_SEARCH:
        return search_holds(judge, facet, subject);
    case FACET_PATH:
        return conclude(facet, judge_path(judge, facet, subject));
    case FACET_PREDEFINED_TYPE:
        return conclude(facet, judge_predefined(judge, facet, subject->r));
    case FACET_LOCATION:
        return conclude(facet, judge_location(judge, facet, subject->r));
    case FACET_PARENT:
        return conclude(facet, bits_has(facet->below, subject->r) ? HIT : NO_VALUE_THERE);
    }
    return false;
}
