// Turns any texts into names for files that are to share a folder, on any common file system.
#ifndef STAGE_SPLIT_FILE_NAMES_H
#define STAGE_SPLIT_FILE_NAMES_H

#include "base/vec.h"

// Replaces each text with a name, which lies in the arena and has no ending. Names hold only
// letters, digits, `_` and `-`, and differ even where letter case is ignored. Of two texts that
// want one name, one that needs no change gets it, or else the earlier; the other gets a number.
void name_files(struct arena *arena, span *texts, size_t count);

#endif
