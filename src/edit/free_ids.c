// Parsing every reference would cost several times the scan. But the ids in a short range share
// their first digits, as #48201 to #48290 share `#482`. So the raw bytes are searched for those,
// and the records are parsed only if that finds an id in the range.
#include "edit/free_ids.h"

#include "base/number.h"
#include "base/threads.h"

enum { BLOCK = 128, LONGEST_REF = 24, GRAIN = 4 << 20, SPARE_IDS = 64, PROBES = 3 };

struct ref_search {
    span bytes;
    struct pages *pages;
    uint64_t low, high;
    size_t offsets[PROBES]; // from the `#`, of leading digits that all ids in the range share
    char digits[PROBES];
    atomic_bool found;
};

static bool block_may_have_ref(const struct ref_search *search, const char *at) {
    const char *a = at + search->offsets[0], *b = at + search->offsets[1];
    const char *c = at + search->offsets[2];
    unsigned char hits = 0;
    for (size_t i = 0; i < BLOCK; i++) // written for the compiler to vectorise
        hits |= (at[i] == '#') & (a[i] == search->digits[0]) & (b[i] == search->digits[1]) &
                (c[i] == search->digits[2]);
    return hits;
}

static bool block_has_ref(const struct ref_search *search, const char *at, const char *stop) {
    while ((at = memchr(at, '#', (size_t)(stop - at)))) {
        const char *end = ++at;
        while (end < span_end(search->bytes) && ascii_digit(*end))
            end++;
        uint64_t id;
        if (parse_unsigned(span_between(at, end), &id) && id >= search->low && id <= search->high)
            return true;
    }
    return false;
}

static void search_range(void *context, unsigned worker, size_t from, size_t to) {
    (void)worker;
    struct ref_search *search = context;
    pages_need(search->pages, from, to);
    for (const char *bytes = search->bytes.at; from < to; from += BLOCK) {
        bool near_end = from + BLOCK + LONGEST_REF > search->bytes.len;
        if ((near_end || block_may_have_ref(search, bytes + from)) &&
            block_has_ref(search, bytes + from, bytes + size_min(from + BLOCK, to))) {
            atomic_store(&search->found, true);
            return;
        }
    }
}

// Whether the file's text has `#` and an id from `low` to `high` anywhere, even in a string.
static bool source_mentions(const struct model *model, struct arena *arena, uint64_t low,
                            uint64_t high) {
    struct buf first = {arena}, last = {arena};
    buf_char(&first, '#');
    buf_unsigned(&first, low);
    buf_char(&last, '#');
    buf_unsigned(&last, high);
    if (failed(model->diag))
        return false;
    size_t shared = 0;
    while (first.count == last.count && shared + 1 < first.count &&
           first.at[shared + 1] == last.at[shared + 1])
        shared++;
    struct ref_search search = {model->bytes, model->pages, low, high};
    for (size_t i = 0; i < PROBES; i++) {
        search.offsets[i] = size_min(i + 1, shared);
        search.digits[i] = first.at[search.offsets[i]];
    }
    parallel_for(model->threads, model->bytes.len, GRAIN, search_range, &search);
    return atomic_load(&search.found);
}

static void collect_refs_above(struct free_ids *ids, const struct model *model, struct arena *arena,
                               uint64_t last) {
    size_t size = model_size(model);
    for (size_t r = 0; r < size; r++) {
        if (!model_has(model, (rec)r))
            continue;
        span rest = model_record(model, (rec)r).args;
        for (uint64_t id; next_ref(&rest, &id);)
            if (id > last)
                hash_set(&ids->referenced, arena, id, 0);
    }
    ids->checked_up_to = UINT64_MAX;
}

uint64_t free_id_after(struct free_ids *ids, const struct model *model, struct arena *arena,
                       uint64_t last) {
    if (last >= ids->checked_up_to && last < UINT64_MAX) {
        uint64_t count = ids->expected + SPARE_IDS;
        ids->checked_up_to = count < UINT64_MAX - last ? last + count : UINT64_MAX;
        ids->expected = count * 16;
        if (source_mentions(model, arena, last + 1, ids->checked_up_to))
            collect_refs_above(ids, model, arena, last);
    }
    while (last < UINT64_MAX && hash_get(&ids->referenced, ++last) != NOT_FOUND)
        continue;
    return last;
}
