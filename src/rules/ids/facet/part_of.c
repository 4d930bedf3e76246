// The partOf facet: some whole above the element, at any height, must be of a class.
//
// An element may be in many groups, and groups in each other, even in a cycle. So this searches a
// graph. The answer for each whole that a search meets is kept in worker->wholes, and no whole is
// searched twice for one facet.
#include "model/record_list.h"
#include "rules/ids/facet/facet.h"
#include "rules/ids/wording.h"

static const struct {
    unsigned bit;
    enum relation relation;
} upwards[] = {
    {IDS_CONTAINED, REL_CONTAINER}, {IDS_AGGREGATES, REL_AGGREGATE}, {IDS_NESTS, REL_NEST},
    {IDS_FILLS, REL_OPENING},       {IDS_VOIDS, REL_HOST},           {IDS_GROUPS, REL_GROUPS},
};

// Appends the wholes that are one step above a record.
static void add_wholes(struct ids_element *element, unsigned relations, rec r, rec_vec *wholes) {
    const struct model *model = element->worker->model;
    size_t before = wholes->count;
    for (size_t i = 0; i < COUNT_OF(upwards); i++) {
        // REL_HOST also leads from features that add to their host.
        if ((relations & upwards[i].bit) &&
            (upwards[i].bit != IDS_VOIDS || model_is_a(model, r, IfcFeatureElementSubtraction) ||
             model_is_a(model, r, IfcOpeningElement)))
            rec_vec_add_all(element->scratch, wholes, related(model, upwards[i].relation, r));
    }
    // IFC puts only an assembly in a storey, and its parts are there with it.
    if (relations == IDS_CONTAINED && wholes->count == before)
        rec_vec_add(element->scratch, wholes, container_of(&element->worker->ancestry, r));
}

static uint64_t answer_key(const struct ids_facet *facet, rec whole) {
    return (uint64_t)facet->number << 32 | whole;
}

struct whole_search {
    struct ids_element *element;
    const struct ids_facet *facet;
    struct hash_table indexes; // of the records in `met`
    rec_vec met;               // the wholes that have no answer yet
    pair_vec steps;            // from the index of a whole to that of a part
    rec_vec passing;           // the indexes of those that match, or have a match above them
};

static void visit(struct whole_search *search, uint32_t index) {
    struct ids_element *element = search->element;
    struct arena *scratch = element->scratch;
    rec r = search->met.at[index];
    rec_vec wholes = {0};
    if (ids_entity_matches(element, search->facet, r))
        PUSH(scratch, &search->passing, index);
    else
        add_wholes(element, search->facet->relations, r, &wholes);
    EACH (const rec, whole, wholes) {
        uint32_t known = hash_get(&element->worker->wholes, answer_key(search->facet, *whole));
        if (known == true)
            PUSH(scratch, &search->passing, index);
        if (known != NOT_FOUND)
            continue;
        uint32_t above = hash_add(&search->indexes, scratch, *whole, (uint32_t)search->met.count);
        if (above == search->met.count)
            PUSH(scratch, &search->met, *whole);
        if (above < search->met.count)
            PUSH(scratch, &search->steps, (struct pair){above, index});
    }
}

// Goes up from a whole to all that has no answer yet, and then hands each match back down.
static void search_from(struct ids_element *element, const struct ids_facet *facet, rec start) {
    struct arena *scratch = element->scratch;
    struct whole_search search = {element, facet};
    hash_set(&search.indexes, scratch, start, 0);
    PUSH(scratch, &search.met, start);
    for (uint32_t i = 0; i < search.met.count; i++)
        visit(&search, i);
    struct multimap parts = multimap_build(scratch, search.met.count, &search.steps, 1);
    struct bits passes = bits_new(scratch, search.met.count);
    for (size_t i = 0; i < search.passing.count && passes.size; i++) {
        uint32_t index = search.passing.at[i];
        if (!bits_has(passes, index))
            rec_vec_add_all(scratch, &search.passing, multimap_get(&parts, index));
        bits_add(passes, index);
    }
    for (size_t i = 0; i < search.met.count; i++)
        hash_set(&element->worker->wholes, &element->worker->arena,
                 answer_key(facet, search.met.at[i]), bits_has(passes, i));
}

static bool leads_to_match(struct ids_element *element, const struct ids_facet *facet, rec whole) {
    const struct hash_table *answers = &element->worker->wholes;
    if (!facet->value && bits_has(facet->named, model_class(element->worker->model, whole)))
        return true;
    if (hash_get(answers, answer_key(facet, whole)) == NOT_FOUND)
        search_from(element, facet, whole);
    return hash_get(answers, answer_key(facet, whole)) == true;
}

static struct facet_result test(struct ids_element *element, const struct ids_facet *facet) {
    rec_vec wholes = {0};
    add_wholes(element, facet->relations, element->record->at, &wholes);
    EACH (const rec, whole, wholes)
        if (leads_to_match(element, facet, *whole))
            return (struct facet_result){FACET_MATCHES, *whole};
    return wholes.count ? (struct facet_result){FACET_DIFFERS, wholes.at[0]}
                        : (struct facet_result){FACET_ABSENT, NO_REC};
}

static void describe(struct buf *out, struct ids_element *element, const struct ids_facet *facet,
                     const struct facet_result *result) {
    const struct model *model = element->worker->model;
    if (result->source == NO_REC) {
        buf_text(out, facet->relations == IDS_GROUPS      ? "the element is in no group"
                      : facet->relations == IDS_CONTAINED ? "the element has no container"
                                                          : "the element is part of nothing");
        return;
    }
    span name = model_text(model, element->scratch, result->source, A_Name);
    buf_text(out, "the element is part of #");
    buf_unsigned(out, model_id(model, result->source));
    buf_char(out, ' ');
    buf_add(out, model_class_name(model, result->source));
    if (name.len) {
        buf_char(out, ' ');
        word_quoted(out, name);
    }
}

static bool suits(const struct schema *schema, const struct ids_facet *facet, class_id cls) {
    (void)facet;
    return ids_is_object(schema, cls, false);
}

static void prepare(const struct model *model, const struct ids_facet *facet) {
    entity_facet.prepare(model, facet);
    for (size_t i = 0; i < COUNT_OF(upwards); i++)
        if (facet->relations & upwards[i].bit)
            relation_map(model, upwards[i].relation);
}

const struct facet_kind part_of_facet = {test, describe, suits, prepare};
