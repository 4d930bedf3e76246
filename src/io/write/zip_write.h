// Writes a zip archive around a model that is already deflated, through minizip.
#ifndef IO_WRITE_ZIP_WRITE_H
#define IO_WRITE_ZIP_WRITE_H

#include "io/read/zip_read.h"
#include "io/write/atomic_file.h"

// Fails if the archive has an entry that could not be copied to a new one, such as an encrypted
// file.
bool zip_can_rewrite(const struct zip_archive *old, struct atomic_file *file);

// `model` gives the deflated data, its plain size and its checksum. It replaces the model in `old`.
// If `old` is NULL, it is the only entry, and is named after the archive.
bool zip_write(struct atomic_file *file, struct arena *arena, const struct zip_archive *old,
               struct zip_entry model);

#endif
