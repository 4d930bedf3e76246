// A set or a material that many objects share is judged once, and its findings are its own. But
// -s covers only objects. So there, the first covered object that has the definition stands in for
// it, and the findings are given on that object.
#ifndef RULES_SHARED_DEFINITIONS_H
#define RULES_SHARED_DEFINITIONS_H

#include "rules/group.h"

// For `prepare`: from each such object to its definitions. Empty without -s.
struct multimap shared_definitions_build(struct check *check);

// For `record`: calls `check_one` on the record, and on each definition that it stands in for.
typedef void definition_check_fn(struct check *check, const struct record *definition);
void check_with_definitions(struct check *check, const struct multimap *shared_definitions,
                            const struct record *record, definition_check_fn *check_one);

#endif
