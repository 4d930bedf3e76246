// Growing arrays, owned by an arena. A zeroed vector is empty.
//
//     VEC(struct gap) gaps = {0};
//     PUSH(arena, &gaps, gap);
//     EACH (const struct gap, gap, gaps) ...
//
// PUSH and RESERVE are false when memory has run out, which the arena has then recorded. The macros
// evaluate their vector more than once.
#ifndef BASE_VEC_H
#define BASE_VEC_H

#include "base/arena.h"

#define VEC(type)                                                                                  \
    struct {                                                                                       \
        type *at;                                                                                  \
        size_t count, capacity;                                                                    \
    }

// Makes room for `more` items.
#define RESERVE(arena, vec, more)                                                                  \
    ((vec)->capacity - (vec)->count >= (more) ||                                                   \
     vec_grow(arena, &(vec)->at, &(vec)->capacity, (vec)->count + (more), ITEM_SIZE(vec)))

#define PUSH(arena, vec, ...)                                                                      \
    vec_result(RESERVE(arena, vec, 1) && ((vec)->at[(vec)->count++] = (__VA_ARGS__), true))

// Gives the memory back before the arena goes, and leaves the vector empty.
#define RELEASE(arena, vec)                                                                        \
    (arena_release(arena, (vec)->at, ITEM_SIZE(vec) * (vec)->capacity), (vec)->at = NULL,          \
     (vec)->count = (vec)->capacity = 0)

// Loops with a pointer to each item of anything that has `at` and `count`.
#define EACH(type, item, list)                                                                     \
    for (__typeof__(type) *(item) = (list).at; (list).count && (item) < (list).at + (list).count;  \
         (item)++)

#define SORT(list, compare) vec_sort((list)->at, (list)->count, ITEM_SIZE(list), compare)
// For SORT: orders spans as span_compare does.
int compare_spans(const void *a, const void *b);

#define ITEM_SIZE(vec) sizeof(__typeof__(*(vec)->at))

// What the macros are made of. `at` points to the vector's pointer.
bool vec_grow(struct arena *arena, void *at, size_t *capacity, size_t wanted, size_t size);
void vec_sort(void *at, size_t count, size_t size, int (*compare)(const void *, const void *));

// Lets a caller ignore the outcome of PUSH without a warning.
static inline bool vec_result(bool done) {
    return done;
}

#endif
