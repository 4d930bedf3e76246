// Whether geometry is 2D or 3D, and the predicates that ask. Only points and directions say so
// themselves. Most other classes take after one record that they refer to: a composite curve after
// its first segment, that after its parent curve, and that after its first point.
#include "rules/where/predicates.h"

// A chain this long is a cycle, or the operands of one Boolean result after another. Those are 3D.
enum { MAX_STEPS = 32 };

// Where a class gets its dimension. The first row that fits a class counts.
static const struct dimension_source {
    class_id cls;
    attr_id from;      // the first record of this attribute has the same dimension
    unsigned fixed;    // or it is always this
    attr_id length_of; // or it is the length of this list
    bool before_ifc4;  // the row is for older schemas only
} sources[] = {
    {IfcCartesianPoint, .length_of = A_Coordinates},
    {IfcDirection, .length_of = A_DirectionRatios},
    {IfcVector, A_Orientation},
    {IfcPlacement, A_Location},
    {IfcCartesianTransformationOperator, A_LocalOrigin},
    {IfcPointOnCurve, A_BasisCurve},
    {IfcPointByDistanceExpression, A_BasisCurve},
    {IfcPointOnSurface, A_BasisSurface},
    {IfcCartesianPointList2D, .fixed = 2},
    {IfcCartesianPointList3D, .fixed = 3},

    {IfcLine, A_Pnt},
    {IfcConic, A_Position},
    {IfcSpiral, A_Position},
    {IfcPolynomialCurve, A_Position}, // but see dimension_of
    {IfcPolyline, A_Points},
    {IfcIndexedPolyCurve, A_Points},
    {IfcTrimmedCurve, A_BasisCurve},
    {IfcGradientCurve, .fixed = 3},
    {IfcSegmentedReferenceCurve, .fixed = 3},
    {IfcCompositeCurve, A_Segments},
    {IfcCompositeCurveSegment, A_ParentCurve},
    {IfcCurveSegment, A_ParentCurve},
    {IfcBSplineCurve, A_ControlPointsList},
    {IfcOffsetCurve2D, .fixed = 2},
    {IfcCurveSegment2D, .fixed = 2},
    {IfcOffsetCurve3D, .fixed = 3},
    {IfcOffsetCurveByDistances, .fixed = 3},
    {IfcAlignmentCurve, .fixed = 3},
    {IfcPcurve, .fixed = 3},

    {IfcElementarySurface, A_Position, .before_ifc4 = true},
    {IfcSweptSurface, A_Position, .before_ifc4 = true},
    {IfcBoundedSurface, A_BasisSurface, .before_ifc4 = true},
    {IfcSurface, .fixed = 3},

    {IfcBooleanResult, A_FirstOperand},
    {IfcSolidModel, .fixed = 3},
    {IfcHalfSpaceSolid, .fixed = 3},
    {IfcCsgPrimitive3D, .fixed = 3},
    {IfcTessellatedFaceSet, .fixed = 3},
};

const struct dimension_source **dimension_sources_new(const struct model *model,
                                                      struct arena *arena) {
    const struct keywords *keywords = &model->source->keywords;
    size_t count = keywords->names.texts.count;
    const struct dimension_source **by_keyword =
        NEW_ARRAY(arena, const struct dimension_source *, count);
    bool is_old = model->schema && schema_version(model->schema) < IFC4;
    for (size_t keyword = 0; by_keyword && keyword < count; keyword++)
        for (size_t i = 0; i < COUNT_OF(sources) && !by_keyword[keyword]; i++)
            if (schema_is_a(model->schema, keywords->tags[keyword], sources[i].cls) &&
                (is_old || !sources[i].before_ifc4))
                by_keyword[keyword] = &sources[i];
    return by_keyword;
}

static unsigned length_up_to_4(value list) {
    unsigned count = 0;
    struct items items = value_items(list);
    for (value item; count < 4 && items_next(&items, &item);)
        count++;
    return count;
}

unsigned dimension_of(const struct where_evaluation *evaluation, rec r) {
    const struct model *model = evaluation->model;
    const struct where_state *state = evaluation->check->state;
    for (size_t step = 0; step < MAX_STEPS && r != NO_REC; step++) {
        unsigned traits = evaluation->fast ? evaluation->fast->traits_of[r] : 0;
        if (traits & (TRAIT_2D | TRAIT_3D))
            return traits & TRAIT_2D ? 2 : 3;
        const struct dimension_source *source = state->dimension_sources[model_keyword(model, r)];
        if (!source || source->fixed)
            return source ? source->fixed : 0;
        if (source->length_of)
            return length_up_to_4(where_attr_of(evaluation, r, source->length_of));
        if (source->cls == IfcPolynomialCurve &&
            value_is_set(where_attr_of(evaluation, r, A_CoefficientsZ)))
            return 3;
        value next = where_attr_of(evaluation, r, source->from);
        r = model_resolve(model, value_kind(next) == VALUE_LIST ? value_item(next, 0) : next);
    }
    return 0;
}

static bool has_dimension(struct where_evaluation *evaluation, unsigned needed) {
    attr_id attr = evaluation->row->path.first;
    struct u32_slice all =
        attr ? where_targets(evaluation) : (struct u32_slice){&evaluation->subject, 1};
    EACH (const rec, r, all) {
        unsigned found = dimension_of(evaluation, *r);
        if (!found || found == needed)
            continue;
        evaluation->remedy = needed == 2 ? "use points and directions of two numbers"
                                         : "use points and directions of three numbers";
        return attr ? BROKEN(evaluation, "%s names %s, which is %uD", attr_name(attr),
                             where_mention(evaluation, *r), found)
                    : BROKEN(evaluation, "it is %uD", found);
    }
    return true;
}

bool is_2d(struct where_evaluation *evaluation) {
    return has_dimension(evaluation, 2);
}

bool is_3d(struct where_evaluation *evaluation) {
    return has_dimension(evaluation, 3);
}

static bool broken_by_pair(struct where_evaluation *evaluation, rec a, rec b) {
    const char *first = where_mention(evaluation, a);
    return BROKEN(evaluation, "%s is %uD, but %s is %uD", first, dimension_of(evaluation, a),
                  where_mention(evaluation, b), dimension_of(evaluation, b));
}

bool same_dimension(struct where_evaluation *evaluation) {
    value one = nth_attr(evaluation, 0);
    bool is_list = value_kind(one) == VALUE_LIST;
    rec first = model_resolve(evaluation->model, is_list ? value_item(one, 0) : one);
    unsigned needed = dimension_of(evaluation, first);
    EACH_REC (r, evaluation->model, is_list ? one : nth_attr(evaluation, 1)) {
        unsigned found = needed && r != first ? dimension_of(evaluation, r) : 0;
        if (found && found != needed) {
            evaluation->remedy = "give all their points the same number of coordinates";
            return broken_by_pair(evaluation, first, r);
        }
    }
    return true;
}

// A sub-context derives its TrueNorth from its parent.
bool north_is_2d(struct where_evaluation *evaluation) {
    rec parent = where_ref(evaluation, A_ParentContext);
    rec north = parent == NO_REC ? where_ref(evaluation, A_TrueNorth)
                                 : where_ref_of(evaluation, parent, A_TrueNorth);
    unsigned found = dimension_of(evaluation, north);
    return !found || found == 2 ||
           BROKEN(evaluation, "%s is %s, which is %uD",
                  parent == NO_REC ? "TrueNorth" : "the TrueNorth of its parent",
                  where_mention(evaluation, north), found);
}

bool parent_placement_fits(struct where_evaluation *evaluation) {
    rec parent = where_ref(evaluation, A_PlacementRelTo);
    if (!where_is_a(evaluation, parent, IfcLocalPlacement) ||
        !where_is_a(evaluation, where_ref(evaluation, A_RelativePlacement), IfcAxis2Placement3D))
        return true;
    unsigned found =
        dimension_of(evaluation, where_ref_of(evaluation, parent, A_RelativePlacement));
    return !found || found == 3 ||
           BROKEN(evaluation, "it is 3D, but is relative to %s, which is %uD",
                  where_mention(evaluation, parent), found);
}

bool polynomial_fits_position(struct where_evaluation *evaluation) {
    rec position = where_ref(evaluation, A_Position);
    unsigned found = dimension_of(evaluation, position);
    return !found || found == 3 ||
           (found == 2 && !value_is_set(where_attr(evaluation, A_CoefficientsZ))) ||
           BROKEN(evaluation, "its Position, %s, is %uD", where_mention(evaluation, position),
                  found);
}
