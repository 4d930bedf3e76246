// The property facet, which covers quantities too.
//
// Each set whose name matches must have a property whose name matches, and every such property must
// pass. Sets of one name count as one, in which ifc/properties.h says which property holds. A
// property that is empty counts as missing.
#include "ifc/properties.h"
#include "model/relations.h"
#include "rules/ids/facet/facet.h"
#include "rules/ids/wording.h"

struct set_member {
    span name;
    rec property;                      // or the set itself, for one of its fixed properties
    const struct attribute *attribute; // of a fixed property; else NULL
};

// A set in the worker's cache. Its members are read only as far as a facet has looked.
struct ids_set {
    rec at;
    span name;
    bool is_shared; // more than one element has asked for it
    bool is_started, is_read;
    VEC(struct set_member) members;
    span unread; // the rest of its list of members
};

// A property that a facet names, and how it fared; or, with no `source`, a set that has none.
struct named_property {
    struct facet_result result;
    bool has_value; // as property_has_value
    size_t order;   // among those of the element
};

static struct ids_set *cached_set(struct ids_worker *worker, rec r) {
    struct ids_set *set = ids_cache_find(worker, CACHED_SET, r);
    if (set) {
        set->is_shared = true;
    } else if ((set = NEW(&worker->cache_arena, struct ids_set))) {
        *set = (struct ids_set){r, model_text(worker->model, &worker->cache_arena, r, A_Name)};
        ids_cache_add(worker, CACHED_SET, r, set, sizeof *set + set->name.len);
    }
    return set;
}

static void read_sets(struct ids_element *element) {
    const struct model *model = element->worker->model;
    held_pset_vec held = {0};
    element->has_sets = true;
    object_psets(model, element->scratch, element->record->at, &held);
    // The sets are far apart in the file, so prefetching lets the cache misses overlap.
    EACH (const struct held_pset, each, held)
        if (each->set < model->index.count)
            __builtin_prefetch(model->bytes.at + index_offset(&model->index, each->set));
    EACH (const struct held_pset, each, held) {
        struct ids_set *set = cached_set(element->worker, each->set);
        if (set)
            PUSH(element->scratch, &element->sets, set);
    }
}

static void add_member(struct ids_worker *worker, struct ids_set *set, struct set_member member) {
    PUSH(&worker->cache_arena, &set->members, member);
    worker->cached_bytes += 4 * sizeof member; // with the room that a growing vector leaves
}

static void start_members(struct ids_worker *worker, struct ids_set *set) {
    set->is_started = true;
    set->unread = pset_members(worker->model, set->at);
    struct attributes fixed = fixed_properties(worker->model, set->at);
    EACH (const struct attribute, attribute, fixed)
        add_member(worker, set,
                   (struct set_member){span_of(attr_name(attribute->name)), set->at, attribute});
}

// Ask for them in order. NULL past the last.
static const struct set_member *member_at(struct ids_worker *worker, struct ids_set *set,
                                          size_t index) {
    const struct model *model = worker->model;
    rec next = NO_REC;
    if (!set->is_started)
        start_members(worker, set);
    if (index == set->members.count && !set->is_read) {
        set->is_read = !model_next_rec(model, &set->unread, &next);
        if (!set->is_read)
            add_member(
                worker, set,
                (struct set_member){model_text(model, &worker->cache_arena, next, A_Name), next});
    }
    return index < set->members.count ? &set->members.at[index] : NULL;
}

static void add_values(struct ids_worker *worker, struct arena *arena, value v,
                       struct ids_type type, rec unit, ids_value_vec *values) {
    if (value_kind(v) == VALUE_LIST) {
        EACH_ITEM (item, v)
            if (value_is_set(item))
                PUSH(arena, values, ids_value_read(worker, arena, item, type, unit));
    } else if (value_is_set(v)) {
        PUSH(arena, values, ids_value_read(worker, arena, v, type, unit));
    }
}

// Returns whether the member has a value. IDS cannot read a complex or a reference property.
static bool read_values(struct ids_worker *worker, struct arena *arena,
                        const struct set_member *member, ids_value_vec *values) {
    const struct model *model = worker->model;
    if (member->attribute) {
        add_values(worker, arena, model_attr(model, member->property, member->attribute->name),
                   ids_type_of(worker, member->attribute->type), NO_REC, values);
        return values->count > 0;
    }
    struct property property = property_read(model, member->property);
    if (!property.count || model_is_a(model, member->property, IfcPropertyReferenceValue)) {
        PUSH(arena, values,
             (struct ids_value){IDS_EMPTY, SPAN("of a kind that IDS cannot read"), .type = ""});
        return property_has_value(&property);
    }
    struct ids_type type = {"", NO_MEASURE, TYPE_NUMBER};
    if (*property.type)
        type = ids_type_named(worker, span_of(property.type));
    for (size_t i = 0; i < property.count; i++)
        add_values(worker, arena, property.values[i], type, property.units[i], values);
    return property_has_value(&property);
}

// Of several values, as in a list or a table, only those of the facet's data type count. A range
// must hold all of them; for anything else, one is enough.
static void judge_values(struct ids_worker *worker, const struct ids_facet *facet,
                         struct facet_result *result) {
    size_t given = 0, typed = 0, allowed = 0;
    for (size_t i = 0; i < result->value_count; i++) {
        const struct ids_value *one = &result->values[i];
        if (one->kind == IDS_EMPTY)
            continue;
        given++;
        if (facet->data_type.len && !span_is_nocase(facet->data_type, one->type))
            continue;
        typed++;
        allowed += restriction_allows(facet->value, &worker->matcher, one);
    }
    bool is_range = facet->value && facet->value->bounds.count;
    bool passes = allowed && (!is_range || allowed == typed);
    result->outcome = !given ? FACET_ABSENT : passes ? FACET_MATCHES : FACET_DIFFERS;
    result->has_wrong_type = given && !typed;
}

static named_property_vec judge_set(struct ids_worker *worker, struct arena *arena,
                                    const struct ids_facet *facet, struct ids_set *set) {
    named_property_vec named = {0};
    const struct set_member *member;
    for (size_t i = 0; (member = member_at(worker, set, i)); i++) {
        if (!restriction_allows_text(facet->name, &worker->matcher, member->name))
            continue;
        ids_value_vec values = {0};
        bool has_value = read_values(worker, arena, member, &values);
        struct facet_result result = {FACET_ABSENT, member->property, set->name,
                                      member->name, values.at,        values.count};
        judge_values(worker, facet, &result);
        PUSH(arena, &named, (struct named_property){result, has_value});
        if (has_value && restriction_is_simple(facet->name))
            break;
    }
    return named;
}

// Most facets name a property that most sets lack. In a small set that is quicker to see than to
// cache, and the cache is left for answers that took work.
static bool plainly_lacks(const struct ids_set *set, const struct restriction *name) {
    enum { SMALL_SET = 100 };
    if (!restriction_is_simple(name) || !set->is_read || set->members.count > SMALL_SET)
        return false;
    EACH (const struct set_member, member, set->members)
        if (span_equal(member->name, name->simple))
            return false;
    return true;
}

static named_property_vec judge_set_once(struct ids_element *element, const struct ids_facet *facet,
                                         struct ids_set *set) {
    struct ids_worker *worker = element->worker;
    if (plainly_lacks(set, facet->name))
        return (named_property_vec){0};
    if (!set->is_shared)
        return judge_set(worker, element->scratch, facet, set);
    uint32_t what = CACHED_FOR_FACET + facet->number;
    named_property_vec *named = ids_cache_find(worker, what, set->at);
    if (!named && (named = NEW(&worker->cache_arena, named_property_vec))) {
        *named = judge_set(worker, &worker->cache_arena, facet, set);
        size_t size = 2 * named->capacity * sizeof(struct named_property);
        EACH (const struct named_property, each, *named)
            size += 2 * each->result.value_count * sizeof(struct ids_value);
        ids_cache_add(worker, what, set->at, named, size);
    }
    return named ? *named : (named_property_vec){0};
}

// By set and name; and among those of one name, the one that holds comes first.
static int compare_named(const void *a, const void *b) {
    const struct named_property *x = a, *y = b;
    int order = span_compare(x->result.set, y->result.set);
    if (order || (order = span_compare(x->result.name, y->result.name)))
        return order;
    if (x->has_value != y->has_value)
        return x->has_value ? -1 : 1;
    return (x->order > y->order) - (x->order < y->order);
}

// The first property that differs; or else a set that has no match; or else any match.
static struct facet_result combine(const struct named_property *sorted, size_t count) {
    const struct facet_result *overall = NULL;
    for (size_t first = 0, end; first < count; first = end) {
        const struct facet_result *in_set = &sorted[first].result;
        for (end = first; end < count && span_equal(sorted[end].result.set, in_set->set); end++) {
            const struct facet_result *each = &sorted[end].result;
            if (end > first && span_equal(each->name, sorted[end - 1].result.name))
                continue;
            if (each->outcome == FACET_DIFFERS)
                return *each;
            if (in_set->outcome != FACET_MATCHES)
                in_set = each;
        }
        if (!overall || overall->outcome == FACET_MATCHES)
            overall = in_set;
    }
    return overall ? *overall : (struct facet_result){FACET_ABSENT, NO_REC};
}

static struct facet_result test(struct ids_element *element, const struct ids_facet *facet) {
    named_property_vec all = {element->room.at, 0, element->room.capacity};
    if (!element->has_sets)
        read_sets(element);
    for (size_t i = 0; i < element->sets.count; i++) {
        struct ids_set *set = element->sets.at[i];
        if (!restriction_allows_text(facet->set, &element->worker->matcher, set->name))
            continue;
        named_property_vec named = judge_set_once(element, facet, set);
        if (!named.count)
            PUSH(element->scratch, &all,
                 (struct named_property){{FACET_ABSENT, NO_REC, set->name, NO_SPAN}});
        EACH (const struct named_property, each, named) {
            struct named_property copy = {each->result, each->has_value, all.count};
            PUSH(element->scratch, &all, copy);
        }
    }
    if (all.count > 1)
        SORT(&all, compare_named);
    element->room = all;
    return combine(all.at, all.count);
}

static void describe(struct buf *out, struct ids_element *element, const struct ids_facet *facet,
                     const struct facet_result *result) {
    (void)element;
    if (result->set.at)
        word_text(out, result->set);
    else
        word_names(out, facet->set);
    buf_char(out, '.');
    if (result->source == NO_REC) {
        word_names(out, facet->name);
        buf_text(out, result->set.at ? " is missing" : " is missing, and so is the set");
        return;
    }
    word_text(out, result->name);
    buf_text(out, result->value_count ? " is " : " has no value");
    word_values(out, result->values, result->value_count);
    if (result->has_wrong_type && *result->values[0].type) {
        buf_text(out, ", as ");
        word_class(out, result->values[0].type);
    }
}

static bool suits(const struct schema *schema, const struct ids_facet *facet, class_id cls) {
    (void)facet;
    return ids_is_object(schema, cls, true);
}

static void prepare(const struct model *model, const struct ids_facet *facet) {
    (void)facet;
    relation_map(model, REL_TYPE);
    relation_map(model, REL_PSETS);
}

const struct facet_kind property_facet = {test, describe, suits, prepare};
