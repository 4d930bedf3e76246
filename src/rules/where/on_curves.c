// The predicates of WHERE rules on curves, other than splines.
#include "rules/where/predicates.h"

bool trims_differ_in_kind(struct where_evaluation *evaluation) {
    value first, second;
    value_two_items(nth_attr(evaluation, 0), 0, &first, 1, &second);
    enum value_kind kind = value_kind(first);
    return kind != value_kind(second) || (kind != VALUE_REF && kind != VALUE_TYPED) ||
           BROKEN(evaluation, "%s holds two %s", nth_name(evaluation, 0),
                  kind == VALUE_REF ? "points" : "parameters");
}

// Whether a segment of a composite curve says that no other follows on from it.
static bool ends_open(const struct where_evaluation *evaluation, rec segment) {
    return value_is(where_attr_of(evaluation, segment, A_Transition), "DISCONTINUOUS");
}

static rec last_segment(const struct where_evaluation *evaluation) {
    value last = NO_VALUE;
    EACH_ITEM (item, where_attr(evaluation, A_Segments))
        last = item;
    return model_resolve(evaluation->model, last);
}

bool only_last_segment_is_open(struct where_evaluation *evaluation) {
    rec previous = NO_REC;
    EACH_ITEM (item, where_attr(evaluation, A_Segments)) {
        if (ends_open(evaluation, previous))
            return BROKEN(evaluation, "%s is DISCONTINUOUS, but is not the last segment",
                          where_mention(evaluation, previous));
        previous = model_resolve(evaluation->model, item);
    }
    return true;
}

bool last_segment_is_joined(struct where_evaluation *evaluation) {
    rec last = last_segment(evaluation);
    return !ends_open(evaluation, last) ||
           BROKEN(evaluation, "its last segment, %s, is DISCONTINUOUS",
                  where_mention(evaluation, last));
}

// The segments are lists of point numbers: IFCLINEINDEX((1,2)),IFCARCINDEX((2,3,4)).
bool segments_are_consecutive(struct where_evaluation *evaluation) {
    struct check *check = evaluation->check;
    value end = NO_VALUE;
    size_t number = 0;
    EACH_ITEM (segment, where_attr(evaluation, A_Segments)) {
        value indices = value_unwrap(segment), start = value_item(indices, 0);
        double from, to;
        number++;
        if (!span_equal(start, end) && value_number(end, &to) && value_number(start, &from) &&
            from != to)
            return BROKEN(evaluation, "segment %zu ends at point %s, but the next starts at %s",
                          number - 1, excerpt(check, end), excerpt(check, start));
        end = NO_VALUE;
        EACH_ITEM (index, indices)
            end = index;
    }
    return true;
}

bool directrix_is_bounded(struct where_evaluation *evaluation) {
    rec directrix = where_ref(evaluation, A_Directrix);
    return (value_is_set(where_attr(evaluation, A_StartParam)) &&
            value_is_set(where_attr(evaluation, A_EndParam))) ||
           !where_is_not(evaluation, directrix, IfcConic) ||
           !where_is_not(evaluation, directrix, IfcBoundedCurve) ||
           BROKEN(evaluation, "its Directrix, %s, has no ends",
                  where_mention(evaluation, directrix));
}

bool directrix_is_polyline(struct where_evaluation *evaluation) {
    rec directrix = where_ref(evaluation, A_Directrix);
    if (where_is_a(evaluation, directrix, IfcIndexedPolyCurve))
        return !value_is_set(where_attr_of(evaluation, directrix, A_Segments)) ||
               BROKEN(evaluation, "its Directrix, %s, has Segments",
                      where_mention(evaluation, directrix));
    return !where_is_not(evaluation, directrix, IfcPolyline) ||
           BROKEN(evaluation, "its Directrix is %s", where_mention(evaluation, directrix));
}
