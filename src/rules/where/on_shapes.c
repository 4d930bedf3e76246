// Which items a representation may hold, by its RepresentationType. A type that is not listed for
// the schema allows any item.
#include "rules/where/predicates.h"

// Sets of schemas.
enum {
    IN_2X3 = 1 << IFC2X2_FINAL | 1 << IFC2X3,
    IN_4 = 1 << IFC4 | 1 << IFC4X1 | 1 << IFC4X2,
    IN_4X3 = 1 << IFC4X3_ADD2,
    FROM_4 = IN_4 | IN_4X3,
    IN_ALL = IN_2X3 | FROM_4,
};

struct representation_type {
    const char *name;
    unsigned schemas;
    class_id classes[MAX_WHERE_CLASSES];
    class_id except[2];
    unsigned dimension; // of each item; or 0 for any
    bool single;        // it may have only one item
    bool no_surfaces;   // not even inside a geometric set
};

// The commonest come first, since they are searched in order.
static const struct representation_type shape_types[] = {
    {"MappedRepresentation", IN_ALL, {IfcMappedItem}},
    {"SweptSolid", IN_2X3, {IfcSweptAreaSolid}},
    {"SweptSolid",
     FROM_4,
     {IfcExtrudedAreaSolid, IfcRevolvedAreaSolid},
     .except = {IfcExtrudedAreaSolidTapered, IfcRevolvedAreaSolidTapered}},
    {"Brep", IN_ALL, {IfcFacetedBrep, IfcFacetedBrepWithVoids}},
    {"Tessellation", FROM_4, {IfcTessellatedItem}},
    {"BoundingBox", IN_ALL, {IfcBoundingBox}, .single = true},
    {"Curve2D", IN_ALL, {IfcCurve}, .dimension = 2},
    {"Curve3D", FROM_4, {IfcCurve}, .dimension = 3},
    {"Curve", FROM_4, {IfcCurve}},
    {"Segment", IN_4X3, {IfcSegment}},
    {"Point", IN_4, {IfcPoint}},
    {"Point", IN_4X3, {IfcPoint, IfcCartesianPointList}},
    {"PointCloud", FROM_4, {IfcCartesianPointList3D}},
    {"Surface", FROM_4, {IfcSurface}},
    {"Surface2D", FROM_4, {IfcSurface}, .dimension = 2},
    {"Surface3D", FROM_4, {IfcSurface}, .dimension = 3},
    {"AdvancedSurface", FROM_4, {IfcBSplineSurface}},
    {"SectionedSurface", IN_4X3, {IfcSectionedSurface}},
    {"FillArea", FROM_4, {IfcAnnotationFillArea}},
    {"Text", FROM_4, {IfcTextLiteral}},
    {"Annotation2D",
     IN_ALL,
     {IfcPoint, IfcCurve, IfcGeometricCurveSet, IfcAnnotationFillArea, IfcTextLiteral,
      IfcDefinedSymbol, IfcDraughtingCallout}},
    {"GeometricSet", IN_ALL, {IfcGeometricSet, IfcPoint, IfcCurve, IfcSurface}},
    {"GeometricCurveSet", IN_ALL, {IfcGeometricSet, IfcPoint, IfcCurve}, .no_surfaces = true},
    {"SurfaceModel",
     IN_2X3,
     {IfcShellBasedSurfaceModel, IfcFaceBasedSurfaceModel, IfcFacetedBrep,
      IfcFacetedBrepWithVoids}},
    {"SurfaceModel",
     FROM_4,
     {IfcShellBasedSurfaceModel, IfcFaceBasedSurfaceModel, IfcTessellatedItem}},
    {"SurfaceOrSolidModel",
     FROM_4,
     {IfcShellBasedSurfaceModel, IfcFaceBasedSurfaceModel, IfcTessellatedItem, IfcSolidModel}},
    {"SolidModel", IN_ALL, {IfcSolidModel}},
    {"AdvancedSweptSolid", IN_2X3, {IfcSurfaceCurveSweptAreaSolid, IfcSweptDiskSolid}},
    {"AdvancedSweptSolid", IN_4, {IfcSweptAreaSolid, IfcSweptDiskSolid}},
    {"AdvancedSweptSolid",
     IN_4X3,
     {IfcSweptAreaSolid, IfcSweptDiskSolid, IfcSectionedSolidHorizontal}},
    {"AdvancedBrep", FROM_4, {IfcManifoldSolidBrep}},
    {"CSG", IN_2X3, {IfcBooleanResult}},
    {"CSG", FROM_4, {IfcBooleanResult, IfcCsgPrimitive3D, IfcCsgSolid}},
    {"Clipping", IN_2X3, {IfcBooleanClippingResult}},
    {"Clipping", FROM_4, {IfcBooleanClippingResult, IfcCsgSolid}},
    {"SectionedSpine", IN_ALL, {IfcSectionedSpine}},
    {"LightSource", FROM_4, {IfcLightSource}},
    {NULL},
};

static const struct representation_type topology_types[] = {
    {"Vertex", IN_ALL, {IfcVertex}},
    {"Edge", IN_ALL, {IfcEdge}},
    {"Path", IN_ALL, {IfcPath}},
    {"Face", IN_ALL, {IfcFace}},
    {"Shell", IN_ALL, {IfcOpenShell, IfcClosedShell}},
    {NULL},
};

static bool is_in_schema(const struct where_evaluation *evaluation,
                         const struct representation_type *type) {
    return type->schemas >> schema_version(evaluation->model->schema) & 1;
}

static rec first_surface_in(const struct where_evaluation *evaluation, rec set) {
    EACH_REC (r, evaluation->model, model_attr(evaluation->model, set, A_Elements))
        if (where_is_a(evaluation, r, IfcSurface))
            return r;
    return NO_REC;
}

static bool class_fits(const struct where_evaluation *evaluation,
                       const struct representation_type *type, rec item) {
    return where_is_any(evaluation, item, type->classes, COUNT_OF(type->classes)) &&
           !where_is_any(evaluation, item, type->except, COUNT_OF(type->except));
}

// What is wrong with an item, to follow its name. NULL if it fits, or if that is unknown.
static const char *item_problem(const struct where_evaluation *evaluation,
                                const struct representation_type *type, rec item) {
    if (!class_fits(evaluation, type, item))
        return where_is_known(evaluation, item) ? "" : NULL;
    unsigned dimension = type->dimension ? dimension_of(evaluation, item) : 0;
    if (dimension && dimension != type->dimension)
        return type->dimension == 2 ? ", which is not 2D" : ", which is not 3D";
    if (type->no_surfaces && where_is_a(evaluation, item, IfcGeometricSet) &&
        where_ask(evaluation, first_surface_in, item) != NO_REC)
        return ", which holds a surface";
    return NULL;
}

// Names the first of the schema's types that all the items fit, if there is one.
static void suggest_type(struct where_evaluation *evaluation,
                         const struct representation_type *types, struct u32_slice items) {
    for (const struct representation_type *type = types; type->name; type++) {
        bool fits = is_in_schema(evaluation, type) && (!type->single || items.count == 1);
        for (size_t i = 0; fits && i < items.count; i++)
            fits = !item_problem(evaluation, type, items.at[i]);
        if (fits) {
            evaluation->remedy = phrase(evaluation->check, "the type '%s' would fit", type->name);
            return;
        }
    }
    evaluation->remedy = "give each kind of item a representation of its own";
}

static bool items_fit_type(struct where_evaluation *evaluation,
                           const struct representation_type *types) {
    span name = model_decode(evaluation->model, evaluation->check->scratch,
                             where_attr(evaluation, A_RepresentationType));
    const struct representation_type *type = types;
    while (type->name && !(is_in_schema(evaluation, type) && span_is_nocase(name, type->name)))
        type++;
    if (!type->name)
        return true;
    struct u32_slice items = where_targets(evaluation);
    EACH (const rec, item, items) {
        const char *problem = item_problem(evaluation, type, *item);
        if (!problem)
            continue;
        suggest_type(evaluation, types, items);
        return BROKEN(evaluation, "its type is '%s', but it holds %s%s", type->name,
                      where_mention(evaluation, *item), problem);
    }
    return !type->single || items.count <= 1 ||
           BROKEN(evaluation, "its type is '%s', but it holds %zu items", type->name, items.count);
}

bool items_fit_shape_type(struct where_evaluation *evaluation) {
    return items_fit_type(evaluation, shape_types);
}

bool items_fit_topology_type(struct where_evaluation *evaluation) {
    return items_fit_type(evaluation, topology_types);
}
