// A parsed query: groups that are united, each of facets that work in turn on a running set.
#ifndef QUERY_QUERY_H
#define QUERY_QUERY_H

#include "ifc/classify.h"
#include "query/compare.h"
#include "query/lexer.h"

enum facet_kind {
    FACET_CLASS, // or a short name; or, in a file that is not IFC, a keyword
    FACET_GUIDS,
    FACET_IDS,
    FACET_SEARCH,
    // These have a comparison.
    FACET_PATH,
    FACET_PREDEFINED_TYPE,
    FACET_LOCATION,
    FACET_PARENT,
};

enum effect { EFFECT_ADD, EFFECT_REMOVE, EFFECT_NARROW };

struct facet {
    enum facet_kind kind;
    enum effect effect;
    struct cursor place; // where it starts
    uint32_t number;     // no other facet of the query has it

    span name; // of a class
    struct names guids;
    struct hash_table ids;
    VEC(uint64_t) id_list;
    const struct pattern *search;
    const struct path *path;
    struct comparison comparison;

    // Set by the plan, for one model.
    const struct classes *written; // the classes that match as they are written
    const struct classes *meant;   // those that a generic class may mean; NULL if none can
    const char *keyword;           // in upper case, for a file that is not IFC; else NULL
    struct bits seen;              // of the guids, if those not found are to be named
    struct bits below;             // the matches of a parent facet, during a run
};

enum group_start { START_EMPTY, START_PRODUCTS, START_EVERYTHING };

struct group_of_facets {
    enum group_start start;
    VEC(struct facet *) facets;
};

// A zeroed query, with an owner, matches nothing.
struct query {
    struct paths *owner;
    VEC(struct group_of_facets) groups;
    // A GlobalId or an id that is a group by itself joins one of these, so a long list is one test.
    struct facet *listed[2];
    uint32_t facet_count;
    const struct classes *products; // set by the plan
};

// Loops over all the facets of a query.
#define EACH_FACET(facet, query)                                                                   \
    EACH (const struct group_of_facets, facet##_group, (query)->groups)                            \
        for (struct facet **facet##_at = facet##_group->facets.at, *(facet);                       \
             facet##_at < facet##_group->facets.at + facet##_group->facets.count &&                \
             ((facet) = *facet##_at);                                                              \
             facet##_at++)

// Adds the groups of a text to the query. `origin` and `line` are as in a cursor.
bool query_parse(struct query *query, const char *origin, size_t line, span text);
// Adds one GlobalId, which need not be well formed. The text must outlive the query.
bool query_add_guid(struct query *query, span guid);

#endif
