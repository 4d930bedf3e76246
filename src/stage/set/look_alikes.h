// `System.Name=Heating` looks as if it assigned a system, but it names the property Name of a set
// called System. This finds such paths, and says what was probably meant.
#ifndef STAGE_SET_LOOK_ALIKES_H
#define STAGE_SET_LOOK_ALIKES_H

#include "stage/set/set.h"

// For the first step of a path, in any letter case, such as "to assign a system, write
// system=NAME". NULL if it does not look like a relation.
const char *look_alike_advice(span step);
// The end of the warning about an edit in a column that cannot be set. For one such as system.Name,
// it names the column to use. `path` may be NULL.
const char *why_read_only(struct arena *arena, const struct path *path);

// Warns once of each such set that the plans create. One that the object has already is not meant.
void warn_of_look_alikes(const struct edit_run *run);

#endif
