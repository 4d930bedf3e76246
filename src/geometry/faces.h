// Finds the faces of a B-rep, a surface model or a shell.
#ifndef GEOMETRY_FACES_H
#define GEOMETRY_FACES_H

#include "geometry/input.h"

// Appends its IfcFace records, but not those of a B-rep's voids. A face gives itself. False, with
// nothing done, for an item of any other class.
bool faces_of(struct shape_input *in, rec item, rec_vec *faces);

// Prefetches a face that comes a little after faces.at[at], and its bounds, loops and points.
void faces_prefetch(const struct model *model, rec_vec faces, size_t at);

// A face's bounds, for EACH_REF_IN. A plain face refers to nothing else, so it need not be parsed.
static inline span face_bounds(const struct model *model, rec face) {
    return model_class(model, face) == IfcFace ? model_refs(model, face)
                                               : model_attr(model, face, A_Bounds);
}

// The IfcLoop of an IfcFaceBound; or NO_REC, with a fault.
rec bound_loop(struct shape_input *in, rec bound);

// Appends the edges of any IfcLoop. A vertex loop is a line of no length.
struct curve;
void loop_read(struct shape_input *in, rec loop, struct curve *curve);

#endif
