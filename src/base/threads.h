// Runs work on several threads. The calling thread is always worker 0. If no other thread can be
// started, it does all the work, so none of these functions can fail.
#ifndef BASE_THREADS_H
#define BASE_THREADS_H

#include "base/system/process.h"

enum { MAX_THREADS = 64 };

// The processors that this process may run on, at most MAX_THREADS.
unsigned threads_available(void);

// Calls `work` for the ranges [0, grain), [grain, 2 * grain) ... up to `count`, in no fixed order.
// `worker` is below `threads`, and calls that run at the same time have different ones, so it can
// index per-thread state.
typedef void range_fn(void *context, unsigned worker, size_t from, size_t to);
void parallel_for(unsigned threads, size_t count, size_t grain, range_fn *work, void *context);

// A pipeline runs tasks in parallel, and consumes their results in order. For example, `table`
// formats batches of rows on all threads in `work`, and writes them out in `take`.
//
// The caller keeps each result in a slot, number `task % pipeline_slots(threads)`, until it has
// been taken. So memory is bounded however many tasks there are. `take` runs for one task at a
// time, but on any of the threads; it returns false to stop the pipeline.
struct pipeline {
    void (*work)(void *context, unsigned worker, size_t task, size_t slot);
    bool (*take)(void *context, unsigned worker, size_t task, size_t slot);
    void *context;
};

enum { MAX_SLOTS = 2 * MAX_THREADS };

static inline size_t pipeline_slots(unsigned threads) {
    return threads > 1 ? 2 * (size_t)threads : 1;
}

// True if every task was taken.
bool pipeline_run(const struct pipeline *pipeline, unsigned threads, size_t tasks);

#endif
