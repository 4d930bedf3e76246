// Tells the new findings on one model from those that a baseline knows.
//
// Each line of the baseline excuses one finding. If an element had two findings of one cause and
// now has three, one is new, and the report should show the right one. So a finding that is word
// for word in the baseline is settled at once, and the others wait. At the end they are matched by
// ever looser keys, and those that are left are passed on, in their order.
#ifndef STAGE_CHECK_BASELINE_MATCH_H
#define STAGE_CHECK_BASELINE_MATCH_H

#include "stage/check/baseline/read.h"
#include "stage/check/writer.h"

typedef void new_finding_fn(void *context, const struct finding *finding);

// If the baseline has lines on a file of the model's name, only those count. Otherwise the model is
// taken for a later export under another name, and all do. It lives in file->arena. NULL on
// failure.
struct baseline_match *baseline_match_open(const struct baseline *baseline,
                                           struct checked_file *file, new_finding_fn *pass_on,
                                           void *context);

// Takes the model's next finding, which must have DETAIL_FULL. A known one is counted in the file's
// `known`. New ones are passed on during this call or a later one.
void baseline_match_add(struct baseline_match *match, const struct finding *finding);

// Passes on the new findings that still wait. Takes NULL.
void baseline_match_close(struct baseline_match *match);

#endif
