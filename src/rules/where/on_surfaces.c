// The predicates of WHERE rules on the surfaces that curves lie on. A file can nest such curves
// without end, so the search has a budget, and the rule is unknown when that runs out.
#include "rules/where/predicates.h"

enum { MAX_NESTING = 16, MAX_NESTED_SEGMENTS = 256 };

// The surfaces that a curve lies on.
struct surfaces {
    rec at[2];
    size_t count;
    bool unknown;
};

struct surface_search {
    const struct where_evaluation *evaluation;
    size_t segments_left;
};

static void add_surface_of(const struct where_evaluation *evaluation, struct surfaces *surfaces,
                           rec pcurve) {
    rec surface = where_ref_of(evaluation, pcurve, A_BasisSurface);
    surfaces->unknown |= surface == NO_REC;
    surfaces->at[surfaces->count++] = surface;
}

static struct surfaces shared_surfaces(struct surfaces a, struct surfaces b) {
    struct surfaces both = {.unknown = a.unknown || b.unknown};
    for (size_t i = 0; i < a.count; i++)
        if ((b.count > 0 && a.at[i] == b.at[0]) || (b.count > 1 && a.at[i] == b.at[1]))
            both.at[both.count++] = a.at[i];
    return both;
}

static struct surfaces surfaces_of(struct surface_search *search, rec curve, size_t depth);

// Before IFC4X3_ADD2, the schemas look at only the first segment.
static struct surfaces surfaces_of_segments(struct surface_search *search, rec curve,
                                            size_t depth) {
    const struct where_evaluation *evaluation = search->evaluation;
    const struct model *model = evaluation->model;
    struct surfaces all = {.unknown = true};
    bool first = true;
    EACH_ITEM (item, where_attr_of(evaluation, curve, A_Segments)) {
        if (depth == MAX_NESTING || (depth && !search->segments_left))
            return (struct surfaces){.unknown = true};
        search->segments_left -= depth > 0;
        rec parent = where_ref_of(evaluation, model_resolve(model, item), A_ParentCurve);
        struct surfaces own = surfaces_of(search, parent, depth + 1);
        all = first ? own : shared_surfaces(all, own);
        first = false;
        if (all.unknown || !all.count || schema_version(model->schema) < IFC4X3_ADD2)
            break;
    }
    return all;
}

static struct surfaces surfaces_of(struct surface_search *search, rec curve, size_t depth) {
    const struct where_evaluation *evaluation = search->evaluation;
    struct surfaces surfaces = {.unknown = !where_is_known(evaluation, curve)};
    if (where_is_a(evaluation, curve, IfcCompositeCurveOnSurface))
        return surfaces_of_segments(search, curve, depth);
    if (where_is_a(evaluation, curve, IfcPcurve))
        add_surface_of(evaluation, &surfaces, curve);
    EACH_ITEM (item, where_attr_of(evaluation, curve, A_AssociatedGeometry)) {
        if (surfaces.count == COUNT_OF(surfaces.at))
            break;
        add_surface_of(evaluation, &surfaces, model_resolve(evaluation->model, item));
    }
    return surfaces;
}

bool segments_share_surface(struct where_evaluation *evaluation) {
    struct surface_search search = {evaluation, MAX_NESTED_SEGMENTS};
    struct surfaces surfaces = surfaces_of(&search, evaluation->subject, 0);
    return surfaces.unknown || surfaces.count ||
           BROKEN(evaluation, "its segments name no surface that they all lie on");
}

// The rule is broken if the surfaces of the curve's two pcurves compare as `wrong`.
static bool surfaces_are_not(struct where_evaluation *evaluation, enum likeness wrong) {
    struct surface_search search = {evaluation};
    struct surfaces both = surfaces_of(&search, evaluation->subject, 0);
    if (both.count < 2 || likeness_of(evaluation, both.at[0], both.at[1]) != wrong)
        return true;
    const char *first = where_mention(evaluation, both.at[0]);
    if (both.at[0] == both.at[1])
        return BROKEN(evaluation, "both its pcurves lie on %s", first);
    return BROKEN(evaluation, "its pcurves lie on %s and %s, which %s", first,
                  where_mention(evaluation, both.at[1]), wrong == EQUAL ? "are equal" : "differ");
}

bool surfaces_are_equal(struct where_evaluation *evaluation) {
    return surfaces_are_not(evaluation, DIFFERENT);
}

bool surfaces_differ(struct where_evaluation *evaluation) {
    return surfaces_are_not(evaluation, EQUAL);
}
