// The implementation of the public ifcsift_model.
#include <stdlib.h>

#include "api/chain.h"
#include "api/job.h"
#include "format/arrow_table.h"
#include "model/relations.h"
#include "query/path/read.h"

struct ifcsift_model {
    ifcsift_job *job;
    struct model *model;
    struct arena arena;
    const char *path;
    bool poisoned; // a stage failed part of the way through its edits
    bool warned_of_text;
    VEC(ifcsift_record) selected;

    // Paths are parsed once, since a caller mostly reads the same few paths from many records.
    struct paths paths;
    struct names path_texts; // numbered as paths.list
    struct path_reader *reader;
    struct arena scratch;
};

static bool file_is_unchanged(const ifcsift_model *handle) {
    return !handle->job->guards_files || input_mapping_unchanged(handle->model->source->input);
}

// Every call on a model starts with this, and ends with `end`, even if this fails.
static bool begin(ifcsift_model *handle) {
    struct diag *diag = job_begin(handle->job, input_name(handle->path));
    if (file_is_unchanged(handle) && handle->poisoned)
        fail_as(diag, FAILURE_USAGE, NULL, "%s: a stage has failed on this model; open it again",
                diag->file);
    return !failed(diag);
}

static void clear_caches(ifcsift_model *handle) {
    path_reader_close(handle->reader);
    handle->reader = NULL;
    relations_forget(handle->model->relations);
}

// A cache that was being filled when a call failed may be incomplete, so it is thrown away.
static ifcsift_status end(ifcsift_model *handle, enum status status) {
    if (status == STATUS_ERROR) {
        clear_caches(handle);
        file_is_unchanged(handle); // if it is not, that is the cause to give
    } else if (!handle->warned_of_text) {
        handle->warned_of_text = warn_of_guessed_text(handle->model);
    }
    return job_end(handle->job, status);
}

// For a call that has only read. One that has committed a file has checked before it did.
static enum status after_reading(const ifcsift_model *handle, enum status status) {
    return file_is_unchanged(handle) && !failed(&handle->job->diag) ? status : STATUS_ERROR;
}

static struct model *load(struct diag *diag, const char *path, const char *const *options) {
    struct command command;
    struct settings settings;
    struct model *model = NULL;
    if (job_parse(&command, diag, options)) {
        if (command.entries.count || command.files.count || command.globals[GLOBAL_OUTPUT] ||
            command.globals[GLOBAL_IN_PLACE])
            fail(diag, "ifcsift_open takes only options that say how to read");
        else if (command_settings(&command, &(struct console){0}, &settings))
            model = model_open(diag, path, &settings.model);
    }
    if (model) {
        model_load(model, NULL);
        input_mapping_unchanged(model->source->input);
    }
    arena_free(&command.arena);
    return model;
}

ifcsift_model *ifcsift_open(ifcsift_job *job, const char *path, const char *const *options) {
    struct diag *diag = job_begin(job, input_name(path));
    ifcsift_model *handle = calloc(1, sizeof *handle);
    if (handle) {
        *handle = (ifcsift_model){job, .arena = {diag}, .paths = {{diag}}, .scratch = {diag}};
        handle->path = arena_copy(&handle->arena, span_of(path)).at;
        handle->model = load(diag, handle->path, options);
    } else {
        fail_memory(diag);
    }
    if (job_end(job, failed(diag) ? STATUS_ERROR : STATUS_OK) == IFCSIFT_OK)
        return handle;
    ifcsift_close(handle);
    return NULL;
}

void ifcsift_close(ifcsift_model *model) {
    if (!model)
        return;
    model->job->diag.file = NULL;
    path_reader_close(model->reader);
    paths_free(&model->paths);
    model_close(model->model);
    arena_free(&model->scratch);
    arena_free(&model->arena);
    free(model);
}

static enum status apply(ifcsift_model *model, struct command *command) {
    struct console console = job_console(model->job);
    clear_caches(model);
    return chain_apply(command, &console, model->model, model->path, &model->poisoned);
}

ifcsift_status ifcsift_apply(ifcsift_model *model, const char *const *words) {
    struct command command = {0};
    enum status status = STATUS_ERROR;
    if (begin(model) && job_parse(&command, &model->job->diag, words))
        status = apply(model, &command);
    arena_free(&command.arena);
    return end(model, status);
}

static bool parse_table_command(ifcsift_model *model, struct command *command,
                                const char *const *words) {
    struct diag *diag = &model->job->diag;
    word_vec all = {0};
    PUSH(&model->scratch, &all, "table");
    for (; words && *words; words++)
        PUSH(&model->scratch, &all, *words);
    if (!PUSH(&model->scratch, &all, NULL) || failed(diag) || !job_parse(command, diag, all.at))
        return false;
    if (command->entries.count > 1 || command->globals[GLOBAL_OUTPUT] ||
        chain_entry_has_option(command->entries.at, "format"))
        return fail(diag, "a table that is read into memory takes no -o, --format or other stage");
    return true;
}

ifcsift_status ifcsift_read_table(ifcsift_model *model, const char *const *words,
                                  ifcsift_table **table) {
    struct command command = {0};
    struct arrow_table *result = NULL;
    enum status status = STATUS_ERROR;
    if (begin(model) && parse_table_command(model, &command, words)) {
        command.entries.at->invocation.table_result = &result;
        status = apply(model, &command);
    }
    arena_free(&command.arena);
    arena_reset(&model->scratch);
    if (status == STATUS_ERROR)
        arrow_table_release(result);
    *table = status == STATUS_ERROR ? NULL : (ifcsift_table *)result;
    return end(model, status);
}

ifcsift_status ifcsift_write(ifcsift_model *model, const char *path) {
    struct output *output = NULL;
    if (begin(model))
        output = output_open(&model->job->diag, path, compression_of_path(path),
                             model->model->source->input, model->model->threads);
    return end(model, output && commit_model(model->model, output) ? STATUS_OK : STATUS_ERROR);
}

static void select_records(ifcsift_model *model, const char *query) {
    struct selection *selection =
        selection_open(&model->job->diag, &(struct selection_request){.query = query});
    struct bound_selection *bound = selection ? selection_bind(selection, model->model) : NULL;
    if (bound) {
        struct bits matches = selection_run(bound, &model->scratch);
        EACH_BIT (r, matches)
            PUSH(&model->arena, &model->selected, r);
        selection_report(bound, model->selected.count > 0);
    }
    selection_unbind(bound);
    selection_close(selection);
    arena_reset(&model->scratch);
}

ifcsift_status ifcsift_select(ifcsift_model *model, const char *query,
                              const ifcsift_record **records, size_t *count) {
    model->selected.count = 0;
    if (begin(model))
        select_records(model, query);
    enum status status = after_reading(model, model->selected.count ? STATUS_OK : STATUS_NO);
    *records = status == STATUS_ERROR ? NULL : model->selected.at;
    *count = status == STATUS_ERROR ? 0 : model->selected.count;
    return end(model, status);
}

static const struct path *find_path(ifcsift_model *handle, span text) {
    uint32_t number = names_find(&handle->path_texts, text);
    if (number != NOT_FOUND)
        return handle->paths.list.at[number];
    const struct path *path = paths_add(&handle->paths, text);
    if (path)
        names_add_copy(&handle->path_texts, &handle->arena, text);
    handle->paths.list.count = handle->path_texts.texts.count;
    return path;
}

static const char *read_cell(ifcsift_model *model, ifcsift_record record, const char *path) {
    struct diag *diag = &model->job->diag;
    if (record >= NO_REC || !model_has(model->model, (rec)record)) {
        fail_as(diag, FAILURE_USAGE, NULL, "%s: the model has no such record", diag->file);
        return NULL;
    }
    const struct path *parsed = find_path(model, span_of(path));
    if (parsed && !model->reader)
        model->reader = path_reader_open(model->model);
    arena_reset(&model->scratch);
    span cell =
        parsed ? path_cell(model->reader, &model->scratch, parsed, (rec)record, false) : NO_SPAN;
    return arena_copy(&model->scratch, cell).at;
}

const char *ifcsift_read(ifcsift_model *model, ifcsift_record record, const char *path) {
    const char *cell = begin(model) ? read_cell(model, record, path) : NULL;
    return end(model, after_reading(model, STATUS_OK)) == IFCSIFT_OK ? cell : NULL;
}
