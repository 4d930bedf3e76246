// Hashes records depth first. Recursion stops at a fixed depth: the record that was reached there
// is hashed on its own, and the first is then tried again.
#include "stage/diff/content.h"
#include "stage/diff/hashing.h"

enum { MAX_RECORD_DEPTH = 40 };

struct content_hasher {
    const struct side_reader *reader;
    rec too_deep; // once this is set, the hashes in progress are given up
    size_t depth;
};

struct planned_value without_type(struct planned_value planned) {
    if (value_kind(planned.v) == VALUE_TYPED) {
        struct value_word type = value_word(planned.v);
        planned.measure = measure_of_type(WORD_SPAN(type));
        planned.v = value_unwrap(planned.v);
    }
    return planned;
}

uint64_t plain_value_hash(const struct side_reader *reader, value v) {
    return value_kind(v) == VALUE_STRING
               ? text_value_hash(model_decode(reader->model, reader->scratch, v))
               : value_hash(reader->model, reader->scratch, v);
}

bool number_in_si(const struct side_reader *reader, struct planned_value planned, double *number) {
    if (!value_number(planned.v, number))
        return false;
    if (planned.measure)
        *number = unit_to_si(reader->side->units.of[planned.measure], *number);
    return true;
}

static uint32_t hash_record(struct content_hasher *hasher, rec r);

static uint64_t hash_value(struct content_hasher *hasher, struct planned_value planned,
                           size_t list_depth) {
    const struct side_reader *reader = hasher->reader;
    enum value_kind kind = value_kind(planned.v);
    if (kind == VALUE_TYPED) {
        planned = without_type(planned);
        kind = value_kind(planned.v);
    }
    double number;
    if (kind == VALUE_NUMBER && number_in_si(reader, planned, &number))
        return number_hash(number, planned.measure, planned.in_shape);
    if (kind == VALUE_REF)
        return hash_record(hasher, model_resolve(reader->model, planned.v));
    if (kind != VALUE_LIST || list_depth == MAX_LIST_DEPTH)
        return plain_value_hash(reader, planned.v);
    uint64_t hash = VALUE_LIST;
    struct planned_value item = {.measure = planned.measure, .in_shape = planned.in_shape};
    for (struct items items = value_items(planned.v);
         hasher->too_deep == NO_REC && items_next(&items, &item.v);) {
        uint64_t more = hash_value(hasher, item, list_depth + 1);
        hash = planned.unordered ? hash + hash_mix(0, more) : hash_mix(hash, more);
    }
    return hash;
}

static void remember(const struct side_reader *reader, rec r, uint32_t hash) {
    atomic_store_explicit(&reader->side->hashes[r], hash, memory_order_relaxed);
}

static uint32_t nonzero(uint64_t hash) {
    return (uint32_t)hash ? (uint32_t)hash : 1;
}

static uint32_t hash_record(struct content_hasher *hasher, rec r) {
    const struct side_reader *reader = hasher->reader;
    if (r == NO_REC)
        return 0;
    const struct class_plan *plan = class_plan_of(reader, r);
    if (plan->rooted)
        return nonzero(object_identity(reader, r));
    uint32_t known = atomic_load_explicit(&reader->side->hashes[r], memory_order_relaxed);
    if (known)
        return known;
    if (hasher->depth == MAX_RECORD_DEPTH) {
        hasher->too_deep = r;
        return 0;
    }
    struct record record = model_record(reader->model, r);
    uint64_t hash =
        record.cls ? hash_mix(record.cls, 0) : hash_text(0, model_class_name(reader->model, r));
    size_t position = 0;
    hasher->depth++;
    EACH_ITEM (v, record.args) {
        struct planned_value planned = plan_value(plan, position, v);
        size_t name = position < plan->count ? plan->at[position].name : ATTR_COUNT + position;
        if (value_is_set(planned.v) && hasher->too_deep == NO_REC)
            hash += hash_mix(name, hash_value(hasher, planned, 0));
        position++;
    }
    hasher->depth--;
    if (hasher->too_deep == NO_REC)
        remember(reader, r, nonzero(hash));
    return nonzero(hash);
}

// Hashes a record that was too deep, and first any that are too deep below it. One that is reached
// twice lies on a cycle. It gets a hash that nothing else has, which leaves it to records_alike.
static void hash_deep_record(const struct side_reader *reader, rec deep) {
    rec_vec pending = {0};
    struct hash_table seen = {0};
    for (PUSH(reader->scratch, &pending, deep); pending.count && !failed(reader->model->diag);) {
        struct content_hasher hasher = {reader, NO_REC};
        hash_record(&hasher, pending.at[pending.count - 1]);
        uint32_t number = (uint32_t)seen.count;
        if (hasher.too_deep == NO_REC)
            pending.count--;
        else if (hash_add(&seen, reader->scratch, hasher.too_deep, number) == number)
            PUSH(reader->scratch, &pending, hasher.too_deep);
        else
            remember(reader, hasher.too_deep,
                     nonzero(hash_mix(reader->side->is_after, hasher.too_deep)));
    }
}

uint64_t planned_value_hash(const struct side_reader *reader, struct planned_value planned) {
    for (;;) {
        struct content_hasher hasher = {reader, NO_REC};
        uint64_t hash = hash_value(&hasher, planned, 0);
        if (hasher.too_deep == NO_REC || failed(reader->model->diag))
            return hash;
        hash_deep_record(reader, hasher.too_deep);
    }
}

uint32_t content_hash(const struct side_reader *reader, rec r) {
    struct content_hasher hasher = {reader, NO_REC};
    uint32_t hash = hash_record(&hasher, r);
    if (hasher.too_deep == NO_REC)
        return hash;
    hash_deep_record(reader, r);
    return atomic_load_explicit(&reader->side->hashes[r], memory_order_relaxed);
}
