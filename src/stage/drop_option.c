#include "stage/drop_option.h"

#include "io/read/zip_read.h"

unsigned drops_of(const char *option) {
    return option_has(option, "geometry") * DROP_GEOMETRY |
           option_has(option, "ports") * DROP_PORTS |
           option_has(option, "properties") * DROP_PROPERTIES |
           option_has(option, "coverings") * DROP_COVERINGS |
           option_has(option, "context-geometry") * DROP_CONTEXT_GEOMETRY;
}

// An ifcZIP that is written over keeps all that is not the model. A new one holds only the model.
static void warn_of_archive(const struct invocation *invocation, const struct model *model) {
    const struct settings *settings = invocation->settings;
    const struct zip_entry *own;
    const struct zip_archive *archive = input_archive(model->source->input, &own);
    if (!archive || !(settings->in_place || invocation_reads(invocation, settings->output)))
        return;
    size_t others = archive->entries.count - 1;
    if (others || archive->comment.len)
        warn_at(model->diag, 0,
                "--drop people: the archive keeps its %zu other file%s and any comment, unread; to "
                "share only the model, give -o a new file",
                others, plural(others));
}

struct name_search drop_people(struct invocation *invocation, const char *option,
                               struct model *model, struct arena *arena) {
    struct name_search names = {arena};
    if (option_has(option, "people") && invocation_needs_ifc(invocation, model)) {
        people_blank(model, &names);
        warn_of_archive(invocation, model);
    }
    return names;
}
