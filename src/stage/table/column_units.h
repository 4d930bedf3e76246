// Columns that ask for a unit, as `geometry.diameter [mm]` does.
#ifndef STAGE_TABLE_COLUMN_UNITS_H
#define STAGE_TABLE_COLUMN_UNITS_H

#include "stage/table/job.h"

// Reads each such column before any row is written, and fails if its unit does not fit its values.
void check_column_units(struct table_run *run);

#endif
