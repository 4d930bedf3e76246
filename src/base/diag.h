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

// include/ifcsift.h explains these.
enum failure {
    FAILURE_USAGE,
    FAILURE_INPUT,
    FAILURE_SYSTEM,
    FAILURE_MEMORY,
    FAILURE_CHANGED,
    FAILURE_CANCELLED
};

enum { MESSAGE_SIZE = 2048 };

struct diag {
    atomic_bool failed;
    atomic_bool cancelled; // see diag_cancel
    enum failure failure;
    int system_error; // the errno behind the failure, or 0
    char error[MESSAGE_SIZE];
    char error_file[MESSAGE_SIZE / 2]; // that the failure is about; or empty
    uint64_t error_line;               // or 0
    const char *file;                  // the input being worked on, which messages name; or NULL
    bool quiet;                        // drop summaries and warnings
    // Both may be NULL, and are called from the job's own thread only.
    void (*say)(void *user, enum message_kind kind, const char *message);
    void (*progress)(void *user, const char *task, uint64_t done, uint64_t total);
    // Takes the place of standard output, unless it is NULL. Any thread may call it, one at a time.
    bool (*write_output)(void *user, span bytes);
    void *user;
};

static inline bool failed(const struct diag *diag) {
    return atomic_load_explicit(&diag->failed, memory_order_relaxed);
}

// These record an error and return false. They may be called from any thread.

// For a mistake in what was asked for.
bool fail(struct diag *diag, const char *format, ...) PRINTF(2, 3);
// For a fault in the input being worked on: "file:line: cause", or "file: cause" for line 0.
bool fail_at(struct diag *diag, uint64_t line, const char *format, ...) PRINTF(3, 4);
// The same for another file, such as a sheet.
bool fail_in(struct diag *diag, const char *file, uint64_t line, const char *format, ...)
    PRINTF(4, 5);
// For a message that names its file itself. `file` may be NULL.
bool fail_as(struct diag *diag, enum failure failure, const char *file, const char *format, ...)
    PRINTF(4, 5);
// "what: the text for errno".
bool fail_errno(struct diag *diag, const char *format, ...) PRINTF(2, 3);
// "file: the text for errno".
bool fail_file(struct diag *diag, const char *file);
bool fail_memory(struct diag *diag);
// Whether the failure was a lack of memory. For code that tries something with a diag of its own,
// and ignores every other kind of failure.
bool failed_for_memory(const struct diag *diag);

// Forgets the error, so that a job can go on to its next file.
void diag_clear(struct diag *diag);

// Stops the job as a failure does, but with no message. These are safe in a signal handler, and on
// a thread that is none of the job's. diag_clear undoes the first, and the second only once
// `cancelled` has been reset.
void diag_interrupt(struct diag *diag);
void diag_cancel(struct diag *diag);
// Records an error in place of any other, for a cause that shows only after its effects. Call it
// from the job's own thread, when no other is at work.
bool fail_instead(struct diag *diag, enum failure failure, const char *file, const char *cause);

// Call these from the job's own thread only, so that messages come in a fixed order.
void warn_at(struct diag *diag, uint64_t line, const char *format, ...) PRINTF(3, 4);
void summarise(struct diag *diag, const char *format, ...) PRINTF(2, 3);
void say(struct diag *diag, enum message_kind kind, const char *message);
// `total` is 0 when unknown. A NULL task means that the work is over.
void report_progress(struct diag *diag, const char *task, uint64_t done, uint64_t total);

#endif
