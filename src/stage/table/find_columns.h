// With --all-properties and --si, the header depends on the data. So every row is read once, on all
// threads, before the first is written.
#ifndef STAGE_TABLE_FIND_COLUMNS_H
#define STAGE_TABLE_FIND_COLUMNS_H

#include "stage/table/job.h"

// Adds a column for each new property of --all-properties, and sets the units of --si.
void find_columns(struct table_run *run);

#endif
