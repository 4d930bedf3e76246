#include "query/near_misses.h"

#include <math.h>

enum { LONGEST_NOTED = 200 };

static bool same_letter(char a, char b) {
    return ascii_upper(a) == ascii_upper(b);
}

// Whether one character is added, dropped or changed, or two are swapped. Another digit is no typo:
// V-2 is simply not V-1. This runs for every record, so it avoids a full edit distance.
static bool is_one_typo(span a, span b) {
    if (a.len > b.len + 1 || b.len > a.len + 1 || b.len < 3)
        return false;
    for (; a.len && b.len && same_letter(a.at[0], b.at[0]); a.len--, b.len--)
        a.at++, b.at++;
    while (a.len && b.len && same_letter(a.at[a.len - 1], b.at[b.len - 1]))
        a.len--, b.len--;
    if ((a.len && ascii_digit(a.at[0])) || (b.len && ascii_digit(b.at[0])))
        return false;
    return (a.len <= 1 && b.len <= 1) ||
           (a.len == 2 && b.len == 2 && same_letter(a.at[0], b.at[1]) &&
            same_letter(a.at[1], b.at[0]));
}

static enum nearness nearness_of(span text, span wanted) {
    return span_equal_nocase(text, wanted)                        ? OTHER_CASE
           : is_one_typo(text, wanted)                            ? ONE_TYPO
           : wanted.len > 1 && span_contains_nocase(text, wanted) ? CONTAINS_IT
                                                                  : FAR;
}

void near_misses_offer(struct near_misses *misses, struct arena *arena, span text,
                       enum nearness nearness) {
    if (nearness == FAR || !text.len || text.len > LONGEST_NOTED || nearness < misses->nearness)
        return;
    span best = misses->nearest;
    if (nearness > misses->nearness || text.len < best.len ||
        (text.len == best.len && span_compare(text, best) < 0)) {
        misses->nearest = arena_copy(arena, text);
        misses->nearness = nearness;
    }
}

static void add_text(struct near_misses *misses, struct arena *arena, span text) {
    misses->many_texts |= text.len > LONGEST_NOTED;
    if (!misses->many_texts)
        names_add_copy(&misses->texts, arena, text);
    misses->many_texts |= misses->texts.texts.count > MOST_NOTED_TEXTS;
}

static void add_range(struct near_misses *misses, double lowest, double highest) {
    misses->lowest = misses->had_number ? fmin(misses->lowest, lowest) : lowest;
    misses->highest = misses->had_number ? fmax(misses->highest, highest) : highest;
    misses->had_number = true;
}

void near_misses_note(struct near_misses *misses, struct arena *arena,
                      const struct facet_comparison *comparison, const struct datum *datum) {
    if (datum->kind == DATUM_NUMBER) {
        add_range(misses, datum->number, datum->number);
        misses->had_measure |= datum->unit.measure != NO_MEASURE;
        misses->had_fitting_unit |=
            comparison->unit_fits && comparison->unit_fits[datum->unit.measure];
    } else if (datum->kind == DATUM_BOOLEAN) {
        add_text(misses, arena, datum->number != 0 ? SPAN("TRUE") : SPAN("FALSE"));
    } else if (datum->text.len) {
        add_text(misses, arena, datum->text);
        if (!comparison->pattern && datum->text.len <= LONGEST_NOTED)
            near_misses_offer(misses, arena, datum->text,
                              nearness_of(datum->text, comparison->text));
    }
}

void near_misses_merge(struct near_misses *all, struct arena *arena,
                       const struct near_misses *more) {
    all->tested |= more->tested;
    all->matched |= more->matched;
    all->found_value |= more->found_value;
    all->had_value |= more->had_value;
    all->sized_text |= more->sized_text;
    all->matches_in_any_case |= more->matches_in_any_case;
    all->many_texts |= more->many_texts;
    all->had_measure |= more->had_measure;
    all->had_fitting_unit |= more->had_fitting_unit;
    EACH (const span, text, more->texts.texts)
        add_text(all, arena, *text);
    near_misses_offer(all, arena, more->nearest, more->nearness);
    if (more->had_number)
        add_range(all, more->lowest, more->highest);
}
