#include "api/chain_internal.h"

// Reports the failure of one file among many. False if the job cannot go on.
static bool skip_failed_file(struct chain *chain) {
    struct diag *diag = chain->diag;
    if (atomic_load(&diag->cancelled))
        return false;
    EACH (const struct chain_entry, entry, chain->command->entries)
        if (output_is_broken(entry->invocation.out) || output_is_broken(entry->invocation.side_out))
            return false;
    char cause[MESSAGE_SIZE];
    memcpy(cause, diag->error, sizeof cause);
    diag_clear(diag);
    if (chain->last->out)
        output_flush(chain->last->out);
    say(diag, MESSAGE_ERROR, cause);
    return !failed(diag);
}

// Over many files, a search succeeds if any matched, and a check or a repair only if all did.
static enum status run_files(struct chain *chain, size_t *skipped) {
    word_vec files = chain->command->files;
    if (chain->last->stage->compares_two_files)
        return chain_compare_files(chain, files.at[0], files.at[1]);
    if (files.count <= 1)
        return chain->last->satisfied ? STATUS_OK
                                      : chain_run_file(chain, files.count ? files.at[0] : "-");
    bool searches =
        chain->command->entries.count == 1 && chain->last->stage->query == QUERY_OPERAND;
    size_t counts[STATUS_ERROR + 1] = {0};
    for (size_t i = 0; i < files.count && !chain->last->satisfied; i++) {
        counts[chain_run_file(chain, files.at[i])]++;
        if (failed(chain->diag) && !skip_failed_file(chain))
            return STATUS_ERROR;
    }
    *skipped = counts[STATUS_ERROR];
    if (*skipped)
        return STATUS_ERROR;
    return (searches ? counts[STATUS_OK] : !counts[STATUS_NO]) ? STATUS_OK : STATUS_NO;
}

// Calls each stage's `finish`, and closes the outputs. The report is kept only if `keep_report` is
// set and the job has not failed.
static enum status finish(struct chain *chain, enum status status, bool keep_report) {
    output_abandon(chain->model_out);
    // As in a pipe, a stage that got no model has nothing to report: not even a dry run's heading.
    if (chain->any_blocked && !chain->any_reached) {
        keep_report = false;
        if (chain->last->stage->writes_model) {
            output_abandon(chain->last->out);
            chain->last->out = NULL;
        }
    }
    for (size_t i = 0; i < chain->command->entries.count; i++) {
        struct invocation *invocation = &chain->command->entries.at[i].invocation;
        chain->diag->quiet = invocation->quiet;
        if (i < chain->prepared && invocation->stage->finish)
            status =
                invocation->stage->finish(invocation, failed(chain->diag) ? STATUS_ERROR : status);
        if (invocation->out && keep_report)
            output_commit(invocation->out);
        else
            output_abandon(invocation->out);
        selection_close(chain->command->entries.at[i].selection);
        arena_free(&invocation->arena);
    }
    chain->diag->quiet = false;
    return failed(chain->diag) ? STATUS_ERROR : status;
}

enum status chain_run(struct command *command, const struct console *console) {
    struct chain chain = {command, command->arena.diag, .reads_files = true};
    enum status status = STATUS_ERROR;
    size_t skipped = 0, files = command->files.count;
    if (chain_prepare(&chain, console) && chain_check_files(&chain) && chain_open_outputs(&chain))
        status = run_files(&chain, &skipped);
    status = finish(&chain, status, !skipped || skipped < files);
    if (status == STATUS_ERROR && skipped)
        fail_as(chain.diag, FAILURE_INPUT, NULL, "%zu of %zu files failed", skipped, files);
    return status;
}

static bool edits_model(const struct command *command) {
    EACH (const struct chain_entry, entry, command->entries)
        if (entry->invocation.stage->writes_model)
            return true;
    return false;
}

enum status chain_apply(struct command *command, const struct console *console, struct model *model,
                        const char *path, bool *poisoned) {
    struct chain chain = {command, command->arena.diag};
    enum status status = STATUS_ERROR;
    if (command->files.count || command->globals[GLOBAL_IN_PLACE] ||
        command->globals[GLOBAL_SCHEMA]) {
        fail(chain.diag, "stages that are applied to an open model take no file, -i or --schema");
    } else if (PUSH(&command->arena, &command->files, path) && chain_prepare(&chain, console) &&
               chain_check_apply(&chain) && chain_open_outputs(&chain)) {
        bool started;
        status = chain_run_loaded(&chain, model, &started);
        *poisoned = started && failed(chain.diag) && edits_model(command);
    }
    return finish(&chain, status, true);
}
