// Compares two records by value. A file can nest references without end, so the comparison has a
// budget, and the result is unknown when that runs out.
#include "model/decoded_value.h"
#include "rules/where/evaluation.h"

enum { MAX_NESTING = 16, MAX_COMPARED_BYTES = 1 << 16 };

struct comparison {
    const struct where_evaluation *evaluation;
    size_t bytes_left;
};

static enum likeness compare_values(struct comparison *comparison, value a, value b, size_t depth);

static enum likeness compare_records(struct comparison *comparison, rec a, rec b, size_t depth) {
    const struct model *model = comparison->evaluation->model;
    if (a == NO_REC || b == NO_REC)
        return UNKNOWN_LIKENESS;
    if (a == b || model_keyword(model, a) != model_keyword(model, b))
        return a == b ? EQUAL : DIFFERENT;
    value x = model_record(model, a).args, y = model_record(model, b).args;
    if (x.len + y.len > comparison->bytes_left)
        return UNKNOWN_LIKENESS;
    comparison->bytes_left -= x.len + y.len;
    return compare_values(comparison, x, y, depth);
}

static enum likeness compare_values(struct comparison *comparison, value a, value b, size_t depth) {
    const struct check *check = comparison->evaluation->check;
    if (depth == MAX_NESTING)
        return UNKNOWN_LIKENESS;
    if (value_kind(a) == VALUE_REF && value_kind(b) == VALUE_REF)
        return compare_records(comparison, model_resolve(check->model, a),
                               model_resolve(check->model, b), depth + 1);
    if (value_kind(a) != VALUE_LIST || value_kind(b) != VALUE_LIST)
        return values_equal(check->model, check->scratch, a, b, IGNORE_TYPES) ? EQUAL : DIFFERENT;
    enum likeness all = value_count(a) == value_count(b) ? EQUAL : DIFFERENT;
    struct items xs = value_items(a), ys = value_items(b);
    for (value x, y; all != DIFFERENT && items_next(&xs, &x) && items_next(&ys, &y);) {
        enum likeness one = compare_values(comparison, x, y, depth + 1);
        all = one < all ? one : all;
    }
    return all;
}

enum likeness likeness_of(const struct where_evaluation *evaluation, rec a, rec b) {
    return compare_records(&(struct comparison){evaluation, MAX_COMPARED_BYTES}, a, b, 0);
}
