// What stages have in common.
#include "stage/stage.h"

#include "base/number.h"
#include "io/file.h"

struct bits call_select(struct call *call, const struct model *model, struct arena *arena) {
    struct bits matches = selection_run(call->selection, model, arena);
    selection_report(call->selection, model, bits_next(matches, 0) < matches.size);
    return matches;
}

void call_summarise(struct call *call, const char *text) {
    if (call->out)
        output_flush(call->out);
    bool many = call->settings->many_files;
    summarise(call->diag, "%s%s%s: %s", many ? call->diag->file : "", many ? ": " : "",
              call->stage->name, text);
}

bool call_needs_ifc(struct call *call, const struct model *model) {
    return model->schema ||
           fail_at(call->diag, 0, "%s needs IFC 2x or later, and the schema is %.*s",
                   call->stage->name, SPAN_ARG(model->source->schema));
}

bool model_is_piped(const struct settings *settings) {
    for (size_t i = 0; i < settings->file_count; i++)
        if (strcmp(settings->files[i], "-") == 0)
            return true;
    return !settings->file_count;
}

bool call_reads(const struct call *call, const char *path) {
    const struct settings *settings = call->settings;
    struct stat file;
    if (!path || stat(path, &file) != 0 || !S_ISREG(file.st_mode))
        return false;
    for (size_t i = 0; i < settings->file_count; i++)
        if (leads_to(settings->files[i], &file))
            return true;
    return !settings->file_count && leads_to("-", &file);
}

struct output *call_open_report(struct call *call, const char *path) {
    if (call_reads(call, path)) {
        fail(call->diag, "%s is an input, and %s would replace it with a report", path,
             call->stage->name);
        return NULL;
    }
    return output_open(call->diag, path, path ? packing_of_path(path) : PACKING_PLAIN, NULL,
                       call->settings->model.source.threads);
}

bool call_count(struct call *call, size_t option, uint64_t *count) {
    const char *given = call->options[option];
    return !given || parse_unsigned(span_of(given), count) ||
           fail(call->diag, "--%s takes a whole number, not '%s'",
                call->stage->options[option].name, given);
}

bool option_has(const char *option, const char *choice) {
    for (span rest = option ? span_of(option) : (span){0}, one; span_split(&rest, ',', &one);)
        if (span_is(span_trim(one), choice))
            return true;
    return false;
}
