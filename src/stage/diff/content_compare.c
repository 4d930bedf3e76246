// Walks the content of two records side by side, and skips all that has equal hashes.
//
// References wait in a list, so a chain of any length needs no stack. Only a set needs recursion:
// its members have no order, so they are paired by trying.
#include "stage/diff/content.h"
#include "stage/diff/hashing.h"

// A comparison that runs into one of these limits counts as a change.
enum { MAX_NESTED_TRIALS = 12, MAX_FAILED_TRIALS = 200000 };

struct content_comparison {
    struct diff_worker *worker;
    bool allows_shift, has_shift;
    vec3 shift; // how far the points moved that did, in metres
    size_t trial_depth, failed_trials;
    struct pair trials[MAX_NESTED_TRIALS]; // those in progress
};

// The pairs of records that must be alike for one comparison or trial to succeed.
struct content_walk {
    struct content_comparison *comparison;
    pair_vec pending;
    struct hash_table seen;
};

static uint64_t pair_key(struct pair pair) {
    return (uint64_t)pair.key << 32 | pair.value;
}

static const struct side_reader *reader_of(const struct content_walk *walk, size_t side) {
    return &walk->comparison->worker->readers[side];
}

static bool require_alike(struct content_walk *walk, rec before, rec after) {
    if (before == NO_REC || after == NO_REC)
        return before == after;
    if (content_hash(reader_of(walk, BEFORE), before) ==
        content_hash(reader_of(walk, AFTER), after))
        return true;
    struct arena *scratch = &walk->comparison->worker->scratch;
    struct pair pair = {before, after};
    uint32_t number = (uint32_t)walk->seen.count;
    return hash_add(&walk->seen, scratch, pair_key(pair), number) != number ||
           PUSH(scratch, &walk->pending, pair);
}

static bool finish_walk(struct content_walk *walk);

// Compares two records on their own, so that a failure leaves the caller's walk as it was.
static bool try_pair(struct content_comparison *comparison, rec before, rec after) {
    if (comparison->trial_depth == MAX_NESTED_TRIALS ||
        comparison->failed_trials >= MAX_FAILED_TRIALS)
        return false;
    // A pair that is met again lies on a cycle, and its first trial decides. It counts towards the
    // limit, since the ways round may be very many.
    for (size_t i = 0; i < comparison->trial_depth; i++)
        if (comparison->trials[i].key == before && comparison->trials[i].value == after) {
            comparison->failed_trials++;
            return true;
        }
    comparison->trials[comparison->trial_depth] = (struct pair){before, after};
    bool had_shift = comparison->has_shift;
    struct content_walk walk = {comparison};
    comparison->trial_depth++;
    bool alike = require_alike(&walk, before, after) && finish_walk(&walk);
    comparison->trial_depth--;
    comparison->failed_trials += !alike;
    comparison->has_shift = alike ? comparison->has_shift : had_shift;
    return alike;
}

// Lists the members of two sets, without those that have a partner of equal hash.
static void list_unequal(const struct content_walk *walk, const struct planned_value sets[SIDES],
                         rec_vec unequal[SIDES]) {
    struct arena *scratch = &walk->comparison->worker->scratch;
    for (size_t side = 0; side < SIDES; side++) {
        const struct side_reader *own = reader_of(walk, side), *other = reader_of(walk, !side);
        struct hash_table counts = {0};
        EACH_REC (member, other->model, sets[!side].v) {
            uint32_t hash = content_hash(other, member);
            hash_set(&counts, scratch, hash, hash_add(&counts, scratch, hash, 0) + 1);
        }
        EACH_REC (member, own->model, sets[side].v) {
            uint32_t hash = content_hash(own, member), count = hash_get(&counts, hash);
            if (count && count != NOT_FOUND)
                hash_set(&counts, scratch, hash, count - 1);
            else
                PUSH(scratch, &unequal[side], member);
        }
    }
}

// Exporters mostly keep the order, so the first candidate is usually the partner.
static bool sets_alike(struct content_walk *walk, const struct planned_value sets[SIDES]) {
    rec_vec unequal[SIDES] = {{0}};
    list_unequal(walk, sets, unequal);
    rec *before = unequal[BEFORE].at, *after = unequal[AFTER].at;
    size_t count = unequal[BEFORE].count;
    if (count != unequal[AFTER].count)
        return false;
    for (size_t i = 0; i + 1 < count; i++) {
        size_t j = i;
        while (j < count && !try_pair(walk->comparison, before[i], after[j]))
            j++;
        if (j == count)
            return false;
        after[j] = after[i];
    }
    return !count || require_alike(walk, before[count - 1], after[count - 1]);
}

// False if the list is not two or three lengths.
static bool read_point(const struct side_reader *reader, struct planned_value list, vec3 *point) {
    size_t count = 0;
    *point = VEC3(0, 0, 0);
    EACH_ITEM (item, list.v)
        if (count == 3 ||
            !number_in_si(reader, (struct planned_value){item, list.measure, .in_shape = true},
                          &point->at[count++]))
            return false;
    return count >= 2 && list.measure && list.in_shape;
}

static bool is_shifted_point(struct content_walk *walk, const struct planned_value lists[SIDES]) {
    struct content_comparison *comparison = walk->comparison;
    vec3 before, after;
    if (!read_point(reader_of(walk, BEFORE), lists[BEFORE], &before) ||
        !read_point(reader_of(walk, AFTER), lists[AFTER], &after) ||
        distance(before, after) <= 2 * SHAPE_NOISE)
        return false;
    if (!comparison->has_shift)
        comparison->shift = minus(after, before);
    comparison->has_shift = true;
    return distance(plus(before, comparison->shift), after) <= 4 * SHAPE_NOISE;
}

static bool walk_values(struct content_walk *walk, const struct planned_value typed[SIDES],
                        size_t list_depth);

static bool walk_lists(struct content_walk *walk, const struct planned_value lists[SIDES],
                       size_t list_depth) {
    if (lists[BEFORE].unordered && value_kind(value_item(lists[BEFORE].v, 0)) == VALUE_REF)
        return sets_alike(walk, lists);
    if (walk->comparison->allows_shift && is_shifted_point(walk, lists))
        return true;
    struct items before = value_items(lists[BEFORE].v), after = value_items(lists[AFTER].v);
    struct planned_value items[SIDES] = {lists[BEFORE], lists[AFTER]};
    items[BEFORE].unordered = items[AFTER].unordered = false;
    for (;;) {
        bool more = items_next(&before, &items[BEFORE].v);
        if (more != items_next(&after, &items[AFTER].v))
            return false;
        if (!more)
            return true;
        if (!walk_values(walk, items, list_depth + 1))
            return false;
    }
}

static bool walk_values(struct content_walk *walk, const struct planned_value typed[SIDES],
                        size_t list_depth) {
    const struct side_reader *before = reader_of(walk, BEFORE), *after = reader_of(walk, AFTER);
    const struct planned_value values[SIDES] = {without_type(typed[0]), without_type(typed[1])};
    value a = values[BEFORE].v, b = values[AFTER].v;
    if (!value_is_set(a) || !value_is_set(b))
        return value_is_set(a) == value_is_set(b);
    enum value_kind kind = value_kind(a);
    if (kind != value_kind(b))
        return false;
    double x, y;
    if (number_in_si(before, values[BEFORE], &x) && number_in_si(after, values[AFTER], &y))
        return numbers_alike(x, y, values[AFTER].measure, values[AFTER].in_shape);
    if (kind == VALUE_REF)
        return require_alike(walk, model_resolve(before->model, a), model_resolve(after->model, b));
    if (kind == VALUE_LIST && list_depth < MAX_LIST_DEPTH)
        return walk_lists(walk, values, list_depth);
    return plain_value_hash(before, a) == plain_value_hash(after, b);
}

// Only the way that an IfcDirection points counts, and not its length. Zero if it is none.
static vec3 unit_direction(const struct side_reader *reader, rec r) {
    vec3 ratios = {{0}};
    size_t count = 0;
    EACH_ITEM (ratio, model_attr(reader->model, r, A_DirectionRatios))
        if (count == 3 || !value_number(ratio, &ratios.at[count++]))
            return VEC3(0, 0, 0);
    return normalised(ratios);
}

static bool directions_alike(vec3 a, vec3 b) {
    return norm(a) > 0 && distance(a, b) <= SHAPE_NOISE;
}

// Whether one of two placements leaves out an axis, and the other states what that stands for.
static bool states_default_axis(const struct content_walk *walk, const struct record *record,
                                attr_id name, const struct planned_value values[SIDES]) {
    size_t side = value_is_set(values[BEFORE].v) ? BEFORE : AFTER;
    if ((name != A_Axis && name != A_RefDirection) || value_is_set(values[!side].v) ||
        (record->cls != IfcAxis2Placement3D && record->cls != IfcAxis2Placement2D))
        return false;
    const struct side_reader *reader = reader_of(walk, side);
    return directions_alike(unit_direction(reader, model_resolve(reader->model, values[side].v)),
                            name == A_Axis ? VEC3(0, 0, 1) : VEC3(1, 0, 0));
}

// Where the other side has the attribute that one side has at `position`; or -1.
static int other_position(const struct class_plan *own, size_t position,
                          const struct side_reader *other, const struct record *record) {
    if (position < own->count)
        return schema_position(other->model->schema, record->cls, own->at[position].name);
    return (int)(position - own->count + class_plan_of(other, record->at)->count);
}

// Goes through the attributes of one side. The second time, only those that the first side lacks
// are left.
static bool walk_attributes(struct content_walk *walk, const struct record records[SIDES],
                            size_t side) {
    const struct class_plan *own = class_plan_of(reader_of(walk, side), records[side].at);
    const struct class_plan *other = class_plan_of(reader_of(walk, !side), records[!side].at);
    size_t position = 0;
    EACH_ITEM (v, records[side].args) {
        int there = other_position(own, position, reader_of(walk, !side), &records[!side]);
        value partner = there < 0 ? NO_VALUE : value_item(records[!side].args, (size_t)there);
        attr_id name = position < own->count ? own->at[position].name : NO_ATTR;
        struct planned_value values[SIDES];
        values[side] = plan_value(own, position++, v);
        values[!side] = plan_value(other, (size_t)there, partner);
        if ((side == BEFORE || !partner.len) &&
            !states_default_axis(walk, &records[side], name, values) &&
            !walk_values(walk, values, 0))
            return false;
    }
    return true;
}

static bool walk_records(struct content_walk *walk, struct pair pair) {
    const struct side_reader *before = reader_of(walk, BEFORE), *after = reader_of(walk, AFTER);
    const struct record records[SIDES] = {model_record(before->model, pair.key),
                                          model_record(after->model, pair.value)};
    if (records[BEFORE].cls == IfcDirection &&
        directions_alike(unit_direction(before, pair.key), unit_direction(after, pair.value)))
        return true;
    return span_equal(model_class_name(before->model, pair.key),
                      model_class_name(after->model, pair.value)) &&
           !class_plan_of(before, pair.key)->rooted && walk_attributes(walk, records, BEFORE) &&
           walk_attributes(walk, records, AFTER);
}

// Many occurrences share a mapped shape, so each thread compares it once.
static bool mapped_shapes_alike(struct content_comparison *comparison, struct pair pair) {
    struct diff_worker *worker = comparison->worker;
    uint32_t known = hash_get(&worker->mapped_shapes, pair_key(pair));
    if (known != NOT_FOUND)
        return known;
    struct content_comparison own = {worker, .trial_depth = 1, .trials = {pair}};
    struct content_walk walk = {&own};
    bool alike = walk_records(&walk, pair) && finish_walk(&walk);
    hash_set(&worker->mapped_shapes, &worker->arena, pair_key(pair), alike);
    return alike;
}

static bool finish_walk(struct content_walk *walk) {
    while (walk->pending.count) {
        struct pair pair = walk->pending.at[--walk->pending.count];
        bool is_shared =
            !walk->comparison->trial_depth &&
            model_class(reader_of(walk, BEFORE)->model, pair.key) == IfcRepresentationMap;
        if (!(is_shared ? mapped_shapes_alike(walk->comparison, pair) : walk_records(walk, pair)))
            return false;
    }
    return true;
}

bool values_alike(struct diff_worker *worker, const struct planned_value values[SIDES]) {
    struct content_walk walk = {&(struct content_comparison){worker}};
    return walk_values(&walk, values, 0) && finish_walk(&walk);
}

bool values_alike_but_shifted(struct diff_worker *worker,
                              const struct planned_value values[SIDES]) {
    struct content_walk walk = {&(struct content_comparison){worker, .allows_shift = true}};
    return walk_values(&walk, values, 0) && finish_walk(&walk);
}

bool records_alike(struct diff_worker *worker, const rec records[SIDES]) {
    struct content_walk walk = {&(struct content_comparison){worker}};
    return require_alike(&walk, records[BEFORE], records[AFTER]) && finish_walk(&walk);
}
