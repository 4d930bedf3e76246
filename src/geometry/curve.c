// What can be done with a curve once it has been read.
#include "geometry/curve.h"

enum { STEPS_IN_A_TURN = 64 };

struct arc arc_part(const struct arc *arc, double start, double sweep) {
    double c = cos(start), s = sin(start);
    vec3 v = moved(scaled(arc->v, c), arc->u, -s);
    return (struct arc){arc->centre, moved(scaled(arc->u, c), arc->v, s),
                        scaled(v, sweep < 0 ? -1 : 1), fmin(fabs(sweep), FULL_TURN)};
}

double arc_angle_of(const struct arc *arc, vec3 point) {
    vec3 offset = minus(point, arc->centre);
    double angle =
        atan2(dot(offset, arc->v) * dot(arc->u, arc->u), dot(offset, arc->u) * dot(arc->v, arc->v));
    return angle < 0 ? angle + FULL_TURN : angle;
}

bool arc_is_circular(const struct arc *arc) {
    double square = dot(arc->u, arc->u);
    return fabs(dot(arc->v, arc->v) - square) + fabs(dot(arc->u, arc->v)) <= 1e-9 * square;
}

vec3 piece_point(const struct curve_piece *piece, double fraction) {
    return piece->arc.sweep ? arc_point(&piece->arc, piece->arc.sweep * fraction)
                            : between(piece->from, piece->to, fraction);
}

vec3 piece_tangent(const struct curve_piece *piece, double fraction) {
    return normalised(piece->arc.sweep ? arc_part(&piece->arc, piece->arc.sweep * fraction, 1).v
                                       : minus(piece->to, piece->from));
}

double piece_length(const struct curve_piece *piece) {
    const struct arc *arc = &piece->arc;
    if (!arc->sweep)
        return distance(piece->from, piece->to);
    if (arc_is_circular(arc))
        return norm(arc->u) * arc->sweep;
    // An ellipse has no formula, so its speed is integrated by Simpson's rule.
    double step = arc->sweep / STEPS_IN_A_TURN, sum = 0;
    for (int i = 0; i <= STEPS_IN_A_TURN; i++) {
        int weight = i % STEPS_IN_A_TURN ? 2 + 2 * (i % 2) : 1;
        sum += weight * norm(arc_part(arc, i * step, 1).v);
    }
    return sum * step / 3;
}

void curve_add_line(struct shape_input *in, struct curve *curve, vec3 from, vec3 to) {
    PUSH(in->arena, &curve->pieces, (struct curve_piece){from, to, .parameters = 1});
}

void curve_add_arc(struct shape_input *in, struct curve *curve, struct arc arc) {
    vec3 from = plus(arc.centre, arc.u);
    PUSH(in->arena, &curve->pieces,
         (struct curve_piece){from, arc.sweep < FULL_TURN ? arc_point(&arc, arc.sweep) : from, arc,
                              arc.sweep / in->units.radian});
}

// The part between two fractions, which runs backwards if the second is the smaller.
static struct curve_piece piece_part(const struct curve_piece *piece, double from, double to) {
    double sweep = piece->arc.sweep;
    return (struct curve_piece){piece_point(piece, from), piece_point(piece, to),
                                arc_part(&piece->arc, sweep * from, sweep * (to - from)),
                                piece->parameters * fabs(to - from)};
}

void curve_append(struct shape_input *in, struct curve *curve, const struct curve *part,
                  const struct transform *t, bool backwards) {
    for (size_t i = 0, count = part->pieces.count; i < count; i++) {
        struct curve_piece piece =
            backwards ? piece_part(&part->pieces.at[count - 1 - i], 1, 0) : part->pieces.at[i];
        PUSH(in->arena, &curve->pieces,
             (struct curve_piece){transform_point(t, piece.from), transform_point(t, piece.to),
                                  transform_arc(t, &piece.arc), piece.parameters});
    }
    EACH (const vec3, control, part->controls)
        PUSH(in->arena, &curve->controls, transform_point(t, *control));
    curve->too_long |= part->too_long;
}

void curve_cut(struct curve *curve, double start, double end) {
    size_t kept = 0;
    double at = curve->first_parameter;
    for (size_t i = 0; i < curve->pieces.count; i++) {
        struct curve_piece piece = curve->pieces.at[i];
        double from = fmax(start - at, 0), to = fmin(end - at, piece.parameters);
        if (from < to)
            curve->pieces.at[kept++] =
                piece_part(&piece, from / piece.parameters, to / piece.parameters);
        at += piece.parameters;
    }
    curve->pieces.count = kept;
    curve->first_parameter = 0;
}

double curve_length(const struct curve *curve) {
    double length = 0;
    EACH (const struct curve_piece, piece, curve->pieces)
        length += piece_length(piece);
    return length;
}

double curve_parameters(const struct curve *curve) {
    double range = 0;
    EACH (const struct curve_piece, piece, curve->pieces)
        range += piece->parameters;
    return range;
}

static double nearest_fraction(const struct curve_piece *piece, vec3 point) {
    if (piece->arc.sweep) {
        double fraction = arc_angle_of(&piece->arc, point) / piece->arc.sweep;
        return fraction <= 1 ? fraction : distance(point, piece->to) < distance(point, piece->from);
    }
    vec3 step = minus(piece->to, piece->from);
    double square = dot(step, step);
    return square > 0 ? fmin(fmax(dot(minus(point, piece->from), step) / square, 0), 1) : 0;
}

double curve_nearest(const struct curve *curve, vec3 point, vec3 *tangent) {
    double at = curve->first_parameter, nearest = at, least = INFINITY;
    *tangent = VEC3(1, 0, 0);
    EACH (const struct curve_piece, piece, curve->pieces) {
        double fraction = nearest_fraction(piece, point);
        double away = distance(piece_point(piece, fraction), point);
        if (away < least) {
            least = away;
            nearest = at + fraction * piece->parameters;
            *tangent = piece_tangent(piece, fraction);
        }
        at += piece->parameters;
    }
    return nearest;
}

static void add_if_new(struct shape_input *in, point_vec *points, vec3 point) {
    if (!points->count || distance(points->at[points->count - 1], point) > input_mm(in, 1e-6))
        PUSH(in->arena, points, point);
}

// Outside an arc, the points are where the tangents of neighbouring steps meet.
static void add_points(struct shape_input *in, const struct curve *curve, bool outside,
                       point_vec *points) {
    if (!RESERVE(in->arena, points, curve->pieces.count + 1))
        return;
    EACH (const struct curve_piece, piece, curve->pieces) {
        add_if_new(in, points, piece->from);
        struct arc arc = piece->arc;
        if (arc.sweep > 0) {
            int steps = 1 + (int)(arc.sweep / FULL_TURN * STEPS_IN_A_TURN - 1e-6);
            double step = arc.sweep / steps, out = outside ? 1 / cos(step / 2) : 1;
            arc.u = scaled(arc.u, out);
            arc.v = scaled(arc.v, out);
            for (int i = !outside; i < steps; i++)
                PUSH(in->arena, points, arc_point(&arc, (i + 0.5 * outside) * step));
        }
        add_if_new(in, points, piece->to);
    }
}

void curve_sample(struct shape_input *in, const struct curve *curve, point_vec *points) {
    add_points(in, curve, false, points);
}

void curve_enclose(struct shape_input *in, const struct curve *curve, point_vec *points) {
    add_points(in, curve, true, points);
    EACH (const vec3, control, curve->controls)
        PUSH(in->arena, points, *control);
}

double curve_distance_to(const struct curve *curve, vec3 point) {
    double least = INFINITY;
    EACH (const struct curve_piece, piece, curve->pieces)
        least = fmin(least, distance(piece_point(piece, nearest_fraction(piece, point)), point));
    return curve->pieces.count ? least : 0;
}

void curve_cut_by_length(struct curve *curve, double start, double end) {
    EACH (struct curve_piece, piece, curve->pieces)
        piece->parameters = piece_length(piece);
    curve->first_parameter = 0;
    curve_cut(curve, start, end);
}
