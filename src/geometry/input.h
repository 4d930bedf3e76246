// Reads the small records that all shapes are made of: numbers, points, directions and axes.
//
// Failure is sticky, as in a diag. A function that meets a bad record notes the fault and gives a
// harmless value, so its caller need only stay safe and end. The owner of the input asks for the
// fault before it uses any result.
#ifndef GEOMETRY_INPUT_H
#define GEOMETRY_INPUT_H

#include "geometry/transform.h"
#include "model/model.h"

// Why a shape could not be measured.
enum fault_kind {
    NO_FAULT,
    FAULT_NO_SHAPE,
    FAULT_MALFORMED,   // a reference dangles, or a value is missing or impossible
    FAULT_UNSUPPORTED, // a class that is not measured, such as IfcClothoid
    FAULT_NESTING,     // it is circular, or nested too deeply or too often
    FAULT_NO_CENTRE_LINE,
    FAULT_NO_DIRECTION, // a plain block, with nothing to say which way it runs
    FAULT_PLACEMENT,
};

struct fault {
    enum fault_kind kind;
    rec r; // the record whose class the warning names
};

// The units that shapes are written in.
struct shape_units {
    double metre;  // how many of the project's units of length make a metre
    double radian; // how many radians its unit of plane angle is
};

// geometry/store.h starts one.
struct shape_input {
    const struct model *model;
    struct arena *arena; // for all that is read
    struct shape_units units;
    struct fault fault; // the first
    size_t depth, nested;
};

// Notes a fault, unless there is one already, and returns false.
bool input_fail(struct shape_input *in, enum fault_kind kind, rec r);

static inline bool input_ok(const struct shape_input *in) {
    return !in->fault.kind && !failed(in->model->diag);
}

// These go round the reading of a record that may hold others of its kind, such as a composite
// curve. They limit both the depth and the total work. Call input_leave only if input_enter is
// true.
bool input_enter(struct shape_input *in, rec r);
static inline void input_leave(struct shape_input *in) {
    in->depth--;
}

// Adds to that total, which is for one item of a shape. False if it is now too large.
bool input_count_nested(struct shape_input *in, rec r, size_t count);

// A length in millimetres, in the project's unit.
static inline double input_mm(const struct shape_input *in, double millimetres) {
    return millimetres * in->units.metre / 1000;
}

static inline bool input_has(const struct shape_input *in, rec r, attr_id attr) {
    return value_is_set(model_attr(in->model, r, attr));
}

// Each of these fails if the attribute has no value of the right kind.
rec read_ref(struct shape_input *in, rec r, attr_id attr);
double read_number(struct shape_input *in, rec r, attr_id attr);
double read_size(struct shape_input *in, rec r, attr_id attr); // it may not be negative
// These give `otherwise` if the attribute is not set.
double read_number_or(struct shape_input *in, rec r, attr_id attr, double otherwise);
vec3 read_direction_or(struct shape_input *in, rec r, attr_id attr, vec3 otherwise); // of length 1
// False only for .F.
bool read_flag(struct shape_input *in, rec r, attr_id attr);

// A number, plain or typed, in an attribute of `holder`.
double number_of(struct shape_input *in, rec holder, value v);
// Appends the numbers of a list.
typedef VEC(double) number_vec;
void read_numbers(struct shape_input *in, rec r, attr_id attr, number_vec *numbers);

// As items_next, but quicker over a long list of lists, such as the normals of a face set.
bool next_attribute(struct items *attributes, value *attribute);

// The attributes of a short record that holds only references, such as a placement.
struct plain_refs {
    class_id cls;
    rec at[3]; // NO_REC where it is unset
};
// The quick way to read one. False if it is written in an unusual way, or if a reference dangles.
bool read_plain_refs(const struct model *model, rec r, struct plain_refs *refs);

static inline rec plain_ref(const struct model *model, const struct plain_refs *refs,
                            attr_id attr) {
    int position = schema_position(model->schema, refs->cls, attr);
    return position < 0 ? NO_REC : refs->at[position];
}

// An IfcCartesianPoint or an IfcVertexPoint. In two dimensions, z is 0.
vec3 point_of(struct shape_input *in, rec point);
vec3 read_point(struct shape_input *in, rec r, attr_id attr);
// Appends the points of an IfcCartesianPointList.
void read_point_list(struct shape_input *in, rec list, point_vec *points);

// The IfcPlacement in an attribute, or the identity if that is not set.
struct transform read_axes(struct shape_input *in, rec r, attr_id attr);
// An IfcPlacement.
struct transform axes_of(struct shape_input *in, rec axes);
// The IfcCartesianTransformationOperator in an attribute.
struct transform read_operator(struct shape_input *in, rec r, attr_id attr);
// As compose, but scales that have grown beyond all reason are a fault of `r`.
struct transform compose_checked(struct shape_input *in, rec r, const struct transform *outer,
                                 const struct transform *inner);

// As model_next_rec, but a dangling reference is a fault of `holder`, and any fault ends the list.
static inline bool input_next_rec(struct shape_input *in, rec holder, span *rest, rec *r) {
    uint64_t id;
    if (in->fault.kind || !next_ref(rest, &id))
        return false;
    *r = model_find(in->model, id);
    return *r != NO_REC || input_fail(in, FAULT_MALFORMED, holder);
}

// Declares `r` and loops over the records that some text of `holder` refers to.
#define EACH_REF_IN(r, in, holder, text)                                                           \
    for (span r##_rest = (text); r##_rest.at; r##_rest.at = NULL)                                  \
        for (rec r; input_next_rec(in, holder, &r##_rest, &(r));)
// The same for one of its attributes.
#define EACH_REF(r, in, holder, attr)                                                              \
    EACH_REF_IN (r, in, holder, model_attr((in)->model, holder, attr))

#endif
