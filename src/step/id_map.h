// Finds the record that an id refers to.
//
// Ids are divided into pages of 1024, and a page into rows of 64. A row has one of three forms, and
// takes a larger one when an id does not fit.
//
// Ordered. Most exporters write ids in rising order, so a row needs only a bit for each id, and the
// number of its first record. If #640 is record 500, and the next ids in use are #642 and #645,
// those are records 501 and 502.
//
// Narrow. Others write neighbouring ids close together. The row has a byte for each id, which
// counts from its first record: 1 for that record itself.
//
// Wide. In a shuffled file, the row has a full record number for each id, plus one.
//
// The directory of pages is indexed by the low bits of the page number. Pages and rows have a
// memory budget in proportion to the file's size, and an id that gets no place goes in a hash
// table, the overflow. So a file with a few huge ids, such as #18000000000, needs no huge array.
#ifndef STEP_ID_MAP_H
#define STEP_ID_MAP_H

#include "base/bits.h"
#include "step/scan/scan.h"

// A record's number in file order, from 0.
typedef uint32_t rec;
#define NO_REC NOT_FOUND
typedef VEC(rec) rec_vec;

enum { IDS_PER_PAGE = 1024, IDS_PER_ROW = 64, ROWS_PER_PAGE = IDS_PER_PAGE / IDS_PER_ROW };

enum row_form { ORDERED_ROW, NARROW_ROW, WIDE_ROW };

// A zeroed row is empty, and a slot of 0 means that no record has the id.
struct id_rows {
    union row_slots {
        uint64_t ordered;
        uint8_t *narrow;
        rec *wide;
    } slots[ROWS_PER_PAGE];
    rec first[ROWS_PER_PAGE];
    uint8_t form[ROWS_PER_PAGE];
};

struct id_page {
    uint64_t number;
    struct id_rows *rows; // NULL for no page
};

// A zeroed map is empty.
struct id_map {
    uint64_t highest;
    rec_vec duplicates; // the records that repeat the id of an earlier one

    struct id_page *pages;
    size_t page_count; // a power of two, or 0
    size_t page_bytes; // the memory that rows and slots have taken
    char *slab;        // the rest of the allocation that they are taken from
    size_t slab_size;
    struct hash_table overflow; // from id to record
};

// Adds the ids of records that are numbered from `first`, in a file of at least `file_size` bytes.
void id_map_add(struct id_map *map, struct arena *arena, const struct scanned_record *records,
                size_t count, rec first, uint64_t file_size);

// The rows of an id's page; or NULL.
static inline struct id_rows *id_map_rows(const struct id_map *map, uint64_t id) {
    if (!map->page_count)
        return NULL;
    const struct id_page *page = &map->pages[id / IDS_PER_PAGE & (map->page_count - 1)];
    return page->number == id / IDS_PER_PAGE ? page->rows : NULL;
}

static inline size_t row_of_id(uint64_t id) {
    return id % IDS_PER_PAGE / IDS_PER_ROW;
}

// For id_map_find: an id that is not in an ordered row.
rec id_map_find_unordered(const struct id_map *map, const struct id_rows *rows, uint64_t id);

// The first record with an id, or NO_REC.
static inline rec id_map_find(const struct id_map *map, uint64_t id) {
    const struct id_rows *rows = id_map_rows(map, id);
    size_t row = row_of_id(id);
    if (rows && rows->form[row] == ORDERED_ROW) {
        uint64_t up_to_id = rows->slots[row].ordered << (IDS_PER_ROW - 1 - id % IDS_PER_ROW);
        if (up_to_id >> (IDS_PER_ROW - 1))
            return rows->first[row] + count_ones(up_to_id) - 1;
    }
    return id_map_find_unordered(map, rows, id);
}

#endif
