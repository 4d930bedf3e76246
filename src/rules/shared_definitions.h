// Checks property sets and materials under -s.
//
// A set or a material that many objects share is checked once, and is the subject of its own
// findings. But -s covers only objects, so a group is never given the set. In that case the set is
// checked along with the first covered object that has it, and the findings are on that object.
#ifndef RULES_SHARED_DEFINITIONS_H
#define RULES_SHARED_DEFINITIONS_H

#include "rules/group.h"

// For `prepare`: from each covered object to the sets and materials that are checked along with it.
// Empty without -s.
struct multimap shared_definitions_build(struct check *check);

// For `record`: calls `check_one` on the record itself, and then on what the map has for it.
typedef void definition_check_fn(struct check *check, const struct record *definition);
void check_with_definitions(struct check *check, const struct multimap *shared_definitions,
                            const struct record *record, definition_check_fn *check_one);

#endif
