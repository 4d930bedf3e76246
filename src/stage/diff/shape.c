// Compares where an object is in the world, and its shape.
//
// Revit places every pipe at the origin, and moves one by changing the coordinates in its shape. So
// a shape whose points have all moved alike, and whose box kept its size, counts as moved and not
// as new.
#include "base/number.h"
#include "geometry/box.h"
#include "stage/diff/aspect.h"
#include "stage/diff/content.h"
#include "stage/diff/hashing.h"

// One side's object. Lengths are in that side's unit.
struct placed_object {
    struct unit unit;
    bool is_placed, has_box;
    struct transform transform;
    struct box box;
};

static struct planned_value shape_value(const struct side_reader *reader, rec object) {
    bool is_type = model_is_a(reader->model, object, IfcTypeObject);
    attr_id attr = is_type ? A_RepresentationMaps : A_Representation;
    return (struct planned_value){model_attr(reader->model, object, attr), .unordered = true};
}

static uint64_t hash_vector(uint64_t hash, vec3 v) {
    for (size_t i = 0; i < 3; i++)
        hash = hash_mix(hash, shape_number_hash(v.at[i]));
    return hash;
}

static uint64_t hash_shape(struct side_reader *reader, rec object) {
    uint64_t hash = planned_value_hash(reader, shape_value(reader, object));
    struct transform transform;
    if (!world_transform(&reader->placements, object, &transform))
        return hash_mix(hash,
                        content_hash(reader, model_ref(reader->model, object, A_ObjectPlacement)));
    hash = hash_vector(hash, scaled(transform.origin, side_length_unit(reader->side).scale));
    return hash_vector(hash_vector(hash, transform.axes[0]), transform.axes[2]);
}

static bool vectors_alike(vec3 a, vec3 b, double noise) {
    return distance(a, b) <= noise + 1e-12 * norm(a);
}

static bool lengths_alike(const struct placed_object placed[SIDES], vec3 before, vec3 after,
                          double noise) {
    return vectors_alike(scaled(before, placed[BEFORE].unit.scale),
                         scaled(after, placed[AFTER].unit.scale), noise);
}

static bool is_turned(const struct placed_object placed[SIDES]) {
    const vec3 *before = placed[BEFORE].transform.axes, *after = placed[AFTER].transform.axes;
    return placed[BEFORE].is_placed && placed[AFTER].is_placed &&
           !(vectors_alike(before[0], after[0], 2 * SHAPE_NOISE) &&
             vectors_alike(before[2], after[2], 2 * SHAPE_NOISE));
}

static bool placements_alike(const struct object_pair *pair,
                             const struct placed_object placed[SIDES]) {
    if (placed[BEFORE].is_placed && placed[AFTER].is_placed)
        return !is_turned(placed) && lengths_alike(placed, placed[BEFORE].transform.origin,
                                                   placed[AFTER].transform.origin, 2 * SHAPE_NOISE);
    rec placements[SIDES];
    for (size_t i = 0; i < SIDES; i++)
        placements[i] = model_ref(pair->worker->readers[i].model, pair->at[i], A_ObjectPlacement);
    return records_alike(pair->worker, placements);
}

// Rounds to about a thousandth of a millimetre, or a ten-thousandth of a degree.
static void add_numbers(struct arena *scratch, datum_vec *data, vec3 numbers, struct unit unit) {
    double steps = pow(10, round(log10(unit.scale > 0 ? unit.scale : 1)) + 6);
    for (size_t i = 0; i < 3; i++)
        PUSH(scratch, data,
             (struct datum){DATUM_NUMBER, NO_REC, NO_SPAN,
                            round(numbers.at[i] * steps) / steps + 0.0, unit});
}

// The origin, and if the object was turned, its rotations.
static datum_vec position_data(struct arena *scratch, const struct placed_object *placed,
                               bool turned) {
    datum_vec data = {0};
    if (placed->is_placed)
        add_numbers(scratch, &data, placed->transform.origin, placed->unit);
    if (turned)
        add_numbers(scratch, &data, transform_rotation(&placed->transform),
                    (struct unit){measure_of_unit_type(SPAN("PLANEANGLEUNIT")), M_PI / 180, 0});
    return data;
}

static vec3 size_of(const struct placed_object *placed) {
    return minus(placed->box.max, placed->box.min);
}

static vec3 centre_of(const struct placed_object *placed) {
    return between(placed->box.min, placed->box.max, 0.5);
}

static vec3 centre_from_origin(const struct placed_object *placed) {
    return placed->is_placed ? minus(centre_of(placed), placed->transform.origin)
                             : centre_of(placed);
}

// "300 x 60.3 x 60.3 mm"
static datum_vec size_data(struct arena *scratch, const struct placed_object *placed) {
    struct buf text = {scratch};
    for (size_t i = 0; placed->has_box && i < 3; i++) {
        buf_decimal(&text, round(size_of(placed).at[i] * 1e6) / 1e6, 6);
        buf_text(&text, i < 2 ? " x " : " ");
    }
    if (placed->has_box)
        buf_unit_symbol(&text, placed->unit);
    return text_data(scratch, buf_span(&text));
}

// True if the shape has only moved, which this then reports.
static bool compare_as_move(struct object_pair *pair, const struct placed_object placed[SIDES],
                            const struct planned_value shapes[SIDES]) {
    if (!placed[BEFORE].has_box || !placed[AFTER].has_box || is_turned(placed) ||
        !lengths_alike(placed, size_of(&placed[BEFORE]), size_of(&placed[AFTER]), 4 * SHAPE_NOISE))
        return false;
    // If the box has kept its place beside the origin, the points that moved are within the shape.
    if (lengths_alike(placed, centre_from_origin(&placed[BEFORE]),
                      centre_from_origin(&placed[AFTER]), 2 * SHAPE_NOISE) ||
        !values_alike_but_shifted(pair->worker, shapes))
        return false;
    // The placement may have made up for the shift.
    bool stays = lengths_alike(placed, centre_of(&placed[BEFORE]), centre_of(&placed[AFTER]),
                               2 * SHAPE_NOISE);
    datum_vec centres[SIDES] = {{0}};
    for (size_t i = 0; i < SIDES; i++)
        add_numbers(&pair->worker->scratch, &centres[i], centre_of(&placed[i]), placed[i].unit);
    if (!stays)
        add_change(pair, "position", centres[BEFORE], centres[AFTER]);
    return true;
}

static void compare_shapes(struct object_pair *pair) {
    struct side_reader *readers = pair->worker->readers;
    struct arena *scratch = &pair->worker->scratch;
    struct placed_object placed[SIDES];
    struct planned_value shapes[SIDES];
    for (size_t i = 0; i < SIDES; i++) {
        placed[i] = (struct placed_object){side_length_unit(readers[i].side)};
        placed[i].is_placed =
            world_transform(&readers[i].placements, pair->at[i], &placed[i].transform);
        shapes[i] = shape_value(&readers[i], pair->at[i]);
    }
    bool same_shape = values_alike(pair->worker, shapes);
    for (size_t i = 0; i < SIDES && !same_shape; i++)
        placed[i].has_box =
            value_kind(shapes[i].v) == VALUE_REF &&
            product_box(&readers[i].placements, pair->at[i], &placed[i].box).kind == NO_FAULT;
    if (!same_shape && compare_as_move(pair, placed, shapes))
        return;
    if (!placements_alike(pair, placed))
        add_change(pair, "position", position_data(scratch, &placed[BEFORE], is_turned(placed)),
                   position_data(scratch, &placed[AFTER], is_turned(placed)));
    if (!same_shape)
        add_change(pair, "geometry", size_data(scratch, &placed[BEFORE]),
                   size_data(scratch, &placed[AFTER]));
}

const struct aspect placed_shape_aspect = {hash_shape, compare_shapes, {"position", "geometry"}};
