// stats: what is in a file.
#include "stage/stage.h"
#include "stage/stats/collect.h"

enum { JSON };

static const struct option options[] = {
    [JSON] = {"json", 0, NULL, "print everything, as one line of JSON for each file"},
    {0},
};

struct stats {
    bool printed; // a screen, which the next must be set off from
};

static bool prepare(struct call *call) {
    return (call->state = NEW(&call->arena, struct stats)) != NULL;
}

static void put_screen(struct call *call, struct buf *text, const struct survey *survey) {
    const struct settings *settings = call->settings;
    struct stats *stats = call->state;
    buf_text(text, stats->printed ? "\n" : "");
    stats->printed = true;

    struct buf hints = {text->arena};
    if (!settings->many_files) {
        bool named = settings->file_count && strcmp(settings->files[0], "-") != 0;
        buf_char(&hints, '\n');
        survey_hints(&hints, survey, named ? settings->files[0] : NULL);
    }
    size_t lines = SCREEN_LINES;
    EACH (const char, c, hints)
        lines -= *c == '\n';
    survey_screen(text, survey, lines, settings->color);
    buf_add(text, buf_span(&hints));
}

static enum status report(struct call *call, const struct model *model, struct arena *scratch,
                          struct ledger ledger, const struct bits *matches) {
    struct survey survey = survey_take(model, scratch, ledger, matches);
    struct buf text = {scratch};
    if (call->options[JSON])
        survey_json(&text, &survey);
    else
        put_screen(call, &text, &survey);
    output_write(call->out, buf_span(&text));
    output_flush(call->out);
    return matches && !survey.matches ? STATUS_NO : STATUS_OK;
}

// A stream is counted as it goes by, and only the records that the survey reads are kept.
static bool stream(struct call *call, struct model *model, enum status *status) {
    if (call->selection)
        return false;
    struct arena scratch = {call->diag};
    struct classes read = {0};
    struct ledger ledger;
    survey_needs(&read, model->schema);
    if (ledger_load(model, &read, &scratch, &ledger))
        *status = report(call, model, &scratch, ledger, NULL);
    arena_free(&scratch);
    return true;
}

static enum status run(struct call *call, struct model *model, struct arena *scratch) {
    struct bits matches = call->selection ? call_select(call, model, scratch) : (struct bits){0};
    return report(call, model, scratch, ledger_take(model, scratch),
                  call->selection ? &matches : NULL);
}

const struct stage stats_stage = {
    .name = "stats",
    .operands = "",
    .summary = "show what is in a file, and what to ask next",
    .examples = "ifcsift stats plant.ifc\n"
                "ifcsift stats -s 'system=Heating' plant.ifc\n"
                "ifcsift stats --json plant.ifc plant-2x3.ifc\n",
    .options = options,
    .query = QUERY_OPTION,
    .many_files = true,
    .prepare = prepare,
    .stream = stream,
    .run = run,
};
