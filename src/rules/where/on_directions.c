// The predicates of WHERE rules that work with the numbers of directions, points and axes. As in
// the schemas, only exact zeros count, except where a context states its precision.
#include <math.h>

#include "geometry/input.h"
#include "rules/where/predicates.h"

// False unless the attribute is three numbers.
static bool read_triple(const struct where_evaluation *evaluation, rec r, attr_id attr,
                        double triple[3]) {
    size_t count = 0;
    EACH_ITEM (item, where_attr_of(evaluation, r, attr))
        if (count == 3 || !value_number(item, &triple[count++]))
            return false;
    return count == 3;
}

static bool has_length(const double ratios[3]) {
    return ratios[0] != 0 || ratios[1] != 0 || ratios[2] != 0;
}

// False for a direction that is not 3D, or that has no length and so points nowhere.
static bool read_direction(const struct where_evaluation *evaluation, rec r, double ratios[3]) {
    return read_triple(evaluation, r, A_DirectionRatios, ratios) && has_length(ratios);
}

// "#12 IfcDirection (0.,0.,1.)"
static const char *with_numbers(struct where_evaluation *evaluation, rec r, attr_id attr) {
    return phrase(evaluation->check, "%s %s", where_mention(evaluation, r),
                  excerpt(evaluation->check, where_attr_of(evaluation, r, attr)));
}

bool direction_has_length(struct where_evaluation *evaluation) {
    value ratios = where_attr(evaluation, A_DirectionRatios);
    double ratio;
    EACH_ITEM (item, ratios)
        if (!value_number(item, &ratio) || ratio != 0)
            return true;
    return !value_count(ratios) || BROKEN(evaluation, "all its ratios are 0");
}

bool axes_not_parallel(struct where_evaluation *evaluation) {
    rec one = where_ref(evaluation, evaluation->row->attrs[0]);
    rec other = where_ref(evaluation, evaluation->row->attrs[1]);
    double a[3], b[3];
    if (!read_direction(evaluation, one, a) || !read_direction(evaluation, other, b))
        return true;
    for (size_t i = 0; i < 3; i++)
        if (a[i] * b[(i + 1) % 3] != a[(i + 1) % 3] * b[i])
            return true;
    const char *first = with_numbers(evaluation, one, A_DirectionRatios);
    return BROKEN(evaluation, "%s is %s, and %s is %s", nth_name(evaluation, 0), first,
                  nth_name(evaluation, 1), with_numbers(evaluation, other, A_DirectionRatios));
}

bool leaves_xy_plane(struct where_evaluation *evaluation) {
    rec direction = where_ref(evaluation, evaluation->row->attrs[0]);
    double ratios[3];
    return !read_direction(evaluation, direction, ratios) || ratios[2] != 0 ||
           BROKEN(evaluation, "%s is %s", nth_name(evaluation, 0),
                  with_numbers(evaluation, direction, A_DirectionRatios));
}

bool axis_starts_in_xy_plane(struct where_evaluation *evaluation) {
    rec start = where_ref_of(evaluation, where_ref(evaluation, A_Axis), A_Location);
    double coordinates[3];
    if (where_is_a(evaluation, start, IfcPoint) &&
        !where_is_a(evaluation, start, IfcCartesianPoint))
        return schema_version(evaluation->model->schema) < IFC4X3_ADD2 ||
               BROKEN(evaluation, "its axis starts at %s", where_mention(evaluation, start));
    return !read_triple(evaluation, start, A_Coordinates, coordinates) || coordinates[2] == 0 ||
           BROKEN(evaluation, "its axis starts at %s",
                  with_numbers(evaluation, start, A_Coordinates));
}

bool axis_runs_in_xy_plane(struct where_evaluation *evaluation) {
    rec placement = where_ref(evaluation, A_Axis);
    value given = where_attr_of(evaluation, placement, A_Axis);
    rec direction = model_resolve(evaluation->model, given);
    double ratios[3];
    bool is_triple = read_triple(evaluation, direction, A_DirectionRatios, ratios);
    if (value_kind(given) == VALUE_NULL || (is_triple && !has_length(ratios)))
        return BROKEN(evaluation, "%s gives no direction, so it runs along z",
                      where_mention(evaluation, placement));
    return !is_triple || ratios[2] == 0 ||
           BROKEN(evaluation, "its axis runs along %s",
                  with_numbers(evaluation, direction, A_DirectionRatios));
}

// The precisions that the schemas assume for a context, and for a sub-context, when none is given.
#define CONTEXT_PRECISION 1e-6
#define SUBCONTEXT_PRECISION 1e-5

static double precision_of(const struct where_evaluation *evaluation, rec context, double assumed) {
    double precision;
    return value_number(where_attr_of(evaluation, context, A_Precision), &precision) ? precision
                                                                                     : assumed;
}

static bool precisions_agree(double first, double other) {
    const double leeway = 1.001;
    return first > 0 && other < 1 && first <= leeway * other && other <= leeway * first;
}

static bool are_close(vec3 a, vec3 b, double precision) {
    return fabs(a.x - b.x) < precision && fabs(a.y - b.y) < precision &&
           fabs(a.z - b.z) < precision;
}

// Of two contexts. Before IFC4X3_ADD2, the schemas compare only the axes, and not the origins.
static bool worlds_agree(struct check *check, rec one, rec other, double precision) {
    struct shape_input in = {check->model, check->scratch};
    struct transform a = read_axes(&in, one, A_WorldCoordinateSystem);
    struct transform b = read_axes(&in, other, A_WorldCoordinateSystem);
    return !input_ok(&in) || (are_close(a.axes[0], b.axes[0], precision) &&
                              are_close(a.axes[1], b.axes[1], precision) &&
                              (schema_version(check->model->schema) < IFC4X3_ADD2 ||
                               are_close(a.origin, b.origin, precision)));
}

// A context whose world is the first one's, or a copy of it, may have any precision. A sub-context
// takes after its parent, so it is reported only for what the parent is not.
bool same_world_as_first_context(struct where_evaluation *evaluation) {
    const struct where_state *state = evaluation->check->state;
    rec first = state->first_context, parent = where_ref(evaluation, A_ParentContext);
    rec context = parent == NO_REC ? evaluation->subject : parent;
    rec first_world = where_ref_of(evaluation, first, A_WorldCoordinateSystem);
    rec world = where_ref_of(evaluation, context, A_WorldCoordinateSystem);
    if (likeness_of(evaluation, first_world, world) != DIFFERENT)
        return true;
    double needed = precision_of(evaluation, first, CONTEXT_PRECISION);
    double found = precision_of(evaluation, context, CONTEXT_PRECISION);
    bool same_world = worlds_agree(evaluation->check, first, context, needed);
    if (parent != NO_REC && (!same_world || !precisions_agree(needed, found)))
        return true;
    if (parent != NO_REC)
        found = precision_of(evaluation, context, SUBCONTEXT_PRECISION);
    if (!precisions_agree(needed, found))
        return BROKEN(evaluation, "its precision is %g, and that of %s is %g", found,
                      where_mention(evaluation, first), needed);
    return same_world || BROKEN(evaluation, "its WorldCoordinateSystem differs from that of %s",
                                where_mention(evaluation, first));
}
