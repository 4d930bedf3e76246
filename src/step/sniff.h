// Says what a file is, when it is not STEP.
#ifndef STEP_SNIFF_H
#define STEP_SNIFF_H

#include "base/span.h"

// The cause to give for a file that starts with `start` and not with ISO-10303-21, and what to do
// about it.
const char *sniff(span start);

#endif
