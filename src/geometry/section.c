#include "geometry/section.h"

#include "geometry/point_sort.h"

// These work in the xy plane, on a convex hull that runs anticlockwise.

static double turn_at(vec3 a, vec3 b, vec3 c) {
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

// Most outlines are convex and in order already, and need no sorting. Such a one always turns the
// same way, and changes between heading left and right twice.
static bool order_if_convex(point_vec *points) {
    size_t count = points->count, left = 0, right = 0, reversals = 0;
    for (size_t i = 0; i < count; i++) {
        vec3 a = points->at[i ? i - 1 : count - 1], b = points->at[i];
        vec3 c = points->at[i + 1 < count ? i + 1 : 0];
        double turn = turn_at(a, b, c);
        left += turn > 0;
        right += turn < 0;
        reversals += (b.x > a.x) != (c.x > b.x);
    }
    if ((left != count && right != count) || reversals != 2)
        return false;
    for (size_t i = 0; right && i < count / 2; i++) {
        vec3 swapped = points->at[i];
        points->at[i] = points->at[count - 1 - i];
        points->at[count - 1 - i] = swapped;
    }
    return true;
}

// Andrew's monotone chain. `room` holds twice as many points.
static point_vec convex_hull(point_vec points, vec3 *room) {
    if (order_if_convex(&points))
        return points;
    point_vec hull = {room};
    sort_points(points, BY_X_AND_Y, room);
    for (size_t pass = 0; pass < 2; pass++) {
        size_t fixed = hull.count + 1;
        for (size_t i = 0; i < points.count; i++) {
            vec3 point = points.at[pass ? points.count - 1 - i : i];
            while (hull.count > fixed &&
                   turn_at(hull.at[hull.count - 2], hull.at[hull.count - 1], point) <= 0)
                hull.count--;
            hull.at[hull.count++] = point;
        }
        hull.count--;
    }
    return hull;
}

static bool is_corner(vec3 before, vec3 point, vec3 after, double tolerance) {
    double turn = turn_at(before, point, after);
    vec3 chord = minus(after, before);
    return turn * turn > tolerance * tolerance * dot(chord, chord);
}

// Drops the points that rounding has put just outside a side.
static void keep_corners(point_vec *hull, double tolerance) {
    size_t kept = 0;
    for (size_t i = 0; i < hull->count; i++) {
        vec3 before = hull->at[kept ? kept - 1 : hull->count - 1];
        if (is_corner(before, hull->at[i], hull->at[i + 1 < hull->count ? i + 1 : 0], tolerance))
            hull->at[kept++] = hull->at[i];
    }
    hull->count = kept;
}

static double area_and_centroid(point_vec hull, vec3 *centroid) {
    double twice = 0;
    vec3 sum = {{0}};
    for (size_t i = 2; i < hull.count; i++) {
        double triangle = turn_at(hull.at[0], hull.at[i - 1], hull.at[i]);
        twice += triangle;
        sum = moved(sum, plus(plus(hull.at[0], hull.at[i - 1]), hull.at[i]), triangle);
    }
    *centroid = twice > 0 ? scaled(sum, 1 / (3 * twice)) : sum;
    return twice / 2;
}

// The centre of the circle that fits best, by least squares on x² + y² = 2ax + 2by + c.
static vec3 fit_circle(point_vec hull) {
    vec3 mean = {{0}};
    EACH (const vec3, point, hull)
        mean = plus(mean, *point);
    mean = scaled(mean, 1 / (double)hull.count);
    double xx = 0, xy = 0, yy = 0, xr = 0, yr = 0;
    EACH (const vec3, point, hull) {
        vec3 p = minus(*point, mean);
        xx += p.x * p.x;
        xy += p.x * p.y;
        yy += p.y * p.y;
        xr += p.x * dot(p, p);
        yr += p.y * dot(p, p);
    }
    double determinant = xx * yy - xy * xy;
    return determinant > 0
               ? moved(mean, VEC3(xr * yy - yr * xy, yr * xx - xr * xy, 0), 0.5 / determinant)
               : mean;
}

// A side of a hexagon is as long as its radius.
static bool as_round(point_vec hull, struct section *section, vec3 *centre) {
    if (hull.count < 6)
        return false;
    vec3 middle = fit_circle(hull);
    double least = INFINITY, most = 0, sum = 0, longest_side = 0;
    for (size_t i = 0; i < hull.count; i++) {
        double radius = distance(hull.at[i], middle);
        vec3 side = minus(hull.at[i], hull.at[i ? i - 1 : hull.count - 1]);
        least = radius < least ? radius : least;
        most = radius > most ? radius : most;
        longest_side = dot(side, side) > longest_side ? dot(side, side) : longest_side;
        sum += radius;
    }
    if (least < 0.985 * most || sqrt(longest_side) > 1.02 * most)
        return false;
    double radius = sum / (double)hull.count;
    *section = (struct section){SECTION_ROUND, VEC3(radius, 0, 0), VEC3(0, radius, 0),
                                most - least > 1e-9 * most};
    *centre = middle;
    return true;
}

static vec3 longest_side_of(point_vec hull) {
    vec3 longest = {{0}};
    for (size_t i = 0; i < hull.count; i++) {
        vec3 side = minus(hull.at[i + 1 < hull.count ? i + 1 : 0], hull.at[i]);
        longest = dot(side, side) > dot(longest, longest) * (1 + 1e-9) ? side : longest;
    }
    return longest;
}

// Its corners may be rounded, but at least half of each side must be flat.
static struct section as_rectangle(point_vec hull, double area, vec3 *centre) {
    vec3 x = normalised(longest_side_of(hull)), y = VEC3(-x.y, x.x, 0);
    const vec3 outwards[4] = {x, y, scaled(x, -1), scaled(y, -1)};
    double reach[4] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY}, flat[4] = {0};
    for (size_t i = 0; i < hull.count; i++) {
        vec3 side = minus(hull.at[i + 1 < hull.count ? i + 1 : 0], hull.at[i]);
        for (size_t n = 0; n < 4; n++) {
            double out = dot(hull.at[i], outwards[n]);
            reach[n] = out > reach[n] ? out : reach[n];
            double along = dot(side, outwards[(n + 1) % 4]);
            flat[n] += fabs(dot(side, outwards[n])) < 0.005 * along ? along : 0;
        }
    }
    double width = reach[0] + reach[2], height = reach[1] + reach[3];
    bool is_rectangle = area > 0.94 * width * height && fmin(flat[0], flat[2]) >= height / 2 &&
                        fmin(flat[1], flat[3]) >= width / 2;
    if (is_rectangle)
        *centre = moved(scaled(x, (reach[0] - reach[2]) / 2), y, (reach[1] - reach[3]) / 2);
    return (struct section){is_rectangle ? SECTION_RECTANGLE : SECTION_OTHER, scaled(x, width / 2),
                            scaled(y, height / 2)};
}

static bool is_flat_oval(point_vec hull, const struct section *bounds, vec3 centre) {
    bool is_wide = norm(bounds->u) > norm(bounds->v);
    vec3 half = is_wide ? bounds->u : bounds->v, along = normalised(half);
    double radius = norm(is_wide ? bounds->v : bounds->u), straight = norm(half) - radius;
    EACH (const vec3, point, hull) {
        double at = fmin(fmax(dot(minus(*point, centre), along), -straight), straight);
        if (fabs(distance(*point, moved(centre, along, at)) - radius) > 0.05 * radius)
            return false;
    }
    return hull.count >= 8;
}

// `room` holds three times as many points.
static struct section fit_section(point_vec points, vec3 axis, vec3 *centre, vec3 *room) {
    struct section section = {0};
    point_vec flat = {room};
    struct transform frame = frame_of(points.at[0], axis, any_perpendicular(axis));
    double square = 0;
    EACH (const vec3, point, points) {
        vec3 local = untransform_point(&frame, *point);
        local.z = 0;
        square = dot(local, local) > square ? dot(local, local) : square;
        flat.at[flat.count++] = local;
    }
    vec3 last = flat.at[flat.count - 1], middle;
    flat.count -= dot(last, last) <= 1e-18 * square; // an outline ends where it began
    if (!(square > 0 && square < 1e100))
        return section;
    point_vec hull = convex_hull(flat, room + points.count);
    keep_corners(&hull, 2e-4 * sqrt(square));
    double area = area_and_centroid(hull, &middle);
    if (area <= 1e-9 * square)
        return section;
    if (!as_round(hull, &section, &middle))
        section = as_rectangle(hull, area, &middle);
    section.is_oval = section.kind == SECTION_OTHER && is_flat_oval(hull, &section, middle);
    *centre = transform_point(&frame, middle);
    section.u = transform_vector(&frame, section.u);
    section.v = transform_vector(&frame, section.v);
    return section;
}

struct section section_of_points(struct shape_input *in, point_vec points, vec3 axis,
                                 vec3 *centre) {
    vec3 small[3 * 64];
    *centre = points.count ? points.at[0] : VEC3(0, 0, 0);
    if (points.count < 3)
        return (struct section){0};
    if (3 * points.count <= COUNT_OF(small))
        return fit_section(points, axis, centre, small);
    point_vec large = {0};
    if (!RESERVE(in->arena, &large, 3 * points.count))
        return (struct section){0};
    struct section section = fit_section(points, axis, centre, large.at);
    RELEASE(in->arena, &large);
    return section;
}

bool sections_match(const struct section *a, const struct section *b, double tolerance) {
    double au = norm(a->u), av = norm(a->v), bu = norm(b->u), bv = norm(b->v);
    return a->kind && a->kind == b->kind &&
           fabs(fmax(au, av) - fmax(bu, bv)) <= tolerance * fmax(au, av) &&
           fabs(fmin(au, av) - fmin(bu, bv)) <= tolerance * fmin(au, av);
}
