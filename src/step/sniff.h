// Says what a file is, when it is not STEP.
#ifndef STEP_SNIFF_H
#define STEP_SNIFF_H

#include "base/span.h"

enum { SNIFF_SIZE = 4096 }; // the most that it looks at

// The error message for a file that starts with these bytes instead of ISO-10303-21. It names the
// format, such as zstd or ifcXML, and says what to do about it. NULL for an unknown format.
const char *sniff(span start);

#endif
