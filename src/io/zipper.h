// Writes a zip archive around a model that is already deflated, through minizip.
#ifndef IO_ZIPPER_H
#define IO_ZIPPER_H

#include "io/archive.h"
#include "io/target.h"

// Fails if an archive holds a file that could not be carried over to a new one.
bool zip_can_keep(const struct archive *old, struct target *target);

// `model` gives the data, its size and its checksum. It takes the place of the model in `old`; if
// that is NULL, it is the only entry, and is named after the target.
bool zip_write(struct target *target, struct arena *arena, const struct archive *old,
               struct zip_entry model);

#endif
