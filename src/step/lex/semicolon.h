// Tells quickly whether a statement may have ended, without reading it.
#ifndef STEP_LEX_SEMICOLON_H
#define STEP_LEX_SEMICOLON_H

#include "base/span.h"

// The first semicolon that is in no string or comment; or `end`. `*from` must be in none either. It
// is moved to a place from which the search can go on when more text has come.
const char *next_semicolon(const char **from, const char *end);

#endif
