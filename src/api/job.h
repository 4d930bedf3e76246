// The implementation of the public ifcsift_job.
#ifndef API_JOB_H
#define API_JOB_H

#include "api/command.h"
#include "ifcsift.h"

struct ifcsift_job {
    struct diag diag;
    ifcsift_message_fn *on_message;
    ifcsift_progress_fn *on_progress;
    ifcsift_output_fn *on_output;
    void *message_user, *progress_user, *output_user;
    bool guards_files;
    bool signal_was_blocked; // for mapping_guard_leave
};

// Starts a public call: clears the previous call's error, and sets the file that messages will
// name.
struct diag *job_begin(ifcsift_job *job, const char *file);
// Ends it, and returns the status.
ifcsift_status job_end(ifcsift_job *job, enum status status);

// The process's standard streams; but output that goes to a callback goes to no terminal.
struct console job_console(const ifcsift_job *job);

// As command_parse, but --help and --version are errors. `words` may be NULL.
bool job_parse(struct command *command, struct diag *diag, const char *const *words);

// As ifcsift_run, for a caller that supplies the console.
ifcsift_status job_run(ifcsift_job *job, const struct console *console, const char *const *words);

#endif
