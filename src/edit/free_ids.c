// Parsing every reference would cost several times the scan. But the ids above the highest are
// known by their length and their first digits: above #48200 they start with 482 or more, or are
// longer. So the raw bytes are searched for those, and the records are parsed only if that finds an
// id in the range that is needed.
#include "edit/free_ids.h"

#include <limits.h>

#include "base/threads.h"

enum { LONGEST_REF = 24, GRAIN = 4 << 20, SPARE_IDS = 64, PROBES = 3, PREFETCH_BYTES = 2048 };

struct ref_search {
    span bytes;
    struct pages *pages;
    uint64_t low, high;
    size_t length;       // of `low`, in digits
    bool may_be_longer;  // `high` is
    char digits[PROBES]; // the first of `low`; CHAR_MIN where it has no more
    atomic_bool *found;
};

static inline bytes16 bytes_at(const char *at) {
    bytes16 bytes;
    memcpy(&bytes, at, sizeof bytes);
    return bytes;
}

static inline bytes16 digits_at(const char *at) {
    return (bytes16)((bytes_at(at) >= '0') & (bytes_at(at) <= '9'));
}

// A bit for each of 16 bytes that may start a reference in the range.
static inline unsigned possible_refs(const struct ref_search *search, const char *at) {
    bytes16 a = bytes_at(at + 1), b = bytes_at(at + 2), c = bytes_at(at + 3);
    char x = search->digits[0], y = search->digits[1], z = search->digits[2];
    bytes16 is_high = (bytes16)((a > x) | ((a == x) & ((b > y) | ((b == y) & (c >= z)))));
    if (search->may_be_longer)
        is_high |= digits_at(at + search->length + 1);
    return true_byte_mask((bytes16)(bytes_at(at) == '#') & digits_at(at + search->length) &
                          is_high);
}

static bool is_ref_in_range(const struct ref_search *search, const char *at) {
    uint64_t id;
    return *at == '#' && skip_id(at + 1, span_end(search->bytes), &id) && id >= search->low &&
           id <= search->high;
}

static void search_range(void *context, unsigned worker, size_t from, size_t to) {
    (void)worker;
    const struct ref_search search =
        *(struct ref_search *)context; // a copy, which can stay in registers
    const char *bytes = search.bytes.at;
    bool found = false;
    pages_need(search.pages, from, to);
    for (; from < to && from + sizeof(bytes16) + LONGEST_REF <= search.bytes.len;
         from += sizeof(bytes16)) {
        __builtin_prefetch(bytes + size_min(from + PREFETCH_BYTES, to));
        for (unsigned refs = possible_refs(&search, bytes + from); refs; refs &= refs - 1)
            found |= is_ref_in_range(&search, bytes + from + __builtin_ctz(refs));
    }
    for (; from < to; from++)
        found |= is_ref_in_range(&search, bytes + from);
    if (found)
        atomic_store(search.found, true);
}

// Whether the file's text has `#` and an id from `low` to `high` anywhere, even in a string.
static bool source_mentions(const struct model *model, struct arena *arena, uint64_t low,
                            uint64_t high) {
    struct buf first = {arena}, last = {arena};
    buf_unsigned(&first, low);
    buf_unsigned(&last, high);
    if (failed(model->diag))
        return false;
    atomic_bool found = false;
    struct ref_search search = {model->bytes,   model->pages, low,
                                high,           first.count,  last.count > first.count,
                                .found = &found};
    memset(search.digits, CHAR_MIN, PROBES);
    memcpy(search.digits, first.at, size_min(first.count, PROBES));
    parallel_for(model->threads, model->bytes.len, GRAIN, search_range, &search);
    return atomic_load(&found);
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
