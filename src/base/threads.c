#include "base/threads.h"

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

bool thread_start(pthread_t *thread, void *(*run)(void *), void *arg) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    // A signal that a thread brings on itself must reach it; the rest are the application's.
    sigset_t blocked, before;
    sigfillset(&blocked);
    const int own[] = {SIGBUS, SIGSEGV, SIGFPE, SIGILL, SIGPIPE, SIGXFSZ};
    for (size_t i = 0; i < COUNT_OF(own); i++)
        sigdelset(&blocked, own[i]);
    pthread_sigmask(SIG_BLOCK, &blocked, &before);
    bool started = pthread_create(thread, &attributes, run, arg) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return started;
}

struct worker {
    void (*run)(void *shared, unsigned worker);
    void *shared;
    unsigned number;
    pthread_t thread;
};

static void *run_worker(void *arg) {
    struct worker *worker = arg;
    worker->run(worker->shared, worker->number);
    return NULL;
}

static void run_crew(size_t size, void (*run)(void *, unsigned), void *shared) {
    struct worker crew[MAX_THREADS];
    unsigned started = 1;
    for (; started < size_min(size, MAX_THREADS); started++) {
        crew[started] = (struct worker){run, shared, started};
        if (!thread_start(&crew[started].thread, run_worker, &crew[started]))
            break;
    }
    run(shared, 0);
    for (unsigned i = 1; i < started; i++)
        pthread_join(crew[i].thread, NULL);
}

struct ranges {
    atomic_size_t next;
    size_t count, grain;
    range_fn *work;
    void *context;
};

static void work_on_ranges(void *shared, unsigned worker) {
    struct ranges *ranges = shared;
    for (size_t from; (from = atomic_fetch_add(&ranges->next, ranges->grain)) < ranges->count;)
        ranges->work(ranges->context, worker, from, size_min(from + ranges->grain, ranges->count));
}

void parallel_for(unsigned threads, size_t count, size_t grain, range_fn *work, void *context) {
    struct ranges ranges = {0, count, grain, work, context};
    run_crew(size_min(threads, (count + grain - 1) / grain), work_on_ranges, &ranges);
}

// No thread waits for its turn to take: whoever finds the next result ready takes it, and the
// others go on to fresh tasks while there are free slots.
struct line {
    const struct pipeline *pipeline;
    pthread_mutex_t lock;
    pthread_cond_t moved;
    size_t tasks, slots, started, taken;
    bool taking, stopped;
    bool ready[MAX_SLOTS];
};

static void take_next(struct line *line, unsigned worker) {
    size_t task = line->taken, slot = task % line->slots;
    line->taking = true;
    pthread_mutex_unlock(&line->lock);
    bool go_on = line->pipeline->take(line->pipeline->context, worker, task, slot);
    pthread_mutex_lock(&line->lock);
    line->ready[slot] = line->taking = false;
    line->stopped = !go_on;
    line->taken++;
    pthread_cond_broadcast(&line->moved);
}

static void work_on_next(struct line *line, unsigned worker) {
    size_t task = line->started++, slot = task % line->slots;
    pthread_mutex_unlock(&line->lock);
    line->pipeline->work(line->pipeline->context, worker, task, slot);
    pthread_mutex_lock(&line->lock);
    line->ready[slot] = true;
}

static void work_on_line(void *shared, unsigned worker) {
    struct line *line = shared;
    pthread_mutex_lock(&line->lock);
    while (!line->stopped && line->taken < line->tasks) {
        if (!line->taking && line->ready[line->taken % line->slots])
            take_next(line, worker);
        else if (line->started < size_min(line->tasks, line->taken + line->slots))
            work_on_next(line, worker);
        else
            pthread_cond_wait(&line->moved, &line->lock);
    }
    pthread_mutex_unlock(&line->lock);
}

bool pipeline_run(const struct pipeline *pipeline, unsigned threads, size_t tasks) {
    struct line line = {pipeline, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, tasks,
                        pipeline_slots(threads)};
    run_crew(size_min(threads, tasks), work_on_line, &line);
    pthread_cond_destroy(&line.moved);
    pthread_mutex_destroy(&line.lock);
    return !line.stopped;
}
