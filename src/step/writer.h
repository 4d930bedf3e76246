// Writes a source with its overlay, by copying the runs of bytes that were not touched.
//
// A record takes with it the line end and comments that follow it, up to the next record.
#ifndef STEP_WRITER_H
#define STEP_WRITER_H

#include "io/write/output.h"
#include "step/overlay.h"

// A record of the source, from `#` to `;`.
span indexed_text(span bytes, const struct index *index, rec r);

// Writes everything before the trailer, and returns the trailer. The caller writes that once it
// knows that all went well, since it is what makes the output look finished.
span write_records(struct output *output, const struct input *input, span bytes,
                   const struct index *index, const struct overlay *overlay);

// What follows each added record: the first line end of the header. A file with none is one long
// line, and stays so.
span line_end_of(span header);

#endif
