// What stands behind the public ifcsift_job.
#ifndef API_JOB_H
#define API_JOB_H

#include "api/command.h"
#include "ifcsift.h"

struct ifcsift_job {
    struct diag diag;
    ifcsift_message_fn *on_message;
    ifcsift_progress_fn *on_progress;
    void *message_user, *progress_user;
};

// Starts a public call: forgets the last one's failure, and names the file that this one is about.
struct diag *job_begin(ifcsift_job *job, const char *file);

// As command_parse, but it refuses what only the program can do. `words` may be NULL.
bool job_parse(struct command *command, struct diag *diag, const char *const *words);

#endif
