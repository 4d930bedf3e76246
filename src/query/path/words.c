// Reads the steps that are words: type, storey, system and the rest.
#include "query/path/read_internal.h"

#include <math.h>

#include "base/utf8.h"
#include "ifc/classify.h"
#include "ifc/materials.h"
#include "model/record_list.h"
#include "network/links.h"
#include "network/ports.h"
#include "network/systems.h"

typedef void word_fn(struct reading *reading, rec r);

static void give_all(struct reading *reading, const rec *records, size_t count) {
    for (size_t i = 0; i < count; i++)
        give_record(reading, records[i]);
}

static void give_id(struct reading *reading, rec r) {
    struct buf digits = {reading->scratch};
    uint64_t id = reading_record(reading, r).id;
    buf_unsigned(&digits, id);
    PUSH(reading->scratch, &reading->out,
         (struct datum){DATUM_NUMBER, r, buf_span(&digits), (double)id, NO_UNIT});
}

static void give_class(struct reading *reading, rec r) {
    const struct record *streamed = reading->streamed;
    span name = streamed ? span_of(class_name(streamed->cls)) : model_class_name(reading->model, r);
    if (streamed && !name.len) {
        struct buf keyword = {reading->scratch};
        buf_one_line(&keyword, streamed->keyword);
        EACH (char, c, keyword)
            *c = ascii_upper(*c);
        name = buf_span(&keyword);
    }
    if (name.len)
        give_text(reading, r, name);
}

static void give_file(struct reading *reading, rec r) {
    struct buf name = {reading->scratch};
    uint32_t character;
    for (span rest = span_of(reading->model->name); rest.len; buf_utf8(&name, character))
        utf8_next(&rest, &character);
    give_text(reading, r, buf_span(&name));
}

static void give_predefined_type(struct reading *reading, rec r) {
    struct effective_predefined effective =
        effective_predefined(reading->model, reading->scratch, r);
    if (effective.label.len)
        give_text(reading, effective.from, effective.label);
    else if (effective.item.len)
        give_text(reading, effective.from, arena_copy(reading->scratch, WORD_SPAN(effective.item)));
}

static void give_type(struct reading *reading, rec r) {
    give_record(reading, type_of(reading->model, r));
}

// A file may tie the same two records together twice. A relation has no repeat next to itself.
static bool is_first(struct reading *reading, struct hash_table *given, struct u32_slice all,
                     uint32_t i) {
    return all.count <= 2 || hash_add(given, reading->scratch, all.at[i], i) == i;
}

static void give_related(struct reading *reading, rec r) {
    enum relation relation = reading->step->kind == STEP_PORTS ? REL_PORTS : REL_OCCURRENCES;
    struct u32_slice all = related(reading->model, relation, r);
    struct hash_table given = {0};
    for (uint32_t i = 0; i < all.count; i++)
        if (is_first(reading, &given, all, i))
            give_record(reading, all.at[i]);
}

static void give_container(struct reading *reading, rec r) {
    give_record(reading, container_of(&reading->reader->ancestry, r));
}

static void give_parent(struct reading *reading, rec r) {
    give_record(reading, parent_of(&reading->reader->ancestry, r));
}

static void give_ancestor(struct reading *reading, rec r) {
    class_id cls = (class_id)reading->step->detail;
    give_record(reading, ancestor_of(&reading->reader->ancestry, r, cls));
}

static void give_groups(struct reading *reading, rec r) {
    struct u32_slice groups = related(reading->model, REL_GROUPS, r);
    struct hash_table given = {0};
    for (uint32_t i = 0; i < groups.count; i++)
        if ((reading->step->kind == STEP_GROUP ||
             model_is_a(reading->model, groups.at[i], IfcZone)) &&
            is_first(reading, &given, groups, i))
            give_record(reading, groups.at[i]);
}

// An occurrence's references take the place of its type's in the same classification.
static void give_classification(struct reading *reading, rec r) {
    const struct model *model = reading->model;
    struct ancestry *ancestry = &reading->reader->ancestry;
    struct u32_slice own = related(model, REL_CLASSIFICATION, r);
    struct u32_slice typed = related(model, REL_CLASSIFICATION, first_related(model, REL_TYPE, r));
    struct hash_table systems = {0};
    give_all(reading, own.at, own.count);
    for (size_t i = 0; typed.count && i < own.count; i++)
        hash_set(&systems, reading->scratch, classification_system(ancestry, own.at[i]), 1);
    EACH (const rec, reference, typed)
        if (!own.count ||
            hash_get(&systems, classification_system(ancestry, *reference)) == NOT_FOUND)
            give_record(reading, *reference);
}

// A layer, a constituent or a profile has its material as an attribute.
static rec any_material(const struct model *model, rec r) {
    rec material = model_ref(model, r, A_Material);
    return material != NO_REC ? material : material_of(model, r);
}

static void give_material(struct reading *reading, rec r) {
    give_record(reading, any_material(reading->model, r));
}

static void give_list(struct reading *reading, rec r) {
    const struct model *model = reading->model;
    struct arena *scratch = reading->scratch;
    struct shapes *shapes = &reading->reader->shapes;
    rec_vec list = {0};
    switch (reading->step->kind) {
    case STEP_MATERIALS:
        material_leaves(model, scratch, any_material(model, r), &list);
        break;
    case STEP_ITEM:
        material_items(model, scratch, r, &list);
        if (model_is_a(model, r, IfcMaterial))
            rec_vec_add(scratch, &list, r);
        break;
    case STEP_PROFILES:
        shape_profiles(shapes, scratch, r, &list);
        break;
    case STEP_STYLES:
        shape_styles(shapes, scratch, r, &list);
        break;
    case STEP_LAYER:
        shape_layers(shapes, scratch, r, &list);
        break;
    case STEP_SYSTEM:
        systems_of(&reading->reader->ancestry, scratch, r, &list);
        break;
    case STEP_OPEN_PORTS:
        open_ports(model, scratch, r, &list);
        break;
    default:
        neighbours(model, scratch, r, &list);
    }
    give_all(reading, list.at, list.count);
}

// Turning a placement leaves noise in the last digits, by which 0 would not equal 0.
static double without_noise(double number) {
    double grain = fabs(number) < 1e4 ? 1e10 : 1e6;
    return fabs(number) < 1e9 ? round(number * grain) / grain + 0.0 : number;
}

static void give_pose(struct reading *reading, rec r) {
    struct reader *reader = reading->reader;
    struct pose pose;
    if (!world_pose(&reader->placements, r, &pose))
        return;
    measure_id length = measure_of_unit_type(SPAN("LENGTHUNIT"));
    struct unit unit = reader_unit(reader, length);
    double numbers[3] = {pose.origin[0], pose.origin[1], pose.origin[2]};
    if (reading->step->kind == STEP_ROTATION) {
        pose_rotation(&pose, numbers);
        unit = (struct unit){measure_of_unit_type(SPAN("PLANEANGLEUNIT")), M_PI / 180, 0};
    } else if (reading->step->kind == STEP_MAP_POSITION) {
        if (!reader->has_georeference)
            reader->georeference = georeference_read(reading->model, reading->scratch);
        reader->has_georeference = true;
        world_to_map(&reader->georeference, pose.origin, numbers);
        unit = unit_of(reading->model, &reader->units, length, reader->georeference.unit);
    }
    give_number(reading, r, without_noise(numbers[reading->step->detail]), unit);
}

void give_word(struct reading *reading, rec r) {
    static word_fn *const givers[STEP_KINDS] = {
        [STEP_ID] = give_id,
        [STEP_CLASS] = give_class,
        [STEP_FILE] = give_file,
        [STEP_PREDEFINED_TYPE] = give_predefined_type,
        [STEP_TYPE] = give_type,
        [STEP_OCCURRENCES] = give_related,
        [STEP_CONTAINER] = give_container,
        [STEP_PARENT] = give_parent,
        [STEP_ANCESTOR] = give_ancestor,
        [STEP_GROUP] = give_groups,
        [STEP_SYSTEM] = give_list,
        [STEP_ZONE] = give_groups,
        [STEP_CLASSIFICATION] = give_classification,
        [STEP_MATERIAL] = give_material,
        [STEP_MATERIALS] = give_list,
        [STEP_ITEM] = give_list,
        [STEP_PROFILES] = give_list,
        [STEP_STYLES] = give_list,
        [STEP_LAYER] = give_list,
        [STEP_PORTS] = give_related,
        [STEP_OPEN_PORTS] = give_list,
        [STEP_CONNECTED] = give_list,
        [STEP_POSITION] = give_pose,
        [STEP_MAP_POSITION] = give_pose,
        [STEP_ROTATION] = give_pose,
    };
    givers[reading->step->kind](reading, r);
}
