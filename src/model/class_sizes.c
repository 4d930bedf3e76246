#include "model/class_sizes.h"

#include "base/threads.h"
#include "base/utf8.h"
#include "step/writer.h"

static void add_size(struct class_sizes *sizes, struct arena *arena, size_t keyword,
                     struct class_size size) {
    while (sizes->of.count <= keyword)
        if (!PUSH(arena, &sizes->of, (struct class_size){0}))
            return;
    sizes->of.at[keyword].count += size.count;
    sizes->of.at[keyword].bytes += size.bytes;
}

static uint64_t source_bytes(const struct index *index, size_t r) {
    return index_offset(index, r + 1) - index_offset(index, r);
}

// The bytes that a record would take in the written file.
static uint64_t written_bytes(const struct model *model, rec r) {
    const struct index *index = &model->index;
    const struct overlay_record *edit = overlay_edit(&model->overlay, r);
    if (!edit)
        return source_bytes(index, r);
    if (r >= index->count)
        return edit->text.len + line_end_of(model_header(model)).len;
    return edit->text.len + source_bytes(index, r) - model_source_text(model, r).len;
}

static void add_record(struct class_sizes *sizes, struct arena *arena, const struct model *model,
                       size_t r) {
    if (model_has(model, (rec)r))
        add_size(sizes, arena, model_keyword(model, (rec)r),
                 (struct class_size){1, written_bytes(model, (rec)r)});
}

struct class_sizes class_sizes_of(const struct model *model, struct arena *arena,
                                  struct bits records) {
    struct class_sizes sizes = {0};
    EACH_BIT (r, records)
        add_record(&sizes, arena, model, r);
    return sizes;
}

// Each 64-bit sum holds a record count in its high bits and a byte count in its low 40, so adding a
// record is one addition. Neighbouring records mostly have the same keyword, so they take turns
// among four copies of the sums (lanes). Otherwise each addition would wait for the one before.
enum { BLOCKS_PER_TASK = 4096, COUNT_SHIFT = 40, LANES = 4 };
#define ONE_RECORD (UINT64_C(1) << COUNT_SHIFT)
typedef uint64_t lane_sums[LANES][RARE_KEYWORD + 1];

struct size_count_job {
    const struct model *model;
    struct worker_sizes {
        struct arena arena;
        struct class_sizes sizes;
    } workers[MAX_THREADS];
};

static uint64_t word_of(struct bits bits, size_t block) {
    _Static_assert(INDEX_BLOCK == 64, "a block has one word of a bit set");
    return block < bits_words(bits) ? bits.words[block] : 0;
}

// Whether count_block can count this block of the index: it is full, has 16-bit offsets and
// one-byte keywords, and none of its records is dropped or edited.
static bool is_simple_block(const struct model *model, size_t number) {
    const struct index_block *block = &model->index.blocks.at[number];
    return (number + 1) * INDEX_BLOCK <= model->index.count && !(block->start & LONG_BLOCK) &&
           !word_of(model->overlay.dropped, number) && !word_of(model->overlay.edited, number) &&
           !(model->index.keyword_masks.at[number] & bit_of(RARE_KEYWORD) &&
             memchr(block->keyword, RARE_KEYWORD, INDEX_BLOCK));
}

// Counts all but the block's last record, whose end is only known from the next block.
static void count_block(lane_sums sums, const struct index_block *block) {
#pragma GCC unroll 63
    for (size_t i = 0; i < INDEX_BLOCK - 1; i++)
        sums[i % LANES][block->keyword[i]] +=
            ONE_RECORD + block->offsets[i + 1] - block->offsets[i];
}

static void count_range(void *context, unsigned worker, size_t from, size_t to) {
    struct size_count_job *job = context;
    const struct model *model = job->model;
    struct worker_sizes *own = &job->workers[worker];
    lane_sums sums = {0};
    for (size_t number = from; number < to; number++) {
        size_t r = number * INDEX_BLOCK, end = size_min(r + INDEX_BLOCK, model->index.count);
        if (word_of(model->overlay.dropped, number) == UINT64_MAX)
            continue;
        if (is_simple_block(model, number)) {
            count_block(sums, &model->index.blocks.at[number]);
            r = end - 1;
        }
        for (; r < end; r++)
            add_record(&own->sizes, &own->arena, model, r);
    }
    for (size_t lane = 0; lane < LANES; lane++) {
        for (size_t keyword = 0; keyword < RARE_KEYWORD; keyword++) {
            uint64_t sum = sums[lane][keyword];
            add_size(&own->sizes, &own->arena, keyword,
                     (struct class_size){sum / ONE_RECORD, sum % ONE_RECORD});
        }
    }
}

struct class_sizes class_sizes_count(const struct model *model, struct arena *arena) {
    struct size_count_job job = {model};
    for (unsigned i = 0; i < model->threads; i++)
        job.workers[i].arena.diag = model->diag;
    parallel_for(model->threads, model->index.blocks.count, BLOCKS_PER_TASK, count_range, &job);

    struct class_sizes sizes = {0};
    for (struct worker_sizes *own = job.workers; own < job.workers + model->threads; own++) {
        for (size_t keyword = 0; keyword < own->sizes.of.count; keyword++)
            add_size(&sizes, arena, keyword, own->sizes.of.at[keyword]);
        arena_free(&own->arena);
    }
    for (size_t r = model->index.count; r < model_size(model); r++)
        add_record(&sizes, arena, model, r);

    sizes.size = model_header(model).len + (model->bytes.len - model->index.end);
    if (model->overlay.drops_bom && span_starts(model_header(model), UTF8_BOM))
        sizes.size -= strlen(UTF8_BOM);
    EACH (const struct class_size, size, sizes.of)
        sizes.size += size->bytes;
    return sizes;
}

// In a stream, a record's size is only known once the next record has come.
struct stream_sizes {
    const struct source *source;
    struct arena *arena;
    struct class_sizes *sizes;
    uint32_t keyword; // of the latest record, which is not counted yet; or NOT_FOUND
    uint64_t start;
};

static void end_record(struct stream_sizes *stream, uint64_t end) {
    if (stream->keyword != NOT_FOUND)
        add_size(stream->sizes, stream->arena, stream->keyword,
                 (struct class_size){1, end - stream->start});
}

static void observe_records(void *context, const struct scanned_record *records, size_t count) {
    struct stream_sizes *stream = context;
    uint64_t first = source_offset(stream->source, records[0].text.at);
    for (size_t i = 0; i < count; i++) {
        uint64_t start = first + (uint64_t)(records[i].text.at - records[0].text.at);
        end_record(stream, start);
        stream->keyword = records[i].keyword;
        stream->start = start;
    }
}

bool class_sizes_load(struct model *model, const struct classes *only, struct arena *arena,
                      struct class_sizes *sizes) {
    *sizes = (struct class_sizes){0};
    struct stream_sizes stream = {model->source, arena, sizes, NOT_FOUND};
    if (!model_load_observed(model, only, observe_records, &stream))
        return false;
    if (model->partial) {
        end_record(&stream, model->source->endsec);
        sizes->size = model->source->size;
    } else {
        *sizes = class_sizes_count(model, arena);
    }
    return !failed(model->diag);
}
