// Turns the edited cells of a sheet into values. That waits until all rows have been compared,
// since the other cells tell what one means: whether 1,250 has decimals, or 1.10 is a room.
#ifndef STAGE_SET_FROM_CELL_VALUES_H
#define STAGE_SET_FROM_CELL_VALUES_H

#include "stage/set/from/compare.h"

// Completes the `input` of each of comparison->requests, and warns of a new column that looks like
// numbers but is text.
void read_cell_values(struct import_comparison *comparison);

#endif
