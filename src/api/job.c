#include "api/job.h"

#include <errno.h>
#include <stdlib.h>

#include "api/chain.h"
#include "base/system/mapping_guard.h"

const char *ifcsift_version(void) {
    return IFCSIFT_VERSION;
}

static void pass_message(void *user, enum message_kind kind, const char *text) {
    static const ifcsift_message kinds[] = {
        [MESSAGE_SUMMARY] = IFCSIFT_SUMMARY,
        [MESSAGE_WARNING] = IFCSIFT_WARNING,
        [MESSAGE_FINDING] = IFCSIFT_FINDING,
        [MESSAGE_ERROR] = IFCSIFT_SKIPPED,
    };
    const ifcsift_job *job = user;
    if (job->on_message)
        job->on_message(job->message_user, kinds[kind], text);
}

static void pass_progress(void *user, const char *task, uint64_t done, uint64_t total) {
    const ifcsift_job *job = user;
    if (job->on_progress)
        job->on_progress(job->progress_user, task, done, total);
}

static bool pass_output(void *user, span bytes) {
    const ifcsift_job *job = user;
    int code = job->on_output(job->output_user, bytes.at, bytes.len);
    errno = code;
    return !code;
}

ifcsift_job *ifcsift_new(void) {
    ifcsift_job *job = calloc(1, sizeof *job);
    if (job) {
        job->diag.say = pass_message;
        job->diag.progress = pass_progress;
        job->diag.user = job;
    }
    return job;
}

void ifcsift_free(ifcsift_job *job) {
    free(job);
}

const char *ifcsift_error(const ifcsift_job *job) {
    return job->diag.error;
}

ifcsift_error_details ifcsift_last_error(const ifcsift_job *job) {
    static const ifcsift_error_kind kinds[] = {
        [FAILURE_USAGE] = IFCSIFT_ERROR_USAGE,     [FAILURE_INPUT] = IFCSIFT_ERROR_INPUT,
        [FAILURE_SYSTEM] = IFCSIFT_ERROR_SYSTEM,   [FAILURE_MEMORY] = IFCSIFT_ERROR_MEMORY,
        [FAILURE_CHANGED] = IFCSIFT_ERROR_CHANGED, [FAILURE_CANCELLED] = IFCSIFT_ERROR_CANCELLED,
    };
    const struct diag *diag = &job->diag;
    return (ifcsift_error_details){kinds[diag->failure], diag->system_error,
                                   *diag->error_file ? diag->error_file : NULL, diag->error_line};
}

void ifcsift_cancel(ifcsift_job *job) {
    diag_cancel(&job->diag);
}

void ifcsift_resume(ifcsift_job *job) {
    atomic_store(&job->diag.cancelled, false);
}

void ifcsift_guard_files(ifcsift_job *job) {
    job->guards_files = true;
}

void ifcsift_on_message(ifcsift_job *job, ifcsift_message_fn *function, void *user) {
    job->on_message = function;
    job->message_user = user;
}

void ifcsift_on_progress(ifcsift_job *job, ifcsift_progress_fn *function, void *user) {
    job->on_progress = function;
    job->progress_user = user;
}

void ifcsift_on_output(ifcsift_job *job, ifcsift_output_fn *function, void *user) {
    job->on_output = function;
    job->output_user = user;
    job->diag.write_output = function ? pass_output : NULL;
}

struct diag *job_begin(ifcsift_job *job, const char *file) {
    diag_clear(&job->diag);
    job->diag.file = file;
    job->diag.quiet = false;
    if (job->guards_files)
        job->signal_was_blocked = mapping_guard_enter();
    return &job->diag;
}

ifcsift_status job_end(ifcsift_job *job, enum status status) {
    if (job->guards_files)
        mapping_guard_leave(job->signal_was_blocked);
    if (status == STATUS_ERROR && atomic_load(&job->diag.cancelled))
        fail_instead(&job->diag, FAILURE_CANCELLED, NULL, "the call was cancelled");
    return (ifcsift_status)status;
}

struct console job_console(const ifcsift_job *job) {
    struct console console = console_detect();
    return job->on_output ? (struct console){console.stdin_is_terminal} : console;
}

bool job_parse(struct command *command, struct diag *diag, const char *const *words) {
    static const char *const none[] = {NULL};
    if (!command_parse(command, diag, words ? words : none))
        return false;
    return !(command->globals[GLOBAL_HELP] || command->globals[GLOBAL_VERSION]) ||
           fail(diag, "--help and --version belong to the program, not the library");
}

ifcsift_status job_run(ifcsift_job *job, const struct console *console, const char *const *words) {
    struct command command;
    enum status status = STATUS_ERROR;
    if (job_parse(&command, job_begin(job, NULL), words))
        status = chain_run(&command, console);
    arena_free(&command.arena);
    return job_end(job, status);
}

ifcsift_status ifcsift_run(ifcsift_job *job, const char *const *words) {
    struct console console = job_console(job);
    return job_run(job, &console, words);
}
