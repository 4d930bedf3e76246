// --summary: the number of findings of each rule of each group, over all the files of a job;
// and for each specification of an IDS, how many elements it applied to, and how many failed.
#ifndef STAGE_CHECK_SUMMARY_H
#define STAGE_CHECK_SUMMARY_H

#include "stage/check/writer.h"

// NULL on failure.
struct check_summary *summary_new(struct arena *arena);
// Adds the counts of a file that has been checked.
void summary_add(struct check_summary *summary, struct checked_file *file);
// Appends the table to report->text.
void summary_write(struct check_summary *summary, struct check_report *report);

#endif
