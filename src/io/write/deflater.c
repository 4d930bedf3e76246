// The blocks go round a ring. The caller's thread fills one after another, and emits them once they
// are compressed. Helper threads compress meanwhile; when the ring is full, so does the caller's.
#include "io/write/deflater.h"

#include <zlib.h>

#include "base/buf.h"
#include "base/threads.h"
#include "io/read/inflater.h"
#include "io/write/block_deflater.h"

enum {
    BLOCK_SIZE = 512 << 10,
    // One thread fills the blocks, and it cannot keep more than these busy.
    MAX_DEFLATING_THREADS = 12,
    BLOCKS_PER_THREAD = 2,
};

struct deflater_block {
    struct buf plain, deflated; // `deflated` is empty after a failure
    uint32_t crc;
    bool is_compressed;
};

struct deflater {
    struct arena *arena;
    deflate_output_fn *emit;
    void *context;
    bool broken;
    uint32_t crc;
    uint64_t size;
    struct block_deflater *own; // the caller's thread's, opened on first use
    size_t helper_count, max_helpers, ring_size;
    pthread_t helpers[MAX_DEFLATING_THREADS];

    pthread_mutex_t lock;
    pthread_cond_t block_filled, block_compressed;
    size_t filled, started, emitted; // counts of blocks
    bool closing;
    struct deflater_block ring[MAX_DEFLATING_THREADS * BLOCKS_PER_THREAD];
};

struct deflater *deflater_open(struct arena *arena, unsigned threads, deflate_output_fn *emit,
                               void *context) {
    struct deflater *deflater = NEW(arena, struct deflater);
    if (!deflater)
        return NULL;
    size_t used = size_min(size_max(threads, 1), MAX_DEFLATING_THREADS);
    *deflater = (struct deflater){arena,
                                  emit,
                                  context,
                                  .max_helpers = used - 1,
                                  .ring_size = used > 1 ? used * BLOCKS_PER_THREAD : 1,
                                  .lock = PTHREAD_MUTEX_INITIALIZER,
                                  .block_filled = PTHREAD_COND_INITIALIZER,
                                  .block_compressed = PTHREAD_COND_INITIALIZER};
    for (size_t i = 0; i < deflater->ring_size; i++)
        deflater->ring[i].plain.arena = deflater->ring[i].deflated.arena = arena;
    return deflater;
}

void deflater_close(struct deflater *deflater) {
    if (!deflater)
        return;
    pthread_mutex_lock(&deflater->lock);
    deflater->closing = true;
    pthread_cond_broadcast(&deflater->block_filled);
    pthread_mutex_unlock(&deflater->lock);
    for (size_t i = 0; i < deflater->helper_count; i++)
        pthread_join(deflater->helpers[i], NULL);
    block_deflater_close(deflater->own);
    pthread_cond_destroy(&deflater->block_compressed);
    pthread_cond_destroy(&deflater->block_filled);
    pthread_mutex_destroy(&deflater->lock);
}

static struct deflater_block *block_at(struct deflater *deflater, size_t number) {
    return &deflater->ring[number % deflater->ring_size];
}

// Call this with the lock held. It is released during the work.
static void compress_next(struct deflater *deflater, struct block_deflater **own) {
    struct deflater_block *block = block_at(deflater, deflater->started++);
    pthread_mutex_unlock(&deflater->lock);
    span plain = buf_span(&block->plain);
    struct buf *deflated = &block->deflated;
    *own = *own ? *own : block_deflater_open();
    block->crc = crc32_update(0, plain);
    deflated->count = *own ? deflate_block(*own, plain, deflated->at, deflated->capacity) : 0;
    pthread_mutex_lock(&deflater->lock);
    block->is_compressed = true;
    pthread_cond_signal(&deflater->block_compressed);
}

static void *run_helper(void *context) {
    struct deflater *deflater = context;
    struct block_deflater *own = NULL;
    pthread_mutex_lock(&deflater->lock);
    while (!deflater->closing) {
        if (deflater->started < deflater->filled)
            compress_next(deflater, &own);
        else
            pthread_cond_wait(&deflater->block_filled, &deflater->lock);
    }
    pthread_mutex_unlock(&deflater->lock);
    block_deflater_close(own);
    return NULL;
}

// Emits the oldest block. Until that is ready, this compresses blocks itself.
static void emit_next(struct deflater *deflater) {
    struct deflater_block *block = block_at(deflater, deflater->emitted++);
    pthread_mutex_lock(&deflater->lock);
    while (!block->is_compressed) {
        if (deflater->started < deflater->filled)
            compress_next(deflater, &deflater->own);
        else
            pthread_cond_wait(&deflater->block_compressed, &deflater->lock);
    }
    block->is_compressed = false;
    pthread_mutex_unlock(&deflater->lock);
    deflater->crc = (uint32_t)crc32_combine(deflater->crc, block->crc, (z_off_t)block->plain.count);
    deflater->size += block->plain.count;
    deflater->broken =
        !(block->deflated.count ? deflater->emit(deflater->context, buf_span(&block->deflated))
                                : fail_memory(deflater->arena->diag));
    block->plain.count = block->deflated.count = 0;
}

// Passes on the block that is being filled, and makes sure that the next is free.
static void end_block(struct deflater *deflater) {
    struct deflater_block *block = block_at(deflater, deflater->filled);
    size_t len = block->plain.count;
    // Deflate never adds as much as this.
    deflater->broken = !RESERVE(deflater->arena, &block->deflated, len + len / 8 + 1024);
    if (deflater->broken)
        return;
    pthread_mutex_lock(&deflater->lock);
    deflater->filled++;
    pthread_cond_signal(&deflater->block_filled);
    pthread_mutex_unlock(&deflater->lock);
    if (len == BLOCK_SIZE && deflater->helper_count < deflater->max_helpers) {
        if (thread_start(&deflater->helpers[deflater->helper_count], run_helper, deflater))
            deflater->helper_count++;
        else
            deflater->max_helpers = deflater->helper_count;
    }
    if (deflater->filled - deflater->emitted == deflater->ring_size)
        emit_next(deflater);
}

bool deflater_write(struct deflater *deflater, span bytes) {
    while (bytes.len && !deflater->broken) {
        struct buf *plain = &block_at(deflater, deflater->filled)->plain;
        span part = {bytes.at, size_min(bytes.len, BLOCK_SIZE - plain->count)};
        deflater->broken = !RESERVE(deflater->arena, plain, part.len);
        buf_add(plain, deflater->broken ? NO_SPAN : part);
        bytes = span_between(span_end(part), span_end(bytes));
        if (plain->count == BLOCK_SIZE)
            end_block(deflater);
    }
    return !deflater->broken;
}

bool deflater_flush(struct deflater *deflater) {
    if (!deflater->broken && block_at(deflater, deflater->filled)->plain.count)
        end_block(deflater);
    while (!deflater->broken && deflater->emitted < deflater->filled)
        emit_next(deflater);
    return !deflater->broken;
}

bool deflater_finish(struct deflater *deflater, uint32_t *crc, uint64_t *size) {
    // An empty block that is marked as the last.
    bool done = deflater_flush(deflater) && deflater->emit(deflater->context, SPAN("\3\0"));
    *crc = deflater->crc;
    *size = deflater->size;
    return done;
}
