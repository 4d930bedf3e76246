// What reading a path requires of a model. Callers outside src/query use path_needs, in path.h.
#ifndef QUERY_PATH_PLAN_H
#define QUERY_PATH_PLAN_H

#include "query/path/path.h"

// Whether a class has an attribute of this name, forward or inverse, that can refer to records.
bool attribute_holds_records(const struct schema *schema, class_id cls, attr_id attr);

// Whether a class has an attribute of this name, forward or inverse.
bool class_has_attribute(const struct schema *schema, class_id cls, attr_id attr);

// Whether a path is one attribute, and the subjects are objects of which none has it. It is then
// likely meant as a property, so properties are loaded for the hint that says so.
bool path_misses_attribute(const struct path *path, const struct schema *schema,
                           const struct classes *subjects);

// Whether the path can be read from a record of any of the `subjects` without another record.
bool path_streams(const struct path *path, const struct schema *schema,
                  const struct classes *subjects);

#endif
