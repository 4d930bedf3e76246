// Checks the kinds of geometry in a segment's Axis and Body.
#include "rules/functional_part/group.h"

// The RepresentationTypes of a swept solid, CSG, a box and a B-rep, with the names that later
// schemas gave to special cases of those.
static const char *const body_types[] = {
    "SweptSolid", "AdvancedSweptSolid", "CSG", "Clipping", "BoundingBox", "Brep", "AdvancedBrep",
};

static const char *const body_names[] = {"Body", "Brep", "Box"};

enum { MAX_MAP_DEPTH = 8 }; // a map may lead back to itself

static bool is_one_of(span text, const char *const *words, size_t count) {
    while (count && !span_is_nocase(text, words[count - 1]))
        count--;
    return count > 0;
}

// The only member of a list; or NO_REC.
static rec only_member(const struct model *model, rec r, attr_id attr) {
    value list = model_attr(model, r, attr);
    return value_count(list) == 1 ? model_resolve(model, value_item(list, 0)) : NO_REC;
}

// The representation that a mapped one stands for.
static rec unmapped(const struct model *model, rec representation) {
    for (size_t depth = 0; depth < MAX_MAP_DEPTH; depth++) {
        rec item = model_resolve(model, value_item(model_attr(model, representation, A_Items), 0));
        if (!model_is_a(model, item, IfcMappedItem))
            break;
        representation =
            model_ref(model, model_ref(model, item, A_MappingSource), A_MappedRepresentation);
    }
    return representation;
}

static bool is_axis_curve(const struct model *model, rec curve) {
    if (model_is_a(model, curve, IfcIndexedPolyCurve)) // IFC4's other way to write a polyline
        return !value_is_set(model_attr(model, curve, A_Segments));
    return model_is_a(model, curve, IfcPolyline) ||
           (model_is_a(model, curve, IfcTrimmedCurve) &&
            model_is_a(model, model_ref(model, curve, A_BasisCurve), IfcCircle));
}

static void check_axis(struct check *check, rec axis) {
    const struct model *model = check->model;
    rec curve = only_member(model, unmapped(model, axis), A_Items);
    if (model_is_a(model, curve, IfcGeometricSet))
        curve = only_member(model, curve, A_Elements);
    if (!is_axis_curve(model, curve))
        REPORT(check, FP_AXIS,
               .problem = phrase(
                   check,
                   "the Axis, %s, must be one IfcPolyline, or one IfcTrimmedCurve on an IfcCircle",
                   mention(check, axis)),
               .cause = "the Axis is not one polyline or one trimmed circle",
               .related = RECORDS(axis));
}

static span body_type(struct check *check, rec body) {
    return model_text(check->model, check->scratch, unmapped(check->model, body),
                      A_RepresentationType);
}

// A segment may have several bodies, and one of a known type is enough.
void check_axis_and_body(struct check *check, rec shape) {
    const struct model *model = check->model;
    bool has_axis = false, has_known_type = false;
    rec body = NO_REC;
    EACH_REC (r, model, model_attr(model, shape, A_Representations)) {
        span name = model_text(model, check->scratch, r, A_RepresentationIdentifier);
        if (span_is_nocase(name, "Axis")) {
            has_axis = true;
            check_axis(check, r);
        } else if (is_one_of(name, body_names, COUNT_OF(body_names))) {
            body = r;
            has_known_type |= is_one_of(body_type(check, r), body_types, COUNT_OF(body_types));
        }
    }
    if (!has_axis)
        REPORT(check, FP_AXIS, .problem = "the segment has no Axis",
               .remedy = "add its centre line, which gives its length");
    if (body == NO_REC)
        REPORT(check, FP_BODY, .problem = "the segment has no Body",
               .remedy = "add a swept solid, CSG, a box or a B-rep");
    else if (!has_known_type)
        REPORT(check, FP_BODY,
               .problem = phrase(check, "the Body is of the type '%s'",
                                 excerpt(check, body_type(check, body))),
               .remedy = "export a swept solid, CSG, a box or a B-rep",
               .cause = "the Body is not a swept solid, CSG, a box or a B-rep",
               .related = RECORDS(body));
}
