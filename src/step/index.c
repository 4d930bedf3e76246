#include "step/index.h"

#include "base/bits.h"

// Moves a block's offsets to `long_offsets`, since they no longer fit 16 bits.
static bool make_long(struct index *index, struct index_block *block, size_t used) {
    if (!RESERVE(&index->arena, &index->long_offsets, INDEX_BLOCK))
        return false;
    for (size_t i = 0; i < used; i++)
        index->long_offsets.at[index->long_offsets.count + i] = block->start + block->offsets[i];
    block->start = LONG_BLOCK | index->long_offsets.count;
    index->long_offsets.count += INDEX_BLOCK;
    return true;
}

// Adds as many records as the last block has room for, and returns how many.
static size_t fill_block(struct index *index, const struct scanned_record *records, size_t count,
                         uint64_t offset) {
    size_t used = index->count % INDEX_BLOCK;
    if (!used) {
        struct index_block *added = &index->blocks.at[index->blocks.count++];
        added->start = offset;
        memset(added->keyword, 0, sizeof added->keyword);
        index->keyword_masks.at[index->keyword_masks.count++] = 0;
    }
    struct index_block *block = &index->blocks.at[index->blocks.count - 1];
    count = size_min(count, INDEX_BLOCK - used);
    const char *first = records[0].text.at;
    uint64_t last_offset = offset + (uint64_t)(records[count - 1].text.at - first);
    if (!(block->start & LONG_BLOCK) && last_offset - block->start > UINT16_MAX &&
        !make_long(index, block, used))
        return 0;

    uint64_t keyword_mask = 0, shift = offset - block->start - (uintptr_t)first;
    uint32_t largest = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t keyword = records[i].keyword;
        block->offsets[used + i] = (uint16_t)(shift + (uintptr_t)records[i].text.at);
        block->keyword[used + i] = (uint8_t)keyword;
        keyword_mask |= bit_of(keyword);
        largest |= keyword + 1;
    }
    for (size_t i = 0; largest > RARE_KEYWORD && i < count; i++) {
        if (records[i].keyword >= RARE_KEYWORD) {
            hash_set(&index->rare_keywords, &index->arena, index->count + i, records[i].keyword);
            block->keyword[used + i] = RARE_KEYWORD;
            keyword_mask |= bit_of(RARE_KEYWORD);
        }
    }
    index->keyword_masks.at[index->keyword_masks.count - 1] |= keyword_mask;
    for (size_t i = 0; block->start & LONG_BLOCK && i < count; i++)
        index->long_offsets.at[(block->start & ~LONG_BLOCK) + used + i] =
            offset + (uint64_t)(records[i].text.at - first);
    index->count += count;
    return count;
}

bool index_add(struct index *index, const struct scanned_record *records, size_t count,
               uint64_t offset, uint64_t file_size) {
    // Some numbers are left over for records that a stage adds.
    if (index->count + count > UINT32_MAX / 16 * 15)
        return fail_at(index->arena.diag, 0,
                       "more than the limit of four thousand million records");
    if (!RESERVE(&index->arena, &index->blocks, count / INDEX_BLOCK + 2) ||
        !RESERVE(&index->arena, &index->keyword_masks, count / INDEX_BLOCK + 2))
        return false;
    id_map_add(&index->ids, &index->arena, records, count, (rec)index->count, file_size);
    for (size_t done = 0; done < count && !failed(index->arena.diag);)
        done += fill_block(index, records + done, count - done,
                           offset + (uint64_t)(records[done].text.at - records[0].text.at));
    return !failed(index->arena.diag);
}
