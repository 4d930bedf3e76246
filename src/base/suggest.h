// Finds the name that a user most likely meant. Offer each candidate, then read `best`.
#ifndef BASE_SUGGEST_H
#define BASE_SUGGEST_H

#include "base/span.h"

struct suggestion {
    span typed;
    span best; // empty if no candidate is near enough to be worth naming
    size_t distance;
};

void suggest(struct suggestion *suggestion, span candidate);

#endif
