// What query/evaluate.c and query/facets.c share.
#ifndef QUERY_EVALUATE_INTERNAL_H
#define QUERY_EVALUATE_INTERNAL_H

#include "query/evaluate.h"
#include "query/path/read_internal.h"

// The result of comparing a record's values, before any negation. `=NULL` asks for the first.
enum facet_result { RESULT_NO_VALUE, RESULT_NO_MATCH, RESULT_MATCH };

// A facet's result for a shared record, such as the type in type.Name=x.
struct cached_result {
    const struct facet *facet;
    rec r;
    enum facet_result result;
};

struct query_evaluator {
    const struct bound_query *query;
    const struct model *model;
    struct path_reader *reader;
    struct arena scratch;
    bool has_own_encoding; // the user has named one
    struct cached_result results[CACHE_SIZE];
    struct near_misses misses[NOTED_FACETS + 1]; // the last is for all later facets, and unused
};

// The record being tested. Its text is not read until a facet needs it.
struct query_subject {
    rec r; // NO_REC if it is streamed
    class_id cls;
    const struct scanned_record *scanned; // if it is streamed
    bool passed_searches;                 // search_may_hold has been asked already
    const struct record *record;          // NULL until it is read
    struct record storage;
};

bool facet_holds(struct query_evaluator *evaluator, const struct bound_facet *bound,
                 struct query_subject *subject);

// The quick test of a /regex/. `strings` is a record's text from its first quote on.
bool search_may_hold(const struct query_evaluator *evaluator, const struct facet *facet,
                     span strings);

// For system=x and the like: every such group that matches x, and every group within those.
struct hash_table facet_groups(struct query_evaluator *evaluator, const struct facet *facet,
                               struct arena *arena);

// For parent=x: every parent that matches x, and everything below those. For parent=NULL: every
// record that has a parent. Negation is not applied.
struct bits facet_descendants(struct query_evaluator *evaluator, const struct facet *facet,
                              const struct multimap *children, struct arena *arena);

#endif
