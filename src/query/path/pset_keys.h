// Finds out which properties a set has, without reading their values.
#ifndef QUERY_PATH_PSET_KEYS_H
#define QUERY_PATH_PSET_KEYS_H

#include "query/path/read.h"

// As pset_read, but no key has data.
keyed_data_vec pset_read_keys(struct path_reader *reader, struct arena *scratch, rec set);

#endif
