// Writes a small subset straight from the model, since even an overlay is as large as the model.
#include "subset/small_internal.h"

#include "base/utf8.h"
#include "model/record_list.h"
#include "step/writer.h"

struct small_writer {
    const struct small_subset *small;
    const struct model *model;
    struct output *output;
    rec_vec items;     // of long lists, for the kept records
    uint64_t from, to; // the source's bytes that are still to be copied
    struct arena scratch;
};

static void copy_pending(struct small_writer *writer) {
    enum { SHORT_COPY = 4096 };
    const struct model *model = writer->model;
    size_t len = writer->to - writer->from;
    if (!len)
        return;
    if (len > SHORT_COPY || !pages_ready(model->pages, writer->from))
        pages_need(model->pages, writer->from, writer->to);
    output_write(writer->output, (span){model->bytes.at + writer->from, len});
    writer->from = writer->to;
}

// Empty for a record that stays as the source has it.
static span new_text(struct small_writer *writer, rec r) {
    const struct subset *subset = &writer->small->subset;
    struct buf text = {&writer->scratch};
    if (bits_has(subset->closure.to_prune, r)) {
        struct record record =
            long_lists_cut(&writer->small->index->long_lists, r, subset->closure.kept,
                           writer->items, &writer->scratch);
        subset_prune(subset, &record, &text);
    }
    const struct overlay_record *edit = overlay_edit(&writer->model->overlay, r);
    return text.count || !edit ? buf_span(&text) : edit->text;
}

static void write_record(struct small_writer *writer, rec r) {
    const struct model *model = writer->model;
    span text = new_text(writer, r);
    uint64_t start = index_offset(&model->index, r);
    if (text.len || start != writer->to) {
        copy_pending(writer);
        writer->from = start;
    }
    writer->to = index_offset(&model->index, (size_t)r + 1);
    if (!text.len)
        return;
    output_write(writer->output, text);
    if (r < model->index.count)
        writer->from += model_source_text(model, r).len;
    else
        output_write(writer->output, line_end_of(model_header(model)));
    arena_reset(&writer->scratch);
}

void small_subset_write(const struct small_subset *small, struct output *output,
                        struct bits written) {
    const struct model *model = small->subset.model;
    struct small_writer writer = {small, model, output, .scratch = {model->diag}};
    const struct multimap *items_of = &small->index->long_lists.items_of;
    struct bits kept = small->subset.closure.kept;
    EACH (const rec, r, small->kept)
        if (bits_has(items_of->keys, *r) && bits_has(kept, *r))
            rec_vec_add_all(small->scratch, &writer.items, multimap_values(items_of, *r));
    rec_vec_sort_unique(&writer.items, 0);

    output_write(output, without_bom(model_header(model)));
    EACH_BIT (word, small->used_words) {
        for (uint64_t left = kept.words[word]; left; left &= left - 1)
            write_record(&writer, (rec)(word * 64 + (size_t)__builtin_ctzll(left)));
        __atomic_fetch_or(&written.words[word], kept.words[word], __ATOMIC_RELAXED);
    }
    copy_pending(&writer);
    if (model->spool || input_unchanged(model->source->input))
        output_write(output,
                     span_between(model->bytes.at + model->index.end, span_end(model->bytes)));
    arena_free(&writer.scratch);
}
