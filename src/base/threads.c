#include "base/threads.h"

#include <stdatomic.h>

unsigned threads_available(void) {
    return (unsigned)size_min(processor_count(), MAX_THREADS);
}

struct worker_thread {
    void (*run)(void *shared, unsigned worker);
    void *shared;
    unsigned number;
    pthread_t thread;
};

static void *run_worker(void *arg) {
    struct worker_thread *worker = arg;
    worker->run(worker->shared, worker->number);
    return NULL;
}

static void run_workers(size_t size, void (*run)(void *, unsigned), void *shared) {
    struct worker_thread workers[MAX_THREADS];
    unsigned started = 1;
    for (; started < size_min(size, MAX_THREADS); started++) {
        workers[started] = (struct worker_thread){run, shared, started};
        if (!thread_start(&workers[started].thread, run_worker, &workers[started]))
            break;
    }
    run(shared, 0);
    for (unsigned i = 1; i < started; i++)
        pthread_join(workers[i].thread, NULL);
}

struct range_queue {
    atomic_size_t next;
    size_t count, grain;
    range_fn *work;
    void *context;
};

static void work_on_ranges(void *shared, unsigned worker) {
    struct range_queue *queue = shared;
    for (size_t from; (from = atomic_fetch_add(&queue->next, queue->grain)) < queue->count;)
        queue->work(queue->context, worker, from, size_min(from + queue->grain, queue->count));
}

void parallel_for(unsigned threads, size_t count, size_t grain, range_fn *work, void *context) {
    struct range_queue queue = {0, count, grain, work, context};
    run_workers(size_min(threads, (count + grain - 1) / grain), work_on_ranges, &queue);
}

// Any thread that finds the next result ready takes it. Meanwhile the others start new tasks, as
// long as there are free slots, so a thread only waits when there is nothing to do.
struct pipeline_state {
    const struct pipeline *pipeline;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    size_t tasks, slots, started, taken;
    bool taking, stopped;
    bool ready[MAX_SLOTS];
};

static void take_next(struct pipeline_state *state, unsigned worker) {
    size_t task = state->taken, slot = task % state->slots;
    state->taking = true;
    pthread_mutex_unlock(&state->lock);
    bool keep_going = state->pipeline->take(state->pipeline->context, worker, task, slot);
    pthread_mutex_lock(&state->lock);
    state->ready[slot] = state->taking = false;
    state->stopped = !keep_going;
    state->taken++;
    pthread_cond_broadcast(&state->changed);
}

static void work_on_next(struct pipeline_state *state, unsigned worker) {
    size_t task = state->started++, slot = task % state->slots;
    pthread_mutex_unlock(&state->lock);
    state->pipeline->work(state->pipeline->context, worker, task, slot);
    pthread_mutex_lock(&state->lock);
    state->ready[slot] = true;
}

static void run_pipeline_worker(void *shared, unsigned worker) {
    struct pipeline_state *state = shared;
    pthread_mutex_lock(&state->lock);
    while (!state->stopped && state->taken < state->tasks) {
        if (!state->taking && state->ready[state->taken % state->slots])
            take_next(state, worker);
        else if (state->started < size_min(state->tasks, state->taken + state->slots))
            work_on_next(state, worker);
        else
            pthread_cond_wait(&state->changed, &state->lock);
    }
    pthread_mutex_unlock(&state->lock);
}

bool pipeline_run(const struct pipeline *pipeline, unsigned threads, size_t tasks) {
    struct pipeline_state state = {pipeline, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER,
                                   tasks, pipeline_slots(threads)};
    run_workers(size_min(threads, tasks), run_pipeline_worker, &state);
    pthread_cond_destroy(&state.changed);
    pthread_mutex_destroy(&state.lock);
    return !state.stopped;
}
