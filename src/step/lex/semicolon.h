// Tells quickly whether a statement may have ended, without reading it.
#ifndef STEP_LEX_SEMICOLON_H
#define STEP_LEX_SEMICOLON_H

#include "base/span.h"

// The first semicolon that is in no string or comment; or `end`. `at` must be in none either.
const char *next_semicolon(const char *at, const char *end);

#endif
