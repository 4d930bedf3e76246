// Turns arbitrary texts into distinct file names that are safe on any common file system.
#ifndef STAGE_SPLIT_FILE_NAMES_H
#define STAGE_SPLIT_FILE_NAMES_H

#include "base/vec.h"

// Replaces each text with a name, which lies in the arena and has no extension: "Chilled Water"
// becomes Chilled_Water. Names hold only letters, digits, `_` and `-`, and differ even if letter
// case is ignored. If two texts give the same name, it goes to the one that needed no change, or
// else to the earlier. The other gets a suffix, as in Hall-2.
void name_files(struct arena *arena, span *texts, size_t count);

#endif
