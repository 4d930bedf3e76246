// The implementation of the public ifcsift_model.
#include <stdlib.h>

#include "api/chain.h"
#include "api/job.h"
#include "model/relations.h"
#include "query/path/read.h"

struct ifcsift_model {
    ifcsift_job *job;
    struct model *model;
    struct arena arena;
    const char *path;
    bool poisoned; // a stage failed part of the way through its edits
    VEC(ifcsift_record) selected;

    // Paths are parsed once, since a caller mostly reads the same few paths from many records.
    struct paths paths;
    struct names path_texts; // numbered as paths.list
    struct path_reader *reader;
    struct arena scratch;
};

static bool begin(ifcsift_model *handle) {
    struct diag *diag = job_begin(handle->job, input_name(handle->path));
    return !handle->poisoned || fail_at(diag, 0, "a stage has failed on this model; open it again");
}

static void clear_caches(ifcsift_model *handle) {
    path_reader_close(handle->reader);
    handle->reader = NULL;
    relations_forget(handle->model->relations);
}

// A cache that was being filled when a call failed may be incomplete, so it is thrown away.
static bool succeeded(ifcsift_model *handle) {
    if (failed(&handle->job->diag))
        clear_caches(handle);
    return !failed(&handle->job->diag);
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
    if (model)
        model_load(model, NULL);
    arena_free(&command.arena);
    return model;
}

ifcsift_model *ifcsift_open(ifcsift_job *job, const char *path, const char *const *options) {
    struct diag *diag = job_begin(job, input_name(path));
    ifcsift_model *handle = calloc(1, sizeof *handle);
    if (!handle) {
        fail_memory(diag);
        return NULL;
    }
    *handle = (ifcsift_model){job, .arena = {diag}, .paths = {{diag}}, .scratch = {diag}};
    handle->path = arena_copy(&handle->arena, span_of(path)).at;
    handle->model = load(diag, handle->path, options);
    if (!failed(diag))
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

ifcsift_status ifcsift_apply(ifcsift_model *model, const char *const *words) {
    if (!begin(model))
        return IFCSIFT_ERROR;
    clear_caches(model);
    struct command command;
    struct console console = console_detect();
    enum status status = STATUS_ERROR;
    if (job_parse(&command, &model->job->diag, words))
        status = chain_apply(&command, &console, model->model, model->path, &model->poisoned);
    arena_free(&command.arena);
    return (ifcsift_status)status;
}

ifcsift_status ifcsift_write(ifcsift_model *model, const char *path) {
    if (!begin(model))
        return IFCSIFT_ERROR;
    struct output *output = output_open(&model->job->diag, path, compression_of_path(path),
                                        model->model->source->input, model->model->threads);
    if (!output)
        return IFCSIFT_ERROR;
    model_write(model->model, output);
    return output_commit(output) ? IFCSIFT_OK : IFCSIFT_ERROR;
}

ifcsift_status ifcsift_select(ifcsift_model *model, const char *query,
                              const ifcsift_record **records, size_t *count) {
    *records = NULL;
    *count = model->selected.count = 0;
    if (!begin(model))
        return IFCSIFT_ERROR;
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
    if (!succeeded(model))
        return IFCSIFT_ERROR;
    *records = model->selected.at;
    *count = model->selected.count;
    return *count ? IFCSIFT_OK : IFCSIFT_NO;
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

const char *ifcsift_read(ifcsift_model *model, ifcsift_record record, const char *path) {
    if (!begin(model))
        return NULL;
    if (record >= NO_REC || !model_has(model->model, (rec)record)) {
        fail_at(&model->job->diag, 0, "the model has no such record");
        return NULL;
    }
    const struct path *parsed = find_path(model, span_of(path));
    if (parsed && !model->reader)
        model->reader = path_reader_open(model->model);
    arena_reset(&model->scratch);
    span cell =
        parsed ? path_cell(model->reader, &model->scratch, parsed, (rec)record, false) : NO_SPAN;
    cell = arena_copy(&model->scratch, cell);
    return succeeded(model) ? cell.at : NULL;
}
