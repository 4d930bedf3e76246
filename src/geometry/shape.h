// A product's shape, read for one purpose, in the product's own coordinates.
//
// A shape holds what its own items gave, and an instance for each mapped item: a transform, and the
// shape of the map. That is read once, and kept in the store for every product that uses it.
#ifndef GEOMETRY_SHAPE_H
#define GEOMETRY_SHAPE_H

#include "geometry/end_face.h"
#include "geometry/extent.h"
#include "geometry/store.h"
#include "geometry/tube.h"

struct shape_instance {
    const struct shape *shape;
    struct transform transform;
    rec item, map;
};

struct shape {
    struct extent extent;   // for ASPECT_EXTENT
    tube_vec tubes;         // for ASPECT_TUBES
    end_face_vec end_faces; // for ASPECT_ENDS
    VEC(struct shape_instance) instances;

    size_t height, descendants; // how deep its instances go, and how many there are at all depths
    struct fault fault;         // of a map that could not be read
};

enum representation_role {
    NO_ROLE, // a plan symbol, a clearance and the like
    ROLE_BODY,
    ROLE_AXIS,
    ROLE_BOX,
};

// A product's representations of one role.
rec_vec representations_of(struct shape_input *in, rec product, enum representation_role role);

// Reads them as one shape. It is of no use if the input has a fault.
struct shape shape_read(struct shape_input *in, rec_vec representations, enum shape_aspect aspect);

// Calls `visit` for a shape and for each of its instances at any depth, with the transform from
// that one's coordinates through `t`.
typedef void shape_visitor(struct shape_input *in, void *context, const struct shape *shape,
                           const struct transform *t);
void shape_visit(struct shape_input *in, const struct shape *shape, const struct transform *t,
                 shape_visitor *visit, void *context);

#endif
