// What query/evaluate.c and query/facets.c share.
#ifndef QUERY_EVALUATE_INTERNAL_H
#define QUERY_EVALUATE_INTERNAL_H

#include "query/evaluate.h"
#include "query/path/read_internal.h"

// In rising order, so that the verdict on a list is the highest of its items'.
enum verdict { NO_VALUE_THERE, MISS, HIT };

struct known_verdict {
    const struct facet *facet;
    rec r;
    enum verdict verdict;
};

struct judge {
    const struct model *model;
    struct reader *reader;
    struct arena scratch;
    struct known_verdict verdicts[CACHE_SIZE];
};

// The record being judged. Its text is not touched until a facet asks for it.
struct subject {
    rec r; // NO_REC if it is streamed
    class_id cls;
    const struct record *record; // NULL until it is read
    struct record storage;
};

bool facet_holds(struct judge *judge, const struct facet *facet, struct subject *subject);

// The matches of a parent facet, negation aside: what matches and has children, and all below it.
// For NULL, all that have a parent.
struct bits facet_descendants(struct judge *judge, const struct facet *facet,
                              const struct multimap *children, struct arena *arena);

#endif
