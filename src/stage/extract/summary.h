// What `extract` says that it has done: its warnings, and its line of summary.
#ifndef STAGE_EXTRACT_SUMMARY_H
#define STAGE_EXTRACT_SUMMARY_H

#include "stage/stage.h"
#include "subset/subset.h"

// Call this before the result is applied to the model.
void extract_summarise(struct invocation *invocation, const struct model *model,
                       const struct subset *subset, const struct subset_result *result);

#endif
