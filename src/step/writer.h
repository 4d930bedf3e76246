// Writes a source with its overlay, by copying the runs of bytes that were not touched.
//
// Dropping a record also drops the line end and any comments between it and the next record.
#ifndef STEP_WRITER_H
#define STEP_WRITER_H

#include "io/pages.h"
#include "io/write/output.h"
#include "step/overlay.h"

// Writes everything before the trailer, and returns the trailer. The caller writes that once it
// knows that all went well, since it is what makes the output look finished.
span write_records(struct output *output, struct pages *pages, const struct index *index,
                   const struct overlay *overlay);

// The line end to write after each added record: the first one in the header. Empty if the header
// has none, so a file that is one long line stays so.
span line_end_of(span header);

#endif
