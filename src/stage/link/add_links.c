#include "stage/link/add_links.h"

#include "base/number.h"
#include "edit/editor.h"
#include "geometry/placement.h"
#include "geometry/store.h"
#include "network/links.h"

struct link_writer {
    struct editor editor;
    struct arena scratch; // emptied after each element and each link
    struct placements placements;
    double point_grains; // a coordinate is rounded to 1 / this, which is a power of ten
    // Points, directions and axes that have been added, by their text. Many fittings are alike.
    struct hash_table shared;
};

// A port that is to be made: one side of a joint.
struct new_port {
    rec element;
    uint32_t joint, side;
};

static value ref(struct link_writer *writer, rec r) {
    return r == NO_REC ? SPAN("$") : ref_to(writer->editor.model, &writer->scratch, r);
}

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

static rec add_shared(struct link_writer *writer, struct record_builder *builder, uint64_t key) {
    rec r = hash_get(&writer->shared, key);
    if (r == NOT_FOUND && (r = editor_add(&writer->editor, builder, NO_REC)) != NO_REC)
        hash_set(&writer->shared, writer->editor.arena, key, r);
    return r;
}

static rec add_vector(struct link_writer *writer, class_id cls, attr_id attr, vec3 v,
                      double grains) {
    for (size_t i = 0; i < 3; i++)
        v.at[i] = round(v.at[i] * grains) / grains + 0.0;
    uint64_t key = digest_of((span){(const char *)v.at, sizeof v.at}, cls).low;
    rec known = hash_get(&writer->shared, key);
    if (known != NOT_FOUND)
        return known;
    struct buf text = {&writer->scratch};
    for (size_t i = 0; i < 3; i++) {
        buf_char(&text, i ? ',' : '(');
        add_real(&text, v.at[i]);
    }
    buf_char(&text, ')');
    struct record_builder builder;
    builder_start(&builder, writer->editor.model->schema, cls);
    builder_set(&builder, attr, buf_span(&text));
    return add_shared(writer, &builder, key);
}

static rec add_direction(struct link_writer *writer, vec3 direction) {
    return add_vector(writer, IfcDirection, A_DirectionRatios, direction, 1e5);
}

// Axes within `world`, whose z axis points out of the element.
static rec add_axes(struct link_writer *writer, const struct transform *world, vec3 at,
                    vec3 outwards) {
    struct transform turn = *world;
    turn.origin = VEC3(0, 0, 0);
    vec3 z = normalised(untransform_point(&turn, outwards));
    rec parts[3];
    parts[0] = add_vector(writer, IfcCartesianPoint, A_Coordinates, untransform_point(world, at),
                          writer->point_grains);
    parts[1] = add_direction(writer, z);
    parts[2] = add_direction(writer, any_perpendicular(z));
    struct record_builder builder;
    builder_start(&builder, writer->editor.model->schema, IfcAxis2Placement3D);
    builder_set(&builder, A_Location, ref(writer, parts[0]));
    builder_set(&builder, A_Axis, ref(writer, parts[1]));
    builder_set(&builder, A_RefDirection, ref(writer, parts[2]));
    return add_shared(writer, &builder,
                      digest_of((span){(const char *)parts, sizeof parts}, builder.cls).low);
}

static void start_inferred(struct link_writer *writer, struct record_builder *builder,
                           class_id cls) {
    builder_start(builder, writer->editor.model->schema, cls);
    builder_set(builder, A_Description, SPAN("'Inferred by ifcsift'"));
}

static rec add_port(struct link_writer *writer, const struct joint *joint, size_t side,
                    const struct transform *world) {
    static const char *const port_types[SERVICE_COUNT] = {[NO_SERVICE] = ".NOTDEFINED.",
                                                          [SERVICE_PIPE] = ".PIPE.",
                                                          [SERVICE_DUCT] = ".DUCT.",
                                                          [SERVICE_CABLE] = ".CABLE.",
                                                          [SERVICE_CARRIER] = ".CABLECARRIER."};
    const struct model *model = writer->editor.model;
    rec element = joint->elements[side];
    rec axes = add_axes(writer, world, joint->at, joint->outwards[side]);
    struct record_builder builder;
    builder_start(&builder, model->schema, IfcLocalPlacement);
    builder_set(&builder, A_PlacementRelTo,
                ref(writer, model_ref(model, element, A_ObjectPlacement)));
    builder_set(&builder, A_RelativePlacement, ref(writer, axes));
    rec placement = editor_add(&writer->editor, &builder, element);

    start_inferred(writer, &builder, IfcDistributionPort);
    builder_set(&builder, A_ObjectPlacement, ref(writer, placement));
    builder_set(&builder, A_FlowDirection, SPAN(".NOTDEFINED."));
    builder_set(&builder, A_PredefinedType, span_of(port_types[joint->service]));
    return editor_add(&writer->editor, &builder, element);
}

// From IFC4 on, where a port has a PredefinedType, an element nests its ports.
static void add_owner(struct link_writer *writer, rec element, rec_vec ports) {
    const struct model *model = writer->editor.model;
    struct record_builder builder;
    if (schema_position(model->schema, IfcDistributionPort, A_PredefinedType) >= 0) {
        start_inferred(writer, &builder, IfcRelNests);
        builder_set(&builder, A_RelatingObject, ref(writer, element));
        builder_set(&builder, A_RelatedObjects,
                    list_with(model, &writer->scratch, NO_VALUE,
                              (struct u32_slice){ports.at, ports.count}));
        editor_add(&writer->editor, &builder, element);
        return;
    }
    EACH (const rec, port, ports) {
        start_inferred(writer, &builder, IfcRelConnectsPortToElement);
        builder_set(&builder, A_RelatingPort, ref(writer, *port));
        builder_set(&builder, A_RelatedElement, ref(writer, element));
        editor_add(&writer->editor, &builder, element);
    }
}

static int compare_new_ports(const void *left, const void *right) {
    const struct new_port *a = left, *b = right;
    return a->element != b->element ? (a->element > b->element) - (a->element < b->element)
                                    : (a->joint > b->joint) - (a->joint < b->joint);
}

static void add_ports(struct link_writer *writer, struct joints *joints) {
    struct arena *arena = writer->editor.arena;
    VEC(struct new_port) wanted = {0};
    for (uint32_t i = 0; i < joints->found.count; i++)
        for (uint32_t side = 0; side < 2; side++)
            if (joints->found.at[i].ports[side] == NO_REC)
                PUSH(arena, &wanted,
                     (struct new_port){joints->found.at[i].elements[side], i, side});
    SORT(&wanted, compare_new_ports);
    for (size_t i = 0; i < wanted.count && !failed(arena->diag);) {
        rec element = wanted.at[i].element;
        rec_vec ports = {0};
        struct transform world;
        if (!world_transform(&writer->placements, element, &world))
            world = IDENTITY;
        for (; i < wanted.count && wanted.at[i].element == element; i++) {
            struct joint *joint = &joints->found.at[wanted.at[i].joint];
            rec port = add_port(writer, joint, wanted.at[i].side, &world);
            joint->ports[wanted.at[i].side] = port;
            PUSH(&writer->scratch, &ports, port);
        }
        if (!failed(arena->diag))
            add_owner(writer, element, ports);
        arena_reset(&writer->scratch);
    }
    RELEASE(arena, &wanted);
}

// A link leads from a source to a sink, where either port says which it is.
static void add_link(struct link_writer *writer, const struct joint *joint) {
    size_t from = link_flow(writer->editor.model, joint->ports[0], joint->ports[1]) < 0;
    struct record_builder builder;
    start_inferred(writer, &builder, IfcRelConnectsPorts);
    builder_set(&builder, A_RelatingPort, ref(writer, joint->ports[from]));
    builder_set(&builder, A_RelatedPort, ref(writer, joint->ports[!from]));
    editor_add(&writer->editor, &builder, joint->elements[from]);
    arena_reset(&writer->scratch);
}

void add_links(struct model *model, struct arena *scratch, struct joints *joints) {
    struct shape_input in = shape_input_start(model, scratch);
    struct link_writer writer = {{model, scratch},
                                 {model->diag},
                                 {model, scratch},
                                 pow(10, round(-log10(input_mm(&in, 0.001))))};
    enum { MOST_RECORDS_OF_A_JOINT = 15 };
    writer.editor.ids.expected = MOST_RECORDS_OF_A_JOINT * joints->found.count;
    add_ports(&writer, joints);
    for (size_t i = 0; i < joints->found.count && !failed(model->diag); i++)
        add_link(&writer, &joints->found.at[i]);
    arena_free(&writer.scratch);
}
