#include "stage/diff/copies.h"

enum {
    // Anything deeper, or circular, counts as no copy.
    MAX_COPY_DEPTH = 48,
    // A record remembers only its latest partner, so one that is compared with two in turn is read
    // again each time. A thread gives up once it has read this many times the size of the model.
    MAX_READINGS = 4,
    // A failure that took fewer bytes to find is not worth forgetting a success for.
    COSTLY_FAILURE = 256,
    PREFETCH_DISTANCE = 768,
};

static bool read_alike(const struct diff_side sides[SIDES]) {
    const struct model *before = sides[BEFORE].model, *after = sides[AFTER].model;
    for (size_t i = 0; i < MEASURE_LIMIT; i++)
        if (!units_equal(sides[BEFORE].units.of[i], sides[AFTER].units.of[i]))
            return false;
    return before->schema == after->schema &&
           charsets_chosen(before->source->charsets) == charsets_chosen(after->source->charsets);
}

// What `verdicts` holds for a record of the newer model. It is never 0.
static uint32_t verdict_on(rec before, bool is_copy) {
    return 2 * (before + 1) + is_copy;
}

void copies_prepare(struct diff_side sides[SIDES], struct arena *arena) {
    struct diff_side *after = &sides[AFTER];
    if (read_alike(sides) && model_size(sides[BEFORE].model) < UINT32_MAX / 2)
        after->verdicts = arena_array(arena, model_size(after->model), sizeof *after->verdicts);
}

static bool needs_a_look(char c) {
    return c == '#' || c == '\'' || c == '/' || c == ';';
}

// How many bytes two texts start with that are equal, and are none of those above.
static inline size_t count_plain_equal(span a, span b) {
    size_t count = 0, limit = size_min(a.len, b.len);
    for (bytes16 x, y; limit - count >= sizeof x; count += sizeof x) {
        memcpy(&x, a.at + count, sizeof x);
        memcpy(&y, b.at + count, sizeof y);
        size_t first = first_true_byte(
            (bytes16)((x != y) | (x == '#') | (x == '\'') | (x == '/') | (x == ';')));
        if (first < sizeof x)
            return count + first;
    }
    while (count < limit && a.at[count] == b.at[count] && !needs_a_look(a.at[count]))
        count++;
    return count;
}

static inline span text_from(span text, const char *at) {
    return span_between(at, span_end(text));
}

// A long list may be read for each of many records, so every byte is counted.
struct copy_walk {
    struct diff_worker *worker;
    const struct diff_side *before, *after;
    uint64_t bytes_read;
};

static bool compare_records(struct copy_walk *walk, rec before, rec after, size_t depth);

static inline bool walk_records(struct copy_walk *walk, rec before, rec after, size_t depth) {
    if (before == NO_REC || after == NO_REC)
        return before == after;
    uint32_t known = atomic_load_explicit(&walk->after->verdicts[after], memory_order_relaxed);
    if ((known | 1) == verdict_on(before, true))
        return known & 1;
    return compare_records(walk, before, after, depth);
}

// Compares up to the end of both texts, or of their records. A comment ends it in failure.
static inline bool walk_texts(struct copy_walk *walk, span a, span b, size_t depth) {
    for (;;) {
        size_t equal = count_plain_equal(a, b);
        walk->bytes_read += equal + 1;
        if (equal == a.len || equal == b.len)
            return a.len == b.len;
        const char *x = a.at + equal, *y = b.at + equal;
        if (*x != *y || *x == ';' || *x == '/')
            return *x == ';' && *y == ';';
        if (*x == '#') {
            uint64_t old_id, new_id;
            if (!(x = skip_id(x + 1, span_end(a), &old_id)) ||
                !(y = skip_id(y + 1, span_end(b), &new_id)) ||
                !walk_records(walk, model_find(walk->before->model, old_id),
                              model_find(walk->after->model, new_id), depth + 1))
                return false;
        } else {
            const char *quote = x;
            size_t len = (x = skip_string(x, span_end(a))) ? (size_t)(x - quote) : 0;
            walk->bytes_read += len;
            if (!len || len > b.len - equal || memcmp(quote, y, len) != 0)
                return false;
            y += len;
        }
        a = text_from(a, x);
        b = text_from(b, y);
    }
}

// A record's text from its keyword on; it may run on past the record. Empty if a comment is in the
// way.
static inline span from_keyword(const struct model *model, rec r) {
    span text = model_refs(model, r);
    // The records of one shape lie together, so what follows is likely to be wanted soon.
    __builtin_prefetch(text.at + size_min(text.len, PREFETCH_DISTANCE));
    const char *at = seek(text.at, span_end(text), '=', '/', '/', '/');
    return span_end(text) - at > 2 && *at == '=' ? text_from(text, at + 1 + (at[1] == ' '))
                                                 : NO_SPAN;
}

// Its text after so many attributes; or empty, if it has no more.
static span after_attributes(const struct model *model, rec r, size_t count) {
    struct items items = value_items(model_record(model, r).args);
    for (value skipped; count && items_next(&items, &skipped);)
        count--;
    return count || !items.more ? NO_SPAN : span_between(items.at, items.end);
}

static bool compare_records(struct copy_walk *walk, rec before, rec after, size_t depth) {
    const struct model *old = walk->before->model, *new = walk->after->model;
    const struct class_plan *plan = &walk->after->plans[model_keyword(new, after)];
    if (plan->copying == NEVER_A_COPY || depth == MAX_COPY_DEPTH ||
        walk->bytes_read / MAX_READINGS > new->bytes.len)
        return false;
    uint64_t start = walk->bytes_read;
    bool is_copy;
    if (plan->copying == COPY_BY_IDENTITY) {
        is_copy = model_class(old, before) == model_class(new, after) &&
                  object_identity(&walk->worker->readers[BEFORE], before) ==
                      object_identity(&walk->worker->readers[AFTER], after);
    } else {
        size_t skipped = plan->skipped_at_start;
        span a = skipped ? after_attributes(old, before, skipped) : from_keyword(old, before);
        span b = skipped ? after_attributes(new, after, skipped) : from_keyword(new, after);
        is_copy = (!skipped || model_class(old, before) == model_class(new, after)) && a.len &&
                  b.len && walk_texts(walk, a, b, depth);
    }
    if (is_copy || walk->bytes_read - start >= COSTLY_FAILURE)
        atomic_store_explicit(&walk->after->verdicts[after], verdict_on(before, is_copy),
                              memory_order_relaxed);
    return is_copy;
}

static struct copy_walk start_walk(struct diff_worker *worker) {
    return (struct copy_walk){worker, worker->readers[BEFORE].side, worker->readers[AFTER].side,
                              worker->bytes_compared};
}

bool value_is_copy(struct diff_worker *worker, value before, value after) {
    struct copy_walk walk = start_walk(worker);
    bool is_copy = walk.after->verdicts && walk_texts(&walk, before, after, 0);
    worker->bytes_compared = walk.bytes_read;
    return is_copy;
}

bool record_is_copy(struct diff_worker *worker, rec before, rec after) {
    struct copy_walk walk = start_walk(worker);
    bool is_copy = walk.after->verdicts && walk_records(&walk, before, after, 0);
    worker->bytes_compared = walk.bytes_read;
    return is_copy;
}
