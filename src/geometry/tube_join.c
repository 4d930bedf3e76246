// Makes one tube of several: a pipe with its insulation and flanges, a run of pieces end to end, or
// a tray of plates and rungs. Anything else has no one centre line.
#include "geometry/tube.h"

// Tubes are compared in pairs, so their number is limited.
enum { MAX_TUBES = 2000 };

static int compare_longest_first(const void *left, const void *right) {
    const struct tube *a = left, *b = right;
    if (a->length != b->length)
        return a->length < b->length ? 1 : -1;
    return (a->item > b->item) - (a->item < b->item);
}

static double distance_from_axis(const struct tube *tube, vec3 point) {
    return norm(across(minus(point, tube->from), tube_axis(tube)));
}

static bool is_coaxial(const struct tube *lead, const struct tube *other, double slack) {
    return !lead->bent && !other->bent && distance_from_axis(lead, other->from) <= slack &&
           distance_from_axis(lead, other->to) <= slack;
}

// Whether a block sits on a tube as a flange or a sleeve does. A ladder's rail is too large for one
// on its rung.
static bool sits_on(const struct tube *block, const struct tube *tube, double slack) {
    struct tube turned = block_along(block, tube_axis(tube));
    return is_coaxial(tube, &turned, slack) &&
           section_reach(&turned.section) <= 6 * section_reach(&tube->section);
}

// A block runs along its longest side, unless it sits on the longest tube.
static void turn_blocks(tube_vec tubes, double slack) {
    EACH (struct tube, tube, tubes)
        if (tube->direction == DIRECTION_ANY)
            *tube = block_along_longest(tube);
    SORT(&tubes, compare_longest_first);
    const struct tube *lead = tubes.at;
    for (size_t i = tubes.count; i-- > 0;) // a hollow stub may be shorter than its flanges are wide
        if (tubes.at[i].direction == DIRECTION_CLEAR &&
            (!i || sits_on(tubes.at, &tubes.at[i], slack)))
            lead = &tubes.at[i];
    EACH (struct tube, tube, tubes)
        if (tube->direction == DIRECTION_ANY && tube != lead && sits_on(tube, lead, slack))
            *tube = block_along(tube, tube_axis(lead));
    SORT(&tubes, compare_longest_first);
}

// Of tubes with the same centre line, as two walls or a pipe in its insulation, keeps the outer.
static void drop_inner(tube_vec *tubes, double slack) {
    size_t kept = 0;
    for (size_t i = 0; i < tubes->count; i++) {
        struct tube tube = tubes->at[i], *same = NULL;
        for (struct tube *other = tubes->at; other < tubes->at + kept && !same; other++)
            if (fabs(other->length - tube.length) <= slack &&
                fmin(distance(other->from, tube.from) + distance(other->to, tube.to),
                     distance(other->from, tube.to) + distance(other->to, tube.from)) <= 2 * slack)
                same = other;
        if (!same)
            tubes->at[kept++] = tube;
        else if (section_reach(&tube.section) > section_reach(&same->section))
            *same = tube;
    }
    tubes->count = kept;
}

// The cross-section that more than half of the length has.
static struct section usual_section(tube_vec tubes, double length) {
    EACH (const struct tube, tube, tubes) {
        double total = 0;
        EACH (const struct tube, other, tubes)
            total += sections_match(&tube->section, &other->section, 0.01) ? other->length : 0;
        if (total > length / 2)
            return tube->section;
    }
    return (struct section){0};
}

// Takes the one unused tube that starts at `end`, and moves `end` to its other end. The number of
// such tubes is returned.
static size_t follow_chain(tube_vec tubes, bool *used, vec3 *end, double slack) {
    size_t count = 0, next = 0;
    for (size_t i = 0; i < tubes.count; i++)
        if (!used[i] &&
            fmin(distance(tubes.at[i].from, *end), distance(tubes.at[i].to, *end)) <= slack) {
            next = i;
            count++;
        }
    if (count == 1) {
        const struct tube *tube = &tubes.at[next];
        used[next] = true;
        *end = distance(tube->from, *end) < distance(tube->to, *end) ? tube->to : tube->from;
    }
    return count;
}

static bool as_chain(struct shape_input *in, tube_vec tubes, double slack, struct tube *joined) {
    bool *used = NEW_ARRAY(in->arena, bool, tubes.count);
    if (!used)
        return false;
    *joined = (struct tube){tubes.at->from, tubes.at->to, .bent = true, .item = tubes.at->item};
    used[0] = true;
    size_t count = 1, found;
    for (size_t side = 0; side < 2; side++) {
        while ((found = follow_chain(tubes, used, side ? &joined->to : &joined->from, slack)) == 1)
            count++;
        if (found)
            return false;
    }
    EACH (const struct tube, tube, tubes)
        joined->length += tube->length;
    joined->section = usual_section(tubes, joined->length);
    return count == tubes.count;
}

// A stretch of the longest tube's axis.
struct interval {
    double low, high;
};

static int compare_lowest_first(const void *left, const void *right) {
    const struct interval *a = left, *b = right;
    return (a->low > b->low) - (a->low < b->low);
}

static struct interval interval_of(const struct tube *lead, const struct tube *tube) {
    double from = dot(minus(tube->from, lead->from), tube_axis(lead));
    double to = dot(minus(tube->to, lead->from), tube_axis(lead));
    return (struct interval){fmin(from, to), fmax(from, to)};
}

// What the tubes cover together. False if there is a gap.
static bool cover(struct shape_input *in, tube_vec tubes, double slack, struct interval *all) {
    VEC(struct interval) intervals = {0};
    EACH (const struct tube, tube, tubes)
        PUSH(in->arena, &intervals, interval_of(tubes.at, tube));
    SORT(&intervals, compare_lowest_first);
    *all = intervals.count ? intervals.at[0] : (struct interval){0};
    EACH (const struct interval, interval, intervals) {
        if (interval->low > all->high + slack)
            return false;
        all->high = fmax(all->high, interval->high);
    }
    return true;
}

// The outermost cross-section that runs for over half of the length, so not that of a flange.
static struct section outer_section(tube_vec tubes, double length) {
    struct section outer = usual_section(tubes, length);
    EACH (const struct tube, tube, tubes)
        if (tube->length > length / 2 && section_reach(&tube->section) > section_reach(&outer))
            outer = tube->section;
    return outer;
}

// The outside of tubes that lie side by side. It is of use only if it is a rectangle, and they are
// plates, or wires with rungs.
static struct section bundle_section(struct shape_input *in, tube_vec tubes, double length,
                                     bool has_rungs, vec3 *centre) {
    point_vec corners = {0};
    bool plates = true, faceted = false;
    EACH (const struct tube, tube, tubes) {
        if (tube->length <= length / 2 && tube != tubes.at)
            continue;
        plates &= tube->section.kind == SECTION_RECTANGLE;
        faceted |= tube->section.faceted;
        for (int i = 0; i < 4; i++)
            PUSH(in->arena, &corners,
                 moved(moved(tube->from, tube->section.u, i & 1 ? 1 : -1), tube->section.v,
                       i & 2 ? 1 : -1));
    }
    struct section section = section_of_points(in, corners, tube_axis(tubes.at), centre);
    section.kind =
        (plates || has_rungs) && section.kind == SECTION_RECTANGLE ? SECTION_RECTANGLE : NO_SECTION;
    section.faceted = faceted;
    return section;
}

// Whether each tube touches another, as seen along their axis.
static bool all_touch(tube_vec tubes, double slack) {
    for (size_t i = 1; i < tubes.count; i++) {
        const struct tube *tube = &tubes.at[i];
        bool touches = false;
        for (size_t n = 0; n < tubes.count && !touches; n++)
            touches = n != i && distance_from_axis(&tubes.at[n], tube->from) <=
                                    section_reach(&tube->section) +
                                        section_reach(&tubes.at[n].section) + slack;
        if (!touches)
            return false;
    }
    return true;
}

// As water in a sewer, or a core in a cable.
static bool lies_inside(const struct tube *pipe, const struct tube *tube) {
    double radius = section_reach(&pipe->section);
    return pipe->section.kind == SECTION_ROUND && section_reach(&tube->section) < radius &&
           distance_from_axis(pipe, tube->from) +
                   fmin(norm(tube->section.u), norm(tube->section.v)) <=
               radius;
}

// Straight tubes side by side or one within another, and rungs that lie between them.
static bool as_bundle(struct shape_input *in, tube_vec tubes, double slack, struct tube *joined) {
    const struct tube *lead = tubes.at;
    tube_vec along = {0}, rungs = {0};
    bool coaxial = true;
    EACH (const struct tube, tube, tubes) {
        if (tube->bent)
            return false;
        bool is_along = parallel(tube_axis(tube), tube_axis(lead));
        coaxial &= !is_along || is_coaxial(lead, tube, slack) || lies_inside(lead, tube);
        PUSH(in->arena, is_along ? &along : &rungs, *tube);
    }
    struct interval all;
    if (!along.count || !cover(in, along, slack, &all) ||
        (!rungs.count && !all_touch(along, slack)))
        return false;
    double length = all.high - all.low;
    vec3 axis = tube_axis(lead), centre = lead->from;
    struct section section = coaxial ? outer_section(along, length)
                                     : bundle_section(in, along, length, rungs.count > 2, &centre);
    centre = plus(lead->from, across(minus(centre, lead->from), axis));
    *joined = straight_tube(moved(centre, axis, all.low), moved(centre, axis, all.high), section);
    joined->item = lead->item;
    // Plates may be the walls of a stub, and lie along its width.
    joined->direction = lead->direction ? DIRECTION_DOUBTFUL : DIRECTION_CLEAR;
    joined->extruded = lead->extruded;
    // The bars of a flange stand a little outside a duct.
    double reach = fmax(section_reach(&section), section_reach(&lead->section)) + input_mm(in, 50);
    // One piece across, or two like the others, are the legs of a run that turns back or aside.
    if (rungs.count == 1 ||
        (rungs.count == 2 && sections_match(&rungs.at->section, &lead->section, 0.05)))
        return false;
    EACH (const struct tube, rung, rungs) {
        struct interval at = interval_of(lead, rung);
        if (at.low < all.low - slack || at.high > all.high + slack ||
            section.kind != SECTION_RECTANGLE ||
            fmax(distance_from_axis(joined, rung->from), distance_from_axis(joined, rung->to)) >
                reach)
            return false;
    }
    return true;
}

bool flanges_add(struct shape_input *in, struct flange_count *flanges, const struct tube *tube) {
    double radius = section_reach(&tube->section);
    if (tube->section.kind != SECTION_ROUND || tube->bent || tube->length > radius / 2)
        return true;
    for (size_t i = 0; i < flanges->count; i++) {
        const struct tube *other = &flanges->on_own_axis[i];
        if (!parallel(tube_axis(tube), tube_axis(other)) ||
            is_coaxial(other, tube, radius + input_mm(in, 1)))
            return true;
    }
    if (flanges->count == COUNT_OF(flanges->on_own_axis))
        return false;
    flanges->on_own_axis[flanges->count++] = *tube;
    return true;
}

bool tubes_join(struct shape_input *in, tube_vec tubes, struct tube *joined) {
    double slack = input_mm(in, 1);
    if (!tubes.count || tubes.count > MAX_TUBES)
        return false;
    if (tubes.count > 1) {
        turn_blocks(tubes, slack);
        drop_inner(&tubes, slack);
    }
    *joined = tubes.at[0];
    return tubes.count == 1 || as_bundle(in, tubes, slack, joined) ||
           as_chain(in, tubes, slack, joined);
}
