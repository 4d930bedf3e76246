// The quick way through `syntax` and `schema`: one reading of a record, against types that were
// compiled beforehand for the classes that the file has.
//
// The screen never reports. It vouches for a record whose tokens and values are flawless, which
// nearly all are, and gives up at a flaw or at anything unusual, such as a comment. The careful
// readers of rules/syntax/strict_lexer.h and rules/schema/attributes.c then judge that record, so
// findings never depend on the screen.
#ifndef RULES_SCHEMA_FAST_PATH_H
#define RULES_SCHEMA_FAST_PATH_H

#include "model/model.h"

// NULL on failure, and for a file that is not IFC.
const struct fast_path *fast_path_new(const struct model *model, struct arena *arena);
bool fast_path_passes(const struct fast_path *fast_path, struct arena *scratch, rec r);

#endif
