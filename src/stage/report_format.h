// Chooses the format of a report: by --format, or else by the ending of -o.
#ifndef STAGE_REPORT_FORMAT_H
#define STAGE_REPORT_FORMAT_H

#include "stage/stage.h"

// `option` is the index of the stage's --format. Gives its value; or else the one of its `choices`
// that -o ends in, perhaps before .gz; or else NULL, for the stage's default. It warns of an ending
// such as .pdf, which promises a format that the stage cannot write. Call it once, in `prepare`.
const char *report_format(struct invocation *invocation, size_t option);

// The same warning for a change list, which is always CSV. `path` may be NULL.
void warn_if_not_csv(struct invocation *invocation, const char *path);

#endif
