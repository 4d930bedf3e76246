// The fast path of the groups `syntax` and `schema`. It reads a record once, against types that
// were compiled beforehand for the classes that the file has.
//
// It never reports a finding. It passes a record whose tokens and values are all valid, as nearly
// all are, and gives up at an error or at anything unusual, such as a comment. Such a record then
// gets the full check of syntax/strict_lexer.c and schema/attributes.c. So the fast path only saves
// time, and never changes a finding.
#ifndef RULES_SCHEMA_FAST_PATH_H
#define RULES_SCHEMA_FAST_PATH_H

#include "model/model.h"

// NULL on failure, and for a file that is not IFC.
const struct fast_path *fast_path_new(const struct model *model, struct arena *arena);
bool fast_path_passes(const struct fast_path *fast_path, struct arena *scratch, rec r);

#endif
