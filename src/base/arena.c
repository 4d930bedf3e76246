#include "base/arena.h"

#include <stdalign.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/system/process.h"

// Small objects share a block. A large one has a block to itself, so that it can grow in place and
// be freed early. Under AddressSanitizer every object counts as large, so that each has its own
// allocation and overruns are caught.
#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define LARGE_OBJECT 1
#endif
#endif
#if !defined(LARGE_OBJECT) && defined(__SANITIZE_ADDRESS__)
#define LARGE_OBJECT 1
#endif
#ifndef LARGE_OBJECT
#define LARGE_OBJECT 4096
#endif

enum { SHARED_BLOCK_SIZE = 32768, ALIGNMENT = alignof(max_align_t) };

struct arena_block {
    struct arena_block *next, *previous;
    alignas(max_align_t) char bytes[];
};

static struct arena_block *block_of(void *bytes) {
    return (struct arena_block *)((char *)bytes - offsetof(struct arena_block, bytes));
}

static void *link_block(struct arena *arena, struct arena_block *block) {
    block->previous = NULL;
    block->next = arena->blocks;
    if (block->next)
        block->next->previous = block;
    arena->blocks = block;
    return block->bytes;
}

static void unlink_block(struct arena *arena, struct arena_block *block) {
    if (block->next)
        block->next->previous = block->previous;
    *(block->previous ? &block->previous->next : &arena->blocks) = block->next;
}

static void *no_memory(struct arena *arena) {
    fail_memory(arena->diag);
    return NULL;
}

// Page faults on new memory take a tenth of a large job's time, and huge pages avoid nearly all of
// them.
static struct arena_block *with_huge_pages(struct arena_block *block, size_t size) {
    enum { HUGE_PAGES_FROM = 4 << 20 };
    if (size >= HUGE_PAGES_FROM)
        advise_huge_pages(block, size);
    return block;
}

static void *new_block(struct arena *arena, size_t size, bool zeroed) {
    if (size > SIZE_MAX / 2)
        return no_memory(arena);
    size += sizeof(struct arena_block);
    struct arena_block *block = zeroed ? calloc(1, size) : malloc(size);
    return block ? link_block(arena, with_huge_pages(block, size)) : no_memory(arena);
}

static inline void *allocate(struct arena *arena, size_t size, bool zeroed) {
    if (size >= LARGE_OBJECT)
        return new_block(arena, size, zeroed);
    size_t padded = (size_max(size, 1) + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (!arena->unused || padded > (size_t)(arena->unused_end - arena->unused)) {
        char *memory = new_block(arena, SHARED_BLOCK_SIZE, false);
        if (!memory)
            return NULL;
        arena->unused = memory;
        arena->unused_end = memory + SHARED_BLOCK_SIZE;
    }
    char *object = arena->unused;
    arena->unused += padded;
    return zeroed ? memset(object, 0, size) : object;
}

void *arena_array(struct arena *arena, size_t count, size_t size) {
    size_t total;
    if (__builtin_mul_overflow(count, size, &total))
        return no_memory(arena);
    return allocate(arena, total, true);
}

void *arena_resize(struct arena *arena, void *old, size_t size, size_t new_size) {
    if (old && size >= LARGE_OBJECT && new_size >= LARGE_OBJECT && new_size <= SIZE_MAX / 2) {
        struct arena_block *block = block_of(old);
        unlink_block(arena, block);
        struct arena_block *moved = realloc(block, sizeof(struct arena_block) + new_size);
        if (moved)
            return link_block(arena, with_huge_pages(moved, sizeof *moved + new_size));
        link_block(arena, block);
        return no_memory(arena);
    }
    void *memory = allocate(arena, new_size, false);
    if (memory && old) {
        memcpy(memory, old, size_min(size, new_size));
        arena_release(arena, old, size);
    }
    return memory;
}

void arena_release(struct arena *arena, void *old, size_t size) {
    if (old && size >= LARGE_OBJECT) {
        unlink_block(arena, block_of(old));
        free(block_of(old));
    }
}

span arena_copy(struct arena *arena, span text) {
    char *copy = allocate(arena, text.len + 1, false);
    if (!copy)
        return NO_SPAN;
    if (text.len)
        memcpy(copy, text.at, text.len);
    copy[text.len] = '\0';
    return (span){copy, text.len};
}

span arena_format(struct arena *arena, const char *format, ...) {
    va_list args;
    va_start(args, format);
    int len = vsnprintf(NULL, 0, format, args);
    va_end(args);
    char *text = len < 0 ? no_memory(arena) : allocate(arena, (size_t)len + 1, false);
    if (!text)
        return NO_SPAN;
    va_start(args, format);
    vsnprintf(text, (size_t)len + 1, format, args);
    va_end(args);
    return (span){text, (size_t)len};
}

void arena_adopt(struct arena *arena, struct arena *from) {
    for (struct arena_block *block = from->blocks, *next; block; block = next) {
        next = block->next;
        link_block(arena, block);
    }
    *from = (struct arena){from->diag};
}

void arena_reset(struct arena *arena) {
    struct arena_block *kept =
        arena->unused ? block_of(arena->unused_end - SHARED_BLOCK_SIZE) : NULL;
    for (struct arena_block *block = arena->blocks, *next; block; block = next) {
        next = block->next;
        if (block != kept)
            free(block);
    }
    arena->blocks = NULL;
    if (kept)
        arena->unused = link_block(arena, kept);
}

void arena_free(struct arena *arena) {
    for (struct arena_block *block = arena->blocks, *next; block; block = next) {
        next = block->next;
        free(block);
    }
    *arena = (struct arena){arena->diag};
}
