// A parsed query. It is not changed after parsing, and knows no model: query/plan.h binds it to
// one.
//
// In `pipes, Tag=A + IfcPump`, the parts between + are groups, and those between commas are facets.
// A query selects what any of its groups selects. The facets of a group work from left to right on
// a running set of records.
#ifndef QUERY_QUERY_H
#define QUERY_QUERY_H

#include "query/compare.h"
#include "query/lexer.h"
#include "query/literals.h"

enum facet_kind {
    FACET_CLASS, // or a short name; or, in a file that is not IFC, a keyword
    FACET_GUIDS,
    FACET_IDS,
    FACET_SEARCH, // a /regex/ alone
    // These have a comparison.
    FACET_PATH,
    FACET_PREDEFINED_TYPE,
    FACET_LOCATION,
    FACET_PARENT,
    FACET_GROUP, // group=, system= or zone=, which reach through inner groups
};

// What a facet does to the running set.
enum facet_effect { EFFECT_ADD, EFFECT_REMOVE, EFFECT_NARROW };

struct facet {
    enum facet_kind kind;
    enum facet_effect effect;
    struct query_lexer place; // where it starts, for error messages
    span text;                // of a comparison or a search, as written
    uint32_t number;          // unique in the query

    span name; // of a class
    struct names guids;
    struct names
        one_sided; // those of them that diff lists as added or removed: one model lacks them
    struct hash_table ids;
    VEC(uint64_t) id_list;
    const struct pattern *search;
    const struct literals *literals; // of the search
    const struct path *path;
    struct facet_comparison comparison;
    // For hints: the pattern, or a text that is not ASCII, in any letter case. It may be NULL.
    const struct pattern *any_case;
};

// What the running set holds before the first facet.
enum group_start { START_EMPTY, START_PRODUCTS, START_EVERYTHING };

struct facet_group {
    enum group_start start;
    VEC(const struct facet *) facets;
};

// A zeroed query, with an owner, matches nothing.
struct query {
    struct paths *owner; // holds all that is parsed
    VEC(struct facet_group) groups;
    // Every GlobalId or id that is a group by itself is put into one of these two facets, so that a
    // list of thousands costs one look-up for each record.
    struct facet *lone_guids, *lone_ids;
    uint32_t facet_count;
};

// Adds the groups of a text to the query. `origin` and `line` are for errors, as in query/lexer.h.
bool query_parse(struct query *query, const char *origin, size_t line, span text);
// Adds one GlobalId, which need not be well formed. The text must outlive the query.
bool query_add_guid(struct query *query, span guid);

#endif
