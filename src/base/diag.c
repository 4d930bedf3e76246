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

static void note_failure(struct diag *diag, enum failure failure, const char *file, uint64_t line) {
    diag->failure = failure;
    diag->error_line = line;
    snprintf(diag->error_file, sizeof diag->error_file, "%s", file ? file : "");
}

static bool first_failure(struct diag *diag, enum failure failure, const char *file,
                          uint64_t line) {
    bool first = !atomic_exchange(&diag->failed, true);
    if (first)
        note_failure(diag, failure, file, line);
    return first;
}

bool fail(struct diag *diag, const char *format, ...) {
    va_list args;
    va_start(args, format);
    if (first_failure(diag, FAILURE_USAGE, NULL, 0))
        format_message(diag->error, NULL, 0, format, args);
    va_end(args);
    return false;
}

bool fail_at(struct diag *diag, uint64_t line, const char *format, ...) {
    va_list args;
    va_start(args, format);
    if (first_failure(diag, FAILURE_INPUT, diag->file, line))
        format_message(diag->error, diag->file, line, format, args);
    va_end(args);
    return false;
}

bool fail_in(struct diag *diag, const char *file, uint64_t line, const char *format, ...) {
    va_list args;
    va_start(args, format);
    if (first_failure(diag, FAILURE_INPUT, file, line))
        format_message(diag->error, file, line, format, args);
    va_end(args);
    return false;
}

bool fail_as(struct diag *diag, enum failure failure, const char *file, const char *format, ...) {
    va_list args;
    va_start(args, format);
    if (first_failure(diag, failure, file, 0))
        format_message(diag->error, NULL, 0, format, args);
    va_end(args);
    return false;
}

static void add_system_error(struct diag *diag, int code) {
    append_error_text(diag->error, MESSAGE_SIZE, code);
    diag->system_error = code;
}

bool fail_errno(struct diag *diag, const char *format, ...) {
    int code = errno;
    va_list args;
    va_start(args, format);
    if (first_failure(diag, FAILURE_SYSTEM, NULL, 0)) {
        format_message(diag->error, NULL, 0, format, args);
        add_system_error(diag, code);
    }
    va_end(args);
    return false;
}

bool fail_file(struct diag *diag, const char *file) {
    int code = errno;
    if (first_failure(diag, FAILURE_SYSTEM, file, 0)) {
        snprintf(diag->error, MESSAGE_SIZE, "%s", file);
        add_system_error(diag, code);
    }
    return false;
}

static void write_cause(struct diag *diag, const char *file, const char *cause) {
    snprintf(diag->error, MESSAGE_SIZE, "%.1000s%s%s", file ? file : "", file ? ": " : "", cause);
}

bool fail_memory(struct diag *diag) {
    if (first_failure(diag, FAILURE_MEMORY, diag->file, 0))
        write_cause(diag, diag->file, "out of memory");
    return false;
}

bool failed_for_memory(const struct diag *diag) {
    return failed(diag) && diag->failure == FAILURE_MEMORY;
}

static void forget_error(struct diag *diag) {
    diag->error[0] = diag->error_file[0] = '\0';
    diag->failure = FAILURE_USAGE;
    diag->system_error = 0;
    diag->error_line = 0;
}

// In this order, so that a diag_cancel on another thread is never lost.
void diag_clear(struct diag *diag) {
    forget_error(diag);
    atomic_store(&diag->failed, false);
    if (atomic_load(&diag->cancelled))
        diag_interrupt(diag);
}

void diag_interrupt(struct diag *diag) {
    atomic_store(&diag->failed, true);
}

void diag_cancel(struct diag *diag) {
    atomic_store(&diag->cancelled, true);
    diag_interrupt(diag);
}

bool fail_instead(struct diag *diag, enum failure failure, const char *file, const char *cause) {
    diag_interrupt(diag);
    forget_error(diag);
    note_failure(diag, failure, file, 0);
    write_cause(diag, file, cause);
    return false;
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
