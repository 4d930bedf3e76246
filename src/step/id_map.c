#include "step/id_map.h"

// Pages may take 1 MiB plus a quarter of the file's size. Ordinary files need a hundredth.
enum { BASE_PAGE_BUDGET = 1 << 20, FILE_BYTES_PER_PAGE_BYTE = 4, MAX_SLAB_SIZE = 4 << 20 };
enum { MAX_OVERFLOW = 24 }; // ids of one narrow page that may overflow before it is widened

struct id_adder {
    struct id_map *map;
    struct arena *arena;
    uint64_t file_size;
};

static struct id_page *directory_entry(const struct id_map *map, uint64_t id) {
    return &map->pages[id / IDS_PER_PAGE & (map->page_count - 1)];
}

// NULL if the id has no page.
static struct id_page *page_of(const struct id_map *map, uint64_t id) {
    struct id_page *page = map->page_count ? directory_entry(map, id) : NULL;
    return page && page->form && page->number == id / IDS_PER_PAGE ? page : NULL;
}

rec id_map_find_unordered(const struct id_map *map, uint64_t id) {
    const struct id_page *page = page_of(map, id);
    size_t at = id % IDS_PER_PAGE;
    if (page && page->form == NARROW_PAGE) {
        const struct narrow_slots *narrow = page->slots;
        if (narrow->at[at] && narrow->at[at] != IN_OVERFLOW)
            return narrow->row_base[at / IDS_PER_ROW] + narrow->at[at];
    } else if (page && page->form == WIDE_PAGE) {
        const rec *wide = page->slots;
        if (wide[at])
            return wide[at] - 1;
    }
    return hash_get(&map->overflow, id);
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
        if (old[i].form)
            *directory_entry(map, old[i].number * IDS_PER_PAGE) = old[i];
    arena_release(adder->arena, old, old_count * sizeof *old);
    return true;
}

// Zeroed; NULL if the budget does not allow it.
static void *new_slots(const struct id_adder *adder, size_t size) {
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

// The page of an id, which is created if need be; NULL if the budget does not allow that.
static struct id_page *find_or_add_page(const struct id_adder *adder, uint64_t id) {
    struct id_map *map = adder->map;
    struct id_page *page = page_of(map, id);
    if (page)
        return page;
    while (!map->page_count || (page = directory_entry(map, id))->form)
        if (!grow_directory(adder))
            return NULL;
    struct ordered_slots *slots = map->spare ? map->spare : new_slots(adder, sizeof *slots);
    if (!slots)
        return NULL;
    map->spare = NULL;
    *slots = (struct ordered_slots){0};
    *page = (struct id_page){id / IDS_PER_PAGE, slots, ORDERED_PAGE};
    return page;
}

// False unless the id is the highest of its row, and its record comes right after the row's others.
static bool put_ordered(struct id_page *page, size_t at, rec r) {
    struct ordered_slots *ordered = page->slots;
    size_t row = at / IDS_PER_ROW;
    uint64_t in_use = ordered->in_use[row];
    if (!in_use)
        ordered->row_first[row] = r;
    else if (in_use >= bit_of(at) || ordered->row_first[row] + count_ones(in_use) != r)
        return false;
    ordered->in_use[row] = in_use | bit_of(at);
    return true;
}

// False if the record is too far from its row's base to fit a byte.
static inline bool put_narrow(struct id_page *page, size_t at, rec r) {
    struct narrow_slots *narrow = page->slots;
    if (!(page->used_rows >> at / IDS_PER_ROW & 1)) {
        page->used_rows |= (uint16_t)(1U << at / IDS_PER_ROW);
        narrow->row_base[at / IDS_PER_ROW] = r - 1;
    }
    rec slot = r - narrow->row_base[at / IDS_PER_ROW];
    if (slot < IN_OVERFLOW)
        narrow->at[at] = (uint8_t)slot;
    return slot < IN_OVERFLOW;
}

static void make_narrow(const struct id_adder *adder, struct id_page *page) {
    struct ordered_slots *ordered = page->slots;
    struct narrow_slots *narrow = new_slots(adder, sizeof *narrow);
    if (!narrow)
        return;
    *page = (struct id_page){page->number, narrow, NARROW_PAGE};
    for (size_t row = 0; row < ROWS_PER_PAGE; row++) {
        rec r = ordered->row_first[row];
        for (uint64_t ids = ordered->in_use[row]; ids; ids &= ids - 1)
            put_narrow(page, row * IDS_PER_ROW + (size_t)__builtin_ctzll(ids), r++);
    }
    adder->map->spare = ordered;
}

static void make_wide(const struct id_adder *adder, struct id_page *page) {
    const struct narrow_slots *narrow = page->slots;
    rec *wide = new_slots(adder, IDS_PER_PAGE * sizeof(rec));
    if (!wide)
        return;
    for (size_t at = 0; at < IDS_PER_PAGE; at++)
        if (narrow->at[at])
            wide[at] = id_map_find(adder->map, page->number * IDS_PER_PAGE + at) + 1;
    page->slots = wide;
    page->form = WIDE_PAGE;
}

// Changes the page's form if need be. False if the id must go in the overflow.
static bool put_in_page(const struct id_adder *adder, struct id_page *page, size_t at, rec r) {
    if (page->form == ORDERED_PAGE) {
        if (put_ordered(page, at, r))
            return true;
        make_narrow(adder, page);
    }
    if (page->form == NARROW_PAGE) {
        if (put_narrow(page, at, r))
            return true;
        if (page->overflow_count++ >= MAX_OVERFLOW)
            make_wide(adder, page);
    }
    if (page->form == WIDE_PAGE)
        ((rec *)page->slots)[at] = r + 1;
    return page->form == WIDE_PAGE;
}

static void add_any_id(const struct id_adder *adder, uint64_t id, rec r) {
    struct id_map *map = adder->map;
    map->highest = id > map->highest ? id : map->highest;
    if (id_map_find(map, id) != NO_REC) {
        PUSH(adder->arena, &map->duplicates, r);
        return;
    }
    struct id_page *page = find_or_add_page(adder, id);
    if (page && put_in_page(adder, page, id % IDS_PER_PAGE, r))
        return;
    if (page && page->form == NARROW_PAGE)
        ((struct narrow_slots *)page->slots)->at[id % IDS_PER_PAGE] = IN_OVERFLOW;
    else
        map->has_ids_without_page = true;
    hash_set(&map->overflow, adder->arena, id, r);
}

// The three fast paths follow. Each adds ids for as long as it can, and returns how many it added.
// An id that got no page is in the overflow though its slot is empty, so they would miss a
// duplicate of it. If there are any such ids, only one above all earlier ones is known to be new.

// Rising ids of one ordered page.
static size_t add_ordered(struct id_map *map, struct id_page *page,
                          const struct scanned_record *records, size_t count, rec first) {
    struct ordered_slots *ordered = page->slots;
    size_t done = 0;
    while (done < count && records[done].id / IDS_PER_PAGE == page->number &&
           (!map->has_ids_without_page || records[done].id > map->highest) &&
           put_ordered(page, records[done].id % IDS_PER_PAGE, first + (rec)done)) {
        uint64_t id = records[done++].id, row_last = id | (IDS_PER_ROW - 1), in_use = 0;
        for (; done < count && records[done].id > id && records[done].id <= row_last; done++) {
            id = records[done].id;
            in_use |= bit_of(id);
        }
        ordered->in_use[id % IDS_PER_PAGE / IDS_PER_ROW] |= in_use;
        map->highest = id > map->highest ? id : map->highest;
    }
    return done;
}

// New ids that fit one narrow page.
static size_t add_narrow(struct id_map *map, struct id_page *shared,
                         const struct scanned_record *records, size_t count, rec first) {
    struct id_page page = *shared; // a copy stays in registers
    const struct narrow_slots *narrow = page.slots;
    uint64_t base = page.number * IDS_PER_PAGE, highest = map->highest;
    uint64_t lowest = map->has_ids_without_page && highest >= base ? highest - base + 1 : 0;
    size_t done = 0;
    for (; done < count; done++) {
        uint64_t id = records[done].id, at = id - base;
        if (at >= IDS_PER_PAGE || at < lowest || narrow->at[at] ||
            !put_narrow(&page, at, first + (rec)done))
            break;
        highest = id > highest ? id : highest;
    }
    shared->used_rows = page.used_rows;
    map->highest = highest;
    return done;
}

// New ids of any wide pages, as in a shuffled file.
static size_t add_wide(struct id_map *map, const struct scanned_record *records, size_t count,
                       rec first) {
    size_t done = 0;
    for (; done < count && !map->has_ids_without_page; done++) {
        uint64_t id = records[done].id;
        const struct id_page *page = directory_entry(map, id);
        rec *wide = page->slots;
        if (page->form != WIDE_PAGE || page->number != id / IDS_PER_PAGE || wide[id % IDS_PER_PAGE])
            break;
        wide[id % IDS_PER_PAGE] = first + (rec)done + 1;
        map->highest = id > map->highest ? id : map->highest;
    }
    return done;
}

static size_t add_quickly(struct id_map *map, const struct scanned_record *records, size_t count,
                          rec first) {
    struct id_page *page = page_of(map, records[0].id);
    if (!page)
        return 0;
    if (page->form == ORDERED_PAGE)
        return add_ordered(map, page, records, count, first);
    return page->form == NARROW_PAGE ? add_narrow(map, page, records, count, first)
                                     : add_wide(map, records, count, first);
}

void id_map_add(struct id_map *map, struct arena *arena, const struct scanned_record *records,
                size_t count, rec first, uint64_t file_size) {
    const struct id_adder adder = {map, arena, file_size};
    for (size_t done = 0; done < count;) {
        size_t added = add_quickly(map, records + done, count - done, first + (rec)done);
        if (!added)
            add_any_id(&adder, records[done].id, first + (rec)done);
        done += size_max(added, 1);
    }
}
