#include "geometry/faces.h"

#include "geometry/curve.h"

static void add_shell(struct shape_input *in, rec shell, rec_vec *faces) {
    size_t first = faces->count;
    EACH_REF (face, in, shell, A_CfsFaces)
        PUSH(in->arena, faces, face);
    if (faces->count == first)
        input_fail(in, FAULT_MALFORMED, shell);
}

bool faces_of(struct shape_input *in, rec item, rec_vec *faces) {
    const struct model *model = in->model;
    class_id cls = model_class(model, item);
    attr_id shells = cls == IfcShellBasedSurfaceModel                ? A_SbsmBoundary
                     : cls == IfcFaceBasedSurfaceModel               ? A_FbsmFaces
                     : model_is_a(model, item, IfcManifoldSolidBrep) ? A_Outer
                                                                     : NO_ATTR;
    if (shells) {
        size_t first = faces->count;
        struct hash_table seen = {0};
        EACH_REF (shell, in, item, shells)
            if (shells == A_Outer || hash_get(&seen, shell) == NOT_FOUND) {
                hash_set(&seen, in->arena, shell, 1);
                add_shell(in, shell, faces);
            }
        if (faces->count == first)
            input_fail(in, FAULT_MALFORMED, item);
    } else if (model_is_a(model, item, IfcConnectedFaceSet)) {
        add_shell(in, item, faces);
    } else if (model_is_a(model, item, IfcFace)) {
        PUSH(in->arena, faces, item);
    } else {
        return false;
    }
    return true;
}

// Exporters write the parts of a face just before it, or just after it.
void faces_prefetch(const struct model *model, rec_vec faces, size_t at) {
    enum { DISTANCE = 4, CACHE_LINE = 64, MOST_BYTES = 1024 };
    if (at + DISTANCE >= faces.count)
        return;
    uint64_t from = index_offset(&model->index, faces.at[at + DISTANCE - 1]);
    uint64_t to = index_offset(&model->index, faces.at[at + DISTANCE]);
    for (from = to - from <= MOST_BYTES ? from : to; from <= to; from += CACHE_LINE)
        __builtin_prefetch(model->bytes.at + from);
}

rec bound_loop(struct shape_input *in, rec bound) {
    class_id cls = model_class(in->model, bound);
    if (cls == IfcFaceOuterBound || cls == IfcFaceBound)
        EACH_REF_IN (loop, in, bound, model_refs(in->model, bound))
            return loop;
    input_fail(in, FAULT_MALFORMED, bound);
    return NO_REC;
}

void loop_read(struct shape_input *in, rec loop, struct curve *curve) {
    size_t first = curve->pieces.count;
    EACH_REF (edge, in, loop, A_EdgeList) {
        in->nested = 0; // the limit is for each edge, since a solid may have very many
        curve_read(in, edge, curve);
    }
    point_vec corners = {0};
    EACH_REF (point, in, loop, input_has(in, loop, A_Polygon) ? A_Polygon : A_LoopVertex)
        PUSH(in->arena, &corners, point_of(in, point));
    for (size_t i = 0; i < corners.count; i++)
        curve_add_line(in, curve, corners.at[i], corners.at[(i + 1) % corners.count]);
    if (curve->pieces.count == first)
        input_fail(in, FAULT_MALFORMED, loop);
}
