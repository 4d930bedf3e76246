// Objects are sorted by a hash of their key, and a key that each side has once makes a pair. Of a
// repeated key, only objects that are equal in all that is compared stand for each other.
#include "stage/diff/pairing.h"

#include "base/threads.h"
#include "base/utf8.h"
#include "ifc/classify.h"
#include "ifc/global_id.h"
#include "stage/diff/aspect.h"
#include "stage/diff/hashing.h"

enum { OBJECTS_PER_BATCH = 1024, MAX_EXAMPLES = 3, MAX_TRIED = 16 };

// With --match, an object that has no value there goes by its GlobalId, and failing that by its
// class and name. So storeys and systems find their partners when elements go by Tag.
enum key_kind { KEY_PATH, KEY_GLOBAL_ID, KEY_NAME };

struct keyed_object {
    uint64_t key; // 0 if it has none of this kind
    uint32_t place;
    uint32_t side;
};
typedef VEC(struct keyed_object) keyed_object_vec;

struct pairing {
    struct diff_side *sides;
    struct diff_worker *workers;
    struct arena scratch;
    const struct path *key; // of --match
    enum key_kind kind;
    keyed_object_vec waiting;  // for the present kind of key
    keyed_object_vec repeated; // sorted by key
};

static rec record_of(const struct pairing *pairing, struct keyed_object object) {
    return pairing->sides[object.side].objects.at[object.place];
}

static span key_text(const struct pairing *pairing, struct side_reader *reader, rec r) {
    struct record record = model_record(reader->model, r);
    if (pairing->kind == KEY_GLOBAL_ID)
        return record_global_id(reader->model, reader->scratch, &record);
    if (pairing->kind == KEY_NAME)
        return model_text(reader->model, reader->scratch, r, A_Name);
    struct buf text = {reader->scratch};
    datum_vec data = path_read(reader->paths, reader->scratch, pairing->key, r);
    EACH (const struct datum, datum, data) {
        buf_text(&text, datum > data.at ? ", " : "");
        datum_key(&text, reader->model, datum, (struct unit){datum->unit.measure, 1, 0});
    }
    return buf_span(&text);
}

// Revit gives an occurrence's Tag to its openings too, and types have Tags of their own.
static uint64_t key_space(const struct pairing *pairing, const struct model *model, rec r) {
    if (pairing->kind == KEY_PATH)
        return 2 * (uint64_t)model_is_a(model, r, IfcTypeObject) +
               model_is_a(model, r, IfcFeatureElement);
    return pairing->kind == KEY_NAME ? effective_class(model, r) : 0;
}

static void read_keys(void *context, unsigned worker, size_t from, size_t to) {
    struct pairing *pairing = context;
    for (struct keyed_object *each = pairing->waiting.at + from; from++ < to; each++) {
        struct side_reader *reader = &pairing->workers[worker].readers[each->side];
        rec r = record_of(pairing, *each);
        span text = key_text(pairing, reader, r);
        uint64_t space = hash_mix(pairing->kind, key_space(pairing, reader->model, r));
        each->key = text.len || pairing->kind == KEY_NAME ? hash_text(space, text) | 1 : 0;
        arena_reset(reader->scratch);
    }
}

static int compare_keyed(const void *a, const void *b) {
    const struct keyed_object *one = a, *other = b;
    if (one->key != other->key)
        return one->key < other->key ? -1 : 1;
    if (one->side != other->side)
        return one->side < other->side ? -1 : 1;
    return (one->place > other->place) - (one->place < other->place);
}

// The objects of one key: those of BEFORE, and then those of AFTER.
struct key_group {
    struct keyed_object *at[SIDES];
    size_t counts[SIDES];
};

static bool next_group(keyed_object_vec list, size_t *next, struct key_group *group) {
    if (*next == list.count)
        return false;
    *group = (struct key_group){{list.at + *next}};
    for (uint64_t key = list.at[*next].key; *next < list.count && list.at[*next].key == key;
         ++*next)
        group->counts[list.at[*next].side]++;
    group->at[AFTER] = group->at[BEFORE] + group->counts[BEFORE];
    return true;
}

// Leaves in `waiting` the objects that a later kind of key may pair.
static void pair_by_key(struct pairing *pairing, enum key_kind kind) {
    struct diff_side *sides = pairing->sides;
    pairing->kind = kind;
    parallel_for(sides->model->threads, pairing->waiting.count, OBJECTS_PER_BATCH, read_keys,
                 pairing);
    SORT(&pairing->waiting, compare_keyed);
    keyed_object_vec left = {0};
    struct key_group group;
    for (size_t next = 0; next_group(pairing->waiting, &next, &group);) {
        const struct keyed_object *first = group.at[BEFORE];
        size_t count = group.counts[BEFORE] + group.counts[AFTER];
        bool is_repeated = first->key && (group.counts[BEFORE] > 1 || group.counts[AFTER] > 1);
        if (first->key && !is_repeated && count == 2) {
            sides[BEFORE].partners[first[BEFORE].place] = first[AFTER].place;
            sides[AFTER].partners[first[AFTER].place] = first[BEFORE].place;
        } else if (is_repeated || !first->key || kind == KEY_GLOBAL_ID) {
            for (size_t i = 0; i < count; i++)
                PUSH(&pairing->scratch, is_repeated ? &pairing->repeated : &left, first[i]);
        }
    }
    RELEASE(&pairing->scratch, &pairing->waiting);
    pairing->waiting = left;
}

static int compare_places(const void *a, const void *b) {
    struct keyed_object one = *(const struct keyed_object *)a;
    one.key = ((const struct keyed_object *)b)->key;
    return compare_keyed(&one, b);
}

// `pairing->repeated` must hold only the repeats of the present kind of key, from `first` on.
static void warn_of_repeats(struct pairing *pairing, size_t first, const char *key_name) {
    keyed_object_vec examples = {0};
    struct key_group group;
    for (size_t next = first; next_group(pairing->repeated, &next, &group);) {
        const struct keyed_object *example = group.at[group.counts[BEFORE] > 1 ? BEFORE : AFTER];
        if (side_selects(&pairing->sides[example->side], record_of(pairing, *example)))
            PUSH(&pairing->scratch, &examples, *example);
    }
    SORT(&examples, compare_places);
    struct buf list = {&pairing->scratch};
    size_t shown = size_min(examples.count, MAX_EXAMPLES);
    for (size_t i = 0; i < shown; i++) {
        struct side_reader *reader = &pairing->workers->readers[examples.at[i].side];
        buf_text(&list, i ? ", " : "");
        buf_add(&list,
                fit_to_width(&pairing->scratch,
                             key_text(pairing, reader, record_of(pairing, examples.at[i])), 60));
        if (i + 1 == shown || examples.at[i + 1].side != examples.at[i].side) {
            buf_text(&list, " in ");
            buf_printable(&list, span_of(reader->model->name));
        }
    }
    if (examples.count)
        warn_at(pairing->scratch.diag, 0,
                "%zu value%s of %s %s repeated (%s%s); such objects are not paired, and count as "
                "removed and added unless they are equal; --match takes another key",
                examples.count, plural(examples.count), key_name,
                examples.count == 1 ? "is" : "are", buf_string(&list),
                examples.count > MAX_EXAMPLES ? ", ..." : "");
}

static void pair_and_warn(struct pairing *pairing, enum key_kind kind, const char *key_name) {
    size_t first = pairing->repeated.count;
    pair_by_key(pairing, kind);
    warn_of_repeats(pairing, first, key_name);
}

static void pair_by_path(struct pairing *pairing, const char *key_name) {
    size_t objects = pairing->waiting.count;
    pair_and_warn(pairing, KEY_PATH, key_name);
    if (objects && pairing->waiting.count == objects)
        warn_at(pairing->scratch.diag, 0,
                "no object has a value for %s, so they are paired by GlobalId and by name; "
                "'stats --properties' lists what they have",
                key_name);
}

static void mark_equal(struct pairing *pairing, struct keyed_object before,
                       struct keyed_object after) {
    bits_add(pairing->sides[BEFORE].has_equal, before.place);
    bits_add(pairing->sides[AFTER].has_equal, after.place);
}

static bool has_equal(const struct pairing *pairing, struct keyed_object object) {
    return bits_has(pairing->sides[object.side].has_equal, object.place);
}

static void hash_repeated(void *context, unsigned worker, size_t from, size_t to) {
    struct pairing *pairing = context;
    struct diff_worker *own = &pairing->workers[worker];
    for (struct keyed_object *each = pairing->waiting.at + from; from++ < to; each++) {
        each->key = hash_mix(each->key, object_hash(own, each->side, record_of(pairing, *each)));
        arena_reset(&own->scratch);
    }
}

// For objects whose hashes differ only by rounding noise, or by what is ignored.
static void compare_within_group(struct pairing *pairing, struct key_group group) {
    struct keyed_object *after = group.at[AFTER], *end = after + group.counts[AFTER];
    for (const struct keyed_object *one = group.at[BEFORE]; one < group.at[AFTER]; one++) {
        while (after < end && has_equal(pairing, *after))
            after++;
        for (const struct keyed_object *other = after;
             other < end && other - after < MAX_TRIED && !has_equal(pairing, *one); other++) {
            const rec objects[SIDES] = {record_of(pairing, *one), record_of(pairing, *other)};
            if (!has_equal(pairing, *other) && !compare_objects(pairing->workers, objects).count)
                mark_equal(pairing, *one, *other);
            arena_reset(&pairing->workers->scratch);
        }
    }
}

// Objects that have no GlobalId are treated as if they shared one.
static void find_equal_repeats(struct pairing *pairing) {
    EACH (const struct keyed_object, each, pairing->waiting)
        if (!each->key)
            PUSH(&pairing->scratch, &pairing->repeated, *each);
    pairing->waiting.count = 0;
    EACH (const struct keyed_object, each, pairing->repeated)
        PUSH(&pairing->scratch, &pairing->waiting, *each);
    parallel_for(pairing->sides->model->threads, pairing->waiting.count, OBJECTS_PER_BATCH,
                 hash_repeated, pairing);
    SORT(&pairing->waiting, compare_keyed);
    struct key_group group;
    for (size_t next = 0; next_group(pairing->waiting, &next, &group);)
        for (size_t i = 0; i < size_min(group.counts[BEFORE], group.counts[AFTER]); i++)
            mark_equal(pairing, group.at[BEFORE][i], group.at[AFTER][i]);
    for (size_t next = 0; next_group(pairing->repeated, &next, &group);)
        compare_within_group(pairing, group);
}

// A port is compared only if a query selects it, since exporters renew the GlobalIds of ports.
static void list_objects(struct pairing *pairing, struct arena *arena, uint32_t which) {
    struct diff_side *side = &pairing->sides[which];
    struct classes classes = {0};
    objects_and_types(&classes, side->model->schema);
    rec_vec *objects = &side->objects;
    *objects = model_list_classes(side->model, arena, &classes);
    size_t count = 0;
    EACH (const rec, r, *objects)
        if (!model_is_a(side->model, *r, IfcPort) || bits_has(side->selected, *r))
            objects->at[count++] = *r;
    objects->count = count;
    side->has_equal = bits_new(arena, count);
    side->partners = NEW_ARRAY(arena, uint32_t, count);
    for (uint32_t place = 0; side->partners && place < count; place++) {
        side->partners[place] = NOT_FOUND;
        PUSH(&pairing->scratch, &pairing->waiting, (struct keyed_object){0, place, which});
    }
}

struct pair_count {
    size_t paired, possible;
};

// Of the objects of a class; with `only_selected`, of those that the query selects.
static struct pair_count count_pairs(const struct pairing *pairing, class_id cls,
                                     bool only_selected) {
    size_t objects[SIDES] = {0}, paired = 0;
    for (size_t i = 0; i < SIDES; i++) {
        const struct diff_side *side = &pairing->sides[i];
        for (size_t place = 0; place < side->objects.count; place++) {
            rec r = side->objects.at[place];
            if (!model_is_a(side->model, r, cls) || (only_selected && !side_selects(side, r)))
                continue;
            objects[i]++;
            paired += i == AFTER &&
                      (side->partners[place] != NOT_FOUND || bits_has(side->has_equal, place));
        }
    }
    return (struct pair_count){paired, size_min(objects[BEFORE], objects[AFTER])};
}

static bool are_few(struct pair_count count) {
    return count.possible > 1 && 2 * count.paired < count.possible;
}

static void warn_of_few_pairs(const struct pairing *pairing, const char *key_name) {
    struct pair_count elements = count_pairs(pairing, IfcElement, false);
    struct pair_count types = count_pairs(pairing, IfcTypeObject, true);
    if (are_few(elements))
        warn_at(pairing->scratch.diag, 0, "only %zu of %zu elements match by %s; %s",
                elements.paired, elements.possible, key_name,
                pairing->key ? "'stats --properties' may show a better key"
                             : "if the exporter renews GlobalIds, try --match Tag");
    else if (are_few(types))
        warn_at(pairing->scratch.diag, 0,
                "only %zu of %zu types match by %s, and the rest count as removed and added; "
                "-s IfcElement leaves types out",
                types.paired, types.possible, key_name);
}

void pair_objects(struct diff_side sides[SIDES], struct diff_worker *workers, struct arena *arena,
                  const struct path *key) {
    struct pairing pairing = {sides, workers, {arena->diag}, key};
    list_objects(&pairing, arena, BEFORE);
    list_objects(&pairing, arena, AFTER);
    const char *key_name = key ? arena_copy(&pairing.scratch, key->text).at : "GlobalId";
    if (key && !failed(arena->diag))
        pair_by_path(&pairing, key_name);
    if (!failed(arena->diag))
        pair_and_warn(&pairing, KEY_GLOBAL_ID, "GlobalId");
    if (key && !failed(arena->diag))
        pair_and_warn(
            &pairing, KEY_NAME,
            arena_format(&pairing.scratch, "Name, which stands in where there is no %s,", key_name)
                .at);
    if (!failed(arena->diag)) {
        find_equal_repeats(&pairing);
        warn_of_few_pairs(&pairing, key_name);
    }
    arena_free(&pairing.scratch);
}
