// Hashes records depth first. Recursion stops at a fixed depth: the record that was reached there
// is hashed on its own, and the first is then tried again.
#include "stage/diff/content.h"
#include "stage/diff/hashing.h"
#include "step/lex/plain_number.h"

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
    const char *end = span_end(planned.v);
    if (!(planned.in_shape && planned.v.len &&
          scan_plain_number(planned.v.at, end, number) == end) &&
        !value_number(planned.v, number))
        return false;
    if (planned.measure)
        *number = unit_to_si(reader->side->units.of[planned.measure], *number);
    return true;
}

static uint32_t hash_record(struct content_hasher *hasher, rec r);

static uint64_t add_item(uint64_t hash, uint64_t item, bool unordered) {
    return unordered ? hash + hash_mix(0, item) : hash_mix(hash, item);
}

// The fast path for the lists of a shape, which hold only numbers, references and such lists. It
// gives the same hash as hash_value, and returns the list's end; or NULL if it holds anything else.
static const char *hash_plain_list(struct content_hasher *hasher, struct planned_value list,
                                   size_t list_depth, uint64_t *hash) {
    const struct side_reader *reader = hasher->reader;
    const char *at = list.v.at, *end = span_end(list.v);
    double scale = list.measure ? reader->side->units.of[list.measure].scale : 1, number;
    *hash = VALUE_LIST;
    for (char before = '('; end - at > 2 && *at == before && hasher->too_deep == NO_REC;
         before = ',') {
        uint64_t item = 0, id;
        at += 1 + (at[1] == ' ');
        if (*at == '(' && list_depth + 1 < MAX_LIST_DEPTH) {
            struct planned_value inner = {span_between(at, end), list.measure};
            at = hash_plain_list(hasher, inner, list_depth + 1, &item);
        } else if (*at == '#') {
            if ((at = skip_id(at + 1, end, &id)))
                item = hash_record(hasher, model_find(reader->model, id));
        } else if ((at = scan_plain_number(at, end, &number))) {
            item = shape_number_hash(number * scale);
        }
        if (!at || at == end)
            return NULL;
        *hash = add_item(*hash, item, list.unordered);
        if (*at == ')')
            return at + 1;
    }
    return NULL;
}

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
    uint64_t hash;
    if (planned.in_shape && hash_plain_list(hasher, planned, list_depth, &hash))
        return hash;
    hash = VALUE_LIST;
    struct planned_value item = {.measure = planned.measure, .in_shape = planned.in_shape};
    for (struct items items = value_items(planned.v);
         hasher->too_deep == NO_REC && items_next(&items, &item.v);) {
        hash = add_item(hash, hash_value(hasher, item, list_depth + 1), planned.unordered);
    }
    return hash;
}

static void remember(const struct side_reader *reader, rec r, uint32_t hash) {
    atomic_store_explicit(&reader->side->hashes[r], hash, memory_order_relaxed);
}

static uint32_t nonzero(uint64_t hash) {
    return (uint32_t)hash ? (uint32_t)hash : 1;
}

static uint64_t hash_attributes(struct content_hasher *hasher, rec r,
                                const struct class_plan *plan) {
    uint64_t hash = 0;
    size_t position = 0;
    EACH_ITEM (v, model_record(hasher->reader->model, r).args) {
        struct planned_value planned = plan_value(plan, position, v);
        size_t name = position < plan->count ? plan->at[position].name : ATTR_COUNT + position;
        if (value_is_set(planned.v) && hasher->too_deep == NO_REC)
            hash += hash_mix(name, hash_value(hasher, planned, 0));
        position++;
    }
    return hash;
}

// The same for a point, a loop or a face, which has just one list. This does not first look for the
// end of the record. False if it is written in any unusual way.
static bool hash_single_list(struct content_hasher *hasher, rec r, const struct class_plan *plan,
                             uint64_t *hash) {
    if (plan->count != 1 || !plan->is_shape)
        return false;
    span text = model_refs(hasher->reader->model, r);
    const char *end = span_end(text), *at = seek(text.at, end, '(', '/', ';', ';');
    if (at == end || *at != '(')
        return false;
    at = hash_plain_list(hasher, plan_value(plan, 0, span_between(at + 1, end)), 0, hash);
    *hash = hash_mix(plan->at->name, *hash);
    return at && at < end && *at == ')';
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
    class_id cls = model_class(reader->model, r);
    uint64_t hash;
    hasher->depth++;
    if (!hash_single_list(hasher, r, plan, &hash))
        hash = hash_attributes(hasher, r, plan);
    hasher->depth--;
    hash += cls ? hash_mix(cls, 0) : hash_text(0, model_class_name(reader->model, r));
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
