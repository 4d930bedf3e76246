// The helpers that stage/stage.h offers to every stage.
#include "stage/stage.h"

#include "base/number.h"
#include "io/file.h"

struct bits invocation_select(struct invocation *invocation, const struct model *model,
                              struct arena *arena) {
    bool is_bound = invocation->bound && selection_model(invocation->bound) == model;
    struct bound_selection *bound =
        is_bound ? invocation->bound : selection_bind(invocation->selection, model);
    if (!bound)
        return (struct bits){0};
    struct bits matches = selection_run(bound, arena);
    selection_report(bound, bits_next(matches, 0) < matches.size);
    if (!is_bound)
        selection_unbind(bound);
    return matches;
}

void invocation_summarise(struct invocation *invocation, const char *text) {
    if (invocation->out)
        output_flush(invocation->out);
    bool many = invocation->settings->many_files;
    summarise(invocation->diag, "%s%s%s: %s", many ? invocation->diag->file : "", many ? ": " : "",
              invocation->stage->name, text);
}

bool invocation_needs_ifc(struct invocation *invocation, const struct model *model) {
    return model->schema ||
           fail_at(invocation->diag, 0, "%s needs IFC 2x or later, and the schema is %.*s",
                   invocation->stage->name, SPAN_ARG(model->source->schema));
}

bool model_is_piped(const struct settings *settings) {
    for (size_t i = 0; i < settings->file_count; i++)
        if (strcmp(settings->files[i], "-") == 0)
            return true;
    return !settings->file_count;
}

bool invocation_reads(const struct invocation *invocation, const char *path) {
    const struct settings *settings = invocation->settings;
    struct file_status file;
    if (!path || !path_status(path, &file) || file.kind != FILE_IS_REGULAR)
        return false;
    for (size_t i = 0; i < settings->file_count; i++)
        if (path_is_file(settings->files[i], &file))
            return true;
    return !settings->file_count && path_is_file("-", &file);
}

struct output *invocation_open_report(struct invocation *invocation, const char *path) {
    if (invocation_reads(invocation, path)) {
        fail(invocation->diag, "%s is an input, and %s would replace it with a report", path,
             invocation->stage->name);
        return NULL;
    }
    return output_open(invocation->diag, path, path ? compression_of_path(path) : COMPRESSION_PLAIN,
                       NULL, invocation->settings->model.source.threads);
}

bool invocation_count(struct invocation *invocation, size_t option, uint64_t *count) {
    const char *given = invocation->options[option];
    return !given || parse_unsigned(span_of(given), count) ||
           fail(invocation->diag, "--%s takes a whole number, not '%s'",
                invocation->stage->options[option].name, given);
}

bool option_has(const char *option, const char *choice) {
    for (span rest = option ? span_of(option) : (span){0}, one; span_split(&rest, ',', &one);)
        if (span_is(span_trim(one), choice))
            return true;
    return false;
}
