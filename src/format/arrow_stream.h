// Hands a table to another library, by Arrow's C stream interface.
#ifndef FORMAT_ARROW_STREAM_H
#define FORMAT_ARROW_STREAM_H

#include "format/arrow_abi.h"
#include "format/arrow_table.h"

// The stream has one batch. It, and each schema and array that comes of it, holds a reference to
// the table until it is released. False if memory has run out.
bool arrow_stream_open(struct arrow_table *table, struct ArrowArrayStream *stream);

#endif
