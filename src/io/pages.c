#include "io/pages.h"

#include "io/file.h"

// The budget starts as this much, plus a share of the file.
enum { BASE_BUDGET = 24 << 20, FILE_BYTES_PER_BUDGET_BYTE = 16 };

enum {
    BLOCK = 16 << 10,    // the least that is read from the disk
    LONGEST_REQUEST = 8, // in blocks; the system may ignore what is beyond 128 KiB
    SHORT_RUN = 16,      // after so many blocks in a row, the reader is likely to go on
    LONG_RUN = 1024,
};

// The file has just been read from start to end. If it did not fit in the page cache, its earlier
// parts are gone again.
static bool is_cached(span bytes) {
    enum { SAMPLES = 8 };
    uint64_t before = count_disk_waits();
    for (size_t i = 0; i < SAMPLES; i++)
        (void)*(const volatile char *)(bytes.at + bytes.len / SAMPLES / 2 * (2 * i + 1));
    return count_disk_waits() == before;
}

static size_t count_regions(const struct pages *pages) {
    return (pages->bytes.len >> REGION_BITS) + 1;
}

static void set_all_ready(struct pages *pages, bool ready) {
    for (size_t i = 0; i < count_regions(pages); i++)
        atomic_store_explicit(&pages->ready[i], ready, memory_order_relaxed);
}

struct pages *pages_open(struct arena *arena, span bytes, enum page_use use) {
    struct pages *pages = NEW(arena, struct pages);
    if (!pages)
        return NULL;
    *pages = (struct pages){bytes, .lock = PTHREAD_MUTEX_INITIALIZER,
                            .budget = BASE_BUDGET + bytes.len / FILE_BYTES_PER_BUDGET_BYTE};
    if (!(pages->ready = NEW_ARRAY(arena, atomic_bool, count_regions(pages))))
        return NULL;
    if (use == NOT_MAPPED || bytes.len <= pages->budget) {
        set_all_ready(pages, true);
        return pages;
    }
    advise_pages(bytes, PAGES_SCATTERED);
    pages->from_disk = !is_cached(bytes);
    if (pages->from_disk)
        pages->requested = bits_new(arena, bytes.len / BLOCK + 1);
    else
        advise_pages(bytes, PAGES_USUAL);
    if (use == MANY_PASSES && !pages->from_disk)
        set_all_ready(pages, true);
    else
        release_pages(bytes);
    return pages;
}

// Gives all pages back if `size` more bytes would not fit the budget.
static void make_room(struct pages *pages, uint64_t size) {
    if (pages->jumps > 2 * count_regions(pages)) {
        pages->jumps = 0;
        pages->budget *= 2;
    }
    if (pages->used + size > pages->budget) {
        release_pages(pages->bytes);
        set_all_ready(pages, false);
        for (size_t i = 0; i < bits_words(pages->requested); i++)
            __atomic_store_n(&pages->requested.words[i], 0, __ATOMIC_RELAXED);
        pages->used = 0;
    }
    pages->used += size;
}

static void need_region(struct pages *pages, size_t region) {
    pthread_mutex_lock(&pages->lock);
    if (!pages->ready[region]) {
        pages->jumps += !(region && pages->ready[region - 1]) &&
                        !(region + 1 < count_regions(pages) && pages->ready[region + 1]);
        make_room(pages, 1 << REGION_BITS);
        pages->ready[region] = true;
    }
    pthread_mutex_unlock(&pages->lock);
}

// How many blocks to read ahead, from one that comes after a run of requested ones.
static size_t blocks_ahead(const struct pages *pages, size_t block) {
    size_t run = 0;
    while (run < size_min(block, LONG_RUN) && bits_has(pages->requested, block - 1 - run))
        run++;
    return run < SHORT_RUN ? 0 : run / 4;
}

// How many regions these blocks are the first to be requested of.
static size_t count_new_regions(const struct pages *pages, size_t first, size_t end) {
    enum { BLOCKS_PER_REGION = (1 << REGION_BITS) / BLOCK };
    size_t count = 0;
    for (size_t start = first - first % BLOCKS_PER_REGION; start < end;
         start += BLOCKS_PER_REGION) {
        size_t block = start;
        while (block < start + BLOCKS_PER_REGION && !bits_has(pages->requested, block))
            block++;
        count += block == start + BLOCKS_PER_REGION;
    }
    return count;
}

// Asks the disk for those of the blocks that it has not been asked for.
static void request_blocks(struct pages *pages, size_t first, size_t end) {
    end = size_min(size_max(end, first + blocks_ahead(pages, first)), pages->requested.size);
    pthread_mutex_lock(&pages->lock);
    make_room(pages, (uint64_t)count_new_regions(pages, first, end) << REGION_BITS);
    pthread_mutex_unlock(&pages->lock);
    for (size_t block = first, count; block < end; block += size_max(count, 1)) {
        for (count = 0; count < size_min(LONGEST_REQUEST, end - block); count++)
            if (!bits_add_atomic(pages->requested, block + count))
                break;
        size_t offset = block * BLOCK, size = size_min(count * BLOCK, pages->bytes.len - offset);
        if (size)
            advise_pages((span){pages->bytes.at + offset, size}, PAGES_SOON);
    }
}

void pages_need(struct pages *pages, uint64_t from, uint64_t to) {
    if (!pages->from_disk) {
        for (; from < to; from = (from | ((1 << REGION_BITS) - 1)) + 1)
            if (!pages_ready(pages, from))
                need_region(pages, from >> REGION_BITS);
        return;
    }
    size_t block = from / BLOCK, end = (to + BLOCK - 1) / BLOCK;
    while (block < end && bits_has(pages->requested, block))
        block++;
    if (block < end)
        request_blocks(pages, block, end);
}
