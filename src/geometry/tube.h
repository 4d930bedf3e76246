// A tube is one item of a segment's shape, seen as a centre line and a cross-section.
#ifndef GEOMETRY_TUBE_H
#define GEOMETRY_TUBE_H

#include "geometry/section.h"
#include "geometry/walk.h"

// How far the shape itself says which way the tube runs.
enum tube_direction {
    DIRECTION_CLEAR,    // it is round, hollow or swept
    DIRECTION_DOUBTFUL, // it is a solid prism, which may be a plan that was extruded upwards
    DIRECTION_ANY,      // it is a plain block, which may run along any of its three sides
};

struct tube {
    vec3 from, to; // the ends of its centre line
    double length;
    struct section section; // at `from`
    bool bent;
    bool extruded; // the exporter chose the direction
    enum tube_direction direction;
    rec item;
};
typedef VEC(struct tube) tube_vec;

static inline struct tube straight_tube(vec3 from, vec3 to, struct section section) {
    return (struct tube){from, to, distance(from, to), section};
}

static inline vec3 tube_axis(const struct tube *tube) {
    return normalised(minus(tube->to, tube->from));
}

// A block, turned to run along whichever of its sides is nearest to a direction.
struct tube block_along(const struct tube *block, vec3 direction);
struct tube block_along_longest(const struct tube *block);

// A bent tube that is scaled unevenly is a fault.
struct tube transform_tube(struct shape_input *in, const struct transform *t, struct tube tube);

// tube_join.c: the one tube that several make together. False if they do not make one.
bool tubes_join(struct shape_input *in, tube_vec tubes, struct tube *joined);

// The flanges among the tubes that have been read so far: `{0}`.
struct flange_count {
    struct tube on_own_axis[2];
    size_t count;
};
// False if the tube is a flange on a third axis beside two others. A segment has only two ends, so
// that is a manifold, and the rest of it need not be read.
bool flanges_add(struct shape_input *in, struct flange_count *flanges, const struct tube *tube);

// tube_read.c. Reads the items of one representation: `{in, walk, tubes}`.
struct tube_reader {
    struct shape_input *in;
    const struct shape_walk *walk;
    tube_vec *tubes;
    rec_vec faceted; // the items that are made of flat faces
    bool unmatched;  // one of them is no tube by itself
    size_t unfaceted;
    struct flange_count flanges;
    bool has_solid; // one of them is a closed tube, so they are not pieces of one surface
};

// An item that gives no tube is a fault.
void tubes_add_part(struct tube_reader *reader, size_t part);
// If some faceted item was no tube, tries them all as one mesh: each face may be an item.
void tubes_finish(struct tube_reader *reader);

// tube_cut.c: applies the Boolean results above a part of a walk. False if the length is then
// unknown.
bool tube_cut(struct shape_input *in, const struct shape_walk *walk, size_t part,
              struct tube *tube);
// tube_faces.c: for faces that lie on cylinders, tori and planes.
bool tubes_of_curved_faces(struct shape_input *in, rec_vec faces, tube_vec *tubes);

#endif
