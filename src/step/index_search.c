// Lists the records of some classes, from the index alone.
#include "step/index.h"

#include "base/seek.h"
#include "base/threads.h"

// A bit for each record of the block whose keyword is this byte.
static uint64_t records_with_keyword(const struct index_block *block, size_t byte) {
    uint64_t matches = 0;
    for (size_t at = 0; at < INDEX_BLOCK; at += sizeof(bytes16)) {
        bytes16 bytes;
        memcpy(&bytes, block->keyword + at, sizeof bytes);
        matches |= (uint64_t)true_byte_mask((bytes16)(bytes == (char)byte)) << at;
    }
    return matches;
}

// Each thread searches this many blocks at a time.
enum { SEARCH_GRAIN = 8192 };

struct index_search {
    const struct index *index;
    const bool *wanted;             // by keyword number
    bool by_byte[RARE_KEYWORD + 1]; // by the byte that a block holds
    uint64_t keyword_mask;
    rec_vec *parts; // what was found in each range of blocks
    struct arena arenas[MAX_THREADS];
};

// A bit for each record of the block whose keyword may be wanted.
static uint64_t search_block(const struct index_search *search, size_t number) {
    const struct index *index = search->index;
    uint64_t matches = 0;
    for (uint64_t bits = index->keyword_masks.at[number] & search->keyword_mask; bits;
         bits &= bits - 1)
        for (size_t byte = (size_t)__builtin_ctzll(bits); byte <= RARE_KEYWORD; byte += 64)
            if (search->by_byte[byte])
                matches |= records_with_keyword(&index->blocks.at[number], byte);
    return matches;
}

static rec_vec search_blocks(const struct index_search *search, struct arena *arena, size_t from,
                             size_t to) {
    enum { PREFETCH_DISTANCE = 8 };
    const struct index *index = search->index;
    rec_vec found = {0};
    for (size_t number = from; number < to; number++) {
        size_t ahead = number + PREFETCH_DISTANCE;
        if (ahead < to && index->keyword_masks.at[ahead] & search->keyword_mask) {
            __builtin_prefetch(index->blocks.at[ahead].keyword);
            __builtin_prefetch(index->blocks.at[ahead].keyword + INDEX_BLOCK - 1);
        }
        uint64_t matches = search_block(search, number);
        if (matches && !RESERVE(arena, &found, INDEX_BLOCK))
            break;
        for (; matches; matches &= matches - 1) {
            rec r = (rec)(number * INDEX_BLOCK) + (rec)__builtin_ctzll(matches);
            if (r < index->count &&
                (!search->by_byte[RARE_KEYWORD] || search->wanted[index_keyword(index, r)]))
                found.at[found.count++] = r;
        }
    }
    return found;
}

static void search_range(void *context, unsigned worker, size_t from, size_t to) {
    struct index_search *search = context;
    search->parts[from / SEARCH_GRAIN] = search_blocks(search, &search->arenas[worker], from, to);
}

static rec_vec search_on_threads(struct index_search *search, struct arena *arena,
                                 unsigned threads) {
    size_t blocks = search->index->blocks.count, ranges = blocks / SEARCH_GRAIN + 1, total = 0;
    for (unsigned i = 0; i < threads; i++)
        search->arenas[i].diag = arena->diag;
    rec_vec list = {0};
    if (!(search->parts = NEW_ARRAY(&search->arenas[0], rec_vec, ranges)))
        return list;
    parallel_for(threads, blocks, SEARCH_GRAIN, search_range, search);
    for (size_t i = 0; i < ranges; i++)
        total += search->parts[i].count;
    if (RESERVE(arena, &list, total))
        for (size_t i = 0; i < ranges; i++)
            EACH (const rec, r, search->parts[i])
                PUSH(arena, &list, *r);
    for (unsigned i = 0; i < threads; i++)
        arena_free(&search->arenas[i]);
    return list;
}

rec_vec index_list(const struct index *index, const bool *wanted, size_t keyword_count,
                   struct arena *arena, unsigned threads) {
    struct index_search search = {index, wanted};
    for (size_t keyword = 0; keyword < keyword_count; keyword++) {
        size_t byte = size_min(keyword, RARE_KEYWORD);
        search.by_byte[byte] |= wanted[keyword];
        search.keyword_mask |= wanted[keyword] ? bit_of(byte) : 0;
    }
    return threads > 1 && index->blocks.count > SEARCH_GRAIN
               ? search_on_threads(&search, arena, threads)
               : search_blocks(&search, arena, 0, index->blocks.count);
}
