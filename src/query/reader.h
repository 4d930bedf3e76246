// Reads paths from the records of a model.
//
// A reader belongs to one thread, and remembers what records share: sets, ancestors, placements and
// units. So open one for each worker, and close it before its paths are freed. It does not see an
// edit to something that it has already read.
#ifndef QUERY_READER_H
#define QUERY_READER_H

#include "query/datum.h"
#include "query/path.h"

struct reader;

// NULL on failure.
struct reader *reader_open(const struct model *model);
void reader_close(struct reader *reader); // takes NULL

// The result lies in `scratch` and in the model. It is empty for a NULL reader.
datum_vec path_read(struct reader *reader, struct arena *scratch, const struct path *path, rec r);

// The same as one cell of `table`, before any quoting. Empty for no value.
span path_cell(struct reader *reader, struct arena *scratch, const struct path *path, rec r,
               bool si);

#endif
