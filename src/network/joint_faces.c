// Reads the end faces of all flow elements, on all threads, and keeps them in file order.
#include "geometry/product_ends.h"
#include "network/joint_search.h"

enum { BATCH = 128 };

struct face_batch {
    struct arena arena;
    joint_face_vec faces;
    struct doubt_count unreadable;
};

struct face_pass {
    struct joint_search *search;
    rec_vec elements;
    struct face_batch batches[MAX_SLOTS];
    struct type_ends types[MAX_THREADS];
    joint_face_vec faces;
};

static void set_shape(struct joint_face *face, const struct product_face *from) {
    const struct section *section = &from->face.section;
    double u = norm(section->u), v = norm(section->v);
    vec3 long_side = normalised(u >= v ? section->u : section->v);
    for (size_t i = 0; i < 3; i++) {
        face->normal[i] = (float)from->face.normal.at[i];
        face->long_side[i] = (float)long_side.at[i];
    }
    face->centre = from->face.centre;
    face->wide = (float)fmin(fmax(u, v), 1e30);
    face->narrow = (float)fmin(fmin(u, v), 1e30);
    face->depth = (float)fmin(from->depth, 1e30);
    face->kind = (uint8_t)section->kind;
    face->plain = from->face.plain;
    face->inner = from->inner;
}

static void read_element(struct joint_worker *worker, struct type_ends *types, rec r,
                         struct face_batch *batch) {
    const struct model *model = worker->placements.model;
    struct joint_face face = {.element = r,
                              .services = services_of(model, r),
                              .of_segment = model_is_a(model, r, IfcFlowSegment),
                              .of_fitting = model_is_a(model, r, IfcFlowFitting),
                              .of_terminal = model_is_a(model, r, IfcFlowTerminal)};
    product_face_vec faces = {0};
    bool round_only = only_service(face.services) == SERVICE_PIPE &&
                      (face.of_fitting || model_is_a(model, r, IfcFlowController));
    struct fault fault =
        product_ends(&worker->placements, types, &worker->scratch, r, round_only, &faces);
    if (fault.kind && fault.kind != FAULT_NO_SHAPE && !batch->unreadable.count++)
        batch->unreadable.first = r;
    EACH (const struct product_face, each, faces) {
        set_shape(&face, each);
        face.end = each->starts_end ? (uint32_t)batch->faces.count : face.end;
        PUSH(&batch->arena, &batch->faces, face);
    }
    arena_reset(&worker->scratch);
}

static void read_batch(void *context, unsigned worker, size_t task, size_t slot) {
    struct face_pass *pass = context;
    struct face_batch *batch = &pass->batches[slot];
    batch->arena.diag = pass->types[worker].arena.diag = pass->search->model->diag;
    batch->faces.count = batch->unreadable.count = 0;
    for (size_t i = task * BATCH; i < size_min((task + 1) * BATCH, pass->elements.count); i++)
        if (in_scope(pass->search, pass->elements.at[i]))
            read_element(&pass->search->workers[worker], &pass->types[worker], pass->elements.at[i],
                         batch);
}

static bool take_batch(void *context, unsigned worker, size_t task, size_t slot) {
    (void)worker, (void)task;
    struct face_pass *pass = context;
    const struct face_batch *batch = &pass->batches[slot];
    struct doubt_count *unreadable = &pass->search->result.unreadable;
    uint32_t offset = (uint32_t)pass->faces.count;
    EACH (struct joint_face, face, batch->faces) {
        face->end += offset;
        PUSH(pass->search->arena, &pass->faces, *face);
    }
    unreadable->first = unreadable->count ? unreadable->first : batch->unreadable.first;
    unreadable->count += batch->unreadable.count;
    return !failed(pass->search->model->diag);
}

// Exporters write equipment that they have no class for as a plain IfcDistributionElement.
joint_face_vec read_joint_faces(struct joint_search *search) {
    const struct model *model = search->model;
    struct classes classes = {0};
    classes_add(&classes, model->schema, IfcDistributionFlowElement);
    classes.has[IfcDistributionElement] = true;
    struct face_pass *pass = NEW(search->arena, struct face_pass);
    if (!pass)
        return (joint_face_vec){0};
    pass->search = search;
    pass->elements = model_list_classes(model, search->arena, &classes);
    bool done = pipeline_run(&(struct pipeline){read_batch, take_batch, pass}, model->threads,
                             (pass->elements.count + BATCH - 1) / BATCH);
    for (size_t i = 0; i < COUNT_OF(pass->batches); i++)
        arena_free(&pass->batches[i].arena);
    for (unsigned i = 0; i < model->threads; i++)
        arena_free(&pass->types[i].arena);
    return done ? pass->faces : (joint_face_vec){0};
}
