// Warnings about a path: names that the file does not use, and values that rest on a doubt.
#ifndef QUERY_PATH_HINTS_H
#define QUERY_PATH_HINTS_H

#include "query/path/path.h"

// The records that a path was read from.
struct path_subjects {
    const struct classes *classes; // that they may have; NULL if there were no records
    rec_vec records;               // empty if they were streamed
};

// For a path that gave no value. Warns of each attribute, set and property in it that the file does
// not use there, and names the nearest that it does use. False if there was nothing to say.
bool warn_of_unused_path_names(const struct path *path, const struct model *model,
                               struct path_subjects subjects);

// Whether a path gives map coordinates.
bool path_uses_map(const struct path *path);
// Warns if the model's map conversion is missing, or is likely not what its author meant.
void warn_of_doubtful_map(const struct model *model);

#endif
