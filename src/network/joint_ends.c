// Pairs the ends of shapes. Each end lists the faces that it could be joined to, and chooses one.
// Two ends that choose each other are a pair. An end that has two equally good matches, as it has
// where an element is duplicated, chooses neither.
#include "geometry/point_grid.h"
#include "network/joint_search.h"

// Cosines of the angle by which the flow turns at a joint: 6 degrees, and a right angle with some
// room for a slope.
static const double straight = 0.9945, squarely = -0.1;

enum { MAX_MATCHES = 32 };

struct match {
    uint32_t own, other; // faces
    enum joint_kind kind;
    enum doubt_cause doubt;
    float gap;   // negative where the ends overlap
    float ratio; // of their sizes; at least 1
};

struct match_list {
    struct match at[MAX_MATCHES];
    size_t count;
};

struct choice {
    uint32_t own, other; // `other` is NOT_FOUND if there is none
    uint8_t kind, doubt;
};

struct end_pass {
    struct joint_search *search;
    joint_face_vec faces;
    struct point_grid grid;
    struct choice *choices; // at the index of each end's first face
};

double deepest_socket(const struct joint_search *search, const struct joint_face *face) {
    return fmin(fmax(3.0 * face->narrow, 40 * search->mm), 250 * search->mm);
}

// Whether two faces meet

static double size_ratio(const struct joint_face *a, const struct joint_face *b) {
    double wide = (double)a->wide / b->wide, narrow = (double)a->narrow / b->narrow;
    return fmax(fmax(wide, 1 / wide), fmax(narrow, 1 / narrow));
}

// Whether they are of one shape, and turned the same way.
static bool are_alike(const struct joint_face *a, const struct joint_face *b) {
    if (a->kind == SECTION_ROUND || b->kind == SECTION_ROUND)
        return a->kind == b->kind;
    double along = fabs(dot(vec3_of(a->long_side), vec3_of(b->long_side)));
    return along > 0.99 || (a->wide < 1.05 * a->narrow && (along < 0.15 || a->kind != b->kind));
}

// A segment may end on any larger face, as on the side of a tank, and its insulation may make it
// the larger one. Between other elements, only the sizes show that faces are meant for each other.
static bool sizes_fit(const struct joint_face *a, const struct joint_face *b, double ratio) {
    if (is_segment_end(a) == is_segment_end(b))
        return are_alike(a, b) && ratio <= (a->plain || b->plain ? 1.15
                                            : a->of_segment      ? 1.7
                                                                 : 2.5);
    const struct joint_face *segment = is_segment_end(a) ? a : b, *other = segment == a ? b : a;
    if (!other->of_segment && !other->of_fitting && other->narrow >= 0.98 * segment->narrow)
        return true;
    return are_alike(a, b) && ratio <= (other->plain ? 1.7 : 4);
}

// One end lies within the other. Segments of one size that overlap are not joined, but drawn twice.
static bool is_socket(const struct joint_search *search, const struct joint_face *a,
                      const struct joint_face *b, double overlap, double ratio) {
    if (a->inner || b->inner || !are_alike(a, b) ||
        overlap > fmin(deepest_socket(search, a), deepest_socket(search, b)) ||
        overlap > 0.9 * fminf(a->depth, b->depth))
        return false;
    if (a->of_segment && b->of_segment)
        return ratio > 1.02 && ratio <= 1.4 && !a->plain && !b->plain;
    if (is_segment_end(a) || is_segment_end(b))
        return ratio <= (a->plain || b->plain ? 1.15 : 2.5);
    return !a->plain && !b->plain && ratio <= 1.7 && overlap <= 2 * fminf(a->narrow, b->narrow);
}

// Two segments that are mitred, or cut square and turned, about the end of their centre lines.
static bool is_corner(const struct joint_face *a, const struct joint_face *b, double turn,
                      double ratio) {
    return is_segment_end(a) && is_segment_end(b) && turn > squarely && ratio <= 1.05 &&
           (a->kind == SECTION_ROUND) == (b->kind == SECTION_ROUND);
}

// Equipment often stands side by side. Only that for pipes or ducts is joined without a segment or
// a fitting, and only that for ducts by plain faces.
static bool needs_something_between(const struct joint_face *a, const struct joint_face *b) {
    if (a->of_segment || a->of_fitting || b->of_segment || b->of_fitting)
        return false;
    service_set common = a->services & b->services;
    return (a->of_terminal && b->of_terminal) || !(common & (PIPES | DUCTS)) ||
           ((a->plain || b->plain) && common != DUCTS);
}

static bool could_pair(const struct joint_face *a, const struct joint_face *b) {
    return a->element != b->element && !needs_something_between(a, b) &&
           (!a->inner || is_segment_end(b)) && (!b->inner || is_segment_end(a));
}

// The answer does not depend on which face is the first.
static bool faces_meet(const struct joint_search *search, const struct joint_face *a,
                       const struct joint_face *b, struct match *match) {
    vec3 ours = vec3_of(a->normal), theirs = vec3_of(b->normal), step = minus(b->centre, a->centre);
    double turn = -dot(ours, theirs);
    if (!(turn > squarely) || !could_pair(a, b))
        return false;
    vec3 axis = normalised(minus(ours, theirs));
    double gap = dot(step, axis), aside = norm(across(step, axis));
    if (!(aside <= fmin(search->tolerance, fminf(a->narrow, b->narrow) / 2) &&
          gap <= search->tolerance))
        return false;
    double ratio = size_ratio(a, b);
    match->gap = (float)gap;
    match->ratio = (float)ratio;
    if (turn < straight) {
        match->kind = JOINT_CORNER;
        return gap >= -search->tolerance && is_corner(a, b, turn, ratio);
    }
    if (gap < -search->tolerance) {
        match->kind = JOINT_SOCKET;
        return is_socket(search, a, b, -gap, ratio);
    }
    match->kind = JOINT_FACES;
    match->doubt = sizes_fit(a, b, ratio) ? NO_DOUBT : DOUBT_SIZES;
    return -gap < 0.9 * fminf(a->depth, b->depth) &&
           (!match->doubt || is_segment_end(a) || is_segment_end(b));
}

// Choosing

// Ends that touch come before one within another, and then the nearest in size. Negative if `a` is
// the better, and 0 if there is little between them.
static int compare_matches(const struct match *a, const struct match *b) {
    if ((a->kind == JOINT_SOCKET) != (b->kind == JOINT_SOCKET))
        return a->kind == JOINT_SOCKET ? 1 : -1;
    return (a->ratio > 1.1 * b->ratio) - (b->ratio > 1.1 * a->ratio);
}

// Keeps one match for each other element. False if there is no room.
static bool add_match(const struct end_pass *pass, struct match_list *matches, struct match match) {
    EACH (struct match, known, *matches) {
        if (pass->faces.at[known->other].element != pass->faces.at[match.other].element)
            continue;
        int order = compare_matches(&match, known);
        if (order < 0 || (!order && fabsf(match.gap) < fabsf(known->gap)))
            *known = match;
        return true;
    }
    if (matches->count == MAX_MATCHES)
        return false;
    matches->at[matches->count++] = match;
    return true;
}

// A match that is ruled out, as a cable within a conduit is, is no rival to the others. It leaves
// its cause in `doubt`. False if there are too many.
static bool list_matches(const struct end_pass *pass, struct joint_worker *worker, uint32_t own,
                         struct match_list *matches, enum doubt_cause *doubt) {
    const struct joint_search *search = pass->search;
    const struct joint_face *face = &pass->faces.at[own];
    double depth = face->inner ? 0 : fmin(deepest_socket(search, face), face->depth);
    struct grid_found found;
    if (!grid_search(&pass->grid, face->centre, moved(face->centre, vec3_of(face->normal), -depth),
                     1.5 * search->tolerance + 0.06 * depth, &found))
        return false;
    EACH (const uint32_t, index, found) {
        const struct joint_face *other = &pass->faces.at[*index];
        struct match match = {own, *index};
        if (!faces_meet(search, face, other, &match))
            continue;
        if (!(face->services & other->services))
            match.doubt = DOUBT_SERVICES;
        else if (systems_differ(worker, face->element, other->element))
            match.doubt = DOUBT_SYSTEMS;
        if (match.doubt)
            *doubt = match.doubt;
        else if (!add_match(pass, matches, match))
            return false;
    }
    return true;
}

// Whether another of the elements, such as a gasket, lies between the end and this match; or is a
// coupling in which two segments meet.
static bool is_hidden(const struct end_pass *pass, const struct match_list *matches,
                      const struct match *match) {
    const struct joint_face *faces = pass->faces.at;
    bool joins_segments = faces[match->own].of_segment && faces[match->other].of_segment;
    EACH (const struct match, rival, *matches) {
        const struct joint_face *between = &faces[rival->other];
        if (rival != match &&
            (match->gap - rival->gap >= 0.9 * between->depth ||
             (joins_segments && rival->kind == JOINT_SOCKET && !between->of_segment)))
            return true;
    }
    return false;
}

static struct choice choose(const struct end_pass *pass, struct joint_worker *worker,
                            uint32_t end) {
    struct match_list matches, visible;
    enum doubt_cause doubt = NO_DOUBT;
    matches.count = visible.count = 0;
    for (uint32_t i = end; i < pass->faces.count && pass->faces.at[i].end == end; i++)
        if (!list_matches(pass, worker, i, &matches, &doubt))
            return (struct choice){end, NOT_FOUND, .doubt = DOUBT_RIVALS};
    EACH (const struct match, match, matches)
        if (!is_hidden(pass, &matches, match))
            visible.at[visible.count++] = *match;
    EACH (const struct match, match, visible) {
        size_t beaten = 0;
        EACH (const struct match, rival, visible)
            beaten += compare_matches(match, rival) < 0;
        if (beaten + 1 == visible.count)
            return (struct choice){match->own, match->other, (uint8_t)match->kind};
    }
    return (struct choice){end, NOT_FOUND,
                           .doubt = (uint8_t)(matches.count ? DOUBT_RIVALS : doubt)};
}

static void choose_range(void *context, unsigned worker, size_t from, size_t to) {
    struct end_pass *pass = context;
    for (size_t i = from; i < to; i++) {
        if (pass->faces.at[i].end != i)
            continue;
        pass->choices[i] = choose(pass, &pass->search->workers[worker], (uint32_t)i);
        arena_reset(&pass->search->workers[worker].scratch);
    }
}

// A doubtful end is given as a pair of one face with itself.
face_pair_vec pair_ends(struct joint_search *search, joint_face_vec faces) {
    struct arena scratch = {search->model->diag};
    struct end_pass pass = {search, faces,
                            .choices = NEW_ARRAY(&scratch, struct choice, faces.count)};
    face_pair_vec pairs = {0};
    struct bits unmatched = bits_new(search->arena, faces.count);
    if (faces.count && pass.choices) {
        pass.grid = grid_build(&scratch, fmax(128 * search->mm, 4 * search->tolerance),
                               &faces.at->centre, faces.count, sizeof *faces.at);
        parallel_for(search->model->threads, faces.count, 1024, choose_range, &pass);
    }
    for (uint32_t end = 0; pass.choices && end < faces.count; end++) {
        const struct choice *ours = &pass.choices[end];
        if (faces.at[end].end != end)
            continue;
        if (ours->doubt)
            PUSH(search->arena, &pairs, (struct face_pair){{end, end}, .doubt = ours->doubt});
        else if (ours->other == NOT_FOUND)
            bits_add(unmatched, end);
        if (ours->other == NOT_FOUND || ours->other < end)
            continue;
        const struct choice *theirs = &pass.choices[faces.at[ours->other].end];
        if (theirs->other != NOT_FOUND && faces.at[theirs->other].end == end)
            PUSH(search->arena, &pairs, (struct face_pair){{ours->own, ours->other}, ours->kind});
    }
    arena_free(&scratch);
    meet_bodies(search, faces, unmatched, &pairs);
    return pairs;
}
