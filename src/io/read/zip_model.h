// Picks the entry of an ifcZIP that is the model.
#ifndef IO_READ_ZIP_MODEL_H
#define IO_READ_ZIP_MODEL_H

#include "io/read/zip_read.h"

// Fails, with NULL, unless there is exactly one model, and it can be read.
const struct zip_entry *zip_find_model(const struct zip_archive *archive, struct arena *arena);

#endif
