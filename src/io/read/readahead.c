#include "io/read/readahead.h"

#include "base/threads.h"

enum { RING_SIZE = 8, START_THREAD_AFTER = 512 << 10 };

struct readahead {
    struct arena *arena;
    struct decompressor *decompressor;
    uint64_t read_without_thread; // bytes, before the thread was started
    bool may_start, running;
    pthread_t thread;

    pthread_mutex_t lock;
    pthread_cond_t changed;
    size_t filled, taken; // counts of buffers; the caller still uses the last one taken
    bool stopped;
    struct input_buffer ring[RING_SIZE];
};

struct readahead *readahead_open(struct arena *arena, struct decompressor *decompressor,
                                 bool threaded) {
    struct readahead *readahead = NEW(arena, struct readahead);
    char *memory = arena_resize(arena, NULL, 0, INPUT_BUFFER_SIZE);
    if (!readahead || !memory)
        return NULL;
    *readahead = (struct readahead){.arena = arena,
                                    .decompressor = decompressor,
                                    .may_start = threaded,
                                    .lock = PTHREAD_MUTEX_INITIALIZER,
                                    .changed = PTHREAD_COND_INITIALIZER,
                                    .ring = {{memory}}};
    return readahead;
}

// Waits until a buffer is free, and returns it; NULL if readahead_close has been called.
static struct input_buffer *wait_for_free_buffer(struct readahead *readahead) {
    pthread_mutex_lock(&readahead->lock);
    while (!readahead->stopped && readahead->filled - readahead->taken >= RING_SIZE - 1)
        pthread_cond_wait(&readahead->changed, &readahead->lock);
    struct input_buffer *buffer =
        readahead->stopped ? NULL : &readahead->ring[readahead->filled % RING_SIZE];
    pthread_mutex_unlock(&readahead->lock);
    return buffer;
}

static void *fill_ring(void *arg) {
    struct readahead *readahead = arg;
    bool last = false;
    for (struct input_buffer *buffer; !last && (buffer = wait_for_free_buffer(readahead));) {
        decompress(readahead->decompressor, buffer);
        last = buffer->last;
        pthread_mutex_lock(&readahead->lock);
        readahead->filled++;
        pthread_mutex_unlock(&readahead->lock);
        pthread_cond_signal(&readahead->changed);
    }
    return NULL;
}

static void close_canceller(struct raw_input *raw) {
    canceller_close(raw->canceller);
    raw->canceller = NULL;
}

static void start_thread(struct readahead *readahead) {
    struct raw_input *raw = &readahead->decompressor->raw;
    readahead->may_start = false;
    char *memory =
        arena_resize(readahead->arena, NULL, 0, (size_t)(RING_SIZE - 1) * INPUT_BUFFER_SIZE);
    if (!memory || !(raw->canceller = canceller_open()))
        return;
    for (size_t i = 1; i < RING_SIZE; i++)
        readahead->ring[i].at = memory + (i - 1) * INPUT_BUFFER_SIZE;
    readahead->running = thread_start(&readahead->thread, fill_ring, readahead);
    if (!readahead->running)
        close_canceller(raw);
}

const struct input_buffer *readahead_next(struct readahead *readahead) {
    if (readahead->may_start && readahead->read_without_thread >= START_THREAD_AFTER)
        start_thread(readahead);
    if (!readahead->running) {
        decompress(readahead->decompressor, &readahead->ring[0]);
        readahead->read_without_thread += readahead->ring[0].len;
        return &readahead->ring[0];
    }
    pthread_mutex_lock(&readahead->lock);
    while (readahead->taken == readahead->filled)
        pthread_cond_wait(&readahead->changed, &readahead->lock);
    const struct input_buffer *buffer = &readahead->ring[readahead->taken++ % RING_SIZE];
    pthread_mutex_unlock(&readahead->lock);
    pthread_cond_signal(&readahead->changed);
    return buffer;
}

void readahead_close(struct readahead *readahead) {
    if (!readahead)
        return;
    if (readahead->running) {
        pthread_mutex_lock(&readahead->lock);
        readahead->stopped = true;
        pthread_mutex_unlock(&readahead->lock);
        pthread_cond_signal(&readahead->changed);
        canceller_cancel(readahead->decompressor->raw.canceller);
        pthread_join(readahead->thread, NULL);
        close_canceller(&readahead->decompressor->raw);
    }
    pthread_cond_destroy(&readahead->changed);
    pthread_mutex_destroy(&readahead->lock);
}
