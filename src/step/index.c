#include "step/index.h"

#include "base/bits.h"
#include "step/lex/seek.h"

// Pages may take 1 MiB plus a quarter of the file's size. Ordinary files need a thirtieth.
enum { BASE_PAGE_BUDGET = 1 << 20, FILE_BYTES_PER_PAGE_BYTE = 4, MAX_SLAB_SIZE = 4 << 20 };
enum { MAX_OVERFLOW = 24 }; // ids of one narrow page that may overflow before it is widened

static bool within_budget(const struct index *index, size_t bytes, uint64_t file_size) {
    return index->page_bytes + bytes <= BASE_PAGE_BUDGET + file_size / FILE_BYTES_PER_PAGE_BYTE;
}

static struct id_page *directory_entry(const struct index *index, uint64_t number) {
    return &index->pages[number & (index->page_count - 1)];
}

// Doubles the directory. Two pages that had different entries still do when one more bit of their
// numbers is used, so moving them cannot cause a collision.
static bool grow_directory(struct index *index, uint64_t file_size) {
    size_t old_count = index->page_count, count = size_max(2 * old_count, 16);
    if (count * sizeof(struct id_page) > BASE_PAGE_BUDGET / 4 + file_size / 128)
        return false;
    struct id_page *old = index->pages, *pages = NEW_ARRAY(&index->arena, struct id_page, count);
    if (!pages)
        return false;
    index->pages = pages;
    index->page_count = count;
    for (size_t i = 0; i < old_count; i++)
        if (old[i].slots)
            *directory_entry(index, old[i].number) = old[i];
    arena_release(&index->arena, old, old_count * sizeof *old);
    return true;
}

static void *new_slots(struct index *index, size_t size, uint64_t file_size) {
    if (!within_budget(index, size, file_size))
        return NULL;
    if (index->slab_size < size) {
        size_t slab_size = size_min(size_max(index->page_bytes, size), MAX_SLAB_SIZE);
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

// The page of an id, which is created if need be; NULL if the budget does not allow that.
static struct id_page *find_or_add_page(struct index *index, uint64_t id, uint64_t file_size) {
    struct id_page *page;
    while (!index->page_count || ((page = directory_entry(index, id / IDS_PER_PAGE))->slots &&
                                  page->number != id / IDS_PER_PAGE))
        if (!grow_directory(index, file_size))
            return NULL;
    if (!page->slots)
        *page = (struct id_page){id / IDS_PER_PAGE,
                                 new_slots(index, sizeof(struct narrow_slots), file_size)};
    return page->slots ? page : NULL;
}

static void widen(struct index *index, struct id_page *page, uint64_t file_size) {
    const struct narrow_slots *narrow = page->slots;
    rec *wide = new_slots(index, IDS_PER_PAGE * sizeof(rec), file_size);
    if (!wide)
        return;
    for (size_t at = 0; at < IDS_PER_PAGE; at++)
        if (narrow->at[at])
            wide[at] = index_find(index, page->number * IDS_PER_PAGE + at) + 1;
    page->slots = wide;
    page->wide = true;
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

static void add_id(struct index *index, uint64_t id, rec r, uint64_t file_size) {
    if (index_find(index, id) != NO_REC) {
        PUSH(&index->arena, &index->duplicates, r);
        return;
    }
    struct id_page *page = find_or_add_page(index, id, file_size);
    if (page && !page->wide && put_narrow(page, id % IDS_PER_PAGE, r))
        return;
    if (page && !page->wide && page->overflow_count++ >= MAX_OVERFLOW)
        widen(index, page, file_size);
    if (page && page->wide) {
        ((rec *)page->slots)[id % IDS_PER_PAGE] = r + 1;
        return;
    }
    if (page)
        ((struct narrow_slots *)page->slots)->at[id % IDS_PER_PAGE] = IN_OVERFLOW;
    index->has_ids_without_page |= !page;
    hash_set(&index->overflow, &index->arena, id, r);
}

// The fast path for ids in order. Adds ids for as long as they are new and fit the narrow page of
// the first one. Returns how many it added.
static size_t add_to_narrow_page(struct index *index, const struct scanned_record *records,
                                 size_t count, rec first) {
    struct id_page *shared =
        index->page_count ? directory_entry(index, records[0].id / IDS_PER_PAGE) : NULL;
    if (!shared || !shared->slots || shared->wide)
        return 0;
    struct id_page page = *shared; // a copy stays in registers
    const struct narrow_slots *narrow = page.slots;
    uint64_t base = page.number * IDS_PER_PAGE, highest = index->highest_id;
    // An id that got no page is in the overflow though its slot is empty, so a duplicate of it
    // would be missed here. If there are any such ids, only those above all earlier ones are known
    // to be new.
    uint64_t lowest = index->has_ids_without_page && highest >= base ? highest - base + 1 : 0;
    size_t done = 0;
    for (; done < count; done++) {
        uint64_t id = records[done].id, at = id - base;
        if (at >= IDS_PER_PAGE || at < lowest || narrow->at[at] ||
            !put_narrow(&page, at, first + (rec)done))
            break;
        highest = id > highest ? id : highest;
    }
    shared->used_rows = page.used_rows;
    index->highest_id = highest;
    return done;
}

// The fast path for shuffled ids. Adds ids for as long as they are new and their pages are wide.
static size_t add_to_wide_pages(struct index *index, const struct scanned_record *records,
                                size_t count, rec first) {
    size_t done = 0;
    for (; done < count && index->page_count && !index->has_ids_without_page; done++) {
        uint64_t id = records[done].id;
        const struct id_page *page = directory_entry(index, id / IDS_PER_PAGE);
        rec *wide = page->slots;
        if (!page->wide || page->number != id / IDS_PER_PAGE || wide[id % IDS_PER_PAGE])
            break;
        wide[id % IDS_PER_PAGE] = first + (rec)done + 1;
        index->highest_id = id > index->highest_id ? id : index->highest_id;
    }
    return done;
}

static void add_ids(struct index *index, const struct scanned_record *records, size_t count,
                    uint64_t file_size) {
    for (size_t done = 0, run; done < count; done += run) {
        rec r = (rec)(index->count + done);
        if ((run = add_to_narrow_page(index, records + done, count - done, r)) ||
            (run = add_to_wide_pages(index, records + done, count - done, r)))
            continue;
        uint64_t id = records[done].id;
        add_id(index, id, r, file_size);
        index->highest_id = id > index->highest_id ? id : index->highest_id;
        run = 1;
    }
}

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
    add_ids(index, records, count, file_size);
    for (size_t done = 0; done < count && !failed(index->arena.diag);)
        done += fill_block(index, records + done, count - done,
                           offset + (uint64_t)(records[done].text.at - records[0].text.at));
    return !failed(index->arena.diag);
}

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

void index_list(const struct index *index, const bool *wanted, size_t keyword_count,
                struct arena *arena, rec_vec *list) {
    enum { PREFETCH_DISTANCE = 8 };
    bool by_byte[RARE_KEYWORD + 1] = {0};
    uint64_t keyword_mask = 0;
    for (size_t keyword = 0; keyword < keyword_count; keyword++) {
        size_t byte = size_min(keyword, RARE_KEYWORD);
        by_byte[byte] |= wanted[keyword];
        keyword_mask |= wanted[keyword] ? bit_of(byte) : 0;
    }
    for (size_t number = 0; number < index->blocks.count; number++) {
        const struct index_block *block = &index->blocks.at[number];
        if (number + PREFETCH_DISTANCE < index->blocks.count &&
            index->keyword_masks.at[number + PREFETCH_DISTANCE] & keyword_mask) {
            __builtin_prefetch(block[PREFETCH_DISTANCE].keyword);
            __builtin_prefetch(block[PREFETCH_DISTANCE].keyword + INDEX_BLOCK - 1);
        }
        uint64_t matches = 0;
        for (uint64_t bits = index->keyword_masks.at[number] & keyword_mask; bits; bits &= bits - 1)
            for (size_t byte = (size_t)__builtin_ctzll(bits); byte <= RARE_KEYWORD; byte += 64)
                matches |= by_byte[byte] ? records_with_keyword(block, byte) : 0;
        if (matches && !RESERVE(arena, list, INDEX_BLOCK))
            return;
        for (; matches; matches &= matches - 1) {
            rec r = (rec)(number * INDEX_BLOCK) + (rec)__builtin_ctzll(matches);
            if (r < index->count && (!by_byte[RARE_KEYWORD] || wanted[index_keyword(index, r)]))
                list->at[list->count++] = r;
        }
    }
}
