// A set or a material that many objects share is judged once, and its findings are its own. But
// -s covers only objects. So there, the first covered object that has the definition stands in for
// it, and the findings are given on that object.
#ifndef RULES_SHARED_DEFINITIONS_H
#define RULES_SHARED_DEFINITIONS_H

#include "rules/group.h"

// For `prepare`: from each such object to its definitions. Empty without -s.
struct multimap stand_ins_build(struct check *check);

// For `record`: calls `judge` on the record, and on each definition that it stands in for.
typedef void judge_fn(struct check *check, const struct record *definition);
void judge_definitions(struct check *check, const struct multimap *stand_ins,
                       const struct record *record, judge_fn *judge);

#endif
