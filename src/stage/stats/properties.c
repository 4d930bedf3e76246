// Each thread counts the values of its own records, and the counts are added up at the end.
#include "stage/stats/properties.h"

#include "base/threads.h"
#include "ifc/properties.h"
#include "model/relations.h"
#include "query/path/read.h"

enum { RECORDS_PER_BATCH = 256 };

// What has been seen of one property.
struct property_counts {
    struct names types, values; // a value starts with one byte for its datum_kind
    VEC(uint64_t) counts;       // numbered as `values`
    bool measures[MEASURE_LIMIT];
    type_id last_type;
    rec last_record; // the last that was counted, since only its first value holds
};

// One value of one property, by their numbers.
struct counted_value {
    uint32_t property, value;
};
typedef VEC(struct counted_value) counted_value_vec;

struct property_counter {
    const struct model *model;
    struct arena arena, scratch;
    struct path_reader *reader;
    struct names keys;
    VEC(struct property_counts) properties; // numbered as `keys`
    // Many occurrences inherit each set of a type, so it is read only once.
    struct hash_table inherited_sets; // indexes into `inherited_values`
    VEC(counted_value_vec) inherited_values;
};

struct property_count_job {
    rec_vec records;
    struct property_counter workers[MAX_THREADS];
};

// NULL if memory has run out.
static struct property_counts *counts_of(struct property_counter *counter, span key) {
    if (!RESERVE(&counter->arena, &counter->properties, 1))
        return NULL;
    uint32_t number = names_add_copy(&counter->keys, &counter->arena, key);
    if (number == counter->properties.count)
        PUSH(&counter->arena, &counter->properties,
             (struct property_counts){.last_record = NO_REC});
    return number == NOT_FOUND ? NULL : &counter->properties.at[number];
}

static uint32_t value_number_of(struct property_counts *property, struct arena *arena, span text) {
    if (!RESERVE(arena, &property->counts, 1))
        return NOT_FOUND;
    uint32_t number = names_add_copy(&property->values, arena, text);
    if (number == property->counts.count)
        PUSH(arena, &property->counts, 0);
    return number;
}

static void note_type(struct property_counter *counter, struct property_counts *property,
                      const struct datum *datum) {
    const struct model *model = counter->model;
    if (datum->kind == DATUM_NUMBER)
        property->measures[datum->unit.measure] = true;
    if (datum->type && datum->type == property->last_type)
        return;
    property->last_type = datum->type;
    span name = datum->kind == DATUM_RECORD ? model_class_name(model, datum->r)
                : datum->type               ? span_of(schema_type(model->schema, datum->type).name)
                                            : NO_SPAN;
    if (name.len)
        names_add_copy(&property->types, &counter->arena, name);
}

static span value_text(struct property_counter *counter, datum_vec data) {
    struct buf text = {&counter->scratch};
    bool is_plain = data.count == 1 && data.at->kind != DATUM_RECORD;
    buf_char(&text, (char)(is_plain ? data.at->kind : DATUM_TEXT));
    EACH (const struct datum, datum, data) {
        buf_text(&text, datum > data.at ? ", " : "");
        datum_key(&text, counter->model, datum,
                  path_reader_unit(counter->reader, datum->unit.measure));
    }
    return buf_span(&text);
}

// A property with no value is listed, but is not in the result.
static counted_value_vec read_set(struct property_counter *counter, struct arena *arena, rec set) {
    counted_value_vec values = {0};
    keyed_data_vec members = pset_read(counter->reader, &counter->scratch, set);
    EACH (const struct keyed_data, member, members) {
        struct property_counts *property = counts_of(counter, member->key);
        if (!property || !member->data.count)
            continue;
        EACH (const struct datum, datum, member->data)
            note_type(counter, property, datum);
        uint32_t number =
            value_number_of(property, &counter->arena, value_text(counter, member->data));
        if (number != NOT_FOUND)
            PUSH(arena, &values,
                 (struct counted_value){(uint32_t)(property - counter->properties.at), number});
    }
    return values;
}

static counted_value_vec read_inherited_set(struct property_counter *counter, rec set) {
    uint32_t place = hash_get(&counter->inherited_sets, set);
    if (place != NOT_FOUND)
        return counter->inherited_values.at[place];
    counted_value_vec values = read_set(counter, &counter->arena, set);
    if (PUSH(&counter->arena, &counter->inherited_values, values))
        hash_set(&counter->inherited_sets, &counter->arena, set,
                 (uint32_t)counter->inherited_values.count - 1);
    return values;
}

static void count_record(struct property_counter *counter, rec r) {
    held_pset_vec sets = {0};
    object_psets(counter->model, &counter->scratch, r, &sets);
    EACH (const struct held_pset, held, sets) {
        counted_value_vec values = held->holder == r
                                       ? read_set(counter, &counter->scratch, held->set)
                                       : read_inherited_set(counter, held->set);
        EACH (const struct counted_value, each, values) {
            struct property_counts *property = &counter->properties.at[each->property];
            property->counts.at[each->value] += property->last_record != r;
            property->last_record = r;
        }
    }
}

static void count_batch(void *context, unsigned worker, size_t from, size_t to) {
    struct property_count_job *job = context;
    struct property_counter *counter = &job->workers[worker];
    for (size_t i = from; i < to && !failed(counter->model->diag); i++) {
        count_record(counter, job->records.at[i]);
        arena_reset(&counter->scratch);
    }
}

static void add_counts(struct property_counter *total, const struct property_counter *more) {
    for (size_t i = 0; i < more->properties.count; i++) {
        const struct property_counts *from = &more->properties.at[i];
        struct property_counts *to = counts_of(total, more->keys.texts.at[i]);
        if (!to)
            return;
        EACH (const span, type, from->types.texts)
            names_add_copy(&to->types, &total->arena, *type);
        for (size_t measure = 0; measure < MEASURE_LIMIT; measure++)
            to->measures[measure] |= from->measures[measure];
        for (size_t j = 0; j < from->counts.count; j++) {
            uint32_t number = value_number_of(to, &total->arena, from->values.texts.at[j]);
            if (number != NOT_FOUND)
                to->counts.at[number] += from->counts.at[j];
        }
    }
}

// Equal counts go by text, so that the order does not depend on the threads.
static bool is_commoner(struct value_count a, struct value_count b) {
    if (a.count != b.count)
        return a.count > b.count;
    int order = span_compare(a.text, b.text);
    return order ? order < 0 : a.kind < b.kind;
}

static void find_commonest(struct property_stats *stats, const struct property_counts *property) {
    for (size_t i = 0; i < property->counts.count; i++) {
        span text = property->values.texts.at[i];
        struct value_count next = {span_between(text.at + 1, span_end(text)),
                                   (enum datum_kind)text.at[0], property->counts.at[i]};
        stats->count += next.count;
        stats->distinct += next.count > 0;
        for (size_t place = 0; next.count && place < COMMONEST_VALUES; place++) {
            if (is_commoner(next, stats->commonest[place])) {
                struct value_count displaced = stats->commonest[place];
                stats->commonest[place] = next;
                next = displaced;
            }
        }
    }
}

static struct property_stats stats_of(struct property_counter *total, struct arena *arena,
                                      size_t number) {
    struct property_counts *property = &total->properties.at[number];
    struct buf types = {arena}, units = {arena};
    SORT(&property->types.texts, compare_spans);
    EACH (const span, type, property->types.texts) {
        buf_text(&types, types.count ? ", " : "");
        buf_add(&types, *type);
    }
    for (size_t measure = NO_MEASURE + 1; measure < MEASURE_LIMIT; measure++) {
        if (property->measures[measure]) {
            buf_text(&units, units.count ? ", " : "");
            buf_unit_symbol(&units, path_reader_unit(total->reader, (measure_id)measure));
        }
    }
    struct property_stats stats = {property_key_path(arena, total->keys.texts.at[number]),
                                   buf_span(&types), buf_span(&units)};
    find_commonest(&stats, property);
    for (size_t i = 0; i < COMMONEST_VALUES; i++)
        stats.commonest[i].text = arena_copy(arena, stats.commonest[i].text);
    return stats;
}

// Letter case and quotes do not count, so that "Base Quantities" stands among the Bs.
static int compare_paths(const void *a, const void *b) {
    span one = ((const struct property_stats *)a)->path;
    span other = ((const struct property_stats *)b)->path;
    for (size_t i = 0, j = 0;; i++, j++) {
        while (i < one.len && one.at[i] == '"')
            i++;
        while (j < other.len && other.at[j] == '"')
            j++;
        int x = i < one.len ? (unsigned char)ascii_lower(one.at[i]) : -1;
        int y = j < other.len ? (unsigned char)ascii_lower(other.at[j]) : -1;
        if (x != y || x < 0)
            return x != y ? x - y : span_compare(one, other);
    }
}

property_stats_vec property_stats_collect(const struct model *model, struct arena *arena,
                                          rec_vec records) {
    property_stats_vec list = {0};
    struct property_count_job *job = NEW(arena, struct property_count_job);
    if (!job)
        return list;
    job->records = records;
    for (size_t i = 0; i < model->threads; i++)
        job->workers[i] =
            (struct property_counter){model, {model->diag}, {model->diag}, path_reader_open(model)};
    relation_map(model, REL_PSETS);
    relation_map(model, REL_TYPE);
    parallel_for(model->threads, records.count, RECORDS_PER_BATCH, count_batch, job);

    struct property_counter *total = job->workers;
    for (size_t i = 1; i < model->threads && !failed(model->diag); i++)
        add_counts(total, &job->workers[i]);
    for (size_t i = 0; i < total->properties.count && !failed(model->diag); i++)
        PUSH(arena, &list, stats_of(total, arena, i));
    SORT(&list, compare_paths);
    for (size_t i = 0; i < model->threads; i++) {
        path_reader_close(job->workers[i].reader);
        arena_free(&job->workers[i].scratch);
        arena_free(&job->workers[i].arena);
    }
    return list;
}
