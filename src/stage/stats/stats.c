// stats: what is in a file.
#include "base/utf8.h"
#include "ifc/classify.h"
#include "ifc/properties.h"
#include "ifc/units.h"
#include "stage/stage.h"
#include "stage/stats/write.h"

enum { PROPERTIES, JSON };

static const struct option options[] = {
    [PROPERTIES] = {"properties", 0, NULL, "list the properties, and their commonest values"},
    [JSON] = {"json", 0, NULL, "print everything, as one line of JSON for each file"},
    {0},
};

struct stats_state {
    bool printed; // a file's text has been printed, so the next needs a blank line before it
};

static bool prepare(struct invocation *invocation) {
    return (invocation->state = NEW(&invocation->arena, struct stats_state)) != NULL;
}

static void put_text(struct invocation *invocation, struct buf *text, const struct stats *stats) {
    const struct settings *settings = invocation->settings;
    struct stats_state *state = invocation->state;
    buf_text(text, state->printed ? "\n" : "");
    state->printed = true;

    struct buf hints = {text->arena};
    if (!settings->many_files) {
        bool named = settings->file_count && strcmp(settings->files[0], "-") != 0;
        buf_char(&hints, '\n');
        stats_write_hints(&hints, stats, named ? settings->files[0] : NULL);
    }
    size_t lines = SCREEN_LINES;
    EACH (const char, c, hints)
        lines -= *c == '\n';
    stats_write_text(text, stats, lines, settings->color);
    buf_add(text, buf_span(&hints));
}

static enum status report(struct invocation *invocation, const struct model *model,
                          struct arena *scratch, struct class_sizes sizes,
                          const struct bits *matches) {
    struct stats stats = stats_collect(model, scratch, sizes, matches);
    struct buf text = {scratch};
    if (invocation->options[JSON])
        stats_write_json(&text, &stats);
    else
        put_text(invocation, &text, &stats);
    output_write(invocation->out, buf_span(&text));
    output_flush(invocation->out);
    return matches && !stats.matches ? STATUS_NO : STATUS_OK;
}

// Without a query, this loads the model itself, so as to count every record as it goes by. Of a
// pipe or a compressed file, it keeps only the records that stats_collect reads.
static bool stream(struct invocation *invocation, struct model *model, enum status *status) {
    if (invocation->selection || invocation->options[PROPERTIES])
        return false;
    struct arena scratch = {invocation->diag};
    struct classes read = {0};
    struct class_sizes sizes;
    stats_needs(&read, model->schema);
    if (class_sizes_load(model, &read, &scratch, &sizes))
        *status = report(invocation, model, &scratch, sizes, NULL);
    arena_free(&scratch);
    return true;
}

static bool needs(struct invocation *invocation, const struct model *model,
                  struct classes *classes) {
    objects_and_types(classes, model->schema);
    properties_needs(classes, model->schema);
    units_needs(classes, model->schema);
    return invocation->options[PROPERTIES] != NULL;
}

static void put_properties_text(struct invocation *invocation, struct buf *text,
                                const struct model *model, property_stats_vec properties) {
    struct stats_state *state = invocation->state;
    if (invocation->settings->many_files) {
        buf_text(text, state->printed ? "\n" : "");
        buf_printable(text, span_of(model->name));
        buf_text(text, ":\n");
    }
    state->printed = true;
    if (properties.count)
        property_stats_write_text(text, properties, invocation->settings->terminal_width);
}

static enum status report_properties(struct invocation *invocation, const struct model *model,
                                     struct arena *scratch) {
    if (!invocation_needs_ifc(invocation, model))
        return STATUS_ERROR;
    rec_vec records = {0};
    if (invocation->selection) {
        struct bits matches = invocation_select(invocation, model, scratch);
        EACH_BIT (r, matches)
            PUSH(scratch, &records, (rec)r);
    } else {
        struct classes objects = {0};
        objects_and_types(&objects, model->schema);
        records = model_list_classes(model, scratch, &objects);
    }
    property_stats_vec properties = property_stats_collect(model, scratch, records);
    struct buf text = {scratch};
    if (invocation->options[JSON])
        property_stats_write_json(&text, model, records.count, properties);
    else
        put_properties_text(invocation, &text, model, properties);
    output_write(invocation->out, buf_span(&text));
    output_flush(invocation->out);
    if (records.count && !properties.count && !failed(model->diag))
        warn_at(model->diag, 0, "%s has a property; 'grep --json' shows attributes",
                invocation->selection ? "no match" : "no object");
    return invocation->selection && !records.count ? STATUS_NO : STATUS_OK;
}

static enum status run(struct invocation *invocation, struct model *model, struct arena *scratch) {
    if (invocation->options[PROPERTIES])
        return report_properties(invocation, model, scratch);
    struct bits matches =
        invocation->selection ? invocation_select(invocation, model, scratch) : (struct bits){0};
    return report(invocation, model, scratch, class_sizes_count(model, scratch),
                  invocation->selection ? &matches : NULL);
}

const struct stage stats_stage = {
    .name = "stats",
    .operands = "",
    .summary = "show what is in a file, and what to ask next",
    .examples = "ifcsift stats plant.ifc\n"
                "ifcsift stats -s 'system=Heating' plant.ifc\n"
                "ifcsift stats --properties -s pipes plant.ifc\n"
                "ifcsift stats --json plant.ifc plant-2x3.ifc\n",
    .options = options,
    .makes_many_passes = true,
    .query = QUERY_OPTION,
    .many_files = true,
    .prepare = prepare,
    .stream = stream,
    .needs = needs,
    .run = run,
};
