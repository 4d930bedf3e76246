// Disjoint sets of small numbers (union-find), as an array that holds each member's parent.
//
// A parent is never greater than its child, so the root of a set is its lowest member.
#ifndef BASE_DISJOINT_SETS_H
#define BASE_DISJOINT_SETS_H

#include "base/arena.h"

// Puts each number below `count` in a set of its own.
static inline void sets_reset(uint32_t *parents, size_t count) {
    for (size_t i = 0; i < count; i++)
        parents[i] = (uint32_t)i;
}

// The same in a new array. NULL if memory has run out.
static inline uint32_t *sets_new(struct arena *arena, size_t count) {
    uint32_t *parents = NEW_ARRAY(arena, uint32_t, count);
    if (parents)
        sets_reset(parents, count);
    return parents;
}

// It halves the path on the way, so that later searches are short.
static inline uint32_t sets_root(uint32_t *parents, uint32_t member) {
    while (parents[member] != member)
        member = parents[member] = parents[parents[member]];
    return member;
}

static inline void sets_unite(uint32_t *parents, uint32_t a, uint32_t b) {
    a = sets_root(parents, a);
    b = sets_root(parents, b);
    parents[a > b ? a : b] = a > b ? b : a;
}

#endif
