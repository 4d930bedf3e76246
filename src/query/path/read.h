// Reads paths from the records of a model.
//
// A reader belongs to one thread, and caches what many records share: sets, ancestors, placements
// and units. So open one for each worker, and close it before its paths are freed. It does not see
// an edit to something that it has already cached.
#ifndef QUERY_PATH_READ_H
#define QUERY_PATH_READ_H

#include "query/path/datum.h"
#include "query/path/path.h"

struct path_reader;

// NULL on failure.
struct path_reader *path_reader_open(const struct model *model);
void path_reader_close(struct path_reader *reader); // takes NULL

// The result points into `scratch` and into the model. It is empty for a NULL reader.
datum_vec path_read(struct path_reader *reader, struct arena *scratch, const struct path *path,
                    rec r);

// The same. An object may have a property twice, in one set or in two of one name, and a path gives
// only the first. This appends the values of the others to `repeats`, if the path ends at them. A
// type's property that the object overrides is no repeat.
datum_vec path_read_repeats(struct path_reader *reader, struct arena *scratch,
                            const struct path *path, rec r, datum_vec *repeats);

// path_read for a record that is streamed, if path_streams allows that.
datum_vec path_read_streamed(struct path_reader *reader, struct arena *scratch,
                             const struct path *path, const struct record *record);

// path_read, formatted as one cell of `table`, before any quoting. Empty for no value.
span path_cell(struct path_reader *reader, struct arena *scratch, const struct path *path, rec r,
               bool si);

// One of the values in an object's sets. `key` is the names that lead to it, with a NUL after each:
// the set's, any complex property's, and its own.
struct keyed_data {
    span key;
    datum_vec data; // what the path of those names gives; perhaps nothing
};
typedef VEC(struct keyed_data) keyed_data_vec;

// All of an object's properties: its own, then its type's. A key may repeat, and then the first one
// that has data is the property's value.
keyed_data_vec properties_read(struct path_reader *reader, struct arena *scratch, rec r);

// The same for one set.
keyed_data_vec pset_read(struct path_reader *reader, struct arena *scratch, rec set);

// The project's unit for a measure.
struct unit path_reader_unit(struct path_reader *reader, measure_id measure);

#endif
