#include "base/arena.h"

#include <stdalign.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

// Small objects are cut from shared blocks. A large one has a block to itself, so that it can grow
// in place and be given back. Under AddressSanitizer all count as large, so that it sees each one.
#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define LARGE 1
#endif
#endif
#if !defined(LARGE) && defined(__SANITIZE_ADDRESS__)
#define LARGE 1
#endif
#ifndef LARGE
#define LARGE 4096
#endif

enum { SHARED_BLOCK = 32768, ALIGNMENT = alignof(max_align_t) };

struct block {
    struct block *next, *previous;
    alignas(max_align_t) char bytes[];
};

static struct block *block_of(void *bytes) {
    return (struct block *)((char *)bytes - offsetof(struct block, bytes));
}

static void *link_block(struct arena *arena, struct block *block) {
    block->previous = NULL;
    block->next = arena->blocks;
    if (block->next)
        block->next->previous = block;
    arena->blocks = block;
    return block->bytes;
}

static void unlink_block(struct arena *arena, struct block *block) {
    if (block->next)
        block->next->previous = block->previous;
    *(block->previous ? &block->previous->next : &arena->blocks) = block->next;
}

static void *no_memory(struct arena *arena) {
    fail_memory(arena->diag);
    return NULL;
}

// Faults on fresh memory are a tenth of a large job, and huge pages avoid nearly all of them. The
// advice covers the block's first and last page too, or the system would split its mapping, and
// could no longer grow it without a copy.
static struct block *advised(struct block *block, size_t size) {
#ifdef MADV_HUGEPAGE
    enum { WORTH_IT = 4 << 20, SMALL_PAGE = 4096 };
    size_t lead = (uintptr_t)block % SMALL_PAGE;
    if (size >= WORTH_IT)
        madvise((char *)block - lead, lead + size + sizeof(size_t), MADV_HUGEPAGE);
#else
    (void)size;
#endif
    return block;
}

static void *new_block(struct arena *arena, size_t size, bool zeroed) {
    if (size > SIZE_MAX / 2)
        return no_memory(arena);
    size += sizeof(struct block);
    struct block *block = zeroed ? calloc(1, size) : malloc(size);
    return block ? link_block(arena, advised(block, size)) : no_memory(arena);
}

static void *allocate(struct arena *arena, size_t size, bool zeroed) {
    if (size >= LARGE)
        return new_block(arena, size, zeroed);
    size_t padded = (size_max(size, 1) + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (!arena->room || padded > (size_t)(arena->room_end - arena->room)) {
        char *fresh = new_block(arena, SHARED_BLOCK, false);
        if (!fresh)
            return NULL;
        arena->room = fresh;
        arena->room_end = fresh + SHARED_BLOCK;
    }
    char *object = arena->room;
    arena->room += padded;
    return zeroed ? memset(object, 0, size) : object;
}

void *arena_array(struct arena *arena, size_t count, size_t size) {
    size_t total;
    if (__builtin_mul_overflow(count, size, &total))
        return no_memory(arena);
    return allocate(arena, total, true);
}

void *arena_resize(struct arena *arena, void *old, size_t size, size_t new_size) {
    if (old && size >= LARGE && new_size >= LARGE && new_size <= SIZE_MAX / 2) {
        struct block *block = block_of(old);
        unlink_block(arena, block);
        struct block *moved = realloc(block, sizeof(struct block) + new_size);
        if (moved)
            return link_block(arena, advised(moved, sizeof *moved + new_size));
        link_block(arena, block);
        return no_memory(arena);
    }
    void *fresh = allocate(arena, new_size, false);
    if (fresh && old) {
        memcpy(fresh, old, size_min(size, new_size));
        arena_release(arena, old, size);
    }
    return fresh;
}

void arena_release(struct arena *arena, void *old, size_t size) {
    if (old && size >= LARGE) {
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
    for (struct block *block = from->blocks, *next; block; block = next) {
        next = block->next;
        link_block(arena, block);
    }
    *from = (struct arena){from->diag};
}

void arena_reset(struct arena *arena) {
    struct block *spare = arena->room ? block_of(arena->room_end - SHARED_BLOCK) : NULL;
    for (struct block *block = arena->blocks, *next; block; block = next) {
        next = block->next;
        if (block != spare)
            free(block);
    }
    arena->blocks = NULL;
    if (spare)
        arena->room = link_block(arena, spare);
}

void arena_free(struct arena *arena) {
    for (struct block *block = arena->blocks, *next; block; block = next) {
        next = block->next;
        free(block);
    }
    *arena = (struct arena){arena->diag};
}
