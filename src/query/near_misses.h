// What a facet met while it did not match, so that an empty answer can be explained.
//
// The notes are taken during the search itself, since a stream cannot be read again. They stop at a
// facet's first match. Each thread takes its own, and what they add up to does not depend on the
// order of the records.
#ifndef QUERY_NEAR_MISSES_H
#define QUERY_NEAR_MISSES_H

#include "query/compare.h"

// Only the first facets of a query get notes, and only so many distinct texts are kept for each.
enum { NOTED_FACETS = 32, MOST_NOTED_TEXTS = 200 };

// How near a text is to the one that was asked for.
enum nearness { FAR, CONTAINS_IT, ONE_TYPO, SAME_LONG_NAME, OTHER_CASE };

struct near_misses {
    bool tested, matched, had_value;
    // Some value satisfied the comparison. That is no match yet if it is the name of a group or a
    // parent, which may hold none of the records tested.
    bool found_value;
    bool sized_text;          // <, <=, > or >= met a text. This is noted even after a match.
    bool matches_in_any_case; // a regular expression would, with (?i)

    struct names texts; // incomplete if `many_texts`
    bool many_texts;
    span nearest;
    enum nearness nearness;

    bool had_number, had_measure, had_fitting_unit;
    double lowest, highest; // as the file has them
};

// Notes a datum that did not satisfy the comparison. Texts are copied into `arena`.
void near_misses_note(struct near_misses *misses, struct arena *arena,
                      const struct facet_comparison *comparison, const struct datum *datum);
// Notes a text that is known to be near. Of equally near ones the shortest wins, and then the first
// by its bytes.
void near_misses_offer(struct near_misses *misses, struct arena *arena, span text,
                       enum nearness nearness);
// Adds one thread's notes to those of the others.
void near_misses_merge(struct near_misses *all, struct arena *arena,
                       const struct near_misses *more);

#endif
