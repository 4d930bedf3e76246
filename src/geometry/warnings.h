// What a user is told about shapes. Any thread may take a note. The warnings come afterwards, from
// the job's own thread, and do not depend on the order of the notes.
#ifndef GEOMETRY_WARNINGS_H
#define GEOMETRY_WARNINGS_H

#include "geometry/store.h"

// A product counts once for each aspect, however often it is noted.
void note_unmeasured(const struct model *model, rec product, enum shape_aspect aspect,
                     struct fault fault);
// The product's x, y or z was read.
void note_origin_read(const struct model *model, rec product);

// Gives the warnings for what has been noted since the last call.
void warn_of_shapes(const struct model *model);

#endif
