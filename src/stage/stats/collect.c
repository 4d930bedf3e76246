#include "stage/stats/collect.h"

#include "base/threads.h"
#include "ifc/classify.h"
#include "ifc/predefined_type.h"
#include "ifc/spatial_tree.h"
#include "ifc/units.h"
#include "network/systems.h"
#include "network/with_context.h"
#include "step/header_trailer.h"

// The places of attributes in the header's entities, which ISO 10303-21 fixes.
enum { DESCRIPTION = 0, TIME_STAMP = 1, PREPROCESSOR_VERSION = 4, ORIGINATING_SYSTEM = 5 };

struct listed {
    rec at;
    class_id cls;
};

struct surveyor {
    const struct model *model;
    struct arena *arena;
    const struct bits *matches;
    struct survey *survey;
    VEC(struct listed) listed;
    rec_vec elements;
};

int entry_compare(const void *a, const void *b) {
    const struct entry *one = a, *other = b;
    if (one->bytes != other->bytes)
        return one->bytes > other->bytes ? -1 : 1;
    if (one->count != other->count)
        return one->count > other->count ? -1 : 1;
    int order = span_compare(one->name, other->name);
    return order ? order : (one->at > other->at) - (one->at < other->at);
}

// As model_list_classes and model_list, but from `listed`.
static rec_vec pick_classes(const struct surveyor *surveyor, const struct classes *classes) {
    rec_vec list = {0};
    EACH (const struct listed, each, surveyor->listed)
        if (classes->has[each->cls])
            PUSH(surveyor->arena, &list, each->at);
    return list;
}

static rec_vec pick(const struct surveyor *surveyor, class_id cls) {
    struct classes classes = {0};
    classes_add(&classes, surveyor->model->schema, cls);
    return pick_classes(surveyor, &classes);
}

static span first_text(const struct surveyor *surveyor, class_id cls, attr_id attr) {
    rec_vec list = pick(surveyor, cls);
    return model_text(surveyor->model, surveyor->arena, list.count ? list.at[0] : NO_REC, attr);
}

static void read_origin(const struct surveyor *surveyor) {
    const struct model *model = surveyor->model;
    struct arena *arena = surveyor->arena;
    struct survey *survey = surveyor->survey;
    struct buf description = {arena};
    span header = model->source->header;
    EACH_ITEM (line, value_item(header_entity(header, "FILE_DESCRIPTION"), DESCRIPTION)) {
        span text = span_trim(model_decode(model, arena, line));
        buf_text(&description, description.count && text.len ? "; " : "");
        buf_add(&description, text);
    }
    survey->description = buf_span(&description);
    value name = header_entity(header, "FILE_NAME");
    survey->time = model_decode(model, arena, value_item(name, TIME_STAMP));
    survey->preprocessor = model_decode(model, arena, value_item(name, PREPROCESSOR_VERSION));
    survey->originating_system = model_decode(model, arena, value_item(name, ORIGINATING_SYSTEM));
    survey->application = first_text(surveyor, IfcApplication, A_ApplicationFullName);
    survey->project = first_text(surveyor, IfcProject, A_Name);
}

static void put_words(struct buf *buf, span item) {
    for (const char *c = item.at; c < span_end(item); c++)
        buf_char(buf, (char)(*c == '_' ? ' ' : ascii_lower(*c)));
}

// MILLI and SQUARE_METRE make "square millimetre".
static span unit_name(const struct model *model, struct arena *arena, rec unit) {
    if (!model_is_a(model, unit, IfcSIUnit))
        return model_text(model, arena, unit, A_Name);
    struct word prefix = value_word(model_attr(model, unit, A_Prefix));
    struct word name = value_word(model_attr(model, unit, A_Name));
    size_t power = span_ends(WORD_SPAN(name), "_METRE") ? name.len - strlen("METRE") : 0;
    struct buf words = {arena};
    put_words(&words, (span){name.at, power});
    put_words(&words, WORD_SPAN(prefix));
    put_words(&words, (span){name.at + power, name.len - power});
    return buf_span(&words);
}

static void read_units(const struct surveyor *surveyor) {
    const struct model *model = surveyor->model;
    struct arena *arena = surveyor->arena;
    struct units units;
    units_read(model, arena, &units);
    for (size_t measure = 0; measure < MEASURE_LIMIT; measure++) {
        rec r = units.records[measure];
        if (r == NO_REC)
            continue;
        struct word type = value_word(model_attr(model, r, A_UnitType));
        PUSH(arena, &surveyor->survey->units,
             (struct named_unit){arena_copy(arena, WORD_SPAN(type)), unit_name(model, arena, r),
                                 units.of[measure]});
    }
}

static uint64_t count_records(struct class_sizes sizes) {
    uint64_t count = 0;
    EACH (const struct class_size, tally, sizes.of)
        count += tally->count;
    return count;
}

static void list_classes(const struct surveyor *surveyor, struct class_sizes sizes) {
    const struct keywords *keywords = &surveyor->model->source->keywords;
    entry_vec *classes = &surveyor->survey->classes;
    for (size_t keyword = 0; keyword < sizes.of.count; keyword++) {
        struct class_size tally = sizes.of.at[keyword];
        if (!tally.count)
            continue;
        class_id cls = keywords->tags[keyword];
        span name = cls ? span_of(class_name(cls)) : keywords->names.texts.at[keyword];
        PUSH(surveyor->arena, classes, (struct entry){name, tally.count, tally.bytes});
    }
    SORT(classes, entry_compare);
}

static void keep_members(rec_vec *list, struct bits set) {
    size_t kept = 0;
    EACH (const rec, r, *list)
        if (bits_has(set, *r))
            list->at[kept++] = *r;
    list->count = kept;
}

static void count_meanings(const struct surveyor *surveyor) {
    const struct model *model = surveyor->model;
    struct survey *survey = surveyor->survey;
    struct meaning {
        uint64_t flow, others;
    } *counts = NEW_ARRAY(surveyor->arena, struct meaning, CLASS_COUNT);
    if (!counts)
        return;
    EACH (const rec, r, surveyor->elements) {
        struct meaning *count = &counts[effective_class(model, *r)];
        ++*(model_is_a(model, *r, IfcDistributionFlowElement) ? &count->flow : &count->others);
    }
    for (size_t cls = 0; cls < CLASS_COUNT; cls++) {
        span name = span_of(class_name((class_id)cls));
        if (counts[cls].flow)
            PUSH(surveyor->arena, &survey->flow, (struct entry){name, counts[cls].flow});
        if (counts[cls].others)
            PUSH(surveyor->arena, &survey->others, (struct entry){name, counts[cls].others});
    }
    SORT(&survey->flow, entry_compare);
    SORT(&survey->others, entry_compare);
}

// The systems or the storeys, and the way from each one's record to its entry.
struct roll {
    entry_vec *entries;
    struct hash_table places;
};

static void enrol(const struct surveyor *surveyor, struct roll *roll, rec r) {
    struct entry entry = {model_text(surveyor->model, surveyor->arena, r, A_Name), .at = r};
    if (PUSH(surveyor->arena, roll->entries, entry))
        hash_set(&roll->places, surveyor->arena, r, (uint32_t)roll->entries->count - 1);
}

// False if the record is not on the roll.
static bool count_under(struct roll *roll, rec r) {
    uint32_t place = hash_get(&roll->places, r);
    if (place != NOT_FOUND)
        roll->entries->at[place].count++;
    return place != NOT_FOUND;
}

// Those that have nothing to do with a query are not its business.
static void drop_unused(const struct surveyor *surveyor, entry_vec *entries) {
    size_t kept = 0;
    EACH (const struct entry, entry, *entries)
        if (!surveyor->matches || entry->count || bits_has(*surveyor->matches, entry->at))
            entries->at[kept++] = *entry;
    entries->count = kept;
}

static void count_systems(const struct surveyor *surveyor) {
    const struct model *model = surveyor->model;
    struct roll roll = {&surveyor->survey->systems};
    struct ancestry ancestry = {model, surveyor->arena};
    struct classes groups = {0};
    classes_add_named(&groups, model->schema, IfcSystem);
    rec_vec found = pick_classes(surveyor, &groups);
    EACH (const rec, r, found)
        if (is_system(model, *r))
            enrol(surveyor, &roll, *r);
    EACH (const rec, r, surveyor->elements) {
        found.count = 0;
        systems_of(&ancestry, surveyor->arena, *r, &found);
        EACH (const rec, system, found)
            count_under(&roll, *system);
        surveyor->survey->no_system +=
            !found.count && model_is_a(model, *r, IfcDistributionFlowElement);
    }
    drop_unused(surveyor, roll.entries);
}

static void count_storeys(const struct surveyor *surveyor) {
    const struct model *model = surveyor->model;
    struct roll roll = {&surveyor->survey->storeys};
    struct ancestry ancestry = {model, surveyor->arena};
    rec_vec storeys = pick(surveyor, IfcBuildingStorey);
    EACH (const rec, r, storeys)
        enrol(surveyor, &roll, *r);
    EACH (const rec, r, surveyor->elements)
        surveyor->survey->no_storey +=
            !count_under(&roll, ancestor_of(&ancestry, *r, IfcBuildingStorey));
    drop_unused(surveyor, roll.entries);
}

static bool port_is_selected(const struct surveyor *surveyor, rec port) {
    if (!surveyor->matches || bits_has(*surveyor->matches, port))
        return true;
    struct u32_slice elements = port_elements(surveyor->model, port);
    EACH (const rec, element, elements)
        if (bits_has(*surveyor->matches, *element))
            return true;
    return false;
}

static void count_ports(const struct surveyor *surveyor) {
    uint64_t counts[PORT_STATES] = {0};
    rec_vec ports = pick(surveyor, IfcPort);
    EACH (const rec, port, ports)
        counts[port_state(surveyor->model, *port)] += port_is_selected(surveyor, *port);
    surveyor->survey->ports =
        (struct port_count){counts[PORT_LINKED], counts[PORT_OPEN], counts[PORT_ON_TYPE]};
}

static void count_gaps(const struct surveyor *surveyor) {
    const struct model *model = surveyor->model;
    struct classes classes = {0};
    gap_classes(&classes, model->schema);
    rec_vec gaps = pick_classes(surveyor, &classes);
    keep_gaps(model, &gaps);
    if (surveyor->matches && gaps.count)
        keep_members(&gaps, selection_with_context(model, surveyor->arena, *surveyor->matches));
    surveyor->survey->gaps = gaps.count;
}

static void add_listed_classes(struct classes *classes, const struct schema *schema) {
    static const class_id listed[] = {IfcApplication, IfcProject, IfcBuildingStorey, IfcElement,
                                      IfcPort};
    for (size_t i = 0; i < COUNT_OF(listed); i++)
        classes_add(classes, schema, listed[i]);
    classes_add_named(classes, schema, IfcSystem);
    gap_classes(classes, schema);
}

// Each walk of a large index takes a while, so one serves for all the lists.
static void list_records(struct surveyor *surveyor) {
    struct classes classes = {0};
    add_listed_classes(&classes, surveyor->model->schema);
    rec_vec list = model_list_classes(surveyor->model, surveyor->arena, &classes);
    if (RESERVE(surveyor->arena, &surveyor->listed, list.count))
        EACH (const rec, r, list)
            PUSH(surveyor->arena, &surveyor->listed,
                 (struct listed){*r, model_class(surveyor->model, *r)});
    RELEASE(surveyor->arena, &list);
}

// Much of the work on elements is for one thread, so the rest goes on beside it.
enum { ELEMENTS, PORTS_AND_GAPS, HALVES, WORTH_A_THREAD = 10000 };

static void count_halves(void *context, unsigned worker, size_t from, size_t to) {
    (void)worker;
    struct surveyor surveyor = *(const struct surveyor *)context;
    if (from == ELEMENTS) {
        count_meanings(&surveyor);
        count_systems(&surveyor);
        count_storeys(&surveyor);
    }
    if (to > PORTS_AND_GAPS) {
        struct arena scratch = {surveyor.model->diag};
        surveyor.arena = &scratch;
        count_ports(&surveyor);
        count_gaps(&surveyor);
        arena_free(&scratch);
    }
}

struct survey survey_take(const struct model *model, struct arena *arena, struct class_sizes sizes,
                          const struct bits *matches) {
    struct survey survey = {model, sizes.size, count_records(sizes), .selected = matches != NULL};
    struct surveyor surveyor = {model, arena, matches, &survey};
    list_records(&surveyor);
    read_origin(&surveyor);
    read_units(&surveyor);
    surveyor.elements = pick(&surveyor, IfcElement);
    if (matches) {
        sizes = class_sizes_of(model, arena, *matches);
        keep_members(&surveyor.elements, *matches);
    }
    survey.matches = count_records(sizes);
    survey.elements = surveyor.elements.count;
    list_classes(&surveyor, sizes);
    parallel_for(surveyor.listed.count < WORTH_A_THREAD ? 1 : model->threads, HALVES, 1,
                 count_halves, &surveyor);
    return survey;
}

void survey_needs(struct classes *classes, const struct schema *schema) {
    add_listed_classes(classes, schema);
    systems_needs(classes, schema);
    relation_needs(classes, schema, REL_LINKS);
    ancestry_needs(classes, schema);
    units_needs(classes, schema);
    classify_needs(classes, schema);
}
