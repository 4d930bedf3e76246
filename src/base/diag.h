// Where errors, warnings and progress go.
//
// Failure is sticky. The first error of a job is kept here, from whichever thread, and later ones
// are dropped. So code that meets a failure need not return at once: it only has to avoid crashing,
// and to finish. For example, a vector that could not grow simply lacks its item. This is safe
// because failed() is checked before any result is reported or any output committed.
#ifndef BASE_DIAG_H
#define BASE_DIAG_H

#include <stdatomic.h>

#include "base/span.h"

#ifndef PRINTF
#define PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))
#endif

enum message_kind {
    MESSAGE_SUMMARY, // what a stage did
    MESSAGE_WARNING,
    MESSAGE_FINDING, // a finding of `check` when a model takes standard output; never silenced
    MESSAGE_ERROR,   // a failure that the job goes on after, such as one bad file of many
};

enum { MESSAGE_SIZE = 2048 };

struct diag {
    atomic_bool failed;
    int system_error; // the errno behind the failure, or 0
    char error[MESSAGE_SIZE];
    const char *file; // the input being worked on, which messages name; or NULL
    bool quiet;       // drop summaries and warnings
    // Both may be NULL, and are called from the job's own thread only.
    void (*say)(void *user, enum message_kind kind, const char *message);
    void (*progress)(void *user, const char *task, uint64_t done, uint64_t total);
    void *user;
};

static inline bool failed(const struct diag *diag) {
    return atomic_load_explicit(&diag->failed, memory_order_relaxed);
}

// These record an error and return false. They may be called from any thread.
bool fail(struct diag *diag, const char *format, ...) PRINTF(2, 3);
// "file:line: cause", or "file: cause" for line 0.
bool fail_at(struct diag *diag, uint64_t line, const char *format, ...) PRINTF(3, 4);
// "what: the text for errno".
bool fail_errno(struct diag *diag, const char *format, ...) PRINTF(2, 3);
bool fail_memory(struct diag *diag);
// Whether the failure was a lack of memory. For code that tries something with a diag of its own,
// and ignores every other kind of failure.
bool failed_for_memory(const struct diag *diag);

// Forgets the error, so that a job can go on to its next file.
void diag_clear(struct diag *diag);

// Call these from the job's own thread only, so that messages come in a fixed order.
void warn_at(struct diag *diag, uint64_t line, const char *format, ...) PRINTF(3, 4);
void summarise(struct diag *diag, const char *format, ...) PRINTF(2, 3);
void say(struct diag *diag, enum message_kind kind, const char *message);
// `total` is 0 when unknown. A NULL task means that the work is over.
void report_progress(struct diag *diag, const char *task, uint64_t done, uint64_t total);

#endif
