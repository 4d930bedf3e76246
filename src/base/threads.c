#include "base/threads.h"

#include <link.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

// Stacks count against a limit on data size, and nothing here recurses on its input.
enum { STACK_SIZE = 256 << 10 };

unsigned threads_available(void) {
    long count = sysconf(_SC_NPROCESSORS_ONLN);
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        count = CPU_COUNT(&allowed);
#endif
    return count < 1 ? 1 : (unsigned)size_min((size_t)count, MAX_THREADS);
}

static int add_thread_local_size(struct dl_phdr_info *module, size_t info_size, void *total) {
    (void)info_size;
    for (size_t i = 0; i < module->dlpi_phnum; i++)
        if (module->dlpi_phdr[i].p_type == PT_TLS)
            *(size_t *)total += module->dlpi_phdr[i].p_memsz + 2 * module->dlpi_phdr[i].p_align;
    return 0;
}

// glibc takes the thread-local storage of the whole process out of each thread's stack, and a host
// of the library may have any amount.
static size_t stack_size(void) {
    size_t size = STACK_SIZE;
    dl_iterate_phdr(add_thread_local_size, &size);
    return size;
}

bool thread_start(pthread_t *thread, void *(*run)(void *), void *arg) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    pthread_attr_setstacksize(&attributes, stack_size());
    // Signals that a thread causes itself must reach it. The rest are left to the application.
    sigset_t blocked, before;
    sigfillset(&blocked);
    const int synchronous[] = {SIGBUS, SIGSEGV, SIGFPE, SIGILL, SIGPIPE, SIGXFSZ};
    for (size_t i = 0; i < COUNT_OF(synchronous); i++)
        sigdelset(&blocked, synchronous[i]);
    pthread_sigmask(SIG_BLOCK, &blocked, &before);
    bool started = pthread_create(thread, &attributes, run, arg) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return started;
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
