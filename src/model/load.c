// Opens, loads, writes and closes a model.
#include <inttypes.h>
#include <stdlib.h>

#include "base/utf8.h"
#include "model/model.h"
#include "model/relations.h"
#include "step/writer.h"

// A stream stays in memory up to SPOOL_BUDGET, and then moves to a temporary file. A partial load
// may also use a sixteenth of the bytes that it has read so far.
enum { SPOOL_BUDGET = 16 << 20, PARTIAL_BUDGET_DIVISOR = 16 };

static bool choose_schema(struct model *model, const char *chosen) {
    span name = chosen ? span_of(chosen) : model->source->schema;
    bool exact = false;
    model->schema = schema_lenient(schema_find(name, &exact));
    struct buf shown = {&model->arena};
    buf_printable(&shown, name);
    if (chosen && !model->schema)
        return fail(model->diag,
                    "--schema %s: not one of IFC2X_FINAL, IFC2X2_FINAL, IFC2X3, IFC4, IFC4X1, "
                    "IFC4X2 or IFC4X3_ADD2",
                    buf_string(&shown));
    if (!name.len)
        return fail_at(model->diag, 0, "the header has no FILE_SCHEMA; name one with --schema");
    if (model->schema && !exact && !chosen)
        warn_at(model->diag, 0, "reading %s as %s (--schema chooses another)", buf_string(&shown),
                schema_name(model->schema));
    return true;
}

const char *input_name(const char *path) {
    return strcmp(path, "-") == 0 ? "(standard input)" : path;
}

struct model *model_open(struct diag *diag, const char *path, const struct model_options *options) {
    struct model *model = calloc(1, sizeof *model);
    if (!model) {
        fail_memory(diag);
        return NULL;
    }
    *model = (struct model){diag, {diag}, .index = {{diag}}, .overlay = {{diag}}};
    model->name = arena_copy(&model->arena, span_of(input_name(path))).at;
    struct source_options source = options->source;
    source.tag_of = class_find;
    if ((model->relations = relations_new(&model->arena)) &&
        (model->source = source_open(diag, path, source)) &&
        choose_schema(model, options->schema)) {
        model->threads = model->source->options.threads;
        return model;
    }
    model_close(model);
    return NULL;
}

void model_close(struct model *model) {
    if (!model)
        return;
    relations_forget(model->relations);
    arena_free(&model->overlay.arena);
    arena_free(&model->index.arena);
    source_close(model->source);
    spool_close(model->spool);
    arena_free(&model->arena);
    free(model);
}

static bool index_records(void *context, const struct scanned_record *records, size_t count) {
    struct model *model = context;
    uint64_t offset = source_offset(model->source, records[0].text.at);
    return index_add(&model->index, records, count, offset, size_max(model->source->size, offset));
}

struct partial_load {
    struct model *model;
    const struct classes *only;
    record_observer_fn *observe;
    void *context;
};

// A partial load: copies the wanted records to the spool, end to end, and notes their line numbers.
static bool keep_records(void *context, const struct scanned_record *records, size_t count) {
    const struct partial_load *load = context;
    struct model *model = load->model;
    if (load->observe)
        load->observe(load->context, records, count);
    uint64_t seen = source_offset(model->source, records[0].text.at);
    spool_raise_budget(model->spool, SPOOL_BUDGET + seen / PARTIAL_BUDGET_DIVISOR);
    for (const struct scanned_record *record = records; record < records + count; record++) {
        if (!load->only->has[model->source->keywords.tags[record->keyword]])
            continue;
        PUSH(&model->arena, &model->partial_lines, source_line(model->source, record->text.at));
        // The kept ids are sparse, so pages of ids would be mostly empty. Passing a small file size
        // gives the index a small budget for pages, and the other ids go in its hash table.
        uint64_t offset = spool_size(model->spool);
        if (!index_add(&model->index, record, 1, offset, offset / 4) ||
            !spool_add(model->spool, record->text))
            return false;
    }
    return true;
}

static void warn_of_duplicates(struct model *model) {
    rec_vec duplicates = model->index.ids.duplicates;
    if (!duplicates.count || model->diag->quiet)
        return;
    uint64_t id = model_id(model, duplicates.at[0]);
    span more = arena_format(&model->arena, ", and %zu more ids repeat", duplicates.count - 1);
    warn_at(model->diag, model_line(model, duplicates.at[0]),
            "#%" PRIu64 " is already defined on line %" PRIu64 "%s; references mean the first", id,
            model_line(model, model_find(model, id)), duplicates.count > 1 ? more.at : "");
}

bool model_load(struct model *model, const struct classes *only) {
    return model_load_observed(model, only, NULL, NULL);
}

bool model_load_observed(struct model *model, const struct classes *only,
                         record_observer_fn *observe, void *context) {
    struct partial_load load = {model, only, observe, context};
    struct source *source = model->source;
    struct record_sink sink = {.take = index_records, .context = model, .releases_pages = true};
    model->bytes = input_mapped(source->input);
    if (!model->bytes.at) {
        if (!(model->spool = spool_open(model->diag, SPOOL_BUDGET)))
            return false;
        model->partial = only != NULL;
        if (only)
            sink = (struct record_sink){observe ? NULL : only->has, NULL, keep_records, &load,
                                        .needs_lines = true};
        else
            sink.spool = model->spool;
    }
    if (!source_scan(source, &sink))
        return false;
    if (model->spool)
        source->lines.text = model->bytes = spool_bytes(model->spool);
    bool is_mapped = !model->spool || spool_is_mapped(model->spool);
    enum page_use use = !is_mapped                 ? NOT_MAPPED
                        : model->makes_many_passes ? MANY_PASSES
                                                   : FEW_PASSES;
    if (!(source->lines.pages = model->pages = pages_open(&model->arena, model->bytes, use)))
        return false;
    model->index.end = model->partial ? model->bytes.len : source->endsec;
    model->overlay.source_count = model->index.count;
    if (!failed(model->diag))
        warn_of_duplicates(model);
    return !failed(model->diag);
}

void model_use_schema(struct model *model, const struct schema *schema) {
    relations_forget(model->relations);
    model->schema = schema;
}

bool model_write(const struct model *model, struct output *output) {
    span trailer = write_records(output, model->pages, &model->index, &model->overlay);
    return !failed(model->diag) && (model->spool || input_unchanged(model->source->input)) &&
           output_write(output, trailer);
}
