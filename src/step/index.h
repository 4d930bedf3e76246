// Finds a record's place in the file, and the record that an id refers to, using about four bytes
// of memory for each record.
//
// Records are numbered from 0 in file order (a `rec`), and stored in blocks of 64. A block has the
// file offset of its first record, and for each record a 16-bit offset from there and a one-byte
// keyword number. Ids are not stored here, since they can be read from the text. The way back, from
// an id to its record, is step/id_map.h.
#ifndef STEP_INDEX_H
#define STEP_INDEX_H

#include "step/id_map.h"

enum { INDEX_BLOCK = 64, RARE_KEYWORD = UINT8_MAX };

struct index_block {
    uint64_t start; // the offset of its first record; or LONG_BLOCK and an index in `long_offsets`
    uint16_t offsets[INDEX_BLOCK];
    uint8_t keyword[INDEX_BLOCK];
};
#define LONG_BLOCK (UINT64_C(1) << 63)

struct index {
    struct arena arena;
    size_t count;
    uint64_t end; // the offset of the trailer

    VEC(struct index_block) blocks;
    // For each block, bit (byte % 64) is set for each of its keyword bytes, so that a search for a
    // class can skip most blocks unread.
    VEC(uint64_t) keyword_masks;
    VEC(uint64_t) long_offsets;      // full offsets, for blocks that span more than 64 KiB
    struct hash_table rare_keywords; // from record to keyword number, where that exceeds a byte

    struct id_map ids;
};

// Adds records. The first is at `offset` in the file, which has at least `file_size` bytes.
bool index_add(struct index *index, const struct scanned_record *records, size_t count,
               uint64_t offset, uint64_t file_size);

// The offset at which a record starts. For r == index->count, the offset of the trailer.
static inline uint64_t index_offset(const struct index *index, size_t r) {
    if (r >= index->count)
        return index->end;
    const struct index_block *block = &index->blocks.at[r / INDEX_BLOCK];
    return block->start & LONG_BLOCK
               ? index->long_offsets.at[(block->start & ~LONG_BLOCK) + r % INDEX_BLOCK]
               : block->start + block->offsets[r % INDEX_BLOCK];
}

// The text of a record, from `#` to `;`, given where it and the next one start.
static inline span record_before(const char *start, const char *next) {
    const char *end = next;
    while (end > start && ascii_space(end[-1]))
        end--;
    // The record normally ends here. If a comment follows it, it must be read from its start.
    return end > start && end[-1] == ';' ? span_between(start, end) : read_record(start, next).text;
}

static inline uint32_t index_keyword(const struct index *index, rec r) {
    uint8_t keyword = index->blocks.at[r / INDEX_BLOCK].keyword[r % INDEX_BLOCK];
    return keyword == RARE_KEYWORD ? hash_get(&index->rare_keywords, r) : keyword;
}

// The records whose keyword is wanted, in file order. `wanted` is indexed by keyword number.
rec_vec index_list(const struct index *index, const bool *wanted, size_t keyword_count,
                   struct arena *arena, unsigned threads);

#endif
