#include "io/write/deflater.h"

#include <zlib.h>

#include "base/threads.h"
#include "io/read/inflater.h"
#include "io/write/block_deflater.h"

enum {
    WINDOW_SIZE = 1 << MAX_WBITS,
    BLOCK_SIZE = 128 << 10,
    MAX_DEFLATED_SIZE = BLOCK_SIZE + BLOCK_SIZE / 8, // more than deflate can make of a block
    BLOCKS_PER_THREAD = 16, // how many blocks are collected before they are compressed
    MAX_BLOCKS = 64,
};

struct deflated_block {
    char *at;
    size_t len; // 0 after a failure
    uint32_t crc;
};

struct deflater {
    struct arena *arena;
    deflate_output_fn *emit;
    void *context;
    unsigned threads;
    bool broken;
    char *pending; // `count` bytes to compress; the `history` bytes before them are the dictionary
    size_t history, count, capacity;
    uint32_t crc;
    uint64_t size;
    struct block_deflater *workers[MAX_THREADS]; // each is opened on first use
    struct deflated_block slots[MAX_SLOTS];
};

struct deflater *deflater_open(struct arena *arena, unsigned threads, deflate_output_fn *emit,
                               void *context) {
    threads = (unsigned)size_min(size_max(threads, 1), MAX_THREADS);
    size_t blocks = size_min((size_t)threads * BLOCKS_PER_THREAD, MAX_BLOCKS);
    size_t slots = size_min(pipeline_slots(threads), blocks);
    struct deflater *deflater = NEW(arena, struct deflater);
    char *plain = arena_resize(arena, NULL, 0, WINDOW_SIZE + blocks * BLOCK_SIZE);
    char *deflated = arena_resize(arena, NULL, 0, slots * MAX_DEFLATED_SIZE);
    if (!deflater || !plain || !deflated)
        return NULL;
    *deflater = (struct deflater){arena,
                                  emit,
                                  context,
                                  threads,
                                  .pending = plain + WINDOW_SIZE,
                                  .capacity = blocks * BLOCK_SIZE};
    for (size_t i = 0; i < slots; i++)
        deflater->slots[i].at = deflated + i * MAX_DEFLATED_SIZE;
    return deflater;
}

void deflater_close(struct deflater *deflater) {
    for (unsigned i = 0; deflater && i < deflater->threads; i++)
        block_deflater_close(deflater->workers[i]);
}

static span block_at(const struct deflater *deflater, size_t task) {
    return (span){deflater->pending + task * BLOCK_SIZE,
                  size_min(deflater->count - task * BLOCK_SIZE, BLOCK_SIZE)};
}

static void compress_block(void *context, unsigned worker, size_t task, size_t slot) {
    struct deflater *deflater = context;
    struct deflated_block *deflated = &deflater->slots[slot];
    struct block_deflater **own = &deflater->workers[worker];
    span block = block_at(deflater, task);
    size_t history = task ? WINDOW_SIZE : deflater->history;
    *own = *own ? *own : block_deflater_open();
    deflated->len = *own ? deflate_block(*own, block, history, deflated->at, MAX_DEFLATED_SIZE) : 0;
    deflated->crc = crc32_update(0, block);
}

static bool emit_block(void *context, unsigned worker, size_t task, size_t slot) {
    (void)worker;
    struct deflater *deflater = context;
    const struct deflated_block *deflated = &deflater->slots[slot];
    if (!deflated->len)
        return fail_memory(deflater->arena->diag);
    size_t len = block_at(deflater, task).len;
    deflater->crc = (uint32_t)crc32_combine(deflater->crc, deflated->crc, (z_off_t)len);
    deflater->size += len;
    return deflater->emit(deflater->context, (span){deflated->at, deflated->len});
}

bool deflater_flush(struct deflater *deflater) {
    struct pipeline pipeline = {compress_block, emit_block, deflater};
    size_t blocks = (deflater->count + BLOCK_SIZE - 1) / BLOCK_SIZE;
    deflater->broken = deflater->broken || !pipeline_run(&pipeline, deflater->threads, blocks);
    size_t kept = size_min(deflater->history + deflater->count, WINDOW_SIZE);
    memmove(deflater->pending - kept, deflater->pending + deflater->count - kept, kept);
    deflater->history = kept;
    deflater->count = 0;
    return !deflater->broken;
}

bool deflater_write(struct deflater *deflater, span bytes) {
    while (bytes.len && !deflater->broken) {
        size_t len = size_min(bytes.len, deflater->capacity - deflater->count);
        memcpy(deflater->pending + deflater->count, bytes.at, len);
        deflater->count += len;
        bytes = span_between(bytes.at + len, span_end(bytes));
        if (deflater->count == deflater->capacity)
            deflater_flush(deflater);
    }
    return !deflater->broken;
}

bool deflater_finish(struct deflater *deflater, uint32_t *crc, uint64_t *size) {
    // An empty block that is marked as the last.
    bool done = deflater_flush(deflater) && deflater->emit(deflater->context, SPAN("\3\0"));
    *crc = deflater->crc;
    *size = deflater->size;
    return done;
}
