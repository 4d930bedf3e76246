#include "io/write/deflater.h"

#define ZLIB_CONST
#include <zlib.h>

#include "base/threads.h"
#include "io/read/inflater.h"

enum {
    LEVEL = 2,
    MEMORY_LEVEL = 8,
    WINDOW = 1 << MAX_WBITS,
    BLOCK = 128 << 10,
    PACKED_BLOCK = BLOCK + BLOCK / 8, // more than deflate can make of a block
    BLOCKS_EACH = 16,                 // for each thread, in a batch
    MOST_BLOCKS = 64,
};

struct packed {
    char *at;
    size_t len; // 0 after a failure
    uint32_t crc;
};

struct deflater {
    struct arena *arena;
    sink_fn *sink;
    void *context;
    unsigned threads;
    bool broken;
    char *batch; // `history` bytes of the batch before it lie in front
    size_t history, count, capacity;
    uint32_t crc;
    uint64_t size;
    z_stream streams[MAX_THREADS]; // each is set up on first use
    struct packed slots[MAX_SLOTS];
};

struct deflater *deflater_open(struct arena *arena, unsigned threads, sink_fn *sink,
                               void *context) {
    threads = (unsigned)size_min(size_max(threads, 1), MAX_THREADS);
    size_t blocks = size_min((size_t)threads * BLOCKS_EACH, MOST_BLOCKS);
    size_t slots = size_min(pipeline_slots(threads), blocks);
    struct deflater *deflater = NEW(arena, struct deflater);
    char *plain = arena_resize(arena, NULL, 0, WINDOW + blocks * BLOCK);
    char *packed = arena_resize(arena, NULL, 0, slots * PACKED_BLOCK);
    if (!deflater || !plain || !packed)
        return NULL;
    *deflater = (struct deflater){
        arena, sink, context, threads, .batch = plain + WINDOW, .capacity = blocks * BLOCK};
    for (size_t i = 0; i < slots; i++)
        deflater->slots[i].at = packed + i * PACKED_BLOCK;
    return deflater;
}

void deflater_close(struct deflater *deflater) {
    for (unsigned i = 0; deflater && i < deflater->threads; i++)
        if (deflater->streams[i].state)
            deflateEnd(&deflater->streams[i]);
}

static span block_at(const struct deflater *deflater, size_t task) {
    return (span){deflater->batch + task * BLOCK, size_min(deflater->count - task * BLOCK, BLOCK)};
}

static void deflate_block(void *context, unsigned worker, size_t task, size_t slot) {
    struct deflater *deflater = context;
    struct packed *packed = &deflater->slots[slot];
    z_stream *stream = &deflater->streams[worker];
    packed->len = 0;
    int ready = stream->state ? deflateReset(stream)
                              : deflateInit2(stream, LEVEL, Z_DEFLATED, -MAX_WBITS, MEMORY_LEVEL,
                                             Z_DEFAULT_STRATEGY);
    if (ready != Z_OK)
        return;
    span block = block_at(deflater, task);
    size_t history = task ? WINDOW : deflater->history;
    deflateSetDictionary(stream, (const Bytef *)block.at - history, (uInt)history);
    stream->next_in = (const Bytef *)block.at;
    stream->avail_in = (uInt)block.len;
    stream->next_out = (Bytef *)packed->at;
    stream->avail_out = PACKED_BLOCK;
    if (deflate(stream, Z_SYNC_FLUSH) == Z_OK && stream->avail_out)
        packed->len = PACKED_BLOCK - stream->avail_out;
    packed->crc = checksum(0, block);
}

static bool pass_block(void *context, unsigned worker, size_t task, size_t slot) {
    (void)worker;
    struct deflater *deflater = context;
    const struct packed *packed = &deflater->slots[slot];
    if (!packed->len)
        return fail_memory(deflater->arena->diag);
    size_t len = block_at(deflater, task).len;
    deflater->crc = (uint32_t)crc32_combine(deflater->crc, packed->crc, (z_off_t)len);
    deflater->size += len;
    return deflater->sink(deflater->context, (span){packed->at, packed->len});
}

bool deflater_flush(struct deflater *deflater) {
    struct pipeline pipeline = {deflate_block, pass_block, deflater};
    size_t blocks = (deflater->count + BLOCK - 1) / BLOCK;
    deflater->broken = deflater->broken || !pipeline_run(&pipeline, deflater->threads, blocks);
    size_t kept = size_min(deflater->history + deflater->count, WINDOW);
    memmove(deflater->batch - kept, deflater->batch + deflater->count - kept, kept);
    deflater->history = kept;
    deflater->count = 0;
    return !deflater->broken;
}

bool deflater_write(struct deflater *deflater, span bytes) {
    while (bytes.len && !deflater->broken) {
        size_t len = size_min(bytes.len, deflater->capacity - deflater->count);
        memcpy(deflater->batch + deflater->count, bytes.at, len);
        deflater->count += len;
        bytes = span_between(bytes.at + len, span_end(bytes));
        if (deflater->count == deflater->capacity)
            deflater_flush(deflater);
    }
    return !deflater->broken;
}

bool deflater_finish(struct deflater *deflater, uint32_t *crc, uint64_t *size) {
    // An empty block that is marked as the last.
    bool done = deflater_flush(deflater) && deflater->sink(deflater->context, SPAN("\3\0"));
    *crc = deflater->crc;
    *size = deflater->size;
    return done;
}
