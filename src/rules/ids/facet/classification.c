// The classification facet. One reference must be in the system, and have the code itself or in a
// reference above it.
#include "ifc/classifications.h"
#include "rules/ids/facet/facet.h"
#include "rules/ids/wording.h"

enum { MAX_DESCRIBED = 3 };

// A reference in the worker's cache.
struct ids_reference {
    span system, code; // either may be empty
    bool has_system;
    rec parent; // the reference above it; or NO_REC
};

static struct ids_reference read_reference(struct ids_worker *worker, rec r) {
    struct ids_reference *cached = ids_cache_find(worker, CACHED_REFERENCE, r);
    if (cached)
        return *cached;
    const struct model *model = worker->model;
    struct arena *arena = &worker->cache_arena;
    rec system = classification_system(&worker->ancestry, r);
    rec source = classification_source(&worker->ancestry, r);
    struct ids_reference reference = {model_text(model, arena, system, A_Name),
                                      classification_code(model, arena, r), system != NO_REC,
                                      source == system ? NO_REC : source};
    if ((cached = NEW(arena, struct ids_reference))) {
        *cached = reference;
        ids_cache_add(worker, CACHED_REFERENCE, r, cached, sizeof reference + reference.code.len);
    }
    return reference;
}

struct code_test {
    struct ids_worker *worker;
    const struct restriction *codes;
};

static bool has_code(const void *context, rec r) {
    const struct code_test *test = context;
    span code = read_reference(test->worker, r).code;
    return code.len && restriction_allows_text(test->codes, &test->worker->matcher, code);
}

static bool reference_matches(struct ids_worker *worker, const struct ids_facet *facet, rec r) {
    struct ids_reference reference = read_reference(worker, r);
    if (facet->name && !(reference.has_system &&
                         restriction_allows_text(facet->name, &worker->matcher, reference.system)))
        return false;
    struct code_test test = {worker, facet->value};
    struct upward_search search = {SEARCH_FIRST_FREE_KEY + facet->number, classification_source,
                                   has_code, &test};
    return !facet->value || has_code(&test, r) ||
           search_upwards(&worker->ancestry, &search, reference.parent) != NO_REC;
}

// An element that is classified in any way is not absent: so say the standard's test cases.
static struct facet_result test(struct ids_element *element, const struct ids_facet *facet) {
    if (!element->has_references)
        classifications_of(&element->worker->ancestry, element->scratch, element->record->at,
                           &element->references);
    element->has_references = true;
    EACH (const rec, r, element->references)
        if (reference_matches(element->worker, facet, *r))
            return (struct facet_result){FACET_MATCHES, *r};
    return element->references.count
               ? (struct facet_result){FACET_DIFFERS, element->references.at[0]}
               : (struct facet_result){FACET_ABSENT, NO_REC};
}

static void describe_reference(struct buf *out, struct ids_reference reference) {
    buf_text(out, reference.has_system ? "in " : "in no system");
    if (reference.has_system)
        word_quoted(out, reference.system);
    buf_text(out, reference.code.len ? " as " : " with no code");
    if (reference.code.len)
        word_quoted(out, reference.code);
}

static void describe(struct buf *out, struct ids_element *element, const struct ids_facet *facet,
                     const struct facet_result *result) {
    (void)facet;
    struct u32_slice shown = {element->references.at, element->references.count};
    if (result->outcome == FACET_MATCHES)
        shown = (struct u32_slice){&result->source, 1};
    buf_text(out, shown.count ? "the element is classified " : "the element is not classified");
    for (size_t i = 0; i < size_min(shown.count, MAX_DESCRIBED); i++) {
        buf_text(out, i ? ", and " : "");
        describe_reference(out, read_reference(element->worker, shown.at[i]));
    }
    buf_text(out, shown.count > MAX_DESCRIBED ? ", and more" : "");
}

static bool suits(const struct schema *schema, const struct ids_facet *facet, class_id cls) {
    (void)facet;
    return ids_is_object(schema, cls, true);
}

static void prepare(const struct model *model, const struct ids_facet *facet) {
    (void)facet;
    relation_map(model, REL_TYPE);
    relation_map(model, REL_CLASSIFICATION);
}

const struct facet_kind classification_facet = {test, describe, suits, prepare};
