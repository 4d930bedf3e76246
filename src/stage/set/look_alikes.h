// `System.Name=Heating` looks as if it assigned a system, but it names the property Name of a set
// called System. This finds such paths, and says what was probably meant.
#ifndef STAGE_SET_LOOK_ALIKES_H
#define STAGE_SET_LOOK_ALIKES_H

#include "stage/set/set.h"

// For the first step of a path, in any letter case, such as "to assign a system, write
// system=NAME". NULL if it does not look like a relation.
const char *look_alike_advice(span step);

// Warns once of each such set that the plans create. One that the object has already is not meant.
void warn_of_look_alikes(const struct edit_run *run);

#endif
