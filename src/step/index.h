// Finds a record's place in the file, and the record that an id refers to, using about five bytes
// of memory for each record.
//
// From record to offset. Records are numbered from 0 in file order (a `rec`), and stored in blocks
// of 64. A block has the file offset of its first record, and for each record a 16-bit offset from
// there and a one-byte keyword number. Ids are not stored, since they can be read from the text.
//
// From id to record. Ids are divided into pages of 1024, and a page into rows of 64. Exporters
// mostly write neighbouring ids close together, so a page starts out narrow: each row has a base
// record number, and each id one byte to add to it. If #640 is record 500 and #641 is record 503,
// their row has the base 499 and the bytes 1 and 4. An id whose record is too far from the base
// goes in a hash table, the overflow. When that has happened to more than a few of its ids, as in a
// shuffled file, the page becomes wide: it holds a full record number for each id.
//
// The directory of pages is indexed by the low bits of the page number. Pages have a memory budget
// in proportion to the file's size, and an id that gets no page goes in the overflow too. So a file
// with a few huge ids, such as #18000000000, needs no huge array.
#ifndef STEP_INDEX_H
#define STEP_INDEX_H

#include "step/scan/scan.h"

typedef uint32_t rec;
#define NO_REC NOT_FOUND
typedef VEC(rec) rec_vec;

enum {
    INDEX_BLOCK = 64,
    IDS_PER_PAGE = 1024,
    IDS_PER_ROW = 64,
    IN_OVERFLOW = UINT8_MAX,
    RARE_KEYWORD = UINT8_MAX
};

struct index_block {
    uint64_t start; // the offset of its first record; or LONG_BLOCK and an index in `long_offsets`
    uint16_t offsets[INDEX_BLOCK];
    uint8_t keyword[INDEX_BLOCK];
};
#define LONG_BLOCK (UINT64_C(1) << 63)

// In narrow and wide pages alike, a slot of 0 means that no record has the id. A wide slot is the
// record's number plus one.
struct narrow_slots {
    // One less than the first record that was added to the row.
    rec row_base[IDS_PER_PAGE / IDS_PER_ROW];
    uint8_t at[IDS_PER_PAGE]; // the record's number minus its row's base; or IN_OVERFLOW
};

struct id_page {
    uint64_t number;
    void *slots;        // struct narrow_slots, or rec[IDS_PER_PAGE] if `wide`; NULL for no page
    uint16_t used_rows; // a bit for each row whose base is set
    uint8_t overflow_count;
    bool wide;
};

struct index {
    struct arena arena;
    size_t count;
    uint64_t highest_id;
    uint64_t end; // the offset of the trailer

    VEC(struct index_block) blocks;
    // For each block, bit (byte % 64) is set for each of its keyword bytes, so that a search for a
    // class can skip most blocks unread.
    VEC(uint64_t) keyword_masks;
    VEC(uint64_t) long_offsets;      // full offsets, for blocks that span more than 64 KiB
    struct hash_table rare_keywords; // from record to keyword number, where that exceeds a byte

    struct id_page *pages;
    size_t page_count; // a power of two, or 0
    size_t page_bytes; // the memory that the pages' slots have taken
    char *slab;        // the rest of the allocation that slots are taken from
    size_t slab_size;
    struct hash_table overflow; // from id to record, for the ids that no page holds
    bool has_ids_without_page;  // some id is in `overflow` with no IN_OVERFLOW slot to say so
    rec_vec duplicates;         // the records that repeat the id of an earlier one
};

// Adds records. The first is at `offset` in the file, which has at least `file_size` bytes.
bool index_add(struct index *index, const struct scanned_record *records, size_t count,
               uint64_t offset, uint64_t file_size);

// The first record with an id, or NO_REC.
static inline rec index_find(const struct index *index, uint64_t id) {
    if (index->page_count) {
        const struct id_page *page = &index->pages[id / IDS_PER_PAGE & (index->page_count - 1)];
        if (page->number == id / IDS_PER_PAGE && page->slots) {
            const struct narrow_slots *narrow = page->slots;
            const rec *wide = page->slots;
            size_t at = id % IDS_PER_PAGE;
            if (page->wide ? wide[at] : narrow->at[at] && narrow->at[at] != IN_OVERFLOW)
                return page->wide ? wide[at] - 1
                                  : narrow->row_base[at / IDS_PER_ROW] + narrow->at[at];
        }
    }
    return hash_get(&index->overflow, id);
}

// The offset at which a record starts. For r == index->count, the offset of the trailer.
static inline uint64_t index_offset(const struct index *index, size_t r) {
    if (r >= index->count)
        return index->end;
    const struct index_block *block = &index->blocks.at[r / INDEX_BLOCK];
    return block->start & LONG_BLOCK
               ? index->long_offsets.at[(block->start & ~LONG_BLOCK) + r % INDEX_BLOCK]
               : block->start + block->offsets[r % INDEX_BLOCK];
}

static inline uint32_t index_keyword(const struct index *index, rec r) {
    uint8_t keyword = index->blocks.at[r / INDEX_BLOCK].keyword[r % INDEX_BLOCK];
    return keyword == RARE_KEYWORD ? hash_get(&index->rare_keywords, r) : keyword;
}

// Appends, in file order, the records whose keyword is wanted. `wanted` is indexed by keyword
// number.
void index_list(const struct index *index, const bool *wanted, size_t keyword_count,
                struct arena *arena, rec_vec *list);

#endif
