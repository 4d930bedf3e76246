// A quick test that spares a search most records, without decoding their strings.
//
// Whatever /Boiler \d+|Pump/ matches holds "Boiler " or "Pump". So a record cannot match if it has
// neither as written, and has nothing that decoding changes: no escape, no line break and no byte
// beyond ASCII. Letter case is ignored, so that the test also serves (?i), and the hint that a
// pattern would match in another case.
#ifndef QUERY_LITERALS_H
#define QUERY_LITERALS_H

#include "base/span.h"

enum { MAX_LITERALS = 8, MAX_LITERAL_LENGTH = 24 };

struct literal {
    char at[MAX_LITERAL_LENGTH];
    size_t len;
};

// Every match in ASCII text holds one of these. There are none if a match needs other characters.
struct literals {
    bool known; // if false, the pattern may match anything
    size_t count;
    struct literal at[MAX_LITERALS];
};

// The pattern must be valid. Syntax that is at all unusual gives literals that are not `known`.
struct literals literals_of_pattern(span pattern);

// False if no string in some STEP text can match.
bool literals_may_match(const struct literals *literals, span text);

#endif
