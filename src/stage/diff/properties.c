// Compares properties and quantities by their values, wherever those are kept: a value that moves
// from an occurrence to its type, or to another set of the same name, has not changed.
#include "ifc/properties.h"
#include "stage/diff/aspect.h"
#include "stage/diff/content.h"
#include "stage/diff/hashing.h"
#include "stage/diff/property_sets.h"

// Which of its bounds a bounded value has, since "at least 5" and "at most 5" give the same data.
static uint64_t bounds_of(const struct side_reader *reader, const struct datum *datum) {
    if (model_class(reader->model, datum->r) != IfcPropertyBoundedValue)
        return 0;
    struct property property = property_read(reader->model, datum->r);
    uint64_t bounds = 0;
    for (size_t i = 0; i < property.count; i++)
        bounds |= (uint64_t)value_is_set(property.values[i]) << i;
    return bounds;
}

static uint64_t hash_datum(const struct side_reader *reader, const struct datum *datum) {
    if (datum->kind == DATUM_RECORD)
        return content_hash(reader, datum->r);
    if (datum->kind == DATUM_TEXT || datum->text.len)
        return hash_mix(datum->kind, text_value_hash(datum->text));
    return hash_mix(datum->kind, number_hash(unit_to_si(datum->unit, datum->number),
                                             datum->unit.measure, false));
}

// content_hash keeps no hash for a record that has a GlobalId, so that place is free for this one.
static uint32_t hash_set_once(const struct side_reader *reader, rec set) {
    bool can_keep = class_plan_of(reader, set)->rooted;
    _Atomic uint32_t *kept = &reader->side->hashes[set];
    uint32_t hash = can_keep ? atomic_load_explicit(kept, memory_order_relaxed) : 0;
    if (hash)
        return hash;
    keyed_data_vec members = pset_read(reader->paths, reader->scratch, set);
    EACH (const struct keyed_data, member, members) {
        uint64_t one = hash_text(0, member->key);
        EACH (const struct datum, datum, member->data)
            one = hash_mix(one, hash_datum(reader, datum) + bounds_of(reader, datum));
        hash += member->data.count ? (uint32_t)one : 0;
    }
    if (can_keep)
        atomic_store_explicit(kept, hash, memory_order_relaxed);
    return hash;
}

static uint64_t hash_sets(const struct side_reader *reader, rec object, held_pset_vec sets) {
    uint64_t hash = 0;
    EACH (const struct held_pset, held, sets)
        hash += hash_mix(held->holder == object, hash_set_once(reader, held->set));
    return hash;
}

static uint64_t hash_properties(struct diff_worker *worker, size_t side, rec object) {
    const struct side_reader *reader = &worker->readers[side];
    held_pset_vec sets = {0};
    if (!worker->ignored->words[DIFF_PROPERTIES])
        object_psets(reader->model, reader->scratch, object, &sets);
    return hash_sets(reader, object, sets);
}

// What one object has for a property. It has several values if it has the property twice, as in
// Revit's exports. Which comes first is a matter of order, so all are compared.
struct held_values {
    VEC(datum_vec) values;
    bool inherited;
};

struct property_pair {
    span key;
    struct held_values sides[SIDES];
};

struct property_pairs {
    struct names keys;
    VEC(struct property_pair) list; // numbered as `keys`
};

static void add_properties(struct property_pairs *pairs, const struct side_reader *reader,
                           size_t side, rec object, held_pset_vec sets) {
    struct arena *scratch = reader->scratch;
    EACH (const struct held_pset, held, sets) {
        keyed_data_vec members = pset_read(reader->paths, scratch, held->set);
        EACH (const struct keyed_data, member, members) {
            if (!member->data.count || !RESERVE(scratch, &pairs->list, 1))
                continue;
            uint32_t number = names_add(&pairs->keys, scratch, member->key);
            if (number == NOT_FOUND)
                return;
            if (number == pairs->list.count)
                PUSH(scratch, &pairs->list, (struct property_pair){member->key});
            struct held_values *own = &pairs->list.at[number].sides[side];
            bool inherited = held->holder != object;
            own->inherited = own->values.count ? own->inherited : inherited;
            if (own->inherited == inherited)
                PUSH(scratch, &own->values, member->data);
        }
    }
}

static bool datums_alike(struct diff_worker *worker, const struct datum *before,
                         const struct datum *after) {
    if (before->kind != after->kind ||
        bounds_of(&worker->readers[BEFORE], before) != bounds_of(&worker->readers[AFTER], after))
        return false;
    if (before->kind == DATUM_RECORD)
        return records_alike(worker, (const rec[SIDES]){before->r, after->r});
    if (before->kind == DATUM_TEXT || (before->text.len && after->text.len))
        return text_value_hash(before->text) == text_value_hash(after->text);
    return before->unit.measure == after->unit.measure &&
           numbers_alike(unit_to_si(before->unit, before->number),
                         unit_to_si(after->unit, after->number), after->unit.measure, false);
}

static bool data_alike(struct diff_worker *worker, datum_vec before, datum_vec after) {
    for (size_t i = 0; i < before.count && before.count == after.count; i++)
        if (!datums_alike(worker, &before.at[i], &after.at[i]))
            return false;
    return before.count == after.count;
}

// Whether the other side has one of this side's values too.
static bool has_partner(struct diff_worker *worker, const struct property_pair *property,
                        size_t side, size_t index) {
    enum { MAX_TRIED = 64 }; // or a property that is repeated endlessly would be quadratic
    size_t count = property->sides[!side].values.count;
    datum_vec data[SIDES];
    data[side] = property->sides[side].values.at[index];
    for (size_t i = 0; i < size_min(count, MAX_TRIED); i++) {
        data[!side] = property->sides[!side].values.at[(index + i) % count];
        if (data_alike(worker, data[BEFORE], data[AFTER]))
            return true;
    }
    return false;
}

// The first value that the other side lacks; or NULL.
static const datum_vec *first_unmatched(struct diff_worker *worker,
                                        const struct property_pair *property, size_t side) {
    for (size_t i = 0; i < property->sides[side].values.count; i++)
        if (!has_partner(worker, property, side, i))
            return &property->sides[side].values.at[i];
    return NULL;
}

static void compare_property(struct object_pair *pair, const struct property_pair *property) {
    struct diff_worker *worker = pair->worker;
    const datum_vec *shown[SIDES] = {first_unmatched(worker, property, BEFORE),
                                     first_unmatched(worker, property, AFTER)};
    if ((!shown[BEFORE] && !shown[AFTER]) ||
        key_is_ignored(worker->ignored, &worker->matcher, property->key))
        return;
    struct object_change change = {property_key_path(&worker->scratch, property->key)};
    for (size_t i = 0; i < SIDES; i++) {
        const datum_vec *data = shown[i] ? shown[i] : property->sides[i].values.at;
        if (data)
            change.values[i] = without_records(&worker->readers[i], *data);
    }
    PUSH(&worker->scratch, &pair->changes, change);
}

static bool is_not_own(const struct held_values *held) {
    return held->inherited || !held->values.count;
}

static int compare_keys(const void *a, const void *b) {
    return span_compare(((const struct property_pair *)a)->key,
                        ((const struct property_pair *)b)->key);
}

static void compare_properties(struct object_pair *pair) {
    const struct side_reader *readers = pair->worker->readers;
    if (pair->worker->ignored->words[DIFF_PROPERTIES])
        return;
    held_pset_vec sets[SIDES];
    list_sets_to_compare(pair, sets);
    if (hash_sets(&readers[BEFORE], pair->at[BEFORE], sets[BEFORE]) ==
        hash_sets(&readers[AFTER], pair->at[AFTER], sets[AFTER]))
        return;
    struct property_pairs pairs = {0};
    for (size_t i = 0; i < SIDES; i++)
        add_properties(&pairs, &readers[i], i, pair->at[i], sets[i]);
    SORT(&pairs.list, compare_keys);
    bool types_tell = types_are_compared(pair);
    EACH (const struct property_pair, property, pairs.list)
        if (!(types_tell && is_not_own(&property->sides[BEFORE]) &&
              is_not_own(&property->sides[AFTER])))
            compare_property(pair, property);
}

const struct aspect properties_aspect = {hash_properties, compare_properties};
