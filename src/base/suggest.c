#include "base/suggest.h"

enum { MAX_NAME_LENGTH = 80 };

// A quick lower bound of the distance: each letter with no partner in the other name costs an edit.
static size_t unpaired_letters(span a, span b) {
    enum { LETTERS = 32 }; // both cases of a letter leave the same remainder
    uint8_t in_a[LETTERS] = {0};
    for (size_t i = 0; i < a.len; i++)
        in_a[(uint8_t)a.at[i] % LETTERS]++;
    size_t unpaired = size_max(a.len, b.len);
    for (size_t j = 0; j < b.len; j++) {
        uint8_t *left = &in_a[(uint8_t)b.at[j] % LETTERS], paired = *left > 0;
        *left -= paired;
        unpaired -= paired;
    }
    return unpaired;
}

// Insertions, deletions, changes and swaps of neighbours, whatever the letter case. Any number
// above `limit` stands for all of them, so that most names are given up after a few letters.
static size_t edit_distance(span a, span b, size_t limit) {
    if (a.len > b.len + limit || b.len > a.len + limit || unpaired_letters(a, b) > limit)
        return limit + 1;
    size_t rows[3][MAX_NAME_LENGTH + 1];
    for (size_t j = 0; j <= b.len; j++)
        rows[0][j] = j;
    for (size_t i = 1; i <= a.len; i++) {
        size_t *row = rows[i % 3], *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];
        size_t least = row[0] = i;
        char x = ascii_upper(a.at[i - 1]);
        for (size_t j = 1; j <= b.len; j++) {
            char y = ascii_upper(b.at[j - 1]);
            row[j] = size_min(size_min(above[j], row[j - 1]) + 1, above[j - 1] + (x != y));
            if (i > 1 && j > 1 && x == ascii_upper(b.at[j - 2]) && y == ascii_upper(a.at[i - 2]))
                row[j] = size_min(row[j], two_above[j - 2] + 1);
            least = size_min(least, row[j]);
        }
        if (least > limit)
            return least;
    }
    return rows[a.len % 3][b.len];
}

void suggest(struct suggestion *suggestion, span candidate) {
    span typed = suggestion->typed;
    if (typed.len > MAX_NAME_LENGTH || candidate.len > MAX_NAME_LENGTH || !candidate.len)
        return;
    size_t max_distance = size_max(1, (typed.len + 1) / 3);
    size_t limit =
        suggestion->best.len ? size_min(suggestion->distance, max_distance) : max_distance;
    size_t distance = edit_distance(typed, candidate, limit);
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
