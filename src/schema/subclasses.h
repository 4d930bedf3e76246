// Goes down the inheritance tree, where schema.h only goes up. schema.c implements it.
#ifndef SCHEMA_SUBCLASSES_H
#define SCHEMA_SUBCLASSES_H

#include "schema/schema.h"

// Sets the mark of each class for which schema_is_a(schema, class, ancestor) holds.
void schema_mark_subclasses(const struct schema *schema, class_id ancestor,
                            bool marks[CLASS_COUNT]);

#endif
