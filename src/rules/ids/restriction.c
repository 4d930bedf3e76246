#include "rules/ids/restriction.h"

#include <float.h>
#include <math.h>

#include "base/number.h"
#include "base/utf8.h"
#include "model/decoded_value.h"
#include "rules/ids/calendar.h"

struct restriction *restriction_new(struct arena *arena) {
    struct restriction *restriction = NEW(arena, struct restriction);
    if (restriction)
        restriction->max_length = restriction->max_digits = restriction->max_decimals = SIZE_MAX;
    return restriction;
}

static bool is_integer(span number) {
    for (size_t i = 1; i < number.len; i++)
        if (!ascii_digit(number.at[i]))
            return false;
    return number.at[0] != '.';
}

// Which type a choice has depends on the value that it meets, so it is kept in each that it fits.
void restriction_add_choice(struct restriction *restriction, struct arena *arena, span text) {
    names_add(&restriction->choices, arena, text);
    span bare = span_trim(text);
    restriction->allows_boolean[false] |= span_is(bare, "false") || span_is(bare, "0");
    restriction->allows_boolean[true] |= span_is(bare, "true") || span_is(bare, "1");
    double number;
    if (!parse_decimal(bare, &number))
        return;
    PUSH(arena, &restriction->reals, number);
    if (is_integer(bare))
        PUSH(arena, &restriction->integers, number);
}

static int compare_numbers(const void *a, const void *b) {
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

// The index of the first number that is not below the wanted one.
static size_t first_not_below(const double *sorted, size_t count, double wanted) {
    size_t low = 0;
    for (size_t high = count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (sorted[middle] < wanted)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

// The standard's tolerance. Its test cases lie right on the edge and must pass, so the edge is
// moved out by more than the rounding error of this sum.
static bool reals_are_equal(double found, double wanted) {
    const double epsilon = 1e-6;
    return fabs(found - wanted) <= (fabs(wanted) * epsilon + epsilon) * (1 + 1e-9);
}

static bool is_a_choice(const struct restriction *restriction, const struct ids_value *found) {
    const struct names *choices = &restriction->choices;
    if (found->kind == IDS_TEXT)
        return choices->texts.count == 1 ? span_equal(choices->texts.at[0], found->text)
                                         : names_find(choices, found->text) != NOT_FOUND;
    if (found->kind == IDS_BOOLEAN)
        return restriction->allows_boolean[found->number != 0];
    bool exact = found->kind == IDS_INTEGER;
    const double *sorted = exact ? restriction->integers.at : restriction->reals.at;
    size_t count = exact ? restriction->integers.count : restriction->reals.count;
    size_t at = first_not_below(sorted, count, found->number);
    if (exact)
        return at < count && sorted[at] == found->number;
    return (at < count && reals_are_equal(found->number, sorted[at])) ||
           (at > 0 && reals_are_equal(found->number, sorted[at - 1]));
}

static bool matches_a_pattern(const struct restriction *restriction, struct matcher *matcher,
                              span text) {
    EACH (const struct ids_pattern, pattern, restriction->patterns)
        if (pattern_matches(pattern->compiled, matcher, text))
            return true;
    return false;
}

static bool position_on(enum bound_scale scale, const struct ids_value *found, double *at) {
    *at = found->number;
    if (found->kind != IDS_TEXT)
        return scale == SCALE_NUMBER && found->kind != IDS_BOOLEAN;
    return scale == SCALE_NUMBER ? parse_decimal(span_trim(found->text), at)
                                 : calendar_seconds(scale, found->text, at);
}

// A bound has no tolerance. But 350 mm is 0.35000000000000003 m once it is converted, and that must
// not be above 0.35.
static bool is_within(const struct bound *bound, const struct ids_value *found) {
    double at;
    if (!position_on(bound->scale, found, &at))
        return false;
    if (fabs(at - bound->at) <= (found->converted ? 4 * DBL_EPSILON * fabs(at) : 0))
        return !bound->exclusive;
    return (at < bound->at) == bound->is_upper;
}

// As XML Schema counts them: 0.0120 has 3 digits, all of them decimals, and 1200 has 4.
static bool has_few_digits(const struct restriction *restriction, const struct ids_value *found) {
    if (found->kind != IDS_INTEGER && found->kind != IDS_REAL)
        return false;
    double size = fabs(found->number), limit = pow(10, (double)restriction->max_digits);
    size_t most = size_min(restriction->max_decimals, restriction->max_digits);
    for (size_t decimals = 0; decimals <= most && size < limit; decimals++, size *= 10)
        if (fabs(size - round(size)) <= size * pow(10, -CONVERTED_DIGITS))
            return true;
    return false;
}

static bool has_length_limit(const struct restriction *restriction) {
    return restriction->min_length || restriction->max_length != SIZE_MAX;
}

static bool has_digit_limit(const struct restriction *restriction) {
    return restriction->max_digits != SIZE_MAX || restriction->max_decimals != SIZE_MAX;
}

static bool has_right_length(const struct restriction *restriction, span text) {
    size_t length = utf8_length(text);
    return length >= restriction->min_length && length <= restriction->max_length;
}

// Patterns and lengths are for text alone.
static bool passes(const struct restriction *restriction, struct matcher *matcher,
                   const struct ids_value *found) {
    bool is_text = found->kind == IDS_TEXT;
    if (restriction->choices.texts.count && !is_a_choice(restriction, found))
        return false;
    EACH (const struct bound, bound, restriction->bounds)
        if (!is_within(bound, found))
            return false;
    if (has_length_limit(restriction) && !(is_text && has_right_length(restriction, found->text)))
        return false;
    if (has_digit_limit(restriction) && !has_few_digits(restriction, found))
        return false;
    return !restriction->patterns.count ||
           (is_text && matches_a_pattern(restriction, matcher, found->text));
}

bool restriction_allows(const struct restriction *restriction, struct matcher *matcher,
                        const struct ids_value *found) {
    if (!restriction)
        return true;
    if (found->kind == IDS_EMPTY || found->kind == IDS_OPAQUE)
        return false;
    for (; restriction; restriction = restriction->or_else)
        if (passes(restriction, matcher, found))
            return true;
    return false;
}

void restriction_finish(struct restriction *restriction) {
    SORT(&restriction->reals, compare_numbers);
    SORT(&restriction->integers, compare_numbers);
    bool is_simple = restriction->choices.texts.count == 1 && !restriction->patterns.count &&
                     !restriction->bounds.count && !has_length_limit(restriction) &&
                     !has_digit_limit(restriction) && !restriction->or_else;
    restriction->simple = is_simple ? restriction->choices.texts.at[0] : (span){0};
}
