// Flat faces with their vertices welded, and the tubes that they form.
#ifndef GEOMETRY_MESH_H
#define GEOMETRY_MESH_H

#include "geometry/tube.h"
#include "geometry/vertex_table.h"

struct mesh_edge {
    uint32_t from, to; // vertices
    uint32_t face;
};

struct mesh {
    point_vec vertices;
    VEC(struct mesh_edge) edges; // of each face in turn, so one that two faces share is here twice
    point_vec normals;           // of each face; as long as twice its area
    struct vertex_table by_position;
};

// Adds a tessellated face set, or an item that geometry/faces.h takes.
void mesh_add_item(struct shape_input *in, struct mesh *mesh, rec item);
void mesh_add_prism(struct shape_input *in, struct mesh *mesh, point_vec corners, vec3 step);

enum mesh_outcome {
    MESH_CLOSED_TUBES, // each connected piece is a tube
    MESH_OPEN_TUBES,   // the same, but some edges belong to one face only
    MESH_SHEET,        // a piece is no tube, but other items may complete it
    MESH_NO_TUBE,
};

static inline bool has_tubes(enum mesh_outcome outcome) {
    return outcome == MESH_CLOSED_TUBES || outcome == MESH_OPEN_TUBES;
}

// mesh_tubes.c: fills an empty list with a tube for each connected piece. Unless the mesh
// `is_whole`, other items may hold more of its surface.
enum mesh_outcome mesh_tubes(struct shape_input *in, const struct mesh *mesh, bool is_whole,
                             tube_vec *tubes);
// Appends the tubes of some items, taken as one mesh.
enum mesh_outcome items_as_tubes(struct shape_input *in, rec_vec items, bool is_whole,
                                 tube_vec *tubes);
// The same for one item that may not be whole. Some exporters share an item between segments with
// no map, so the latest results are remembered.
enum mesh_outcome item_as_tubes(struct shape_input *in, rec item, tube_vec *tubes);
// mesh_straight.c: for a mesh of one piece. False unless it is long and straight.
bool mesh_as_straight_tube(struct shape_input *in, const struct mesh *mesh, struct tube *tube);

#endif
