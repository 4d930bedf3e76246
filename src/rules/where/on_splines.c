// The predicates of WHERE rules on B-spline curves and surfaces.
#include <math.h>

#include "rules/where/predicates.h"

// Each knot must be above the one before. An inner knot may count `degree` times, and an end knot
// once more. `total` gets the sum of those counts, or NAN if one is missing.
static bool knots_are_in_order(struct where_evaluation *evaluation, double degree, double *total) {
    size_t count = value_count(nth_attr(evaluation, 2)), number = 0;
    struct items multiplicities = value_items(nth_attr(evaluation, 1));
    double previous = NAN;
    *total = 0;
    EACH_ITEM (item, nth_attr(evaluation, 2)) {
        value written;
        double knot, times;
        if (!value_number(item, &knot))
            knot = NAN;
        if (!items_next(&multiplicities, &written) || !value_number(written, &times))
            times = NAN;
        number++;
        double most = number == 1 || number == count ? degree + 1 : degree;
        if (knot <= previous)
            return BROKEN(evaluation, "knot %zu of %s is not above the one before it", number,
                          nth_name(evaluation, 2));
        if (times < 1 || times > most)
            return BROKEN(evaluation, "%s gives knot %zu %g, where 1 to %g is allowed",
                          nth_name(evaluation, 1), number, times, most);
        previous = knot;
        *total += times;
    }
    return true;
}

bool knots_fit_spline(struct where_evaluation *evaluation) {
    value points = where_attr(evaluation, A_ControlPointsList), knots = nth_attr(evaluation, 2);
    points = evaluation->row->min ? value_item(points, 0) : points;
    double degree, total, point_count = (double)value_count(points);
    if (!value_number(nth_attr(evaluation, 0), &degree) || value_kind(points) != VALUE_LIST ||
        value_kind(knots) != VALUE_LIST)
        return true;
    if (degree < 1 || point_count <= degree)
        return BROKEN(evaluation, "%s is %g, with %g control points", nth_name(evaluation, 0),
                      degree, point_count);
    if (value_count(knots) < 2)
        return BROKEN(evaluation, "%s has fewer than two knots", nth_name(evaluation, 2));
    if (!knots_are_in_order(evaluation, degree, &total))
        return false;
    double needed = degree + point_count + 1;
    return isnan(total) || total == needed ||
           BROKEN(evaluation, "%s adds up to %g, but %g control points of degree %g need %g",
                  nth_name(evaluation, 1), total, point_count, degree, needed);
}

// The rows and columns of a list of lists. A plain list has no columns.
struct grid_size {
    size_t rows, columns;
};

static struct grid_size grid_size_of(const struct where_evaluation *evaluation, attr_id attr) {
    value list = where_attr(evaluation, attr);
    return (struct grid_size){value_count(list), value_count(value_item(list, 0))};
}

static bool has_weight_for_each_point(const struct where_evaluation *evaluation) {
    struct grid_size weights = grid_size_of(evaluation, A_WeightsData);
    struct grid_size points = grid_size_of(evaluation, A_ControlPointsList);
    return !weights.rows || !points.rows ||
           (weights.rows == points.rows && weights.columns == points.columns);
}

bool weights_fit_points(struct where_evaluation *evaluation) {
    if (has_weight_for_each_point(evaluation))
        return true;
    struct grid_size weights = grid_size_of(evaluation, A_WeightsData);
    struct grid_size points = grid_size_of(evaluation, A_ControlPointsList);
    return BROKEN(evaluation, "it has %zu by %zu weights, and %zu by %zu control points",
                  weights.rows, weights.columns, points.rows, points.columns);
}

static bool weight_is_positive(struct where_evaluation *evaluation, value v) {
    double weight;
    return !value_number(v, &weight) || weight > 0 ||
           BROKEN(evaluation, "WeightsData holds %s", excerpt(evaluation->check, v));
}

// The schemas derive no weights from a list of the wrong length.
bool weights_are_positive(struct where_evaluation *evaluation) {
    if (!has_weight_for_each_point(evaluation))
        return true;
    EACH_ITEM (row, where_attr(evaluation, A_WeightsData)) {
        if (!weight_is_positive(evaluation, row))
            return false;
        EACH_ITEM (weight, row)
            if (!weight_is_positive(evaluation, weight))
                return false;
    }
    return true;
}
