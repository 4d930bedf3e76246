// Binds a parsed query to one model: looks up its classes in the model's schema, and works out how
// much of the model must be read. One query may be bound to several models at once.
#ifndef QUERY_PLAN_H
#define QUERY_PLAN_H

#include "query/near_misses.h"
#include "query/query.h"
#include "query/selection.h"

// What one facet needs in order to be evaluated on this model.
struct bound_facet {
    const struct facet *parsed;

    // FACET_CLASS.
    class_id named;            // the first, if a short name stands for two
    struct classes *written;   // a record of one of these classes matches
    struct classes *effective; // so does one whose effective_class is here; may be NULL
    const char *keyword;       // in place of those if the file is not IFC; in upper case
    // So does a record of a class in `typed` whose type is of a class in `types`. Both may be NULL.
    struct classes *typed, *types;

    // FACET_GUIDS: which were found so far. It has size 0 unless the missing ones will be reported.
    struct bits found;
    // FACET_PARENT: its matches, during query_run.
    struct bits descendants;
    // FACET_GROUP: the groups whose members match, during query_run.
    struct hash_table groups;
};

struct bound_group {
    enum group_start start;
    struct bound_facet *at;
    size_t count;
};

struct bound_query {
    const struct model *model;
    struct read_plan plan;
    struct classes products; // what a group with START_PRODUCTS starts from
    VEC(struct bound_group) groups;
    VEC(struct bound_facet) facets; // of all the groups, in order
    bool tracks_guids;              // some facet has `found`
    struct arena *arena;
    struct near_misses misses[NOTED_FACETS]; // by the facet's number, once the search is over
};

// Only the model's header need have been read. The result is in the arena, and must not outlive the
// query. NULL on failure, as for a class that is in no schema.
struct bound_query *query_bind(const struct query *query, const struct model *model,
                               struct arena *arena);

// What the search noted for a facet; nothing, if it is not among the first.
const struct near_misses *facet_misses(const struct bound_query *query, const struct facet *facet);

// Short names stand for classes, as "pipes" does.
bool is_short_name(span word);
// NULL past the last.
const char *short_name_at(size_t index);

#endif
