#include "geometry/input.h"

#include "step/lex/plain_number.h"

// No real shape comes near these. The limit on numbers keeps all products of them finite.
enum { MAX_NESTING_DEPTH = 32, MAX_NESTED = 1 << 17 };
static const double max_number = 1e30;

bool input_fail(struct shape_input *in, enum fault_kind kind, rec r) {
    if (!in->fault.kind)
        in->fault = (struct fault){kind, r};
    return false;
}

bool input_count_nested(struct shape_input *in, rec r, size_t count) {
    in->nested += count;
    return in->nested <= MAX_NESTED || input_fail(in, FAULT_NESTING, r);
}

bool input_enter(struct shape_input *in, rec r) {
    if (!input_ok(in) || (in->depth && !input_count_nested(in, r, 1)))
        return false;
    if (in->depth == MAX_NESTING_DEPTH)
        return input_fail(in, FAULT_NESTING, r);
    in->depth++;
    return true;
}

rec read_ref(struct shape_input *in, rec r, attr_id attr) {
    rec found = model_ref(in->model, r, attr);
    if (found == NO_REC)
        input_fail(in, FAULT_MALFORMED, r);
    return found;
}

double number_of(struct shape_input *in, rec holder, value v) {
    double number;
    if (v.len && scan_plain_number(v.at, span_end(v), &number) == span_end(v))
        return number;
    if (value_number(value_unwrap(v), &number) && fabs(number) < max_number)
        return number;
    input_fail(in, FAULT_MALFORMED, holder);
    return 0;
}

double read_number(struct shape_input *in, rec r, attr_id attr) {
    return number_of(in, r, model_attr(in->model, r, attr));
}

double read_size(struct shape_input *in, rec r, attr_id attr) {
    double size = read_number(in, r, attr);
    if (size < 0)
        input_fail(in, FAULT_MALFORMED, r);
    return size;
}

double read_number_or(struct shape_input *in, rec r, attr_id attr, double otherwise) {
    value v = model_attr(in->model, r, attr);
    return value_is_set(v) ? number_of(in, r, v) : otherwise;
}

bool read_flag(struct shape_input *in, rec r, attr_id attr) {
    return !value_is(model_attr(in->model, r, attr), "F");
}

void read_numbers(struct shape_input *in, rec r, attr_id attr, number_vec *numbers) {
    EACH_ITEM (item, model_attr(in->model, r, attr))
        PUSH(in->arena, numbers, number_of(in, r, item));
}

// The end of a list such as `((1,2),(3,4))`; NULL for anything else. Within such a list, `)` and
// `(` stand only in `),(`.
static const char *skip_rows(const char *at, const char *end) {
    if (end - at < 2 || at[0] != '(' || at[1] != '(')
        return NULL;
    for (bytes16 a, b, c; end - at >= (ptrdiff_t)sizeof a + 2; at += sizeof a) {
        memcpy(&a, at, sizeof a);
        memcpy(&b, at + 1, sizeof b);
        memcpy(&c, at + 2, sizeof c);
        size_t stop =
            first_true_byte((bytes16)(((a == ')') ^ (c == '(')) | ((a == ')') & (b != ',')) |
                                      (a == '\'') | (a == '/')));
        if (stop < sizeof a)
            return at[stop] == ')' && at[stop + 1] == ')' ? at + stop + 2 : NULL;
    }
    return NULL;
}

bool next_attribute(struct items *attributes, value *attribute) {
    const char *at = attributes->at, *end = attributes->end;
    const char *after = end ? skip_rows(at, end) : NULL;
    if (!after || after == end || (*after != ',' && *after != ')'))
        return items_next(attributes, attribute);
    *attribute = span_between(at, after);
    *attributes = (struct items){after + 1, *after == ',' ? end : NULL, true};
    return true;
}

bool read_plain_refs(const struct model *model, rec r, struct plain_refs *refs) {
    refs->cls = model_class(model, r);
    size_t count = schema_attributes(model->schema, refs->cls).count;
    if (!count || count > COUNT_OF(refs->at))
        return false;
    span text = model_refs(model, r);
    const char *end = span_end(text), *at = seek(text.at, end, '(', '/', ';', ';');
    for (size_t i = 0; i < count; i++) {
        uint64_t id;
        if (end - at < 4 || *at != (i ? ',' : '('))
            return false;
        at += 1 + (at[1] == ' ');
        refs->at[i] = NO_REC;
        if (*at == '$')
            at++;
        else if (*at != '#' || !(at = skip_id(at + 1, end, &id)) ||
                 (refs->at[i] = model_find(model, id)) == NO_REC)
            return false;
    }
    return at < end && *at == ')';
}

// Reads `(1.,2.,3.)` and returns its end; or NULL if it is written in any other way.
static inline const char *scan_plain_vector(const char *at, const char *end, vec3 *vector) {
    *vector = VEC3(0, 0, 0);
    for (size_t i = 0; i < 3 && at < end && *at == (i ? ',' : '('); i++) {
        at += 1 + (end - at > 1 && at[1] == ' ');
        if (!(at = scan_plain_number(at, end, &vector->at[i])))
            return NULL;
        if (at < end && *at == ')')
            return at + 1;
    }
    return NULL;
}

static vec3 vector_of(struct shape_input *in, rec holder, value list) {
    vec3 vector = {{0}};
    size_t count = 0;
    EACH_ITEM (item, list)
        if (count++ < 3)
            vector.at[count - 1] = number_of(in, holder, item);
    if (count < 1 || count > 3)
        input_fail(in, FAULT_MALFORMED, holder);
    return vector;
}

// The only attribute of a point or a direction. The fast path does not look for the record's end.
static vec3 read_vector(struct shape_input *in, rec r, attr_id attr) {
    span text = model_refs(in->model, r);
    const char *end = span_end(text), *at = seek(text.at, end, '(', '/', ';', ';');
    vec3 vector;
    if (at < end && *at == '(' && scan_plain_vector(at + 1, end, &vector))
        return vector;
    return vector_of(in, r, model_attr(in->model, r, attr));
}

vec3 point_of(struct shape_input *in, rec point) {
    class_id cls = model_class(in->model, point);
    if (cls == IfcVertexPoint)
        cls = model_class(in->model, point = read_ref(in, point, A_VertexGeometry));
    if (cls == IfcCartesianPoint)
        return read_vector(in, point, A_Coordinates);
    input_fail(in, model_is_a(in->model, point, IfcPoint) ? FAULT_UNSUPPORTED : FAULT_MALFORMED,
               point);
    return VEC3(0, 0, 0);
}

vec3 read_point(struct shape_input *in, rec r, attr_id attr) {
    return point_of(in, read_ref(in, r, attr));
}

static vec3 direction_or(struct shape_input *in, rec holder, rec direction, vec3 otherwise) {
    if (model_class(in->model, direction) == IfcDirection) {
        vec3 ratios = read_vector(in, direction, A_DirectionRatios);
        if (norm(ratios) > 1e-12)
            return normalised(ratios);
    }
    input_fail(in, FAULT_MALFORMED, holder);
    return otherwise;
}

vec3 read_direction_or(struct shape_input *in, rec r, attr_id attr, vec3 otherwise) {
    value v = model_attr(in->model, r, attr);
    return value_is_set(v) ? direction_or(in, r, model_resolve(in->model, v), otherwise)
                           : otherwise;
}

// Reads the first attribute. False if it is written in an unusual way, as with comments.
static bool scan_plain_points(struct shape_input *in, struct items attributes, point_vec *points) {
    enum { USUAL_POINT_LENGTH = 32, PREFETCH_BYTES = 768 };
    const char *at = attributes.at, *end = attributes.end;
    if (!end || !RESERVE(in->arena, points, (size_t)(end - at) / USUAL_POINT_LENGTH))
        return false;
    for (char before = '('; at < end && *at == before; before = ',') {
        vec3 point;
        __builtin_prefetch(end - at > PREFETCH_BYTES ? at + PREFETCH_BYTES : at);
        at += 1 + (end - at > 1 && at[1] == ' ');
        if (!(at = scan_plain_vector(at, end, &point)) || !PUSH(in->arena, points, point))
            return false;
    }
    return end - at > 1 && at[0] == ')' && (at[1] == ')' || at[1] == ',');
}

void read_point_list(struct shape_input *in, rec list, point_vec *points) {
    struct record record = model_record(in->model, list);
    size_t first = points->count;
    if (schema_position(in->model->schema, record.cls, A_CoordList) == 0 &&
        scan_plain_points(in, value_items(record.args), points))
        return;
    points->count = first;
    EACH_ITEM (item, record_attr(in->model, &record, A_CoordList))
        PUSH(in->arena, points, vector_of(in, list, item));
    if (points->count == first)
        input_fail(in, FAULT_MALFORMED, list);
}

// The x axis that the standard takes where none is given.
static vec3 default_x(vec3 z) {
    return norm(across(VEC3(1, 0, 0), z)) > 1e-12 ? VEC3(1, 0, 0) : VEC3(0, 1, 0);
}

// Most placements only move, and then need no square roots.
static struct transform plain_axes(struct shape_input *in, rec axes,
                                   const struct plain_refs *refs) {
    rec location = plain_ref(in->model, refs, A_Location);
    rec axis = plain_ref(in->model, refs, A_Axis), ref = plain_ref(in->model, refs, A_RefDirection);
    struct transform frame = IDENTITY;
    if (location == NO_REC)
        input_fail(in, FAULT_MALFORMED, axes);
    frame.origin = point_of(in, location);
    if (axis == NO_REC && ref == NO_REC)
        return frame;
    vec3 z = axis == NO_REC ? frame.axes[2] : direction_or(in, axes, axis, frame.axes[2]);
    return frame_of(frame.origin, z,
                    ref == NO_REC ? default_x(z) : direction_or(in, axes, ref, frame.axes[0]));
}

struct transform axes_of(struct shape_input *in, rec axes) {
    struct plain_refs refs;
    if (read_plain_refs(in->model, axes, &refs) && refs.cls != IfcCartesianPoint)
        return plain_axes(in, axes, &refs);
    // Some exporters give a circle only its centre.
    vec3 origin =
        refs.cls == IfcCartesianPoint ? point_of(in, axes) : read_point(in, axes, A_Location);
    vec3 z = read_direction_or(in, axes, A_Axis, VEC3(0, 0, 1));
    return frame_of(origin, z, read_direction_or(in, axes, A_RefDirection, default_x(z)));
}

struct transform read_axes(struct shape_input *in, rec r, attr_id attr) {
    value v = model_attr(in->model, r, attr);
    if (!value_is_set(v))
        return IDENTITY;
    rec axes = model_resolve(in->model, v);
    if (axes == NO_REC)
        input_fail(in, FAULT_MALFORMED, r);
    return axes_of(in, axes);
}

// Axis2 only says whether the operator mirrors, unless it is the one axis given in two dimensions.
static struct transform operator_frame(struct shape_input *in, rec op) {
    bool flat = model_is_a(in->model, op, IfcCartesianTransformationOperator2D);
    vec3 z = read_direction_or(in, op, A_Axis3, VEC3(0, 0, 1));
    vec3 y = read_direction_or(in, op, A_Axis2, flat ? VEC3(0, 0, 0) : VEC3(0, 1, 0));
    vec3 x = read_direction_or(in, op, A_Axis1, flat ? cross(y, z) : default_x(z));
    struct transform frame = frame_of(read_point(in, op, A_LocalOrigin), z, x);
    if (dot(frame.axes[1], y) < -1e-9)
        frame.axes[1] = scaled(frame.axes[1], -1);
    return frame;
}

struct transform read_operator(struct shape_input *in, rec r, attr_id attr) {
    rec op = read_ref(in, r, attr);
    struct transform frame = operator_frame(in, op);
    double scale = read_number_or(in, op, A_Scale, 1);
    frame.axes[0] = scaled(frame.axes[0], scale);
    frame.axes[1] = scaled(frame.axes[1], read_number_or(in, op, A_Scale2, scale));
    frame.axes[2] = scaled(frame.axes[2], read_number_or(in, op, A_Scale3, scale));
    return frame;
}

struct transform compose_checked(struct shape_input *in, rec r, const struct transform *outer,
                                 const struct transform *inner) {
    struct transform both = compose(outer, inner);
    if (norm(both.origin) + norm(both.axes[0]) + norm(both.axes[1]) + norm(both.axes[2]) <
        max_number)
        return both;
    input_fail(in, FAULT_MALFORMED, r);
    return IDENTITY;
}
