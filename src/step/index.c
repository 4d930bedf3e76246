#include "step/index.h"

#include "base/bits.h"
#include "step/lex/seek.h"

// Pages may take this much, and a part of the file's size. Ordinary files need a thirtieth.
enum { PAGE_ALLOWANCE = 1 << 20, PAGE_SHARE = 4, LARGEST_SLAB = 4 << 20 };
enum { MOST_STRAYS = 24 }; // of a narrow page

static bool can_afford(const struct index *index, size_t bytes, uint64_t file_size) {
    return index->page_bytes + bytes <= PAGE_ALLOWANCE + file_size / PAGE_SHARE;
}

static struct page *page_for(const struct index *index, uint64_t number) {
    return &index->pages[number & (index->page_count - 1)];
}

// Pages that differ in their low bits still do with one bit more, so they never clash here.
static bool grow_directory(struct index *index, uint64_t file_size) {
    size_t old_count = index->page_count, count = size_max(2 * old_count, 16);
    if (count * sizeof(struct page) > PAGE_ALLOWANCE / 4 + file_size / 128)
        return false;
    struct page *old = index->pages, *pages = NEW_ARRAY(&index->arena, struct page, count);
    if (!pages)
        return false;
    index->pages = pages;
    index->page_count = count;
    for (size_t i = 0; i < old_count; i++)
        if (old[i].slots)
            *page_for(index, old[i].number) = old[i];
    arena_release(&index->arena, old, old_count * sizeof *old);
    return true;
}

static void *new_slots(struct index *index, size_t size, uint64_t file_size) {
    if (!can_afford(index, size, file_size))
        return NULL;
    if (index->slab_size < size) {
        size_t slab_size = size_min(size_max(index->page_bytes, size), LARGEST_SLAB);
        index->slab = arena_array(&index->arena, slab_size, 1);
        index->slab_size = index->slab ? slab_size : 0;
        if (!index->slab)
            return NULL;
    }
    index->page_bytes += size;
    index->slab_size -= size;
    index->slab += size;
    return index->slab - size;
}

// The page of an id, which is made if need be; NULL if it cannot be had.
static struct page *open_page(struct index *index, uint64_t id, uint64_t file_size) {
    struct page *page;
    while (!index->page_count ||
           ((page = page_for(index, id / PAGE))->slots && page->number != id / PAGE))
        if (!grow_directory(index, file_size))
            return NULL;
    if (!page->slots)
        *page = (struct page){id / PAGE, new_slots(index, sizeof(struct narrow_slots), file_size)};
    return page->slots ? page : NULL;
}

static void widen(struct index *index, struct page *page, uint64_t file_size) {
    const struct narrow_slots *narrow = page->slots;
    rec *wide = new_slots(index, PAGE * sizeof(rec), file_size);
    if (!wide)
        return;
    for (size_t at = 0; at < PAGE; at++)
        if (narrow->at[at])
            wide[at] = index_find(index, page->number * PAGE + at) + 1;
    page->slots = wide;
    page->wide = true;
}

// False if the record is too far from the first of its row.
static inline bool put_narrow(struct page *page, size_t at, rec r) {
    struct narrow_slots *narrow = page->slots;
    if (!(page->rows >> at / ROW & 1)) {
        page->rows |= (uint16_t)(1U << at / ROW);
        narrow->before[at / ROW] = r - 1;
    }
    rec slot = r - narrow->before[at / ROW];
    if (slot < STRAY)
        narrow->at[at] = (uint8_t)slot;
    return slot < STRAY;
}

static void add_id(struct index *index, uint64_t id, rec r, uint64_t file_size) {
    if (index_find(index, id) != NO_REC) {
        PUSH(&index->arena, &index->duplicates, r);
        return;
    }
    struct page *page = open_page(index, id, file_size);
    if (page && !page->wide && put_narrow(page, id % PAGE, r))
        return;
    if (page && !page->wide && page->strays++ >= MOST_STRAYS)
        widen(index, page, file_size);
    if (page && page->wide) {
        ((rec *)page->slots)[id % PAGE] = r + 1;
        return;
    }
    if (page)
        ((struct narrow_slots *)page->slots)->at[id % PAGE] = STRAY;
    index->has_pageless |= !page;
    hash_set(&index->strays, &index->arena, id, r);
}

// Adds ids for as long as they are new, and fit the narrow page of the first. Returns how many.
static size_t add_run(struct index *index, const struct scanned_record *records, size_t count,
                      rec first) {
    struct page *home = index->page_count ? page_for(index, records[0].id / PAGE) : NULL;
    if (!home || !home->slots || home->wide)
        return 0;
    struct page page = *home; // a copy stays in registers
    const struct narrow_slots *narrow = page.slots;
    uint64_t base = page.number * PAGE, highest = index->highest_id;
    // An id may have become a stray before its page was made, unless it is above all others.
    uint64_t lowest = index->has_pageless && highest >= base ? highest - base + 1 : 0;
    size_t done = 0;
    for (; done < count; done++) {
        uint64_t id = records[done].id, at = id - base;
        if (at >= PAGE || at < lowest || narrow->at[at] ||
            !put_narrow(&page, at, first + (rec)done))
            break;
        highest = id > highest ? id : highest;
    }
    home->rows = page.rows;
    index->highest_id = highest;
    return done;
}

// Adds ids for as long as they are new, and their pages are wide, as in a shuffled file.
static size_t add_scattered(struct index *index, const struct scanned_record *records, size_t count,
                            rec first) {
    size_t done = 0;
    for (; done < count && index->page_count && !index->has_pageless; done++) {
        uint64_t id = records[done].id;
        const struct page *page = page_for(index, id / PAGE);
        rec *wide = page->slots;
        if (!page->wide || page->number != id / PAGE || wide[id % PAGE])
            break;
        wide[id % PAGE] = first + (rec)done + 1;
        index->highest_id = id > index->highest_id ? id : index->highest_id;
    }
    return done;
}

static void add_ids(struct index *index, const struct scanned_record *records, size_t count,
                    uint64_t file_size) {
    for (size_t done = 0, run; done < count; done += run) {
        rec r = (rec)(index->count + done);
        if ((run = add_run(index, records + done, count - done, r)) ||
            (run = add_scattered(index, records + done, count - done, r)))
            continue;
        uint64_t id = records[done].id;
        add_id(index, id, r, file_size);
        index->highest_id = id > index->highest_id ? id : index->highest_id;
        run = 1;
    }
}

static bool make_far(struct index *index, struct index_block *block, size_t used) {
    if (!RESERVE(&index->arena, &index->far, INDEX_BLOCK))
        return false;
    for (size_t i = 0; i < used; i++)
        index->far.at[index->far.count + i] = block->start + block->offsets[i];
    block->start = FAR_BLOCK | index->far.count;
    index->far.count += INDEX_BLOCK;
    return true;
}

// Adds as many records as the last group has room for, and returns how many.
static size_t fill_group(struct index *index, const struct scanned_record *records, size_t count,
                         uint64_t offset) {
    size_t used = index->count % INDEX_BLOCK;
    if (!used) {
        struct index_block *fresh = &index->blocks.at[index->blocks.count++];
        fresh->start = offset;
        memset(fresh->keyword, 0, sizeof fresh->keyword);
        index->summaries.at[index->summaries.count++] = 0;
    }
    struct index_block *block = &index->blocks.at[index->blocks.count - 1];
    count = size_min(count, INDEX_BLOCK - used);
    const char *first = records[0].text.at;
    uint64_t last_offset = offset + (uint64_t)(records[count - 1].text.at - first);
    if (!(block->start & FAR_BLOCK) && last_offset - block->start > UINT16_MAX &&
        !make_far(index, block, used))
        return 0;

    uint64_t summary = 0, shift = offset - block->start - (uintptr_t)first;
    uint32_t largest = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t keyword = records[i].keyword;
        block->offsets[used + i] = (uint16_t)(shift + (uintptr_t)records[i].text.at);
        block->keyword[used + i] = (uint8_t)keyword;
        summary |= bit_of(keyword);
        largest |= keyword + 1;
    }
    for (size_t i = 0; largest > RARE_KEYWORD && i < count; i++) {
        if (records[i].keyword >= RARE_KEYWORD) {
            hash_set(&index->rare_keywords, &index->arena, index->count + i, records[i].keyword);
            block->keyword[used + i] = RARE_KEYWORD;
            summary |= bit_of(RARE_KEYWORD);
        }
    }
    index->summaries.at[index->summaries.count - 1] |= summary;
    for (size_t i = 0; block->start & FAR_BLOCK && i < count; i++)
        index->far.at[(block->start & ~FAR_BLOCK) + used + i] =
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
        !RESERVE(&index->arena, &index->summaries, count / INDEX_BLOCK + 2))
        return false;
    add_ids(index, records, count, file_size);
    for (size_t done = 0; done < count && !failed(index->arena.diag);)
        done += fill_group(index, records + done, count - done,
                           offset + (uint64_t)(records[done].text.at - records[0].text.at));
    return !failed(index->arena.diag);
}

// A bit for each record of the group whose keyword is this byte.
static uint64_t members_of(const struct index_block *block, size_t byte) {
    uint64_t members = 0;
    for (size_t at = 0; at < INDEX_BLOCK; at += sizeof(bytes16)) {
        bytes16 bytes;
        memcpy(&bytes, block->keyword + at, sizeof bytes);
        members |= (uint64_t)true_bits((bytes16)(bytes == (char)byte)) << at;
    }
    return members;
}

void index_list(const struct index *index, const bool *wanted, size_t keyword_count,
                struct arena *arena, rec_vec *list) {
    enum { AHEAD = 8 };
    bool by_byte[RARE_KEYWORD + 1] = {0};
    uint64_t summary = 0;
    for (size_t keyword = 0; keyword < keyword_count; keyword++) {
        size_t byte = size_min(keyword, RARE_KEYWORD);
        by_byte[byte] |= wanted[keyword];
        summary |= wanted[keyword] ? bit_of(byte) : 0;
    }
    for (size_t number = 0; number < index->blocks.count; number++) {
        const struct index_block *block = &index->blocks.at[number];
        if (number + AHEAD < index->blocks.count && index->summaries.at[number + AHEAD] & summary) {
            __builtin_prefetch(block[AHEAD].keyword);
            __builtin_prefetch(block[AHEAD].keyword + INDEX_BLOCK - 1);
        }
        uint64_t members = 0;
        for (uint64_t bits = index->summaries.at[number] & summary; bits; bits &= bits - 1)
            for (size_t byte = (size_t)__builtin_ctzll(bits); byte <= RARE_KEYWORD; byte += 64)
                members |= by_byte[byte] ? members_of(block, byte) : 0;
        if (members && !RESERVE(arena, list, INDEX_BLOCK))
            return;
        for (; members; members &= members - 1) {
            rec r = (rec)(number * INDEX_BLOCK) + (rec)__builtin_ctzll(members);
            if (r < index->count && (!by_byte[RARE_KEYWORD] || wanted[index_keyword(index, r)]))
                list->at[list->count++] = r;
        }
    }
}
