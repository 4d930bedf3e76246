// Where each record is, and which record an id means, in about five bytes a record.
//
// Records are numbered from 0 in file order. For each, the index holds a 16-bit offset from the
// start of its group of 64, and its keyword in one byte. The id is not held: it is in the text.
//
// Ids are looked up through pages of 1024. Records with neighbouring ids are mostly near each other
// in the file, so a narrow page holds one byte for each id: the distance from the first record that
// came in its row of 64. A few ids that came too late for that are strays, and go in an xxHash
// table; with more, the page widens to whole record numbers. Pages are found by the low bits of
// their number, and may only take memory in proportion to the file. An id that gets no page, such
// as one of many that lie far apart, is a stray too. So no array is sized by the highest id.
#ifndef STEP_INDEX_H
#define STEP_INDEX_H

#include "step/scan/scan.h"

typedef uint32_t rec;
#define NO_REC NOT_FOUND
typedef VEC(rec) rec_vec;

enum { INDEX_BLOCK = 64, PAGE = 1024, ROW = 64, STRAY = UINT8_MAX, RARE_KEYWORD = UINT8_MAX };

struct index_block {
    uint64_t start; // of its first record; or, with FAR_BLOCK, its place in `far`
    uint16_t offsets[INDEX_BLOCK];
    uint8_t keyword[INDEX_BLOCK];
};
#define FAR_BLOCK (UINT64_C(1) << 63)

// In both kinds, a slot is 0 for no record, and else counts from 1.
struct narrow_slots {
    rec before[PAGE / ROW]; // what a slot of the row is added to
    uint8_t at[PAGE];       // or STRAY
};

struct page {
    uint64_t number;
    void *slots;   // narrow_slots, or PAGE of rec; NULL for no page
    uint16_t rows; // a bit for each narrow row that has a record
    uint8_t strays;
    bool wide;
};

struct index {
    struct arena arena;
    size_t count;
    uint64_t highest_id;
    uint64_t end; // where the text after the last record stops: the start of the trailer

    VEC(struct index_block) blocks;
    VEC(uint64_t) summaries;         // for each group, bit (byte % 64) of each of its keyword bytes
    VEC(uint64_t) far;               // whole offsets, for groups that span more than 64 KiB
    struct hash_table rare_keywords; // for records whose keyword's number does not fit a byte

    struct page *pages;
    size_t page_count; // a power of two, or 0
    size_t page_bytes; // what pages and their directory have taken
    char *slab;        // what is left of the block that pages are cut from
    size_t slab_size;
    struct hash_table strays;
    bool has_pageless;  // some stray is not marked in a page
    rec_vec duplicates; // the records whose id an earlier one has
};

// Adds records. The first is at `offset` in the file, which has at least `file_size` bytes.
bool index_add(struct index *index, const struct scanned_record *records, size_t count,
               uint64_t offset, uint64_t file_size);

// The first record with an id, or NO_REC.
static inline rec index_find(const struct index *index, uint64_t id) {
    if (index->page_count) {
        const struct page *page = &index->pages[id / PAGE & (index->page_count - 1)];
        if (page->number == id / PAGE && page->slots) {
            const struct narrow_slots *narrow = page->slots;
            const rec *wide = page->slots;
            size_t at = id % PAGE;
            if (page->wide ? wide[at] : narrow->at[at] && narrow->at[at] != STRAY)
                return page->wide ? wide[at] - 1 : narrow->before[at / ROW] + narrow->at[at];
        }
    }
    return hash_get(&index->strays, id);
}

// Where a record starts. For `count`, where the trailer does.
static inline uint64_t index_offset(const struct index *index, size_t r) {
    if (r >= index->count)
        return index->end;
    const struct index_block *block = &index->blocks.at[r / INDEX_BLOCK];
    return block->start & FAR_BLOCK ? index->far.at[(block->start & ~FAR_BLOCK) + r % INDEX_BLOCK]
                                    : block->start + block->offsets[r % INDEX_BLOCK];
}

static inline uint32_t index_keyword(const struct index *index, rec r) {
    uint8_t keyword = index->blocks.at[r / INDEX_BLOCK].keyword[r % INDEX_BLOCK];
    return keyword == RARE_KEYWORD ? hash_get(&index->rare_keywords, r) : keyword;
}

// Appends, in file order, the records whose keyword is wanted. `wanted` has `keyword_count`
// entries.
void index_list(const struct index *index, const bool *wanted, size_t keyword_count,
                struct arena *arena, rec_vec *list);

#endif
