// Writes a zip archive around a model that is already deflated, through minizip.
#ifndef IO_WRITE_ZIP_WRITE_H
#define IO_WRITE_ZIP_WRITE_H

#include "io/read/zip_read.h"
#include "io/write/atomic_file.h"

// Fails if an archive holds a file that could not be carried over to a new one.
bool zip_can_keep(const struct zip_archive *old, struct atomic_file *target);

// `model` gives the data, its size and its checksum. It takes the place of the model in `old`; if
// that is NULL, it is the only entry, and is named after the target.
bool zip_write(struct atomic_file *target, struct arena *arena, const struct zip_archive *old,
               struct zip_entry model);

#endif
