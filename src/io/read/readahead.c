#include "io/read/readahead.h"

#include <fcntl.h>
#include <unistd.h>

#include "base/threads.h"
#include "io/file.h"

enum { RING = 8, WORTH_A_THREAD = 512 << 10 };

struct readahead {
    struct arena *arena;
    struct decompressor *decompressor;
    uint64_t unpacked; // by the reader itself
    bool wanted, running;
    pthread_t thread;
    int cancel[2]; // a pipe, which wakes the thread from waiting for input

    pthread_mutex_t lock;
    pthread_cond_t moved;
    size_t filled, taken; // the reader still holds the last piece that it took
    bool stopped;
    struct piece ring[RING];
};

struct readahead *readahead_open(struct arena *arena, struct decompressor *decompressor,
                                 bool threaded) {
    struct readahead *ahead = NEW(arena, struct readahead);
    char *room = arena_resize(arena, NULL, 0, PIECE_SIZE);
    if (!ahead || !room)
        return NULL;
    *ahead = (struct readahead){.arena = arena,
                                .decompressor = decompressor,
                                .wanted = threaded,
                                .lock = PTHREAD_MUTEX_INITIALIZER,
                                .moved = PTHREAD_COND_INITIALIZER,
                                .ring = {{room}}};
    return ahead;
}

// The piece to fill next, once there is room for it; NULL if the reader has gone.
static struct piece *await_room(struct readahead *ahead) {
    pthread_mutex_lock(&ahead->lock);
    while (!ahead->stopped && ahead->filled - ahead->taken >= RING - 1)
        pthread_cond_wait(&ahead->moved, &ahead->lock);
    struct piece *piece = ahead->stopped ? NULL : &ahead->ring[ahead->filled % RING];
    pthread_mutex_unlock(&ahead->lock);
    return piece;
}

static void *run_ahead(void *arg) {
    struct readahead *ahead = arg;
    bool last = false;
    for (struct piece *piece; !last && (piece = await_room(ahead));) {
        decompress(ahead->decompressor, piece);
        last = piece->last;
        pthread_mutex_lock(&ahead->lock);
        ahead->filled++;
        pthread_mutex_unlock(&ahead->lock);
        pthread_cond_signal(&ahead->moved);
    }
    return NULL;
}

static void close_cancel(struct readahead *ahead) {
    close(ahead->cancel[0]);
    close(ahead->cancel[1]);
    ahead->decompressor->raw.cancel = -1;
}

static void start(struct readahead *ahead) {
    ahead->wanted = false;
    char *room = arena_resize(ahead->arena, NULL, 0, (size_t)(RING - 1) * PIECE_SIZE);
    if (!room || pipe2(ahead->cancel, O_CLOEXEC) != 0)
        return;
    for (size_t i = 1; i < RING; i++)
        ahead->ring[i].at = room + (i - 1) * PIECE_SIZE;
    ahead->decompressor->raw.cancel = ahead->cancel[0];
    ahead->running = thread_start(&ahead->thread, run_ahead, ahead);
    if (!ahead->running)
        close_cancel(ahead);
}

const struct piece *readahead_next(struct readahead *ahead) {
    if (ahead->wanted && ahead->unpacked >= WORTH_A_THREAD)
        start(ahead);
    if (!ahead->running) {
        decompress(ahead->decompressor, &ahead->ring[0]);
        ahead->unpacked += ahead->ring[0].len;
        return &ahead->ring[0];
    }
    pthread_mutex_lock(&ahead->lock);
    while (ahead->taken == ahead->filled)
        pthread_cond_wait(&ahead->moved, &ahead->lock);
    const struct piece *piece = &ahead->ring[ahead->taken++ % RING];
    pthread_mutex_unlock(&ahead->lock);
    pthread_cond_signal(&ahead->moved);
    return piece;
}

void readahead_close(struct readahead *ahead) {
    if (!ahead)
        return;
    if (ahead->running) {
        pthread_mutex_lock(&ahead->lock);
        ahead->stopped = true;
        pthread_mutex_unlock(&ahead->lock);
        pthread_cond_signal(&ahead->moved);
        write_all(ahead->cancel[1], SPAN("."));
        pthread_join(ahead->thread, NULL);
        close_cancel(ahead);
    }
    pthread_cond_destroy(&ahead->moved);
    pthread_mutex_destroy(&ahead->lock);
}
