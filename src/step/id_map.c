#include "step/id_map.h"

// Pages may take 1 MiB plus a quarter of the file's size. Ordinary files need a hundredth.
enum { BASE_PAGE_BUDGET = 1 << 20, FILE_BYTES_PER_PAGE_BYTE = 4, MAX_SLAB_SIZE = 4 << 20 };

struct id_adder {
    struct id_map *map;
    struct arena *arena;
    uint64_t file_size;
};

static struct id_page *directory_entry(const struct id_map *map, uint64_t id) {
    return &map->pages[id / IDS_PER_PAGE & (map->page_count - 1)];
}

// NO_REC if a narrow or wide row lacks the id, and for an ordered row.
static rec find_in_slots(const struct id_rows *rows, size_t row, size_t at) {
    if (rows->form[row] == NARROW_ROW && rows->slots[row].narrow[at])
        return rows->first[row] + rows->slots[row].narrow[at] - 1;
    return rows->form[row] == WIDE_ROW ? rows->slots[row].wide[at] - 1 : NO_REC;
}

rec id_map_find_unordered(const struct id_map *map, const struct id_rows *rows, uint64_t id) {
    rec r = rows ? find_in_slots(rows, row_of_id(id), id % IDS_PER_ROW) : NO_REC;
    return r != NO_REC ? r : hash_get(&map->overflow, id);
}

// Doubles the directory. Two pages that had different entries still do when one more bit of their
// numbers is used, so moving them cannot cause a collision.
static bool grow_directory(const struct id_adder *adder) {
    struct id_map *map = adder->map;
    size_t old_count = map->page_count, count = size_max(2 * old_count, 16);
    if (count * sizeof(struct id_page) > BASE_PAGE_BUDGET / 4 + adder->file_size / 128)
        return false;
    struct id_page *old = map->pages, *pages = NEW_ARRAY(adder->arena, struct id_page, count);
    if (!pages)
        return false;
    map->pages = pages;
    map->page_count = count;
    for (size_t i = 0; i < old_count; i++)
        if (old[i].rows)
            *directory_entry(map, old[i].number * IDS_PER_PAGE) = old[i];
    arena_release(adder->arena, old, old_count * sizeof *old);
    return true;
}

// Zeroed; NULL if the budget does not allow it.
static void *take_memory(const struct id_adder *adder, size_t size) {
    struct id_map *map = adder->map;
    if (map->page_bytes + size > BASE_PAGE_BUDGET + adder->file_size / FILE_BYTES_PER_PAGE_BYTE)
        return NULL;
    if (map->slab_size < size) {
        size_t slab_size = size_max(size_min(map->page_bytes, MAX_SLAB_SIZE), size);
        map->slab = arena_array(adder->arena, slab_size, 1);
        map->slab_size = map->slab ? slab_size : 0;
        if (!map->slab)
            return NULL;
    }
    map->page_bytes += size;
    map->slab_size -= size;
    map->slab += size;
    return map->slab - size;
}

// The rows of an id's page, which is created if need be; NULL if the budget does not allow that.
static struct id_rows *find_or_add_rows(const struct id_adder *adder, uint64_t id) {
    struct id_map *map = adder->map;
    struct id_rows *rows = id_map_rows(map, id);
    if (rows)
        return rows;
    while (!map->page_count || directory_entry(map, id)->rows)
        if (!grow_directory(adder))
            return NULL;
    rows = take_memory(adder, sizeof *rows);
    *directory_entry(map, id) = (struct id_page){id / IDS_PER_PAGE, rows};
    return rows;
}

// Stores a new id of a row. False if it does not fit the row's form. In an ordered row it must be
// the highest, and its record must come right after the others.
static inline bool put_in_row(struct id_rows *rows, size_t row, size_t at, rec r) {
    union row_slots *slots = &rows->slots[row];
    rec distance = r - rows->first[row];
    if (rows->form[row] == WIDE_ROW) {
        slots->wide[at] = r + 1;
    } else if (rows->form[row] == NARROW_ROW) {
        if (distance >= UINT8_MAX)
            return false;
        slots->narrow[at] = (uint8_t)(distance + 1);
    } else {
        if (!slots->ordered)
            rows->first[row] = r;
        else if (slots->ordered >= bit_of(at) || distance != count_ones(slots->ordered))
            return false;
        slots->ordered |= bit_of(at);
    }
    return true;
}

// Gives a row the smallest form that has room for record `r` too. False if the budget does not
// allow that.
static bool enlarge_row(const struct id_adder *adder, struct id_rows *rows, size_t row, rec r) {
    bool is_near = r - rows->first[row] < UINT8_MAX;
    void *slots = take_memory(adder, IDS_PER_ROW * (is_near ? 1 : sizeof(rec)));
    if (!slots)
        return false;
    const struct id_rows old = *rows;
    rows->form[row] = is_near ? NARROW_ROW : WIDE_ROW;
    rows->slots[row] =
        is_near ? (union row_slots){.narrow = slots} : (union row_slots){.wide = slots};
    if (old.form[row] == ORDERED_ROW) {
        rec next = old.first[row];
        for (uint64_t ids = old.slots[row].ordered; ids; ids &= ids - 1)
            put_in_row(rows, row, (size_t)__builtin_ctzll(ids), next++);
    } else {
        for (size_t at = 0; at < IDS_PER_ROW; at++)
            rows->slots[row].wide[at] = find_in_slots(&old, row, at) + 1;
    }
    return true;
}

// The fast path. After a record that is the last of an ordered row, this adds those that follow
// with rising ids of the same row. Returns how many.
static size_t extend_row(struct id_rows *rows, const struct scanned_record *last,
                         const struct scanned_record *end) {
    const struct scanned_record *next = last + 1;
    uint64_t id = last->id, end_of_row = id | (IDS_PER_ROW - 1), added = 0;
    for (; next < end && next->id > id && next->id <= end_of_row; next++) {
        id = next->id;
        added |= bit_of(id);
    }
    rows->slots[row_of_id(id)].ordered |= added;
    return (size_t)(next - last - 1);
}

void id_map_add(struct id_map *map, struct arena *arena, const struct scanned_record *records,
                size_t count, rec first, uint64_t file_size) {
    const struct id_adder adder = {map, arena, file_size};
    for (size_t i = 0; i < count; i++) {
        uint64_t id = records[i].id;
        size_t row = row_of_id(id), at = id % IDS_PER_ROW;
        rec r = first + (rec)i;
        bool is_highest = id > map->highest;
        if (!is_highest && id_map_find(map, id) != NO_REC) {
            PUSH(arena, &map->duplicates, r);
            continue;
        }
        struct id_rows *rows = find_or_add_rows(&adder, id);
        if (!rows || !(put_in_row(rows, row, at, r) ||
                       (enlarge_row(&adder, rows, row, r) && put_in_row(rows, row, at, r))))
            hash_set(&map->overflow, arena, id, r);
        // A later id of the row can be in use only in the overflow.
        else if (rows->form[row] == ORDERED_ROW && (is_highest || !map->overflow.count))
            i += extend_row(rows, records + i, records + count);
        map->highest = records[i].id > map->highest ? records[i].id : map->highest;
    }
}
