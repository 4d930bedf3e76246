// The predicates of WHERE rules on solids, and on their faces and edges.
#include "rules/where/predicates.h"

bool operand_is_closed(struct where_evaluation *evaluation) {
    rec operand = where_ref(evaluation, evaluation->row->attrs[0]);
    if (!where_is_a(evaluation, operand, IfcTessellatedFaceSet))
        return true;
    value closed = where_attr_of(evaluation, operand, A_Closed);
    bool unset = value_kind(closed) == VALUE_NULL;
    return (!unset && !value_is(closed, "F")) ||
           BROKEN(evaluation, "%s is %s, whose Closed is %s", nth_name(evaluation, 0),
                  where_mention(evaluation, operand), unset ? "unset" : "false");
}

bool end_profile_fits(struct where_evaluation *evaluation) {
    const struct model *model = evaluation->model;
    rec start = where_ref(evaluation, A_SweptArea), end = where_ref(evaluation, A_EndSweptArea);
    if (!where_is_known(evaluation, start) || !where_is_known(evaluation, end))
        return true;
    rec parent = where_ref_of(evaluation, end, A_ParentProfile);
    if (where_is_a(evaluation, end, IfcDerivedProfileDef)
            ? parent == start || parent == NO_REC
            : where_is_a(evaluation, start, IfcParameterizedProfileDef) &&
                  model_class(model, start) == model_class(model, end))
        return true;
    const char *first = where_mention(evaluation, start);
    return BROKEN(evaluation, "it starts with %s, and ends with %s", first,
                  where_mention(evaluation, end));
}

// The first edge of a loop, or curve of an edge, that is not of a listed class; or NO_REC.
static rec misfit_in_loop(const struct where_evaluation *evaluation, rec loop) {
    attr_id part = evaluation->row->attrs[0];
    EACH_REC (oriented, evaluation->model, model_attr(evaluation->model, loop, A_EdgeList)) {
        rec r = where_ref_of(evaluation, oriented, A_EdgeElement);
        r = part ? where_ref_of(evaluation, r, part) : r;
        if (!where_is_listed(evaluation, r) && where_is_known(evaluation, r))
            return r;
    }
    return NO_REC;
}

bool edges_of_classes(struct where_evaluation *evaluation) {
    EACH_REC (bound, evaluation->model, where_attr(evaluation, A_Bounds)) {
        rec loop = where_ref_of(evaluation, bound, A_Bound);
        rec misfit = where_ask(evaluation, misfit_in_loop, loop);
        if (misfit != NO_REC) {
            const char *first = where_mention(evaluation, loop);
            return BROKEN(evaluation, "%s runs along %s", first, where_mention(evaluation, misfit));
        }
    }
    return true;
}

// The vertices of an edge, in the order that a loop passes them. NO_REC if one is unknown.
struct edge_ends {
    rec start, end;
};

static struct edge_ends ends_of(const struct where_evaluation *evaluation, value reference) {
    enum { MAX_NESTING = 4 }; // the schemas allow only one oriented edge round another edge
    rec edge = model_resolve(evaluation->model, reference);
    bool reversed = false;
    for (size_t i = 0; i < MAX_NESTING && where_is_a(evaluation, edge, IfcOrientedEdge); i++) {
        value orientation = where_attr_of(evaluation, edge, A_Orientation);
        bool backwards = value_is(orientation, "F");
        reversed ^= backwards;
        edge = backwards || value_is(orientation, "T")
                   ? where_ref_of(evaluation, edge, A_EdgeElement)
                   : NO_REC;
    }
    return (struct edge_ends){where_ref_of(evaluation, edge, reversed ? A_EdgeEnd : A_EdgeStart),
                              where_ref_of(evaluation, edge, reversed ? A_EdgeStart : A_EdgeEnd)};
}

// `number` is that of the edge that ends, counted from 1. The schemas ask for one vertex record,
// but a copy of it is accepted too.
static bool edges_meet(struct where_evaluation *evaluation, rec end, rec start, size_t number,
                       const char *next) {
    if (likeness_of(evaluation, end, start) != DIFFERENT)
        return true;
    const char *first = where_mention(evaluation, end);
    return BROKEN(evaluation, "edge %zu ends at %s, but the %s starts at %s", number, first, next,
                  where_mention(evaluation, start));
}

bool loop_is_closed(struct where_evaluation *evaluation) {
    value edges = where_attr(evaluation, A_EdgeList);
    size_t count = value_count(edges);
    return !count || edges_meet(evaluation, ends_of(evaluation, value_item(edges, count - 1)).end,
                                ends_of(evaluation, value_item(edges, 0)).start, count, "first");
}

bool edges_are_joined(struct where_evaluation *evaluation) {
    rec end = NO_REC;
    size_t number = 0;
    EACH_ITEM (edge, where_attr(evaluation, A_EdgeList)) {
        struct edge_ends ends = ends_of(evaluation, edge);
        if (!edges_meet(evaluation, end, ends.start, number++, "next"))
            return false;
        end = ends.end;
    }
    return true;
}
