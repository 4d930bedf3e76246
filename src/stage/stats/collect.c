#include "stage/stats/collect.h"

#include "base/threads.h"
#include "ifc/classify.h"
#include "ifc/predefined_type.h"
#include "ifc/spatial_tree.h"
#include "ifc/units.h"
#include "network/links.h"
#include "network/pieces.h"
#include "network/systems.h"
#include "network/with_context.h"
#include "step/header_trailer.h"

// The positions of attributes in the header's entities, which ISO 10303-21 fixes.
enum { DESCRIPTION = 0, TIME_STAMP = 1, PREPROCESSOR_VERSION = 4, ORIGINATING_SYSTEM = 5 };

struct listed_record {
    rec at;
    class_id cls;
};

struct stats_collector {
    const struct model *model;
    struct arena *arena;
    const struct bits *matches;
    struct stats *stats;
    VEC(struct listed_record) listed; // see list_records
    rec_vec elements;
};

int stats_entry_compare(const void *a, const void *b) {
    const struct stats_entry *one = a, *other = b;
    if (one->bytes != other->bytes)
        return one->bytes > other->bytes ? -1 : 1;
    if (one->count != other->count)
        return one->count > other->count ? -1 : 1;
    int order = span_compare(one->name, other->name);
    return order ? order : (one->at > other->at) - (one->at < other->at);
}

// These two are like model_list_classes and model_list, but pick from `listed`.
static rec_vec listed_of_classes(const struct stats_collector *collector,
                                 const struct classes *classes) {
    rec_vec list = {0};
    EACH (const struct listed_record, each, collector->listed)
        if (classes->has[each->cls])
            PUSH(collector->arena, &list, each->at);
    return list;
}

static rec_vec listed_of_class(const struct stats_collector *collector, class_id cls) {
    struct classes classes = {0};
    classes_add(&classes, collector->model->schema, cls);
    return listed_of_classes(collector, &classes);
}

static span first_text(const struct stats_collector *collector, class_id cls, attr_id attr) {
    rec_vec list = listed_of_class(collector, cls);
    return model_text(collector->model, collector->arena, list.count ? list.at[0] : NO_REC, attr);
}

static void read_file_description(const struct stats_collector *collector) {
    const struct model *model = collector->model;
    struct arena *arena = collector->arena;
    struct stats *stats = collector->stats;
    struct buf description = {arena};
    span header = model->overlay.header.len ? model->overlay.header : model->source->header;
    EACH_ITEM (line, value_item(header_entity(header, "FILE_DESCRIPTION"), DESCRIPTION)) {
        span text = span_trim(model_decode(model, arena, line));
        buf_text(&description, description.count && text.len ? "; " : "");
        buf_add(&description, text);
    }
    stats->description = buf_span(&description);
    value name = header_entity(header, "FILE_NAME");
    stats->time = model_decode(model, arena, value_item(name, TIME_STAMP));
    stats->preprocessor = model_decode(model, arena, value_item(name, PREPROCESSOR_VERSION));
    stats->originating_system = model_decode(model, arena, value_item(name, ORIGINATING_SYSTEM));
    stats->application = first_text(collector, IfcApplication, A_ApplicationFullName);
    stats->project = first_text(collector, IfcProject, A_Name);
}

static void put_words(struct buf *buf, span item) {
    for (const char *c = item.at; c < span_end(item); c++)
        buf_char(buf, (char)(*c == '_' ? ' ' : ascii_lower(*c)));
}

// MILLI and SQUARE_METRE make "square millimetre".
static span unit_name(const struct model *model, struct arena *arena, rec unit) {
    if (!model_is_a(model, unit, IfcSIUnit))
        return model_text(model, arena, unit, A_Name);
    struct value_word prefix = value_word(model_attr(model, unit, A_Prefix));
    struct value_word name = value_word(model_attr(model, unit, A_Name));
    size_t power = span_ends(WORD_SPAN(name), "_METRE") ? name.len - strlen("METRE") : 0;
    struct buf words = {arena};
    put_words(&words, (span){name.at, power});
    put_words(&words, WORD_SPAN(prefix));
    put_words(&words, (span){name.at + power, name.len - power});
    return buf_span(&words);
}

static void read_units(const struct stats_collector *collector) {
    const struct model *model = collector->model;
    struct arena *arena = collector->arena;
    struct units units;
    units_read(model, arena, &units);
    for (size_t measure = 0; measure < MEASURE_LIMIT; measure++) {
        rec r = units.records[measure];
        if (r == NO_REC)
            continue;
        struct value_word type = value_word(model_attr(model, r, A_UnitType));
        PUSH(arena, &collector->stats->units,
             (struct named_unit){arena_copy(arena, WORD_SPAN(type)), unit_name(model, arena, r),
                                 units.of[measure]});
    }
}

static uint64_t count_records(struct class_sizes sizes) {
    uint64_t count = 0;
    EACH (const struct class_size, size, sizes.of)
        count += size->count;
    return count;
}

static void list_classes(const struct stats_collector *collector, struct class_sizes sizes) {
    const struct keywords *keywords = &collector->model->source->keywords;
    stats_entry_vec *classes = &collector->stats->classes;
    for (size_t keyword = 0; keyword < sizes.of.count; keyword++) {
        struct class_size size = sizes.of.at[keyword];
        if (!size.count)
            continue;
        class_id cls = keywords->tags[keyword];
        span name = cls ? span_of(class_name(cls)) : keywords->names.texts.at[keyword];
        PUSH(collector->arena, classes, (struct stats_entry){name, size.count, size.bytes});
    }
    SORT(classes, stats_entry_compare);
}

static void keep_only(rec_vec *list, struct bits set) {
    size_t kept = 0;
    EACH (const rec, r, *list)
        if (bits_has(set, *r))
            list->at[kept++] = *r;
    list->count = kept;
}

static void count_effective_classes(const struct stats_collector *collector) {
    const struct model *model = collector->model;
    struct stats *stats = collector->stats;
    struct effective_class_count {
        uint64_t flow, others;
    } *counts = NEW_ARRAY(collector->arena, struct effective_class_count, CLASS_COUNT);
    if (!counts)
        return;
    EACH (const rec, r, collector->elements) {
        struct effective_class_count *count = &counts[effective_class(model, *r)];
        ++*(model_is_a(model, *r, IfcDistributionFlowElement) ? &count->flow : &count->others);
    }
    for (size_t cls = 0; cls < CLASS_COUNT; cls++) {
        span name = span_of(class_name((class_id)cls));
        if (counts[cls].flow)
            PUSH(collector->arena, &stats->flow, (struct stats_entry){name, counts[cls].flow});
        if (counts[cls].others)
            PUSH(collector->arena, &stats->others, (struct stats_entry){name, counts[cls].others});
    }
    SORT(&stats->flow, stats_entry_compare);
    SORT(&stats->others, stats_entry_compare);
}

// Counts the elements in each system, or on each storey.
struct element_counter {
    stats_entry_vec *entries;
    struct hash_table entry_of_record;
};

static void add_entry(const struct stats_collector *collector, struct element_counter *counter,
                      rec r) {
    struct stats_entry entry = {model_text(collector->model, collector->arena, r, A_Name), .at = r};
    if (PUSH(collector->arena, counter->entries, entry))
        hash_set(&counter->entry_of_record, collector->arena, r,
                 (uint32_t)counter->entries->count - 1);
}

// Counts one more element in the system or storey `r`. False if `r` has no entry.
static bool count_element(struct element_counter *counter, rec r) {
    uint32_t number = hash_get(&counter->entry_of_record, r);
    if (number != NOT_FOUND)
        counter->entries->at[number].count++;
    return number != NOT_FOUND;
}

// With a query, drops the systems or storeys that hold no match and are not matched themselves.
static void drop_unrelated(const struct stats_collector *collector, stats_entry_vec *entries) {
    size_t kept = 0;
    EACH (const struct stats_entry, entry, *entries)
        if (!collector->matches || entry->count || bits_has(*collector->matches, entry->at))
            entries->at[kept++] = *entry;
    entries->count = kept;
}

static void count_systems(const struct stats_collector *collector) {
    const struct model *model = collector->model;
    struct element_counter counter = {&collector->stats->systems};
    struct ancestry ancestry = {model, collector->arena};
    struct classes groups = {0};
    classes_add_named(&groups, model->schema, IfcSystem);
    rec_vec systems = listed_of_classes(collector, &groups);
    EACH (const rec, r, systems)
        if (is_system(model, *r))
            add_entry(collector, &counter, *r);
    EACH (const rec, r, collector->elements) {
        systems.count = 0;
        systems_of(&ancestry, collector->arena, *r, &systems);
        EACH (const rec, system, systems)
            count_element(&counter, *system);
        collector->stats->no_system +=
            !systems.count && model_is_a(model, *r, IfcDistributionFlowElement);
    }
    drop_unrelated(collector, counter.entries);
}

static void count_storeys(const struct stats_collector *collector) {
    const struct model *model = collector->model;
    struct element_counter counter = {&collector->stats->storeys};
    struct ancestry ancestry = {model, collector->arena};
    rec_vec storeys = listed_of_class(collector, IfcBuildingStorey);
    EACH (const rec, r, storeys)
        add_entry(collector, &counter, *r);
    EACH (const rec, r, collector->elements)
        collector->stats->no_storey +=
            !count_element(&counter, ancestor_of(&ancestry, *r, IfcBuildingStorey));
    drop_unrelated(collector, counter.entries);
}

static bool port_is_selected(const struct stats_collector *collector, rec port) {
    if (!collector->matches || bits_has(*collector->matches, port))
        return true;
    struct u32_slice elements = port_elements(collector->model, port);
    EACH (const rec, element, elements)
        if (bits_has(*collector->matches, *element))
            return true;
    return false;
}

static void count_ports(const struct stats_collector *collector) {
    uint64_t counts[PORT_STATES] = {0};
    rec_vec ports = listed_of_class(collector, IfcPort);
    EACH (const rec, port, ports)
        counts[port_state(collector->model, *port)] += port_is_selected(collector, *port);
    collector->stats->ports =
        (struct port_count){counts[PORT_LINKED], counts[PORT_OPEN], counts[PORT_ON_TYPE]};
}

static void count_elements_without_ports(const struct stats_collector *collector) {
    const struct model *model = collector->model;
    EACH (const rec, r, collector->elements)
        collector->stats->no_ports +=
            model_is_a(model, *r, IfcDistributionFlowElement) && !has_ends(model, *r);
}

static void count_networks(const struct stats_collector *collector) {
    const struct model *model = collector->model;
    struct stats *stats = collector->stats;
    VEC(uint32_t) sizes = {0}; // by the number of the piece; 0 is for elements in none
    EACH (const rec, r, collector->elements) {
        uint32_t piece = network_piece(model, *r);
        while (sizes.count <= piece)
            if (!PUSH(collector->arena, &sizes, 0))
                return;
        sizes.at[piece]++;
    }
    for (size_t piece = 1; piece < sizes.count; piece++) {
        stats->networks += sizes.at[piece] > 0;
        stats->largest_network = size_max(stats->largest_network, sizes.at[piece]);
    }
}

static void count_gaps(const struct stats_collector *collector) {
    const struct model *model = collector->model;
    struct classes classes = {0};
    gap_classes(&classes, model->schema);
    rec_vec gaps = listed_of_classes(collector, &classes);
    keep_gaps(model, &gaps);
    if (collector->matches && gaps.count)
        keep_only(&gaps, selection_with_context(model, collector->arena, *collector->matches));
    collector->stats->gaps = gaps.count;
}

static void add_listed_classes(struct classes *classes, const struct schema *schema) {
    static const class_id listed[] = {IfcApplication, IfcProject, IfcBuildingStorey, IfcElement,
                                      IfcPort};
    for (size_t i = 0; i < COUNT_OF(listed); i++)
        classes_add(classes, schema, listed[i]);
    classes_add_named(classes, schema, IfcSystem);
    gap_classes(classes, schema);
}

// Searching a large index takes a while, so the records of all the classes that are needed are
// listed in one search.
static void list_records(struct stats_collector *collector) {
    struct classes classes = {0};
    add_listed_classes(&classes, collector->model->schema);
    rec_vec list = model_list_classes(collector->model, collector->arena, &classes);
    if (RESERVE(collector->arena, &collector->listed, list.count))
        EACH (const rec, r, list)
            PUSH(collector->arena, &collector->listed,
                 (struct listed_record){*r, model_class(collector->model, *r)});
    RELEASE(collector->arena, &list);
}

// Counting the elements is mostly sequential, so a second thread counts ports and pieces meanwhile.
enum { ELEMENTS, NETWORK, HALVES, MIN_RECORDS_FOR_THREADS = 10000 };

static void count_halves(void *context, unsigned worker, size_t from, size_t to) {
    (void)worker;
    struct stats_collector collector = *(const struct stats_collector *)context;
    if (from == ELEMENTS) {
        count_effective_classes(&collector);
        count_systems(&collector);
        count_storeys(&collector);
        count_gaps(&collector);
        count_elements_without_ports(&collector);
    }
    if (to > NETWORK) {
        struct arena scratch = {collector.model->diag};
        collector.arena = &scratch;
        count_ports(&collector);
        count_networks(&collector);
        arena_free(&scratch);
    }
}

struct stats stats_collect(const struct model *model, struct arena *arena, struct class_sizes sizes,
                           const struct bits *matches) {
    struct stats stats = {model, sizes.size, count_records(sizes), .selected = matches != NULL};
    struct stats_collector collector = {model, arena, matches, &stats};
    list_records(&collector);
    read_file_description(&collector);
    read_units(&collector);
    collector.elements = listed_of_class(&collector, IfcElement);
    if (matches) {
        sizes = class_sizes_of(model, arena, *matches);
        keep_only(&collector.elements, *matches);
    }
    stats.matches = count_records(sizes);
    stats.elements = collector.elements.count;
    list_classes(&collector, sizes);
    parallel_for(collector.listed.count < MIN_RECORDS_FOR_THREADS ? 1 : model->threads, HALVES, 1,
                 count_halves, &collector);
    return stats;
}

void stats_needs(struct classes *classes, const struct schema *schema) {
    add_listed_classes(classes, schema);
    systems_needs(classes, schema);
    relation_needs(classes, schema, REL_LINKS);
    ancestry_needs(classes, schema);
    units_needs(classes, schema);
    classify_needs(classes, schema);
}
