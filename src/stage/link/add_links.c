// The new records can be as large as the model. So all threads read what they need from it, batch
// by batch, while one at a time gives them their ids and their text. They join the model at the
// end.
#include "stage/link/add_links.h"

#include "base/number.h"
#include "base/threads.h"
#include "edit/editor.h"
#include "geometry/placement.h"
#include "geometry/store.h"
#include "network/links.h"

enum { BATCH = 256 }; // elements, or joints

// A point or a direction, rounded, and the hash by which an equal one is found.
struct new_vector {
    vec3 at;
    uint64_t key;
};

struct new_port {
    uint32_t side; // twice the index of its joint, plus 0 or 1
    struct new_vector location, axis, ref_direction;
};

struct port_owner {
    struct record_origin origin;
    value element, placement; // references
    VEC(struct new_port) ports;
};

struct new_link {
    struct record_origin origin;
    size_t from;    // the side that it leads from
    value ports[2]; // references to those that the model has already
};

struct link_batch {
    struct arena arena;
    VEC(struct port_owner) owners;
    VEC(struct new_link) links;
};

struct link_worker {
    struct arena arena;
    struct placements placements;
    char padding[64]; // keeps the next worker off this one's cache line
};

struct link_writer {
    const struct model *model;
    const struct joints *joints;
    double point_grains;      // a coordinate is rounded to 1 / this, which is a power of ten
    struct multimap sides_of; // each element that needs ports
    rec_vec elements;         // those, in order
    struct link_worker workers[MAX_THREADS];
    struct link_batch batches[MAX_SLOTS];

    // For the thread that takes a batch.
    struct editor editor;
    struct arena scratch; // emptied after each element and each link
    uint64_t *port_ids;   // by side
    // Points, directions and axes that have been added, by their hash. Many fittings are alike.
    struct hash_table shared;
    VEC(uint64_t) shared_ids;
    struct record_builder placement, port, ownership, link; // each is filled in again and again
};

// Reading

static struct new_vector rounded_vector(class_id cls, vec3 v, double grains) {
    for (size_t i = 0; i < 3; i++)
        v.at[i] = round(v.at[i] * grains) / grains + 0.0;
    return (struct new_vector){v, digest_of((span){(const char *)v.at, sizeof v.at}, cls).low};
}

// Its axes are within `world`, and the z axis points out of the element.
static struct new_port place_port(const struct link_writer *writer, const struct transform *world,
                                  uint32_t side) {
    const struct joint *joint = &writer->joints->found.at[side / 2];
    struct transform turn = *world;
    turn.origin = VEC3(0, 0, 0);
    vec3 z = normalised(untransform_point(&turn, joint->outwards[side % 2]));
    return (struct new_port){side,
                             rounded_vector(IfcCartesianPoint, untransform_point(world, joint->at),
                                            writer->point_grains),
                             rounded_vector(IfcDirection, z, 1e5),
                             rounded_vector(IfcDirection, any_perpendicular(z), 1e5)};
}

static value ref_or_unset(const struct model *model, struct arena *arena, rec r) {
    return r == NO_REC ? SPAN("$") : ref_to(model, arena, r);
}

static struct link_batch *start_batch(struct link_writer *writer, size_t slot) {
    struct link_batch *batch = &writer->batches[slot];
    arena_reset(&batch->arena);
    batch->arena.diag = writer->model->diag;
    *batch = (struct link_batch){batch->arena};
    return batch;
}

static void read_owners(void *context, unsigned worker, size_t task, size_t slot) {
    struct link_writer *writer = context;
    const struct model *model = writer->model;
    struct link_batch *batch = start_batch(writer, slot);
    struct arena *arena = &batch->arena;
    for (size_t i = task * BATCH; i < size_min((task + 1) * BATCH, writer->elements.count); i++) {
        rec r = writer->elements.at[i];
        struct port_owner owner = {
            record_origin_of(model, arena, r), ref_to(model, arena, r),
            ref_or_unset(model, arena, model_ref(model, r, A_ObjectPlacement))};
        struct transform world;
        if (!world_transform(&writer->workers[worker].placements, r, &world))
            world = IDENTITY;
        struct u32_slice sides = multimap_values(&writer->sides_of, r);
        EACH (const uint32_t, side, sides)
            PUSH(arena, &owner.ports, place_port(writer, &world, *side));
        PUSH(arena, &batch->owners, owner);
    }
}

// A link leads from a source to a sink, where either port says which it is.
static void read_links(void *context, unsigned worker, size_t task, size_t slot) {
    (void)worker;
    struct link_writer *writer = context;
    const struct model *model = writer->model;
    struct link_batch *batch = start_batch(writer, slot);
    size_t end = size_min((task + 1) * BATCH, writer->joints->found.count);
    for (size_t i = task * BATCH; i < end; i++) {
        const struct joint *joint = &writer->joints->found.at[i];
        size_t from = link_flow(model, joint->ports[0], joint->ports[1]) < 0;
        struct new_link link = {record_origin_of(model, &batch->arena, joint->elements[from]),
                                from};
        for (size_t side = 0; side < 2; side++)
            if (joint->ports[side] != NO_REC)
                link.ports[side] = ref_to(model, &batch->arena, joint->ports[side]);
        PUSH(&batch->arena, &batch->links, link);
    }
}

// Writing

// A STEP real has a point before any exponent.
static void add_real(struct buf *text, double number) {
    struct buf digits = {text->arena};
    buf_decimal(&digits, number + 0.0, 15); // -0 becomes 0
    bool has_point = false;
    EACH (const char, c, digits) {
        if (*c == 'e' && !has_point)
            buf_char(text, '.');
        has_point |= *c == '.' || *c == 'e';
        buf_char(text, ascii_upper(*c));
    }
    buf_text(text, has_point ? "" : ".");
}

static void set_ref(struct link_writer *writer, struct record_builder *builder, attr_id attr,
                    uint64_t id) {
    builder_set(builder, attr, ref_to_id(&writer->scratch, id));
}

// 0 if there is none yet.
static uint64_t find_shared(const struct link_writer *writer, uint64_t key) {
    uint32_t index = hash_get(&writer->shared, key);
    return index == NOT_FOUND ? 0 : writer->shared_ids.at[index];
}

static uint64_t add_shared(struct link_writer *writer, struct record_builder *builder,
                           uint64_t key) {
    struct arena *arena = writer->editor.arena;
    uint64_t id = editor_queue(&writer->editor, builder, &(struct record_origin){0});
    if (PUSH(arena, &writer->shared_ids, id))
        hash_set(&writer->shared, arena, key, (uint32_t)writer->shared_ids.count - 1);
    return id;
}

static uint64_t add_vector(struct link_writer *writer, class_id cls, attr_id attr,
                           const struct new_vector *vector) {
    uint64_t known = find_shared(writer, vector->key);
    if (known)
        return known;
    struct buf text = {&writer->scratch};
    for (size_t i = 0; i < 3; i++) {
        buf_char(&text, i ? ',' : '(');
        add_real(&text, vector->at.at[i]);
    }
    buf_char(&text, ')');
    struct record_builder builder;
    builder_start(&builder, writer->model->schema, cls);
    builder_set(&builder, attr, buf_span(&text));
    return add_shared(writer, &builder, vector->key);
}

static uint64_t add_axes(struct link_writer *writer, const struct new_port *port) {
    const uint64_t keys[] = {port->location.key, port->axis.key, port->ref_direction.key};
    uint64_t key = digest_of((span){(const char *)keys, sizeof keys}, IfcAxis2Placement3D).low;
    uint64_t known = find_shared(writer, key);
    if (known)
        return known;
    struct record_builder builder;
    builder_start(&builder, writer->model->schema, IfcAxis2Placement3D);
    set_ref(writer, &builder, A_Location,
            add_vector(writer, IfcCartesianPoint, A_Coordinates, &port->location));
    set_ref(writer, &builder, A_Axis,
            add_vector(writer, IfcDirection, A_DirectionRatios, &port->axis));
    set_ref(writer, &builder, A_RefDirection,
            add_vector(writer, IfcDirection, A_DirectionRatios, &port->ref_direction));
    return add_shared(writer, &builder, key);
}

static void add_port(struct link_writer *writer, const struct port_owner *owner,
                     const struct new_port *port) {
    static const char *const port_types[SERVICE_COUNT] = {[NO_SERVICE] = ".NOTDEFINED.",
                                                          [SERVICE_PIPE] = ".PIPE.",
                                                          [SERVICE_DUCT] = ".DUCT.",
                                                          [SERVICE_CABLE] = ".CABLE.",
                                                          [SERVICE_CARRIER] = ".CABLECARRIER."};
    builder_set(&writer->placement, A_PlacementRelTo, owner->placement);
    set_ref(writer, &writer->placement, A_RelativePlacement, add_axes(writer, port));
    set_ref(writer, &writer->port, A_ObjectPlacement,
            editor_queue(&writer->editor, &writer->placement, &owner->origin));
    builder_set(&writer->port, A_PredefinedType,
                span_of(port_types[writer->joints->found.at[port->side / 2].service]));
    writer->port_ids[port->side] = editor_queue(&writer->editor, &writer->port, &owner->origin);
}

static void add_ownership(struct link_writer *writer, const struct port_owner *owner) {
    struct record_builder *builder = &writer->ownership;
    if (builder->cls == IfcRelConnectsPortToElement) {
        builder_set(builder, A_RelatedElement, owner->element);
        EACH (const struct new_port, port, owner->ports) {
            set_ref(writer, builder, A_RelatingPort, writer->port_ids[port->side]);
            editor_queue(&writer->editor, builder, &owner->origin);
        }
        return;
    }
    struct buf ports = {&writer->scratch};
    EACH (const struct new_port, port, owner->ports) {
        buf_text(&ports, ports.count ? ",#" : "(#");
        buf_unsigned(&ports, writer->port_ids[port->side]);
    }
    buf_char(&ports, ')');
    builder_set(builder, A_RelatingObject, owner->element);
    builder_set(builder, A_RelatedObjects, buf_span(&ports));
    editor_queue(&writer->editor, builder, &owner->origin);
}

static bool take_owners(void *context, unsigned worker, size_t task, size_t slot) {
    (void)worker, (void)task;
    struct link_writer *writer = context;
    EACH (const struct port_owner, owner, writer->batches[slot].owners) {
        EACH (const struct new_port, port, owner->ports)
            add_port(writer, owner, port);
        add_ownership(writer, owner);
        arena_reset(&writer->scratch);
    }
    return !failed(writer->model->diag);
}

static bool take_links(void *context, unsigned worker, size_t task, size_t slot) {
    (void)worker;
    struct link_writer *writer = context;
    const uint64_t *port_ids = &writer->port_ids[task * BATCH * 2];
    EACH (struct new_link, link, writer->batches[slot].links) {
        for (size_t side = 0; side < 2; side++, port_ids++)
            if (!link->ports[side].len)
                link->ports[side] = ref_to_id(&writer->scratch, *port_ids);
        builder_set(&writer->link, A_RelatingPort, link->ports[link->from]);
        builder_set(&writer->link, A_RelatedPort, link->ports[!link->from]);
        editor_queue(&writer->editor, &writer->link, &link->origin);
        arena_reset(&writer->scratch);
    }
    return !failed(writer->model->diag);
}

static void start_inferred(struct record_builder *builder, const struct schema *schema,
                           class_id cls) {
    builder_start(builder, schema, cls);
    builder_set(builder, A_Description, SPAN("'Inferred by ifcsift'"));
}

// From IFC4 on, where a port has a PredefinedType, an element nests its ports.
static void start_builders(struct link_writer *writer) {
    const struct schema *schema = writer->model->schema;
    bool nests = schema_position(schema, IfcDistributionPort, A_PredefinedType) >= 0;
    builder_start(&writer->placement, schema, IfcLocalPlacement);
    start_inferred(&writer->port, schema, IfcDistributionPort);
    builder_set(&writer->port, A_FlowDirection, SPAN(".NOTDEFINED."));
    start_inferred(&writer->ownership, schema, nests ? IfcRelNests : IfcRelConnectsPortToElement);
    start_inferred(&writer->link, schema, IfcRelConnectsPorts);
}

static void list_owners(struct link_writer *writer, struct arena *arena) {
    pair_vec wanted = {0};
    for (uint32_t side = 0; side < 2 * writer->joints->found.count; side++) {
        const struct joint *joint = &writer->joints->found.at[side / 2];
        if (joint->ports[side % 2] == NO_REC)
            PUSH(arena, &wanted, (struct pair){joint->elements[side % 2], side});
    }
    writer->sides_of = multimap_build(arena, model_size(writer->model), &wanted, 1);
    RELEASE(arena, &wanted);
    EACH_BIT (r, writer->sides_of.keys)
        PUSH(arena, &writer->elements, (rec)r);
}

static void queue_records(struct link_writer *writer) {
    const struct model *model = writer->model;
    for (struct link_worker *w = writer->workers; w < writer->workers + model->threads; w++)
        *w = (struct link_worker){{model->diag}, {model, &w->arena}};
    if (pipeline_run(&(struct pipeline){read_owners, take_owners, writer}, model->threads,
                     (writer->elements.count + BATCH - 1) / BATCH))
        pipeline_run(&(struct pipeline){read_links, take_links, writer}, model->threads,
                     (writer->joints->found.count + BATCH - 1) / BATCH);
    for (unsigned i = 0; i < model->threads; i++)
        arena_free(&writer->workers[i].arena);
    for (size_t i = 0; i < COUNT_OF(writer->batches); i++)
        arena_free(&writer->batches[i].arena);
    arena_free(&writer->scratch);
}

void add_links(struct model *model, struct arena *scratch, const struct joints *joints) {
    enum { MOST_RECORDS_OF_A_JOINT = 15 };
    struct link_writer *writer = NEW(scratch, struct link_writer);
    if (!writer)
        return;
    struct shape_input in = shape_input_start(model, scratch);
    writer->model = model;
    writer->joints = joints;
    writer->point_grains = pow(10, round(-log10(input_mm(&in, 0.001))));
    writer->editor =
        (struct editor){model, scratch, {MOST_RECORDS_OF_A_JOINT * joints->found.count}};
    writer->scratch.diag = model->diag;
    writer->port_ids = NEW_ARRAY(scratch, uint64_t, 2 * joints->found.count);
    start_builders(writer);
    list_owners(writer, scratch);
    if (!failed(model->diag))
        queue_records(writer);
    editor_flush(&writer->editor);
}
