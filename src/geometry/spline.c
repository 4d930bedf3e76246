// Evaluates B-spline and Bezier curves, by de Boor's algorithm.
#include "geometry/curve.h"

// This many chords fall short of a quarter circle by about 0.01%.
enum { CHORDS_IN_A_SPAN = 32, MAX_DEGREE = 25 };

struct spline {
    size_t degree;
    point_vec controls;
    number_vec weights; // none, or one for each control point
    number_vec knots;   // each as often as its multiplicity
};

// A Bezier curve has no knots: it is pieces of `degree` steps each, joined at control points.
static void read_knots(struct shape_input *in, rec r, struct spline *spline) {
    number_vec distinct = {0}, repeats = {0};
    read_numbers(in, r, A_Knots, &distinct);
    read_numbers(in, r, A_KnotMultiplicities, &repeats);
    if (model_is_a(in->model, r, IfcBezierCurve))
        for (size_t i = 0, last = (spline->controls.count - 1) / spline->degree; i <= last; i++) {
            PUSH(in->arena, &distinct, (double)i);
            PUSH(in->arena, &repeats, (double)(spline->degree + (i == 0 || i == last)));
        }
    for (size_t i = 0; i < distinct.count && i < repeats.count; i++)
        for (size_t n = 0; (double)n < repeats.at[i] && n <= spline->degree; n++)
            PUSH(in->arena, &spline->knots, distinct.at[i]);
}

// With weights that are not positive, a curve may leave the hull of its control points.
static bool is_valid(const struct spline *spline) {
    bool valid = spline->knots.count == spline->controls.count + spline->degree + 1 &&
                 (!spline->weights.count || spline->weights.count == spline->controls.count);
    for (size_t i = 1; i < spline->knots.count; i++)
        valid &= spline->knots.at[i - 1] <= spline->knots.at[i];
    EACH (const double, weight, spline->weights)
        valid &= *weight > 1e-30;
    return valid;
}

// The point at `t`, which lies between knots[knot] and the next.
static vec3 evaluate(const struct spline *spline, size_t knot, double t) {
    size_t degree = spline->degree, first = knot - degree;
    const double *knots = spline->knots.at + first;
    vec3 points[MAX_DEGREE + 1];
    double weights[MAX_DEGREE + 1];
    for (size_t i = 0; i <= degree; i++) {
        weights[i] = spline->weights.count ? spline->weights.at[first + i] : 1;
        points[i] = scaled(spline->controls.at[first + i], weights[i]);
    }
    for (size_t level = 1; level <= degree; level++)
        for (size_t i = degree; i >= level; i--) {
            double share = (t - knots[i]) / (knots[i + 1 + degree - level] - knots[i]);
            points[i] = between(points[i - 1], points[i], share);
            weights[i] = weights[i - 1] + (weights[i] - weights[i - 1]) * share;
        }
    return scaled(points[degree], 1 / weights[degree]);
}

static void add_chords(struct shape_input *in, const struct spline *spline, size_t knot,
                       struct curve *curve) {
    int chords = spline->degree == 1 ? 1 : CHORDS_IN_A_SPAN;
    double start = spline->knots.at[knot], step = (spline->knots.at[knot + 1] - start) / chords;
    if (step <= 0)
        return;
    vec3 from = evaluate(spline, knot, start);
    for (int i = 1; i <= chords; i++) {
        vec3 to = evaluate(spline, knot, start + i * step);
        PUSH(in->arena, &curve->pieces, (struct curve_piece){from, to, .parameters = step});
        from = to;
    }
}

void spline_read(struct shape_input *in, rec r, struct curve *curve) {
    struct spline spline = {0};
    double degree = read_number(in, r, A_Degree);
    EACH_REF (point, in, r, A_ControlPointsList)
        PUSH(in->arena, &spline.controls, point_of(in, point));
    if (degree < 1 || degree > MAX_DEGREE || degree >= (double)spline.controls.count) {
        input_fail(in, FAULT_MALFORMED, r);
        return;
    }
    spline.degree = (size_t)degree;
    read_numbers(in, r, A_WeightsData, &spline.weights);
    read_knots(in, r, &spline);
    if (!is_valid(&spline) || !spline.knots.count) {
        input_fail(in, FAULT_MALFORMED, r);
        return;
    }
    if (!curve->pieces.count)
        curve->first_parameter = spline.knots.at[spline.degree];
    for (size_t knot = spline.degree; knot < spline.controls.count; knot++)
        add_chords(in, &spline, knot, curve);
    if (spline.degree > 1)
        EACH (const vec3, control, spline.controls)
            PUSH(in->arena, &curve->controls, *control);
}
