#include "base/diag.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/system/process.h"

static void format_message(char *message, const char *file, uint64_t line, const char *format,
                           va_list args) PRINTF(4, 0);

static void format_message(char *message, const char *file, uint64_t line, const char *format,
                           va_list args) {
    int used = 0;
    if (file && line)
        used = snprintf(message, MESSAGE_SIZE, "%.1000s:%" PRIu64 ": ", file, line);
    else if (file)
        used = snprintf(message, MESSAGE_SIZE, "%.1000s: ", file);
    vsnprintf(message + used, MESSAGE_SIZE - (size_t)used, format, args);
}

static bool first_failure(struct diag *diag) {
    return !atomic_exchange(&diag->failed, true);
}

bool fail(struct diag *diag, const char *format, ...) {
    va_list args;
    va_start(args, format);
    if (first_failure(diag))
        format_message(diag->error, NULL, 0, format, args);
    va_end(args);
    return false;
}

bool fail_at(struct diag *diag, uint64_t line, const char *format, ...) {
    va_list args;
    va_start(args, format);
    if (first_failure(diag))
        format_message(diag->error, diag->file, line, format, args);
    va_end(args);
    return false;
}

bool fail_errno(struct diag *diag, const char *format, ...) {
    int code = errno;
    va_list args;
    va_start(args, format);
    if (first_failure(diag)) {
        format_message(diag->error, NULL, 0, format, args);
        append_error_text(diag->error, MESSAGE_SIZE, code);
        diag->system_error = code;
    }
    va_end(args);
    return false;
}

#define OUT_OF_MEMORY "out of memory"

bool fail_memory(struct diag *diag) {
    return fail_at(diag, 0, OUT_OF_MEMORY);
}

bool failed_for_memory(const struct diag *diag) {
    return failed(diag) && span_ends(span_of(diag->error), OUT_OF_MEMORY);
}

void diag_clear(struct diag *diag) {
    diag->error[0] = '\0';
    diag->system_error = 0;
    atomic_store(&diag->failed, false);
}

void say(struct diag *diag, enum message_kind kind, const char *message) {
    bool optional = kind == MESSAGE_SUMMARY || kind == MESSAGE_WARNING;
    // After a failure, counts and advice may rest on incomplete work.
    if (diag->say && !(optional && (diag->quiet || failed(diag))))
        diag->say(diag->user, kind, message);
}

void warn_at(struct diag *diag, uint64_t line, const char *format, ...) {
    char message[MESSAGE_SIZE];
    va_list args;
    va_start(args, format);
    format_message(message, diag->file, line, format, args);
    va_end(args);
    say(diag, MESSAGE_WARNING, message);
}

void summarise(struct diag *diag, const char *format, ...) {
    char message[MESSAGE_SIZE];
    va_list args;
    va_start(args, format);
    format_message(message, NULL, 0, format, args);
    va_end(args);
    say(diag, MESSAGE_SUMMARY, message);
}

void report_progress(struct diag *diag, const char *task, uint64_t done, uint64_t total) {
    if (diag->progress)
        diag->progress(diag->user, task, done, total);
}
