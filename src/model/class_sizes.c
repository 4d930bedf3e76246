#include "model/class_sizes.h"

#include "base/threads.h"
#include "base/utf8.h"
#include "step/writer.h"

static void add_tally(struct class_sizes *sizes, struct arena *arena, size_t keyword,
                      struct class_size tally) {
    while (sizes->of.count <= keyword)
        if (!PUSH(arena, &sizes->of, (struct class_size){0}))
            return;
    sizes->of.at[keyword].count += tally.count;
    sizes->of.at[keyword].bytes += tally.bytes;
}

static uint64_t source_bytes(const struct index *index, size_t r) {
    return index_offset(index, r + 1) - index_offset(index, r);
}

// What the writer would give a record.
static uint64_t written_bytes(const struct model *model, rec r) {
    const struct index *index = &model->index;
    const struct edit *edit = overlay_edit(&model->overlay, r);
    if (!edit)
        return source_bytes(index, r);
    if (r >= index->count)
        return edit->text.len + line_end_of((span){model->bytes.at, index_offset(index, 0)}).len;
    return edit->text.len + source_bytes(index, r) - indexed_text(model->bytes, index, r).len;
}

static void add_record(struct class_sizes *sizes, struct arena *arena, const struct model *model,
                       size_t r) {
    if (model_has(model, (rec)r))
        add_tally(sizes, arena, model_keyword(model, (rec)r),
                  (struct class_size){1, written_bytes(model, (rec)r)});
}

struct class_sizes class_sizes_of(const struct model *model, struct arena *arena,
                                  struct bits records) {
    struct class_sizes sizes = {0};
    EACH_BIT (r, records)
        add_record(&sizes, arena, model, r);
    return sizes;
}

// A range of groups is counted in words that hold a count above the bytes, so that a record costs
// one addition. Neighbours mostly share their keyword, and add to different lanes so as not to wait
// for each other.
enum { RANGE = 4096, COUNT_SHIFT = 40, LANES = 4 };
#define ONE_RECORD (UINT64_C(1) << COUNT_SHIFT)
typedef uint64_t lanes[LANES][RARE_KEYWORD + 1];

struct counting {
    const struct model *model;
    struct share {
        struct arena arena;
        struct class_sizes sizes;
    } shares[MAX_THREADS];
};

static uint64_t word_of(struct bits bits, size_t block) {
    _Static_assert(INDEX_BLOCK == 64, "a group has one word of a bit set");
    return block < bits_words(bits) ? bits.words[block] : 0;
}

// Whether a group is full, and all there is to know of its records is in it.
static bool is_plain(const struct model *model, size_t number) {
    const struct index_block *block = &model->index.blocks.at[number];
    return (number + 1) * INDEX_BLOCK <= model->index.count && !(block->start & FAR_BLOCK) &&
           !word_of(model->overlay.dropped, number) && !word_of(model->overlay.edited, number) &&
           !(model->index.summaries.at[number] & bit_of(RARE_KEYWORD) &&
             memchr(block->keyword, RARE_KEYWORD, INDEX_BLOCK));
}

// All but the last record, whose end is in the next group.
static void count_group(lanes sums, const struct index_block *block) {
#pragma GCC unroll 63
    for (size_t i = 0; i < INDEX_BLOCK - 1; i++)
        sums[i % LANES][block->keyword[i]] +=
            ONE_RECORD + block->offsets[i + 1] - block->offsets[i];
}

static void count_range(void *context, unsigned worker, size_t from, size_t to) {
    struct counting *counting = context;
    const struct model *model = counting->model;
    struct share *share = &counting->shares[worker];
    lanes sums = {0};
    for (size_t number = from; number < to; number++) {
        size_t r = number * INDEX_BLOCK, end = size_min(r + INDEX_BLOCK, model->index.count);
        if (word_of(model->overlay.dropped, number) == UINT64_MAX)
            continue;
        if (is_plain(model, number)) {
            count_group(sums, &model->index.blocks.at[number]);
            r = end - 1;
        }
        for (; r < end; r++)
            add_record(&share->sizes, &share->arena, model, r);
    }
    for (size_t lane = 0; lane < LANES; lane++) {
        for (size_t keyword = 0; keyword < RARE_KEYWORD; keyword++) {
            uint64_t sum = sums[lane][keyword];
            add_tally(&share->sizes, &share->arena, keyword,
                      (struct class_size){sum / ONE_RECORD, sum % ONE_RECORD});
        }
    }
}

struct class_sizes class_sizes_count(const struct model *model, struct arena *arena) {
    struct counting counting = {model};
    for (unsigned i = 0; i < model->threads; i++)
        counting.shares[i].arena.diag = model->diag;
    parallel_for(model->threads, model->index.blocks.count, RANGE, count_range, &counting);

    struct class_sizes sizes = {0};
    for (struct share *share = counting.shares; share < counting.shares + model->threads; share++) {
        for (size_t keyword = 0; keyword < share->sizes.of.count; keyword++)
            add_tally(&sizes, arena, keyword, share->sizes.of.at[keyword]);
        arena_free(&share->arena);
    }
    for (size_t r = model->index.count; r < model_size(model); r++)
        add_record(&sizes, arena, model, r);

    sizes.size = index_offset(&model->index, 0) + (model->bytes.len - model->index.end);
    if (model->overlay.drops_bom && span_starts(model->bytes, UTF8_BOM))
        sizes.size -= strlen(UTF8_BOM);
    EACH (const struct class_size, tally, sizes.of)
        sizes.size += tally->bytes;
    return sizes;
}

// In a stream, a record's bytes are known once the next has come.
struct watch {
    const struct source *source;
    struct arena *arena;
    struct class_sizes *sizes;
    uint32_t keyword; // of the record that waits, or NOT_FOUND
    uint64_t start;
};

static void end_record(struct watch *watch, uint64_t end) {
    if (watch->keyword != NOT_FOUND)
        add_tally(watch->sizes, watch->arena, watch->keyword,
                  (struct class_size){1, end - watch->start});
}

static void watch_records(void *context, const struct scanned_record *records, size_t count) {
    struct watch *watch = context;
    uint64_t first = source_offset(watch->source, records[0].text.at);
    for (size_t i = 0; i < count; i++) {
        uint64_t start = first + (uint64_t)(records[i].text.at - records[0].text.at);
        end_record(watch, start);
        watch->keyword = records[i].keyword;
        watch->start = start;
    }
}

bool class_sizes_load(struct model *model, const struct classes *only, struct arena *arena,
                      struct class_sizes *sizes) {
    *sizes = (struct class_sizes){0};
    struct watch watch = {model->source, arena, sizes, NOT_FOUND};
    if (!model_load_watched(model, only, watch_records, &watch))
        return false;
    if (model->partial) {
        end_record(&watch, model->source->endsec);
        sizes->size = model->source->size;
    } else {
        *sizes = class_sizes_count(model, arena);
    }
    return !failed(model->diag);
}
