// The sets of characters that XML Schema's patterns can name, and PCRE2's cannot.
#ifndef RULES_IDS_READ_CHARACTER_RANGES_H
#define RULES_IDS_READ_CHARACTER_RANGES_H

#include "base/span.h"

struct character_range {
    uint32_t first, last;
};

// In rising order.
struct character_ranges {
    const struct character_range *at;
    size_t count;
};

// For the letter of \s, \i or \c; else none.
struct character_ranges escape_ranges(char letter);

// For a name such as "BasicLatin"; none if it is unknown.
struct character_ranges unicode_block(span name);

#endif
