#include "geometry/walk.h"

// A wall may be clipped some hundreds of times, each Boolean result inside the last.
enum { MAX_WALK_DEPTH = 2000 };

enum { LISTING = 1, MEASURING = 2 };

// The attributes that lead down from a product to its items, or from a material's appearance to its
// styles. No other record's text is read.
static const struct shape_edge {
    class_id from;
    attr_id by;
    unsigned walks;
} shape_edges[] = {
    {IfcRepresentation, A_Items, LISTING | MEASURING},
    {IfcBooleanResult, A_FirstOperand, LISTING | MEASURING},
    {IfcCsgSolid, A_TreeRootExpression, MEASURING},
    {IfcGeometricSet, A_Elements, MEASURING},
    {IfcProduct, A_Representation, LISTING},
    {IfcTypeProduct, A_RepresentationMaps, LISTING},
    {IfcProductRepresentation, A_Representations, LISTING},
    {IfcMappedItem, A_MappingSource, LISTING},
    {IfcRepresentationMap, A_MappedRepresentation, LISTING},
    {IfcStyledItem, A_Styles, LISTING},
    {IfcPresentationStyleAssignment, A_Styles, LISTING},
};

// NULL if nothing lies below the record.
static const struct shape_edge *edge_from(const struct model *model, rec r, unsigned walks) {
    class_id cls = model_class(model, r);
    for (const struct shape_edge *e = shape_edges; e < shape_edges + COUNT_OF(shape_edges); e++)
        if ((e->walks & walks) && schema_is_a(model->schema, cls, e->from))
            return e;
    return NULL;
}

bool walk_passes_through(const struct model *model, rec r) {
    return edge_from(model, r, MEASURING) != NULL;
}

static void add_part(struct shape_walk *walk, struct shape_part part) {
    uint32_t place = (uint32_t)walk->parts.count;
    if (part.r != NO_REC &&
        (walk->measured || hash_add(&walk->seen, walk->arena, part.r, place) == place))
        PUSH(walk->arena, &walk->parts, part);
}

void walk_add(struct shape_walk *walk, rec r) {
    add_part(walk, (struct shape_part){r, NOT_FOUND});
}

static void follow(struct shape_walk *walk, size_t index, attr_id attr) {
    struct shape_part from = walk->parts.at[index];
    struct shape_part part = {.parent = (uint32_t)index, .depth = from.depth + 1};
    struct shape_input *in = walk->measured;
    if (!in) {
        EACH_REC (below, walk->model, model_attr(walk->model, from.r, attr)) {
            part.r = below;
            add_part(walk, part);
        }
        return;
    }
    if (from.depth == MAX_WALK_DEPTH)
        input_fail(in, FAULT_NESTING, from.r);
    if (!input_has(in, from.r, attr))
        input_fail(in, FAULT_MALFORMED, from.r);
    EACH_REF (below, in, from.r, attr) {
        part.r = below;
        if (!from.depth || input_count_nested(in, from.r, 1))
            add_part(walk, part);
    }
}

// A difference or an intersection lies within its first operand, unless that is a half space.
static void follow_operands(struct shape_walk *walk, size_t index) {
    const struct model *model = walk->model;
    rec r = walk->parts.at[index].r;
    value operation = model_attr(model, r, A_Operator);
    bool second_only = walk->measured && value_is(operation, "INTERSECTION") &&
                       model_is_a(model, model_ref(model, r, A_FirstOperand), IfcHalfSpaceSolid);
    if (!second_only)
        follow(walk, index, A_FirstOperand);
    if (walk->with_cuts || second_only || (walk->measured && value_is(operation, "UNION")))
        follow(walk, index, A_SecondOperand);
}

static bool is_body(const struct shape_walk *walk, rec r) {
    if (!model_is_a(walk->model, r, IfcShapeRepresentation))
        return true;
    span name = model_text(walk->model, walk->arena, r, A_RepresentationIdentifier);
    return !name.len || span_is_nocase(name, "Body") || span_is_nocase(name, "Facetation");
}

void walk_descend(struct shape_walk *walk, size_t first) {
    for (size_t i = first; i < walk->parts.count; i++) {
        rec r = walk->parts.at[i].r;
        const struct shape_edge *edge =
            edge_from(walk->model, r, walk->measured ? MEASURING : LISTING);
        if (!edge || (walk->body_only && !is_body(walk, r)))
            continue;
        if (edge->from == IfcBooleanResult)
            follow_operands(walk, i);
        else
            follow(walk, i, edge->by);
    }
}

struct transform read_mapping(struct shape_input *in, rec item, rec *map) {
    *map = read_ref(in, item, A_MappingSource);
    struct transform target = read_operator(in, item, A_MappingTarget);
    struct transform origin = read_axes(in, *map, A_MappingOrigin);
    return compose(&target, &origin);
}
