// The function of each path word, and at the end of the file, the table of words.
#include "query/path/words.h"

#include <math.h>

#include "base/utf8.h"
#include "geometry/georeference.h"
#include "geometry/representation.h"
#include "geometry/warnings.h"
#include "ifc/classifications.h"
#include "ifc/classify.h"
#include "ifc/groups.h"
#include "ifc/materials.h"
#include "model/record_list.h"
#include "network/links.h"
#include "network/pieces.h"
#include "network/systems.h"
#include "query/path/geometry_words.h"
#include "query/path/read_internal.h"

struct word_caches {
    struct placements placements;
    struct shape_maps shapes;
    struct geometry_cache geometry;
    bool has_georeference;
    struct georeference georeference;
};

struct word_caches *word_caches_new(const struct model *model, struct arena *arena) {
    struct word_caches *caches = NEW(arena, struct word_caches);
    if (caches)
        *caches = (struct word_caches){
            .placements = {model, arena}, .shapes = {model}, .geometry = {NO_REC, NO_REC}};
    return caches;
}

struct geometry_cache *context_geometry(struct path_context *context) {
    return &context->reader->word_caches->geometry;
}

struct placements *context_placements(struct path_context *context) {
    return &context->reader->word_caches->placements;
}

static void emit_records(struct path_context *context, rec_vec records) {
    EACH (const rec, r, records)
        emit_record(context, *r);
}

// Emits the related records, each once, though a file may relate the same two records twice. With a
// class, only those of that class.
static void emit_related(struct path_context *context, enum relation relation, rec r,
                         class_id only) {
    struct u32_slice all = related(context->model, relation, r);
    bool may_repeat = all.count > 2; // a relation drops a repeat that is adjacent
    struct hash_table seen = {0};
    for (uint32_t i = 0; i < all.count; i++)
        if ((!only || model_is_a(context->model, all.at[i], only)) &&
            (!may_repeat || hash_add(&seen, context->scratch, all.at[i], i) == i))
            emit_record(context, all.at[i]);
}

// The record itself

static void needs_nothing(struct classes *classes, const struct schema *schema) {
    (void)classes, (void)schema;
}

static void read_id(struct path_context *context, rec r) {
    struct buf digits = {context->scratch};
    uint64_t id = context_record(context, r).id;
    buf_unsigned(&digits, id);
    PUSH(context->scratch, &context->out,
         (struct datum){DATUM_NUMBER, r, buf_span(&digits), (double)id, NO_UNIT});
}

static void read_class(struct path_context *context, rec r) {
    const struct record *streamed = context->streamed;
    span name = streamed ? span_of(class_name(streamed->cls)) : model_class_name(context->model, r);
    if (streamed && !name.len) {
        struct buf keyword = {context->scratch};
        buf_one_line(&keyword, streamed->keyword);
        EACH (char, c, keyword)
            *c = ascii_upper(*c);
        name = buf_span(&keyword);
    }
    if (name.len)
        emit_text(context, r, name);
}

// A file's name may be any bytes, but the text of a datum is valid UTF-8.
static void read_file_name(struct path_context *context, rec r) {
    struct buf name = {context->scratch};
    uint32_t character;
    for (span rest = span_of(context->model->name); rest.len; buf_utf8(&name, character))
        utf8_next(&rest, &character);
    emit_text(context, r, buf_span(&name));
}

static void read_count(struct path_context *context, datum_vec list) {
    emit_number(context, NO_REC, (double)list.count, NO_UNIT);
}

// Types

static void read_predefined_type(struct path_context *context, rec r) {
    struct effective_predefined effective =
        effective_predefined(context->model, context->scratch, r);
    if (effective.label.len)
        emit_text(context, effective.from, effective.label);
    else if (effective.item.len)
        emit_text(context, effective.from, arena_copy(context->scratch, WORD_SPAN(effective.item)));
}

static void read_type(struct path_context *context, rec r) {
    emit_record(context, type_of(context->model, r));
}

static void read_occurrences(struct path_context *context, rec r) {
    emit_related(context, REL_OCCURRENCES, r, NO_CLASS);
}

static void occurrences_needs(struct classes *classes, const struct schema *schema) {
    classes_add_named(classes, schema, IfcObject);
    classify_needs(classes, schema);
}

// The spatial tree

static void read_container(struct path_context *context, rec r) {
    emit_record(context, container_of(&context->reader->ancestry, r));
}

static void read_parent(struct path_context *context, rec r) {
    emit_record(context, parent_of(&context->reader->ancestry, r));
}

// The argument is the ancestor's class.
static void read_ancestor(struct path_context *context, rec r) {
    class_id cls = (class_id)context->step->word->argument;
    emit_record(context, ancestor_of(&context->reader->ancestry, r, cls));
}

static void read_referenced_in(struct path_context *context, rec r) {
    emit_related(context, REL_REFERENCED_IN, r, NO_CLASS);
}

static void referenced_in_needs(struct classes *classes, const struct schema *schema) {
    classes_add_named(classes, schema, IfcProduct);
    relation_needs(classes, schema, REL_REFERENCED_IN);
}

// Groups and classifications

// The argument is the class of the groups, or NO_CLASS for all.
static void read_groups(struct path_context *context, rec r) {
    emit_related(context, REL_GROUPS, r, (class_id)context->step->word->argument);
}

static void read_systems(struct path_context *context, rec r) {
    rec_vec systems = {0};
    systems_of(&context->reader->ancestry, context->scratch, r, &systems);
    emit_records(context, systems);
}

static void read_classification(struct path_context *context, rec r) {
    rec_vec references = {0};
    classifications_of(&context->reader->ancestry, context->scratch, r, &references);
    emit_records(context, references);
}

// Materials

// A layer, a constituent or a profile has its material as an attribute.
static rec any_material(const struct model *model, rec r) {
    rec material = model_ref(model, r, A_Material);
    return material != NO_REC ? material : material_of(model, r);
}

static void read_material(struct path_context *context, rec r) {
    emit_record(context, any_material(context->model, r));
}

static void read_materials(struct path_context *context, rec r) {
    rec_vec materials = {0};
    material_leaves(context->model, context->scratch, any_material(context->model, r), &materials);
    emit_records(context, materials);
}

// A single material is its own only item.
static void read_material_items(struct path_context *context, rec r) {
    rec_vec items = {0};
    material_items(context->model, context->scratch, r, &items);
    emit_records(context, items);
    if (model_is_a(context->model, r, IfcMaterial))
        emit_record(context, r);
}

// Shapes

static void read_profiles(struct path_context *context, rec r) {
    rec_vec profiles = {0};
    shape_profiles(&context->reader->word_caches->shapes, context->scratch, r, &profiles);
    emit_records(context, profiles);
}

static void read_styles(struct path_context *context, rec r) {
    rec_vec styles = {0};
    shape_styles(&context->reader->word_caches->shapes, context->scratch, r, &styles);
    emit_records(context, styles);
}

static void read_layers(struct path_context *context, rec r) {
    rec_vec layers = {0};
    shape_layers(&context->reader->word_caches->shapes, context->scratch, r, &layers);
    emit_records(context, layers);
}

// The network

static void read_ports(struct path_context *context, rec r) {
    emit_related(context, REL_PORTS, r, NO_CLASS);
}

static void read_open_ports(struct path_context *context, rec r) {
    rec_vec ports = {0};
    open_ports(context->model, context->scratch, r, &ports);
    emit_records(context, ports);
}

static void read_connected(struct path_context *context, rec r) {
    rec_vec elements = {0};
    neighbours(context->model, context->scratch, r, &elements);
    emit_records(context, elements);
}

static void read_network(struct path_context *context, rec r) {
    uint32_t piece = network_piece(context->model, r);
    if (piece)
        emit_number(context, r, piece, NO_UNIT);
}

// Positions. The argument of each is the axis: 0, 1 or 2.

// Rotating a placement leaves rounding errors in the last digits, and x=0 must still match.
static double without_noise(double number) {
    double grain = fabs(number) < 1e4 ? 1e10 : 1e6;
    return fabs(number) < 1e9 ? round(number * grain) / grain + 0.0 : number;
}

static void emit_axis(struct path_context *context, rec r, const double numbers[3],
                      struct unit unit) {
    emit_number(context, r, without_noise(numbers[context->step->word->argument]), unit);
}

static struct unit length_unit(struct path_context *context) {
    return path_reader_unit(context->reader, measure_of_unit_type(SPAN("LENGTHUNIT")));
}

void emit_length(struct path_context *context, rec r, double length) {
    emit_number(context, r, without_noise(length), length_unit(context));
}

static void read_position(struct path_context *context, rec r) {
    struct transform world;
    note_origin_read(context->model, r);
    if (world_transform(context_placements(context), r, &world))
        emit_axis(context, r, world.origin.at, length_unit(context));
}

static void read_map_position(struct path_context *context, rec r) {
    struct word_caches *caches = context->reader->word_caches;
    struct transform world;
    if (!world_transform(&caches->placements, r, &world))
        return;
    if (!caches->has_georeference)
        caches->georeference =
            georeference_read(context->model, context->scratch, length_unit(context));
    caches->has_georeference = true;
    double map[3];
    world_to_map(&caches->georeference, world.origin.at, map);
    if (!caches->georeference.in_degrees || context->step->word->argument == 2)
        emit_axis(context, r, map, caches->georeference.unit);
}

static void read_rotation(struct path_context *context, rec r) {
    struct transform world;
    if (!world_transform(context_placements(context), r, &world))
        return;
    vec3 degrees = transform_rotation(&world);
    emit_axis(context, r, degrees.at,
              (struct unit){measure_of_unit_type(SPAN("PLANEANGLEUNIT")), M_PI / 180, 0});
}

// The table. words.h explains its fields.
static const struct path_word words[] = {
    {"id", read_id, .needs = needs_nothing, .streams = true},
    {"class", read_class, .needs = needs_nothing, .streams = true, .target = TARGET_CLASS},
    {"file", read_file_name, .needs = needs_nothing, .streams = true},

    {"predefined_type", read_predefined_type, .needs = classify_needs,
     .target = TARGET_PREDEFINED_TYPE},
    {"type", read_type, .needs = classify_needs, .shared = true},
    {"occurrences", read_occurrences, .needs = occurrences_needs, .alias = "types"},

    {"container", read_container, .needs = ancestry_needs, .shared = true,
     .target = TARGET_CONTAINER},
    {"parent", read_parent, .needs = ancestry_needs, .shared = true},
    {"space", read_ancestor, .needs = ancestry_needs, .shared = true, .argument = IfcSpace},
    {"storey", read_ancestor, .needs = ancestry_needs, .shared = true,
     .argument = IfcBuildingStorey},
    {"building", read_ancestor, .needs = ancestry_needs, .shared = true, .argument = IfcBuilding},
    {"site", read_ancestor, .needs = ancestry_needs, .shared = true, .argument = IfcSite},
    {"referenced_in", read_referenced_in, .needs = referenced_in_needs, .shared = true,
     .yields = true},

    {"group", read_groups, .needs = groups_needs, .shared = true},
    {"system", read_systems, .needs = systems_needs, .shared = true, .target = TARGET_SYSTEM},
    {"zone", read_groups, .needs = groups_needs, .shared = true, .argument = IfcZone},
    {"classification", read_classification, .shared = true, .target = TARGET_CLASSIFICATION},

    {"material", read_material, .needs = materials_needs, .shared = true, .alias = "mat",
     .target = TARGET_MATERIAL},
    {"materials", read_materials, .needs = materials_needs, .shared = true, .alias = "mats"},
    {"item", read_material_items, .needs = materials_needs, .shared = true, .alias = "i"},

    {"profiles", read_profiles, .shared = true},
    {"styles", read_styles, .shared = true},
    {"layer", read_layers, .shared = true},

    {"ports", read_ports, .needs = network_needs},
    {"open_ports", read_open_ports, .needs = network_needs},
    {"connected", read_connected, .needs = network_needs},
    {"network", read_network, .needs = network_needs, .yields = true},

    {"geometry", read_geometry, .members = geometry_words, .yields = true},
    {"x", read_position, .argument = 0},
    {"y", read_position, .argument = 1},
    {"z", read_position, .argument = 2},
    {"easting", read_map_position, .argument = 0, .uses_map = true},
    {"northing", read_map_position, .argument = 1, .uses_map = true},
    {"elevation", read_map_position, .argument = 2, .uses_map = true},
    {"rotation_x", read_rotation, .argument = 0},
    {"rotation_y", read_rotation, .argument = 1},
    {"rotation_z", read_rotation, .argument = 2},

    {"count", .read_list = read_count, .needs = needs_nothing},
};

const struct path_word *path_word_at(size_t index) {
    return index < COUNT_OF(words) ? &words[index] : NULL;
}

const struct path_word *path_word_member(const struct path_word *word, span name) {
    for (const struct path_word *member = word->members; member->name; member++)
        if (span_is(name, member->name))
            return member;
    return NULL;
}

const struct path_word *path_word_find(span name) {
    for (const struct path_word *word = words; word < words + COUNT_OF(words); word++)
        if (span_is(name, word->name) || (word->alias && span_is(name, word->alias)))
            return word;
    return NULL;
}
