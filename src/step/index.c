#include "step/index.h"

// Pages may take this much, and a part of the file's size. Ordinary files need a twentieth.
enum { PAGE_ALLOWANCE = 1 << 20, PAGE_SHARE = 4 };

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

static void *new_slots(struct index *index, size_t width, uint64_t file_size) {
    if (!can_afford(index, PAGE * width, file_size))
        return NULL;
    index->page_bytes += PAGE * width;
    return arena_array(&index->arena, PAGE, width);
}

// The page of an id, which is made if need be, and can hold `r`; NULL if it cannot be had.
static struct page *open_page(struct index *index, uint64_t id, rec r, uint64_t file_size) {
    struct page *page;
    while (!index->page_count ||
           ((page = page_for(index, id / PAGE))->slots && page->number != id / PAGE))
        if (!grow_directory(index, file_size))
            return NULL;
    if (!page->slots) {
        *page = (struct page){id / PAGE, new_slots(index, sizeof(uint16_t), file_size), r};
    } else if (!page->wide && r - page->first >= UINT16_MAX) {
        uint32_t *wide = new_slots(index, sizeof(uint32_t), file_size);
        if (!wide)
            return NULL;
        for (size_t i = 0; i < PAGE; i++)
            wide[i] = ((const uint16_t *)page->slots)[i];
        page->slots = wide;
        page->wide = true;
    }
    return page->slots ? page : NULL;
}

static void add_id(struct index *index, uint64_t id, rec r, uint64_t file_size) {
    struct page *page;
    if (index_find(index, id) != NO_REC)
        PUSH(&index->arena, &index->duplicates, r);
    else if (!(page = open_page(index, id, r, file_size)))
        table_set(&index->strays, &index->arena, id, r);
    else if (page->wide)
        ((uint32_t *)page->slots)[id % PAGE] = r - page->first + 1;
    else
        ((uint16_t *)page->slots)[id % PAGE] = (uint16_t)(r - page->first + 1);
}

static void add_ids(struct index *index, const struct found *records, size_t count,
                    uint64_t file_size) {
    uint64_t highest = index->highest_id;
    struct page last = {.number = UINT64_MAX}; // the narrow page of the id before, if it had one
    for (size_t i = 0; i < count; i++) {
        uint64_t id = records[i].id;
        rec r = (rec)(index->count + i), distance = r - last.first + 1;
        uint16_t *slots = last.slots;
        // An id above all others cannot be among the strays.
        if (id / PAGE == last.number && distance <= UINT16_MAX && !slots[id % PAGE] &&
            (id > highest || !index->strays.count)) {
            slots[id % PAGE] = (uint16_t)distance;
        } else {
            add_id(index, id, r, file_size);
            const struct page *page = index->page_count ? page_for(index, id / PAGE) : NULL;
            last = page && page->slots && !page->wide ? *page : (struct page){UINT64_MAX};
        }
        highest = id > highest ? id : highest;
    }
    index->highest_id = highest;
}

static bool make_far(struct index *index, struct group *group, size_t used) {
    if (!RESERVE(&index->arena, &index->far, GROUP))
        return false;
    for (size_t i = 0; i < used; i++)
        index->far.at[index->far.count + i] = group->start + group->offsets[i];
    group->start = FAR_GROUP | index->far.count;
    index->far.count += GROUP;
    return true;
}

// Adds as many records as the last group has room for, and returns how many.
static size_t fill_group(struct index *index, const struct found *records, size_t count,
                         uint64_t offset) {
    size_t used = index->count % GROUP;
    if (!used)
        index->groups.at[index->groups.count++] = (struct group){.start = offset};
    struct group *group = &index->groups.at[index->groups.count - 1];
    count = size_min(count, GROUP - used);
    const char *first = records[0].text.at;
    uint64_t last_offset = offset + (uint64_t)(records[count - 1].text.at - first);
    if (!(group->start & FAR_GROUP) && last_offset - group->start > UINT16_MAX &&
        !make_far(index, group, used))
        return 0;

    uint64_t keywords = 0, shift = offset - group->start;
    for (size_t i = 0; i < count; i++) {
        uint32_t keyword = records[i].keyword;
        if (keyword >= RARE_KEYWORD) {
            table_set(&index->rare_keywords, &index->arena, index->count + i, keyword);
            keyword = RARE_KEYWORD;
        }
        group->offsets[used + i] = (uint16_t)(shift + (uint64_t)(records[i].text.at - first));
        group->keyword[used + i] = (uint8_t)keyword;
        keywords |= UINT64_C(1) << keyword % 64;
    }
    group->keywords |= keywords;
    for (size_t i = 0; group->start & FAR_GROUP && i < count; i++)
        index->far.at[(group->start & ~FAR_GROUP) + used + i] =
            offset + (uint64_t)(records[i].text.at - first);
    index->count += count;
    return count;
}

bool index_add(struct index *index, const struct found *records, size_t count, uint64_t offset,
               uint64_t file_size) {
    // Some numbers are left over for records that a stage adds.
    if (index->count + count > UINT32_MAX / 16 * 15)
        return fail_at(index->arena.diag, 0,
                       "more than the limit of four thousand million records");
    if (!RESERVE(&index->arena, &index->groups, count / GROUP + 2))
        return false;
    add_ids(index, records, count, file_size);
    for (size_t done = 0; done < count && !failed(index->arena.diag);)
        done += fill_group(index, records + done, count - done,
                           offset + (uint64_t)(records[done].text.at - records[0].text.at));
    return !failed(index->arena.diag);
}

void index_list(const struct index *index, const bool *wanted, size_t keyword_count,
                struct arena *arena, rec_vec *list) {
    uint8_t by_byte[RARE_KEYWORD + 1] = {0};
    uint64_t keywords = 0;
    for (size_t keyword = 0; keyword < keyword_count; keyword++) {
        size_t byte = size_min(keyword, RARE_KEYWORD);
        by_byte[byte] |= wanted[keyword];
        keywords |= (uint64_t)wanted[keyword] << byte % 64;
    }
    for (size_t first = 0; keywords && first < index->count; first += GROUP) {
        const struct group *group = &index->groups.at[first / GROUP];
        if (!(group->keywords & keywords))
            continue;
        if (!RESERVE(arena, list, GROUP))
            return;
        uint64_t members = 0;
        for (size_t i = GROUP; i > 0; i -= 4)
            members = members << 4 | (uint64_t)(by_byte[group->keyword[i - 1]] << 3 |
                                                by_byte[group->keyword[i - 2]] << 2 |
                                                by_byte[group->keyword[i - 3]] << 1 |
                                                by_byte[group->keyword[i - 4]]);
        rec *out = list->at + list->count;
        for (; members; members &= members - 1) {
            rec r = (rec)first + (rec)__builtin_ctzll(members);
            if (r < index->count && (!by_byte[RARE_KEYWORD] || wanted[index_keyword(index, r)]))
                *out++ = r;
        }
        list->count = (size_t)(out - list->at);
    }
}
