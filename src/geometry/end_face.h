// The flat faces of a shape at which another element might join it: the caps of a sweep, and the
// round, oval and rectangular patches and openings of a B-rep or a tessellation.
#ifndef GEOMETRY_END_FACE_H
#define GEOMETRY_END_FACE_H

#include "geometry/section.h"
#include "geometry/walk.h"

struct end_face {
    vec3 centre;
    vec3 normal; // of length 1, and pointing out of the solid
    struct section section;
    // A filled rectangle, which may as well be the side of a box as the end of a duct.
    bool plain;
};
typedef VEC(struct end_face) end_face_vec;

static inline struct end_face transform_end_face(const struct transform *t, struct end_face face) {
    face.centre = transform_point(t, face.centre);
    face.section.u = transform_vector(t, face.section.u);
    face.section.v = transform_vector(t, face.section.v);
    vec3 normal = normalised(cross(face.section.u, face.section.v));
    face.normal = dot(normal, transform_vector(t, face.normal)) < 0 ? scaled(normal, -1) : normal;
    return face;
}

// Reads the items of one representation: `{in, walk, faces}`.
struct end_face_reader {
    struct shape_input *in;
    const struct shape_walk *walk;
    end_face_vec *faces;
    rec_vec sheets; // faceted items that are only a part of a surface
};

// An item with no such faces, such as a curve or a sphere, adds nothing.
void end_faces_add_part(struct end_face_reader *reader, size_t part);
// Reads the sheets as one mesh, since each face of a solid may be an item.
void end_faces_finish(struct end_face_reader *reader);

// Appends a face, unless it is too small or too narrow to be an end.
void end_face_add(struct shape_input *in, end_face_vec *faces, struct end_face face);

// end_face_mesh.c: false if the mesh is a sheet, which has one face or a border that is not flat.
struct mesh;
bool end_faces_of_mesh(struct shape_input *in, const struct mesh *mesh, end_face_vec *faces);

#endif
