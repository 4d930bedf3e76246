#include "geometry/segment.h"

#include "geometry/shape.h"
#include "geometry/stated_length.h"
#include "ifc/materials.h"
#include "model/relations.h"

// Tubes are in the segment's own coordinates.
struct segment {
    struct shape_input *in;
    struct placements *placements;
    rec r;
};

static void collect_tubes(struct shape_input *in, void *tubes, const struct shape *shape,
                          const struct transform *t) {
    if (input_count_nested(in, shape->tubes.count ? shape->tubes.at->item : NO_REC,
                           shape->tubes.count))
        EACH (const struct tube, tube, shape->tubes)
            PUSH(in->arena, (tube_vec *)tubes, transform_tube(in, t, *tube));
}

static struct fault read_tube(const struct segment *segment, enum representation_role role,
                              struct tube *tube) {
    struct shape_input in = {segment->in->model, segment->in->arena, segment->in->units};
    tube_vec tubes = {0};
    struct shape shape = shape_read(&in, representations_of(&in, segment->r, role), ASPECT_TUBES);
    in.nested = 0;
    shape_visit(&in, &shape, &IDENTITY, collect_tubes, &tubes);
    if (!tubes.count || !input_ok(&in))
        input_fail(&in, FAULT_NO_SHAPE, segment->r);
    else if (!tubes_join(&in, tubes, tube) || !(tube->length > 0 && tube->length < 1e30))
        input_fail(&in, FAULT_NO_CENTRE_LINE, tubes.at->item);
    return in.fault;
}

static struct transform world_of(const struct segment *segment) {
    struct transform world;
    return world_transform(segment->placements, segment->r, &world) ? world : IDENTITY;
}

// Which way a solid prism runs. Each of these looks at one kind of evidence, and picks the way that
// it agrees with, if any.

struct ways {
    struct tube at[3];
    size_t count;
};

static const struct tube *way_along(const struct ways *ways, vec3 direction) {
    EACH (const struct tube, way, *ways)
        if (parallel(tube_axis(way), direction))
            return way;
    return NULL;
}

static const struct tube *way_by_axis(const struct segment *segment, const struct ways *ways) {
    struct tube axis = {0};
    return read_tube(segment, ROLE_AXIS, &axis).kind || axis.bent
               ? NULL
               : way_along(ways, tube_axis(&axis));
}

// Some exporters misplace ports, so they count only if there is one at the centre of each end.
static const struct tube *way_by_ports(const struct segment *segment, const struct ways *ways) {
    struct u32_slice ports = related(segment->in->model, REL_PORTS, segment->r);
    struct transform world = ports.count ? world_of(segment) : IDENTITY, at;
    unsigned ends_met[3] = {0};
    EACH (const rec, port, ports) {
        if (!world_transform(segment->placements, *port, &at))
            continue;
        vec3 point = untransform_point(&world, at.origin);
        for (size_t i = 0; i < ways->count; i++)
            ends_met[i] |= (distance(point, ways->at[i].from) < input_mm(segment->in, 2) ? 1U : 0) |
                           (distance(point, ways->at[i].to) < input_mm(segment->in, 2) ? 2U : 0);
    }
    for (size_t i = 0; i < ways->count; i++)
        if (ends_met[i] == 3)
            return &ways->at[i];
    return NULL;
}

static const struct tube *way_by_stated_length(const struct segment *segment,
                                               const struct ways *ways) {
    stated_length_vec lengths = stated_lengths(segment->in, segment->r);
    EACH (const struct stated_length, stated, lengths)
        EACH (const struct tube, way, *ways)
            if (fabs(way->length - stated->length) <= input_mm(segment->in, 1))
                return way;
    return NULL;
}

// No duct is 2 m wide and a quarter as high, so such a profile shows it from above or from the
// side.
static bool profile_is_side_view(const struct segment *segment, const struct ways *ways) {
    for (size_t i = 1; i < ways->count; i++) {
        const struct tube *way = &ways->at[i];
        if (way->length >= input_mm(segment->in, 1999) &&
            way->length > 4.01 * 2 * fmax(norm(way->section.u), norm(way->section.v)))
            return true;
    }
    return false;
}

// Exporters draw a level duct in plan and extrude it upwards, so that direction says nothing,
// unless the profile is declared as the segment's own. Even a block that is tallest that way may be
// a short piece of a high duct.
static const struct tube *way_by_extrusion(const struct segment *segment, const struct ways *ways) {
    const struct model *model = segment->in->model;
    const struct tube *way = ways->at;
    if (!way->extruded || profile_is_side_view(segment, ways))
        return NULL;
    struct transform world = world_of(segment);
    if (!parallel(transform_vector(&world, tube_axis(way)), VEC3(0, 0, 1)))
        return way;
    rec material = material_of(model, segment->r);
    return model_is_a(model, material, IfcMaterialProfileSet) ||
                   model_is_a(model, material, IfcMaterialProfileSetUsage)
               ? way
               : NULL;
}

// A duct is seldom twice as wide as it is high, and hardly ever four times.
static const struct tube *way_by_proportions(const struct segment *segment,
                                             const struct ways *ways) {
    EACH (const struct tube, way, *ways) {
        double widest = 2 * fmax(norm(way->section.u), norm(way->section.v));
        if (way->length > widest * (way->length >= input_mm(segment->in, 999) ? 2.01 : 4.01))
            return way;
    }
    return NULL;
}

static bool choose_way(const struct segment *segment, struct tube *tube) {
    static const struct tube *(*const tests[])(const struct segment *, const struct ways *) = {
        way_by_axis, way_by_ports, way_by_stated_length, way_by_extrusion, way_by_proportions};
    struct ways ways = {
        {*tube, block_along(tube, tube->section.u), block_along(tube, tube->section.v)},
        tube->direction == DIRECTION_ANY ? 3 : 1};
    for (size_t i = 0; i < COUNT_OF(tests); i++) {
        const struct tube *way = tests[i](segment, &ways);
        if (way) {
            *tube = *way;
            return true;
        }
    }
    return false;
}

// Rounds a size, so that equal pipes fall in one group. Vertices are often in single precision.
static double whole_size(const struct shape_input *in, const struct section *section, vec3 half) {
    double grains_in_a_metre = section->faceted ? 1e5 : 1e9;
    return round(2 * norm(half) / in->units.metre * grains_in_a_metre) * in->units.metre /
           grains_in_a_metre;
}

// In a riser both sides are level. The width is then the profile's XDim, or the longer of facets.
static struct segment_size size_of(const struct segment *segment, const struct tube *tube) {
    const struct section *section = &tube->section;
    struct segment_size size = {tube->length};
    if (section->kind == SECTION_ROUND)
        size.diameter = whole_size(segment->in, section, section->u);
    if (section->kind == SECTION_RECTANGLE) {
        struct transform world = world_of(segment);
        bool turned = fabs(transform_vector(&world, normalised(section->u)).z) >
                      fabs(transform_vector(&world, normalised(section->v)).z) + 0.01;
        size.width = whole_size(segment->in, section, turned ? section->v : section->u);
        size.height = whole_size(segment->in, section, turned ? section->u : section->v);
    }
    return size;
}

struct fault segment_tube(struct shape_input *in, struct placements *placements, rec r,
                          struct tube *tube) {
    struct segment segment = {in, placements, r};
    struct fault fault = read_tube(&segment, ROLE_BODY, tube);
    if (!fault.kind && tube->direction && !choose_way(&segment, tube))
        return (struct fault){FAULT_NO_DIRECTION, tube->item};
    return fault;
}

struct fault segment_size(struct placements *placements, rec r, struct segment_size *size) {
    struct arena scratch = {placements->model->diag};
    struct shape_input in = shape_input_start(placements->model, &scratch);
    struct segment segment = {&in, placements, r};
    struct tube tube = {0};
    struct fault fault = segment_tube(&in, placements, r, &tube);
    if (fault.kind && fault.kind != FAULT_MALFORMED && fault.kind != FAULT_NESTING) {
        struct fault of_axis = read_tube(&segment, ROLE_AXIS, &tube);
        fault = !of_axis.kind || fault.kind == FAULT_NO_SHAPE ? of_axis : fault;
    }
    *size = fault.kind ? (struct segment_size){0} : size_of(&segment, &tube);
    arena_free(&scratch);
    return fault;
}
