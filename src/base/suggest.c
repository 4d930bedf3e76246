#include "base/suggest.h"

enum { MAX_NAME_LENGTH = 80 };

// Insertions, deletions, changes and swaps of neighbours, whatever the letter case.
static size_t edit_distance(span a, span b) {
    size_t rows[3][MAX_NAME_LENGTH + 1] = {0};
    for (size_t j = 0; j <= b.len; j++)
        rows[0][j] = j;
    for (size_t i = 1; i <= a.len; i++) {
        size_t *row = rows[i % 3], *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];
        row[0] = i;
        for (size_t j = 1; j <= b.len; j++) {
            char x = ascii_upper(a.at[i - 1]), y = ascii_upper(b.at[j - 1]);
            row[j] = size_min(size_min(above[j], row[j - 1]) + 1, above[j - 1] + (x != y));
            if (i > 1 && j > 1 && x == ascii_upper(b.at[j - 2]) && y == ascii_upper(a.at[i - 2]))
                row[j] = size_min(row[j], two_above[j - 2] + 1);
        }
    }
    return rows[a.len % 3][b.len];
}

void suggest(struct suggestion *suggestion, span candidate) {
    span typed = suggestion->typed;
    if (typed.len > MAX_NAME_LENGTH || candidate.len > MAX_NAME_LENGTH || !candidate.len)
        return;
    size_t distance = edit_distance(typed, candidate),
           max_distance = size_max(1, (typed.len + 1) / 3);
    // Typing only the start of a name ("IfcPipeSeg") counts as close too, but a name that is a
    // single typo away should win.
    if (typed.len >= 3 && typed.len < candidate.len &&
        span_equal_nocase(typed, (span){candidate.at, typed.len}))
        distance = size_min(distance, size_min(max_distance, 2));
    if (distance > max_distance)
        return;
    if (!suggestion->best.len || distance < suggestion->distance ||
        (distance == suggestion->distance && candidate.len < suggestion->best.len)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}
