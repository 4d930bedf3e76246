// What is said of a specification as a whole, once all records are checked.
#ifndef RULES_IDS_UNMET_H
#define RULES_IDS_UNMET_H

#include "rules/ids/run.h"

// Reports each required specification that applies to nothing in the model, and says so where the
// model has subclasses of a class that found nothing. check->tallies must be complete.
void ids_report_unmet(struct check *check);

#endif
