// Finds the record that an id refers to.
//
// Ids are divided into pages of 1024, and a page into rows of 64. A page has one of three forms,
// and takes the next when an id does not fit the one that it has.
//
// Ordered. Most exporters write ids in rising order, so a row needs only a bit for each id, and the
// number of its first record. If #640 is record 500, and the next ids in use are #642 and #645,
// those are records 501 and 502.
//
// Narrow. Others write neighbouring ids close together. Each row has a base record number, and each
// id one byte to add to it. An id whose record is too far from the base goes in a hash table, the
// overflow.
//
// Wide. When more than a few of a page's ids have overflowed, as in a shuffled file, it holds a
// full record number for each id.
//
// The directory of pages is indexed by the low bits of the page number. Pages have a memory budget
// in proportion to the file's size, and an id that gets no page goes in the overflow too. So a file
// with a few huge ids, such as #18000000000, needs no huge array.
#ifndef STEP_ID_MAP_H
#define STEP_ID_MAP_H

#include "base/bits.h"
#include "step/scan/scan.h"

// A record's number in file order, from 0.
typedef uint32_t rec;
#define NO_REC NOT_FOUND
typedef VEC(rec) rec_vec;

enum {
    IDS_PER_PAGE = 1024,
    IDS_PER_ROW = 64,
    ROWS_PER_PAGE = IDS_PER_PAGE / IDS_PER_ROW,
    IN_OVERFLOW = UINT8_MAX
};

struct ordered_slots {
    uint64_t in_use[ROWS_PER_PAGE];
    rec row_first[ROWS_PER_PAGE];
};

// In narrow and wide pages, a slot of 0 means that no record has the id. A wide slot is the
// record's number plus one.
struct narrow_slots {
    rec row_base[ROWS_PER_PAGE]; // one less than the first record that was added to the row
    uint8_t at[IDS_PER_PAGE];    // the record's number minus its row's base; or IN_OVERFLOW
};

enum page_form { NO_PAGE, ORDERED_PAGE, NARROW_PAGE, WIDE_PAGE };

struct id_page {
    uint64_t number;
    void *slots; // struct ordered_slots, struct narrow_slots, or rec[IDS_PER_PAGE]
    enum page_form form;
    uint16_t used_rows; // of a narrow page: a bit for each row whose base is set
    uint8_t overflow_count;
};

// A zeroed map is empty.
struct id_map {
    uint64_t highest;
    rec_vec duplicates; // the records that repeat the id of an earlier one

    struct id_page *pages;
    size_t page_count; // a power of two, or 0
    size_t page_bytes; // the memory that the pages' slots have taken
    char *slab;        // the rest of the allocation that slots are taken from
    size_t slab_size;
    struct ordered_slots *spare; // left over from a page that became narrow; or NULL
    struct hash_table overflow;  // from id to record, for the ids that no page holds
    bool has_ids_without_page;   // some id is in `overflow` with no IN_OVERFLOW slot to say so
};

// Adds the ids of records that are numbered from `first`, in a file of at least `file_size` bytes.
void id_map_add(struct id_map *map, struct arena *arena, const struct scanned_record *records,
                size_t count, rec first, uint64_t file_size);

// For id_map_find: any id that is not in an ordered page.
rec id_map_find_unordered(const struct id_map *map, uint64_t id);

// The first record with an id, or NO_REC.
static inline rec id_map_find(const struct id_map *map, uint64_t id) {
    if (!map->page_count)
        return id_map_find_unordered(map, id);
    const struct id_page *page = &map->pages[id / IDS_PER_PAGE & (map->page_count - 1)];
    if (page->number == id / IDS_PER_PAGE && page->form == ORDERED_PAGE) {
        const struct ordered_slots *ordered = page->slots;
        size_t row = id % IDS_PER_PAGE / IDS_PER_ROW;
        uint64_t up_to_id = ordered->in_use[row] << (IDS_PER_ROW - 1 - id % IDS_PER_ROW);
        if (up_to_id >> (IDS_PER_ROW - 1))
            return ordered->row_first[row] + count_ones(up_to_id) - 1;
    }
    return id_map_find_unordered(map, id);
}

#endif
