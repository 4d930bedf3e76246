#include "api/job.h"

#include <stdlib.h>

#include "api/chain.h"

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

void ifcsift_on_message(ifcsift_job *job, ifcsift_message_fn *function, void *user) {
    job->on_message = function;
    job->message_user = user;
}

void ifcsift_on_progress(ifcsift_job *job, ifcsift_progress_fn *function, void *user) {
    job->on_progress = function;
    job->progress_user = user;
}

struct diag *job_begin(ifcsift_job *job, const char *file) {
    diag_clear(&job->diag);
    job->diag.file = file;
    job->diag.quiet = false;
    return &job->diag;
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
    return (ifcsift_status)status;
}

ifcsift_status ifcsift_run(ifcsift_job *job, const char *const *words) {
    struct console console = console_detect();
    return job_run(job, &console, words);
}
