// Turns the values of attributes and properties into what restrictions compare.
#ifndef RULES_IDS_FACET_VALUES_H
#define RULES_IDS_FACET_VALUES_H

#include "rules/ids/facet/element.h"

typedef VEC(struct ids_value) ids_value_vec;

// By its name in any letter case; or by its number in the model's schema.
struct ids_type ids_type_named(struct ids_worker *worker, span name);
struct ids_type ids_type_of(struct ids_worker *worker, type_id type);

// One value that is set. It is of the `declared` type unless it names its own, and a number is
// converted from `own_unit`, or if that is NO_REC, from the project's.
struct ids_value ids_value_read(struct ids_worker *worker, struct arena *arena, value v,
                                struct ids_type declared, rec own_unit);

// Appends a text, unless it is empty.
void ids_add_text(struct arena *arena, ids_value_vec *values, span text);
bool ids_any_allowed(struct ids_worker *worker, const struct restriction *restriction,
                     const struct ids_value *values, size_t count);

#endif
