#include "api/chain.h"

#include <sys/stat.h>
#include <unistd.h>

#include "io/read/zip_read.h"
#include "model/relations.h"

struct chain {
    struct command *command;
    struct diag *diag;
    struct settings settings;
    size_t prepared; // the links that must be finished
    struct invocation *last;
    bool reads_files; // and is not applied to an open model
    bool in_place;
    bool any_blocked,
        reached; // whether any model was stopped before the last stage, and any was not
    struct output *model_out; // opened early, so that a bad path is told before the work is done
};

static enum status worst(enum status a, enum status b) {
    return a > b ? a : b;
}

static bool is_dash(const char *path) {
    return path && strcmp(path, "-") == 0;
}

static bool prepare_step(struct chain *chain, struct chain_step *step) {
    struct invocation *invocation = &step->invocation;
    const struct selection_request *request = &step->request;
    invocation->settings = &chain->settings;
    chain->diag->quiet = invocation->quiet;
    if ((is_dash(request->query_file) || is_dash(request->ids_file)) && chain->reads_files &&
        model_is_piped(&chain->settings))
        return fail(chain->diag, "the list and the model cannot both come from standard input");
    if (request->query || request->query_file || request->ids_file) {
        if (!(invocation->selection = step->selection = selection_open(chain->diag, request)))
            return false;
    } else if (request->connected || request->hops || request->stop_at) {
        return fail(chain->diag, "--connected, --hops and --stop-at need a query to start from");
    }
    chain->prepared++;
    if (invocation->stage->prepare && !invocation->stage->prepare(invocation))
        return false;
    if (!invocation->writes_model && invocation != chain->last)
        return fail(chain->diag, "%s writes no model%s, so it must be the last stage",
                    invocation->stage->name,
                    invocation->stage->writes_model ? " in a dry run" : "");
    return !failed(chain->diag);
}

static bool prepare(struct chain *chain) {
    struct command *command = chain->command;
    if (!command->steps.count) {
        fail(chain->diag, "no stage is named; see ifcsift --help");
        return false;
    }
    chain->last = &command->steps.at[command->steps.count - 1].invocation;
    if (!command_settings(command, &chain->settings))
        return false;
    const char *output = chain->settings.output;
    chain->settings.terminal = (!output || is_dash(output)) && isatty(STDOUT_FILENO);
    chain->settings.color = command_color(command, chain->settings.terminal);
    chain->settings.terminal_messages = isatty(STDERR_FILENO);
    chain->settings.color_messages = command_color(command, chain->settings.terminal_messages);
    EACH (struct chain_step, step, command->steps)
        if (!prepare_step(chain, step))
            return false;
    return true;
}

static bool check_in_place(struct chain *chain) {
    const struct command *command = chain->command;
    EACH (const struct chain_step, step, command->steps)
        if (command->short_in_place && strcmp(step->invocation.stage->name, "extract") == 0)
            return fail(chain->diag,
                        "with extract, -i would replace the file by a part of it: spell "
                        "it --in-place if you mean that (to ignore letter case, put "
                        "(?i) in a /regex/)");
    if (!chain->last->writes_model) {
        warn_at(chain->diag, 0, "-i means --in-place, but there is no model to write%s",
                chain->last->stage->writes_model ? "" : "; to ignore letter case, use /(?i)regex/");
        return true;
    }
    if (chain->settings.output)
        return fail(chain->diag, "give either -i or -o, not both");
    if (model_is_piped(&chain->settings))
        return fail(chain->diag, "-i needs a file to rewrite, not standard input");
    chain->in_place = true;
    return true;
}

static bool check_files(struct chain *chain) {
    const struct command *command = chain->command;
    const struct invocation *last = chain->last;
    if (command->globals[GLOBAL_IN_PLACE] && !check_in_place(chain))
        return false;
    // A dry run lists what -i would do to each file.
    bool takes_many =
        last->writes_model ? chain->in_place : last->stage->many_files || last->stage->writes_model;
    if (command->files.count > 1 && !takes_many)
        return fail(chain->diag, "%s takes one file%s, but got '%s' and '%s'%s", last->stage->name,
                    last->writes_model ? " unless it is to rewrite each in place" : "",
                    command->files.at[0], command->files.at[1],
                    last->stage->query == QUERY_OPTION ? "; a query follows -s, and an output -o"
                                                       : "; an output follows -o");
    if (!command->files.count && !last->satisfied && isatty(STDIN_FILENO))
        return fail(chain->diag, "no input: name a file, or pipe a model in");
    if (last->writes_model && !chain->in_place && !chain->settings.output &&
        chain->settings.terminal)
        return fail(chain->diag, "a model is not written to a terminal: give -o FILE, pipe it on, "
                                 "or give -o - to see it anyway");
    return true;
}

static bool open_report(struct chain *chain) {
    struct invocation *last = chain->last;
    return last->writes_model || last->stage->owns_output ||
           (last->out = invocation_open_report(last, chain->settings.output));
}

static bool names_other_format(const char *path) {
    static const char *const endings[] = {".zst",    ".xz",   ".bz2", ".7z",
                                          ".ifcxml", ".ifcx", ".json"};
    for (size_t i = 0; path && i < COUNT_OF(endings); i++)
        if (has_ending(path, endings[i]))
            return true;
    return false;
}

static bool open_model_output(struct chain *chain) {
    const char *path = chain->settings.output;
    if (!chain->last->writes_model || chain->in_place)
        return true;
    if (names_other_format(path))
        warn_at(chain->diag, 0, "%s will be plain STEP text: only .gz and .ifczip are compressed",
                path);
    return (chain->model_out =
                output_open(chain->diag, path, path ? compression_of_path(path) : COMPRESSION_PLAIN,
                            NULL, chain->settings.model.source.threads));
}

static bool check_logs(const struct chain *chain) {
    const struct chain_step *first = chain->command->steps.at;
    EACH (const struct chain_step, step, chain->command->steps) {
        const struct output *log = step->invocation.side_out;
        bool clash = outputs_clash(log, chain->model_out) || outputs_clash(log, chain->last->out);
        for (const struct chain_step *earlier = first; earlier < step; earlier++)
            clash |= outputs_clash(log, earlier->invocation.side_out);
        if (clash)
            return fail(chain->diag, "%s --log: the job's output goes there already",
                        step->invocation.stage->name);
    }
    return true;
}

static bool bind(struct chain *chain, const struct model *model) {
    EACH (struct chain_step, step, chain->command->steps) {
        struct invocation *invocation = &step->invocation;
        invocation->blocked = false;
        if (!invocation->selection)
            continue;
        if (!(invocation->bound = selection_bind(invocation->selection, model)))
            return false;
        invocation->plan = *selection_plan(invocation->bound);
    }
    return true;
}

static void unbind(struct chain *chain) {
    EACH (struct chain_step, step, chain->command->steps) {
        selection_unbind(step->invocation.bound);
        step->invocation.bound = NULL;
    }
}

// Loads as little as the chain needs.
static bool load(struct chain *chain, struct model *model) {
    struct invocation *invocation = chain->last;
    struct classes only = {0};
    if (invocation->selection)
        only = invocation->plan.reads;
    bool loads_partly = chain->command->steps.count == 1 &&
                        (!invocation->selection || invocation->plan.loads_partly) &&
                        invocation->stage->needs &&
                        invocation->stage->needs(invocation, model, &only);
    return model_load(model, loads_partly ? &only : NULL);
}

// `*passed` tells whether the model came out of the last stage.
static enum status run_stages(struct chain *chain, struct model *model, bool *passed) {
    enum status status = STATUS_OK;
    *passed = true;
    EACH (struct chain_step, step, chain->command->steps) {
        struct invocation *invocation = &step->invocation;
        struct arena scratch = {chain->diag};
        chain->diag->quiet = invocation->quiet;
        status = worst(status, invocation->stage->run(invocation, model, &scratch));
        chain->reached |= invocation == chain->last;
        chain->any_blocked |= invocation != chain->last && invocation->blocked;
        arena_free(&scratch);
        relations_forget(model->relations);
        model->after_stage = true;
        if (invocation->blocked || failed(chain->diag) || status == STATUS_ERROR) {
            *passed = false;
            break;
        }
    }
    return status;
}

// A model that replaces its own source keeps the other files of its archive.
static void write_over_source(struct chain *chain, const struct model *model, const char *path,
                              enum compression compression) {
    const struct input *input = model->source->input;
    struct output *output = output_open(chain->diag, path, compression, input, model->threads);
    if (output) {
        model_write(model, output);
        input_still_at(input, path);
        output_commit(output);
    }
}

static void write_model(struct chain *chain, const struct model *model, const char *path) {
    const char *target = chain->settings.output;
    struct output *output = chain->model_out;
    chain->model_out = NULL;
    if (chain->in_place) {
        if (!overlay_is_empty(&model->overlay))
            write_over_source(chain, model, path, input_compression(model->source->input));
    } else if (!is_dash(target) && invocation_reads(chain->last, target)) {
        output_abandon(output);
        write_over_source(chain, model, target, compression_of_path(target));
    } else {
        model_write(model, output);
        output_commit(output);
    }
}

static bool check_input(const struct chain *chain, const char *path) {
    struct stat file;
    if (output_runs_into(chain->model_out, path) || output_runs_into(chain->last->out, path))
        return fail_at(chain->diag, 0, "the input is also the output%s",
                       chain->model_out ? "; --in-place rewrites a file safely" : "");
    if (chain->in_place && stat(path, &file) == 0 && !S_ISREG(file.st_mode) &&
        !S_ISDIR(file.st_mode))
        return fail_at(chain->diag, 0, "-i rewrites regular files, not a pipe or a device");
    return true;
}

// What only shows once the stages have read what they need.
static void review_input(const struct model *model) {
    const struct source *source = model->source;
    if (input_mapped(source->input).at)
        input_unchanged(source->input);
    if (charsets_guessed(source->charsets) && !failed(model->diag))
        warn_at(model->diag, 0,
                "text that is not UTF-8 was read as Windows-1252 (--encoding names another)");
}

static enum status run_file(struct chain *chain, const char *path) {
    struct invocation *first = &chain->command->steps.at[0].invocation;
    chain->diag->file = input_name(path);
    chain->diag->quiet = first->quiet;
    struct model *model =
        check_input(chain, path) ? model_open(chain->diag, path, &chain->settings.model) : NULL;
    enum status status = STATUS_ERROR;
    bool passed = false;
    if (model && bind(chain, model) &&
        !(first == chain->last && first->stage->stream &&
          first->stage->stream(first, model, &status)) &&
        load(chain, model))
        status = run_stages(chain, model, &passed);
    if (model)
        review_input(model);
    if (passed && chain->last->writes_model)
        write_model(chain, model, path);
    unbind(chain);
    model_close(model);
    chain->diag->file = NULL;
    return failed(chain->diag) ? STATUS_ERROR : status;
}

// Reports the failure of one file among many. False if the job cannot go on.
static bool pass_over(struct chain *chain) {
    struct diag *diag = chain->diag;
    EACH (const struct chain_step, step, chain->command->steps)
        if (output_is_broken(step->invocation.out) || output_is_broken(step->invocation.side_out))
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
    if (files.count <= 1)
        return chain->last->satisfied ? STATUS_OK
                                      : run_file(chain, files.count ? files.at[0] : "-");
    bool searches = chain->command->steps.count == 1 && chain->last->stage->query == QUERY_OPERAND;
    size_t counts[STATUS_ERROR + 1] = {0};
    for (size_t i = 0; i < files.count && !chain->last->satisfied; i++) {
        counts[run_file(chain, files.at[i])]++;
        if (failed(chain->diag) && !pass_over(chain))
            return STATUS_ERROR;
    }
    *skipped = counts[STATUS_ERROR];
    if (*skipped)
        return STATUS_ERROR;
    return (searches ? counts[STATUS_OK] : !counts[STATUS_NO]) ? STATUS_OK : STATUS_NO;
}

// The report is kept if `keep_report`, and the job has not failed.
static enum status finish(struct chain *chain, enum status status, bool keep_report) {
    output_abandon(chain->model_out);
    // As in a pipe, a stage that got no model has nothing to report: not even a dry run's heading.
    if (chain->any_blocked && !chain->reached) {
        keep_report = false;
        if (chain->last->stage->writes_model) {
            output_abandon(chain->last->out);
            chain->last->out = NULL;
        }
    }
    for (size_t i = 0; i < chain->command->steps.count; i++) {
        struct invocation *invocation = &chain->command->steps.at[i].invocation;
        chain->diag->quiet = invocation->quiet;
        if (i < chain->prepared && invocation->stage->finish)
            status =
                invocation->stage->finish(invocation, failed(chain->diag) ? STATUS_ERROR : status);
        if (invocation->out && keep_report)
            output_commit(invocation->out);
        else
            output_abandon(invocation->out);
        selection_close(chain->command->steps.at[i].selection);
        arena_free(&invocation->arena);
    }
    chain->diag->quiet = false;
    return failed(chain->diag) ? STATUS_ERROR : status;
}

enum status chain_run(struct command *command) {
    struct chain chain = {command, command->arena.diag, .reads_files = true};
    enum status status = STATUS_ERROR;
    size_t skipped = 0, files = command->files.count;
    if (prepare(&chain) && check_files(&chain) && open_report(&chain) &&
        open_model_output(&chain) && check_logs(&chain))
        status = run_files(&chain, &skipped);
    status = finish(&chain, status, !skipped || skipped < files);
    if (status == STATUS_ERROR && skipped)
        fail(chain.diag, "%zu of %zu files failed", skipped, files);
    return status;
}

static bool check_applied(const struct chain *chain) {
    const struct invocation *last = chain->last;
    if (last->stage->writes_model && !last->writes_model)
        return fail(chain->diag, "a dry run would leave its edits in an open model: "
                                 "give it to ifcsift_run, or use --log");
    return !last->writes_model || !chain->settings.output ||
           fail(chain->diag, "an open model is written by ifcsift_write, not by -o");
}

static bool edits(const struct command *command) {
    EACH (const struct chain_step, step, command->steps)
        if (step->invocation.stage->writes_model)
            return true;
    return false;
}

enum status chain_apply(struct command *command, struct model *model, const char *path,
                        bool *poisoned) {
    struct chain chain = {command, command->arena.diag};
    enum status status = STATUS_ERROR;
    bool passed;
    if (command->files.count || command->globals[GLOBAL_IN_PLACE] ||
        command->globals[GLOBAL_SCHEMA]) {
        fail(chain.diag, "stages that are applied to an open model take no file, -i or --schema");
    } else if (PUSH(&command->arena, &command->files, path) && prepare(&chain) &&
               check_applied(&chain) && open_report(&chain) && check_logs(&chain) &&
               bind(&chain, model)) {
        status = run_stages(&chain, model, &passed);
        *poisoned = failed(chain.diag) && edits(command);
    }
    unbind(&chain);
    return finish(&chain, status, true);
}
