// Where a chain's report or model goes.
#include "api/chain_internal.h"

#include "io/file.h"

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
    if (!chain->last->writes_model || chain->in_place || !chain->reads_files)
        return true;
    if (names_other_format(path))
        warn_at(chain->diag, 0, "%s will be plain STEP text: only .gz and .ifczip are compressed",
                path);
    return (chain->model_out =
                output_open(chain->diag, path, path ? compression_of_path(path) : COMPRESSION_PLAIN,
                            NULL, chain->settings.model.source.threads));
}

static bool check_logs(const struct chain *chain) {
    const struct chain_entry *first = chain->command->entries.at;
    EACH (const struct chain_entry, entry, chain->command->entries) {
        const struct output *log = entry->invocation.side_out;
        bool clash = outputs_clash(log, chain->model_out) || outputs_clash(log, chain->last->out);
        for (const struct chain_entry *earlier = first; earlier < entry; earlier++)
            clash |= outputs_clash(log, earlier->invocation.side_out);
        if (clash)
            return fail(chain->diag, "%s --log: the job's output goes there already",
                        entry->invocation.stage->name);
    }
    return true;
}

bool chain_open_outputs(struct chain *chain) {
    return open_report(chain) && open_model_output(chain) && check_logs(chain);
}

bool chain_check_input(const struct chain *chain, const char *path) {
    struct file_status file;
    if (output_appends_to(chain->model_out, path) || output_appends_to(chain->last->out, path))
        return fail_at(chain->diag, 0, "the input is also the output%s",
                       chain->model_out ? "; --in-place rewrites a file safely" : "");
    if (chain->in_place && path_status(path, &file) && file.kind != FILE_IS_REGULAR &&
        file.kind != FILE_IS_FOLDER)
        return fail_at(chain->diag, 0, "-i rewrites regular files, not a pipe or a device");
    return true;
}

bool commit_model(const struct model *model, struct output *output) {
    model_write(model, output);
    input_mapping_unchanged(model->source->input);
    return output_commit(output);
}

// Replaces the file that the model was read from. If that is an ifcZIP, its other files are kept.
static void write_over_source(struct chain *chain, const struct model *model, const char *path,
                              enum compression compression) {
    struct input *input = model->source->input;
    if (!input_not_replaced(input, path))
        return;
    struct output *output = output_open(chain->diag, path, compression, input, model->threads);
    if (output)
        commit_model(model, output);
}

void chain_write_model(struct chain *chain, const struct model *model, const char *path) {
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
        commit_model(model, output);
    }
}
