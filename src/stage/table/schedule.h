// A schedule: a row for each match of the query.
#ifndef STAGE_TABLE_SCHEDULE_H
#define STAGE_TABLE_SCHEDULE_H

#include "stage/table/job.h"

// Formats the rows of one model on all threads, and passes them on in file order.
void schedule_write(struct table_run *run);

#endif
