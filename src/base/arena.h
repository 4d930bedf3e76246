// An arena owns memory, and frees it all at once. It belongs to one thread at a time.
//
//     struct arena scratch = {diag};
//     ...
//     arena_free(&scratch);
//
// When memory runs out, the failure is recorded in the arena's diag and NULL is returned.
#ifndef BASE_ARENA_H
#define BASE_ARENA_H

#include "base/diag.h"

struct arena {
    struct diag *diag;
    struct arena_block *blocks;
    char *unused, *unused_end; // the rest of the block that small objects are taken from
};

// Zeroed memory for `count` objects. A count of 0 still gives a pointer.
void *arena_array(struct arena *arena, size_t count, size_t size);
#define NEW(arena, type) ((type *)arena_array(arena, 1, sizeof(type)))
#define NEW_ARRAY(arena, type, count) ((type *)arena_array(arena, count, sizeof(type)))

// As realloc, for memory of this arena whose size was `size`. The new part is not zeroed.
void *arena_resize(struct arena *arena, void *old, size_t size, size_t new_size);
// Gives a large object back early. Small ones wait for arena_free.
void arena_release(struct arena *arena, void *old, size_t size);

// A copy, followed by a NUL. Empty on failure.
span arena_copy(struct arena *arena, span text);
span arena_format(struct arena *arena, const char *format, ...) PRINTF(2, 3);

// Moves everything that `from` owns into `arena`, and leaves `from` empty.
void arena_adopt(struct arena *arena, struct arena *from);
// Frees everything, but keeps one block for reuse. A loop calls this after each iteration, and then
// seldom needs malloc.
void arena_reset(struct arena *arena);
// Frees everything. The arena may be used again.
void arena_free(struct arena *arena);

#endif
