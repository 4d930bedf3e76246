// Compares where an object is in the world, and its shape.
//
// Revit places every pipe at the origin, and moves one by changing the coordinates in its shape. So
// a shape whose points have all moved alike, and whose box kept its size, counts as moved and not
// as new.
#include "base/number.h"
#include "geometry/box.h"
#include "stage/diff/aspect.h"
#include "stage/diff/content.h"
#include "stage/diff/copies.h"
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

static struct placed_object place_object(struct side_reader *reader, rec object) {
    struct placed_object placed = {side_length_unit(reader->side)};
    placed.is_placed = world_transform(&reader->placements, object, &placed.transform);
    return placed;
}

static uint64_t hash_position(const struct side_reader *reader, rec object,
                              const struct placed_object *placed) {
    if (!placed->is_placed)
        return content_hash(reader, model_ref(reader->model, object, A_ObjectPlacement));
    const struct transform *transform = &placed->transform;
    uint64_t hash = hash_vector(0, scaled(transform->origin, placed->unit.scale));
    return hash_vector(hash_vector(hash, transform->axes[0]), transform->axes[2]);
}

// A move may lie in the shape, and a new shape may hide one, so one of them needs the other.
static bool is_all_ignored(const struct diff_worker *worker) {
    return worker->ignored->words[DIFF_POSITION] && worker->ignored->words[DIFF_GEOMETRY];
}

static uint64_t hash_shape(struct diff_worker *worker, size_t side, rec object) {
    struct side_reader *reader = &worker->readers[side];
    if (is_all_ignored(worker))
        return 0;
    struct placed_object placed = place_object(reader, object);
    return hash_mix(planned_value_hash(reader, shape_value(reader, object)),
                    hash_position(reader, object, &placed));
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
    const struct side_reader *readers = pair->worker->readers;
    if (hash_position(&readers[BEFORE], pair->at[BEFORE], &placed[BEFORE]) ==
        hash_position(&readers[AFTER], pair->at[AFTER], &placed[AFTER]))
        return true;
    if (placed[BEFORE].is_placed && placed[AFTER].is_placed)
        return !is_turned(placed) && lengths_alike(placed, placed[BEFORE].transform.origin,
                                                   placed[AFTER].transform.origin, 2 * SHAPE_NOISE);
    rec placements[SIDES];
    for (size_t i = 0; i < SIDES; i++)
        placements[i] = model_ref(readers[i].model, pair->at[i], A_ObjectPlacement);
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
        add_change(pair, diff_word_name(DIFF_POSITION), centres[BEFORE], centres[AFTER]);
    return true;
}

static void compare_shapes(struct object_pair *pair) {
    if (is_all_ignored(pair->worker))
        return;
    struct side_reader *readers = pair->worker->readers;
    struct arena *scratch = &pair->worker->scratch;
    struct planned_value shapes[SIDES];
    value placements[SIDES];
    for (size_t i = 0; i < SIDES; i++) {
        shapes[i] = shape_value(&readers[i], pair->at[i]);
        placements[i] = model_attr(readers[i].model, pair->at[i], A_ObjectPlacement);
    }
    bool same_shape = value_is_copy(pair->worker, shapes[BEFORE].v, shapes[AFTER].v) ||
                      values_alike(pair->worker, shapes);
    if (same_shape && value_is_copy(pair->worker, placements[BEFORE], placements[AFTER]))
        return;
    struct placed_object placed[SIDES] = {place_object(&readers[BEFORE], pair->at[BEFORE]),
                                          place_object(&readers[AFTER], pair->at[AFTER])};
    for (size_t i = 0; i < SIDES && !same_shape; i++)
        placed[i].has_box =
            value_kind(shapes[i].v) == VALUE_REF &&
            product_box(&readers[i].placements, pair->at[i], &placed[i].box).kind == NO_FAULT;
    if (!same_shape && compare_as_move(pair, placed, shapes))
        return;
    if (!placements_alike(pair, placed))
        add_change(pair, diff_word_name(DIFF_POSITION),
                   position_data(scratch, &placed[BEFORE], is_turned(placed)),
                   position_data(scratch, &placed[AFTER], is_turned(placed)));
    if (!same_shape)
        add_change(pair, diff_word_name(DIFF_GEOMETRY), size_data(scratch, &placed[BEFORE]),
                   size_data(scratch, &placed[AFTER]));
}

const struct aspect placed_shape_aspect = {hash_shape, compare_shapes};
