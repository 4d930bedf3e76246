// Compares what an object is related to: its type, container, systems, groups, materials,
// classifications and neighbours. The order of the related records makes no difference.
#include "base/number.h"
#include "ifc/classifications.h"
#include "ifc/classify.h"
#include "ifc/global_id.h"
#include "ifc/materials.h"
#include "model/record_list.h"
#include "network/links.h"
#include "network/systems.h"
#include "stage/diff/aspect.h"
#include "stage/diff/content.h"
#include "stage/diff/hashing.h"

static void list_type(struct side_reader *reader, rec r, rec_vec *list) {
    rec_vec_add(reader->scratch, list, first_related(reader->model, REL_TYPE, r));
}

// A part's container is its assembly's, so only its parent is compared. The storey of a space
// counts as a container.
static bool is_in_container(struct side_reader *reader, rec parent) {
    return model_is_a(reader->model, parent, IfcSpatialStructureElement) ||
           model_is_a(reader->model, parent, IfcSpatialElement);
}

static void list_container(struct side_reader *reader, rec r, rec_vec *list) {
    rec parent = parent_of(&reader->ancestry, r);
    rec_vec_add(reader->scratch, list, is_in_container(reader, parent) ? parent : NO_REC);
}

static void list_parent(struct side_reader *reader, rec r, rec_vec *list) {
    rec whole = first_related(reader->model, REL_AGGREGATE, r);
    rec parent = whole != NO_REC ? whole : parent_of(&reader->ancestry, r);
    rec_vec_add(reader->scratch, list, is_in_container(reader, parent) ? NO_REC : parent);
}

static void list_systems(struct side_reader *reader, rec r, rec_vec *list) {
    systems_of(&reader->ancestry, reader->scratch, r, list);
}

// Zones and other groups that are no systems.
static void list_groups(struct side_reader *reader, rec r, rec_vec *list) {
    struct u32_slice groups = related(reader->model, REL_GROUPS, r);
    EACH (const rec, group, groups)
        if (!is_system(reader->model, *group))
            PUSH(reader->scratch, list, *group);
    rec_vec_sort_unique(list, 0);
}

static void list_material(struct side_reader *reader, rec r, rec_vec *list) {
    rec_vec_add(reader->scratch, list, material_of(reader->model, r));
}

static void list_classifications(struct side_reader *reader, rec r, rec_vec *list) {
    classifications_of(&reader->ancestry, reader->scratch, r, list);
}

static void list_neighbours(struct side_reader *reader, rec r, rec_vec *list) {
    neighbours(reader->model, reader->scratch, r, list);
}

static span object_name(struct side_reader *reader, rec r) {
    struct record record = model_record(reader->model, r);
    span name = model_text(reader->model, reader->scratch, r, A_Name);
    return name.len ? name : record_global_id(reader->model, reader->scratch, &record);
}

// Many neighbours have the same name, so they go by GlobalId.
static span neighbour_name(struct side_reader *reader, rec r) {
    struct record record = model_record(reader->model, r);
    return record_global_id(reader->model, reader->scratch, &record);
}

// Tells two objects of one name apart.
static span name_and_global_id(struct side_reader *reader, rec r) {
    span name = object_name(reader, r), id = neighbour_name(reader, r);
    return arena_format(reader->scratch, "%.*s (%.*s)", SPAN_ARG(name), SPAN_ARG(id));
}

static span material_name(struct side_reader *reader, rec r) {
    rec_vec leaves = {0};
    struct buf text = {reader->scratch};
    material_leaves(reader->model, reader->scratch, r, &leaves);
    EACH (const rec, leaf, leaves) {
        buf_text(&text, leaf > leaves.at ? ", " : "");
        buf_add(&text, model_text(reader->model, reader->scratch, *leaf, A_Name));
    }
    return text.count ? buf_span(&text) : model_class_name(reader->model, r);
}

// "Steel 2 mm, Wool 30 mm"; or just the name, for a material with no layers.
static span material_layers(struct side_reader *reader, rec r) {
    struct buf text = {reader->scratch};
    EACH_REC (layer, reader->model, model_attr(reader->model, r, A_MaterialLayers)) {
        buf_text(&text, text.count ? ", " : "");
        buf_add(&text, material_name(reader, layer));
        double thickness;
        if (value_number(model_attr(reader->model, layer, A_LayerThickness), &thickness)) {
            buf_char(&text, ' ');
            buf_decimal(&text, thickness, 10);
            buf_char(&text, ' ');
            buf_unit_symbol(&text, side_length_unit(reader->side));
        }
    }
    return text.count ? buf_span(&text) : material_name(reader, r);
}

// "Uniclass:Ss_60_40", as `set classification=` takes it.
static span classification_name(struct side_reader *reader, rec r) {
    rec system = classification_system(&reader->ancestry, r);
    span code = classification_code(reader->model, reader->scratch, r);
    struct buf text = {reader->scratch};
    buf_add(&text, model_text(reader->model, reader->scratch, system, A_Name));
    buf_text(&text, text.count && system != r ? ":" : "");
    if (system != r)
        buf_add(&text, code.len ? code : model_text(reader->model, reader->scratch, r, A_Name));
    return buf_span(&text);
}

typedef span name_fn(struct side_reader *reader, rec r);

static const struct compared_relation {
    enum diff_word path;
    void (*list)(struct side_reader *reader, rec r, rec_vec *list);
    name_fn *name;
    name_fn *longer_name; // for a change that the names do not show; or NULL
    enum { BY_OBJECT, BY_NAME, BY_CONTENT } compared;
    bool inherits; // an occurrence has its type's, unless it has its own by this relation:
    enum relation own;
} relations[] = {
    {DIFF_TYPE, list_type, object_name, name_and_global_id},
    {DIFF_CONTAINER, list_container, object_name, name_and_global_id},
    {DIFF_PARENT, list_parent, object_name, name_and_global_id},
    {DIFF_SYSTEM, list_systems, object_name, name_and_global_id},
    {DIFF_GROUP, list_groups, object_name, name_and_global_id},
    {DIFF_MATERIAL, list_material, material_name, material_layers, BY_CONTENT, true, REL_MATERIAL},
    {DIFF_CLASSIFICATION, list_classifications, classification_name, NULL, BY_NAME, true,
     REL_CLASSIFICATION},
    {DIFF_CONNECTED, list_neighbours, neighbour_name},
};

static uint64_t hash_list(struct side_reader *reader, const struct compared_relation *relation,
                          rec_vec list) {
    uint64_t hash = 0;
    EACH (const rec, r, list)
        hash +=
            hash_mix(0, relation->compared == BY_OBJECT ? object_identity(reader, *r)
                        : relation->compared == BY_NAME ? hash_text(0, relation->name(reader, *r))
                                                        : content_hash(reader, *r));
    return hash;
}

static uint64_t hash_relations(struct diff_worker *worker, size_t side, rec object) {
    struct side_reader *reader = &worker->readers[side];
    uint64_t hash = 0;
    rec_vec list = {0};
    for (size_t i = 0; i < COUNT_OF(relations); i++) {
        list.count = 0;
        if (!worker->ignored->words[relations[i].path])
            relations[i].list(reader, object, &list);
        hash = hash_mix(hash, hash_list(reader, &relations[i], list));
    }
    return hash;
}

static int compare_data_texts(const void *a, const void *b) {
    return span_compare(((const struct datum *)a)->text, ((const struct datum *)b)->text);
}

static datum_vec names_of(struct side_reader *reader, name_fn *name, rec_vec list) {
    datum_vec names = {0};
    EACH (const rec, r, list)
        PUSH(reader->scratch, &names, (struct datum){DATUM_TEXT, NO_REC, name(reader, *r)});
    SORT(&names, compare_data_texts);
    return names;
}

static bool same_names(const datum_vec names[SIDES]) {
    bool same = names[BEFORE].count == names[AFTER].count;
    for (size_t i = 0; same && i < names[BEFORE].count; i++)
        same = span_equal(names[BEFORE].at[i].text, names[AFTER].at[i].text);
    return same;
}

static void add_relation_change(struct object_pair *pair, const struct compared_relation *relation,
                                const rec_vec lists[SIDES]) {
    datum_vec names[SIDES];
    for (size_t i = 0; i < SIDES; i++)
        names[i] = names_of(&pair->worker->readers[i], relation->name, lists[i]);
    if (relation->longer_name && same_names(names))
        for (size_t i = 0; i < SIDES; i++)
            names[i] = names_of(&pair->worker->readers[i], relation->longer_name, lists[i]);
    add_change(pair, diff_word_name(relation->path), names[BEFORE], names[AFTER]);
}

static void compare_relation(struct object_pair *pair, const struct compared_relation *relation) {
    struct side_reader *readers = pair->worker->readers;
    rec_vec lists[SIDES] = {{0}};
    for (size_t i = 0; i < SIDES; i++)
        relation->list(&readers[i], pair->at[i], &lists[i]);
    if (hash_list(&readers[BEFORE], relation, lists[BEFORE]) ==
        hash_list(&readers[AFTER], relation, lists[AFTER]))
        return;
    bool has_own = !relation->inherits;
    for (size_t i = 0; i < SIDES; i++)
        has_own = has_own || related(readers[i].model, relation->own, pair->at[i]).count;
    if (!has_own && types_are_compared(pair))
        return;
    if (relation->compared == BY_CONTENT && lists[BEFORE].count && lists[AFTER].count &&
        records_alike(pair->worker, (const rec[SIDES]){lists[BEFORE].at[0], lists[AFTER].at[0]}))
        return;
    add_relation_change(pair, relation, lists);
}

static void compare_relations(struct object_pair *pair) {
    for (size_t i = 0; i < COUNT_OF(relations); i++)
        if (!pair->worker->ignored->words[relations[i].path])
            compare_relation(pair, &relations[i]);
}

const struct aspect relations_aspect = {hash_relations, compare_relations};
