// The predicates of WHERE rules that compare a record's numbers.
#include <math.h>

#include "rules/where/predicates.h"

// NAN if there is none. No comparison with that is true, as suits a rule that is unknown.
static double number_in(value v) {
    double number;
    return value_number(v, &number) ? number : NAN;
}

// "Depth is 12."
static void say_value(struct where_evaluation *evaluation, const char *before, attr_id attr) {
    buf_format(&evaluation->problem, "%s%s is %s", before, attr_name(attr),
               excerpt(evaluation->check, where_attr(evaluation, attr)));
}

// Tests attrs[0], or its first `members` members.
static bool is_between(struct where_evaluation *evaluation, double low, double high,
                       size_t members) {
    value v = nth_attr(evaluation, 0);
    EACH_ITEM (item, v) {
        if (!members--)
            break;
        if (number_in(item) < low || number_in(item) > high)
            return BROKEN(evaluation, "%s holds %s", nth_name(evaluation, 0),
                          excerpt(evaluation->check, item));
    }
    double number = number_in(v);
    if (number < low || number > high) {
        say_value(evaluation, "", evaluation->row->attrs[0]);
        return false;
    }
    return true;
}

bool not_negative(struct where_evaluation *evaluation) {
    unsigned members = evaluation->row->min;
    return is_between(evaluation, 0, INFINITY, members ? members : SIZE_MAX);
}

bool number_in_range(struct where_evaluation *evaluation) {
    const struct where_row *row = evaluation->row;
    return is_between(evaluation, row->min, row->max ? (double)row->max : INFINITY, SIZE_MAX);
}

bool above_zero(struct where_evaluation *evaluation) {
    const struct where_row *row = evaluation->row;
    size_t n = row->attrs[1] && !value_is_set(nth_attr(evaluation, 0));
    if (number_in(nth_attr(evaluation, n)) <= 0) {
        say_value(evaluation, "", row->attrs[n]);
        return false;
    }
    return true;
}

static double limit_of(const struct where_evaluation *evaluation, const struct where_limit *limit) {
    double whole = limit->share * number_in(where_attr(evaluation, limit->whole));
    double less =
        limit->less ? limit->less_share * number_in(where_attr(evaluation, limit->less)) : 0;
    return whole - less;
}

static bool fits_limits(struct where_evaluation *evaluation, bool may_equal) {
    const struct where_row *row = evaluation->row;
    double size = number_in(nth_attr(evaluation, 0));
    if (row->attrs[1])
        size += number_in(nth_attr(evaluation, 1));
    for (size_t i = 0; i < COUNT_OF(row->limits) && row->limits[i].whole && !isnan(size); i++) {
        const struct where_limit *limit = &row->limits[i];
        double most = limit_of(evaluation, limit);
        if (size > most || (size == most && !may_equal)) {
            say_value(evaluation, "", row->attrs[0]);
            if (row->attrs[1])
                say_value(evaluation, " and ", row->attrs[1]);
            say_value(evaluation, ", but ", limit->whole);
            if (limit->less)
                say_value(evaluation, " and ", limit->less);
            return false;
        }
    }
    return true;
}

bool below_limits(struct where_evaluation *evaluation) {
    return fits_limits(evaluation, false);
}

bool within_limits(struct where_evaluation *evaluation) {
    return fits_limits(evaluation, true);
}

bool numbers_differ(struct where_evaluation *evaluation) {
    return number_in(nth_attr(evaluation, 0)) != number_in(nth_attr(evaluation, 1)) ||
           BROKEN(evaluation, "%s and %s are both %s", nth_name(evaluation, 0),
                  nth_name(evaluation, 1), excerpt(evaluation->check, nth_attr(evaluation, 0)));
}

bool sense_fits_parameters(struct where_evaluation *evaluation) {
    const struct where_row *row = evaluation->row;
    rec basis = where_ref(evaluation, row->path.first);
    if (row->path.first &&
        (!where_is_known(evaluation, basis) || where_is_listed(evaluation, basis)))
        return true;
    double from = number_in(nth_attr(evaluation, 0)), to = number_in(nth_attr(evaluation, 1));
    if (isnan(from) || isnan(to) || !value_is(nth_attr(evaluation, 2), to > from ? "F" : "T"))
        return true;
    say_value(evaluation, "", row->attrs[0]);
    say_value(evaluation, " and ", row->attrs[1]);
    say_value(evaluation, ", but ", row->attrs[2]);
    evaluation->remedy = "turn the sense round, or swap the parameters";
    return false;
}
