// Finds the records that refer to a few chosen ones, the targets. To save time, it reads only the
// classes whose attribute types allow such a reference, and classes that the schema does not
// declare.
#ifndef MODEL_REFERRERS_H
#define MODEL_REFERRERS_H

#include "model/model.h"

// Whether a value of this type, or an item of it, may refer to a record of this class.
bool type_admits(const struct schema *schema, type_id type, class_id cls);
// Whether it can refer to a record of any class.
bool type_holds_records(const struct schema *schema, type_id type);

// The records that may refer to any of the targets, in file order.
rec_vec possible_referrers(const struct model *model, struct arena *arena, struct bits targets);

// From each target to the records that refer to it.
struct multimap referrers_of(const struct model *model, struct arena *arena, struct bits targets);

// The targets that nothing refers to.
struct bits unreferenced(const struct model *model, struct arena *arena, struct bits targets);

#endif
