// Chooses a data type for a value that nothing else gives one, as that of a new property.
#ifndef EDIT_INFER_TYPE_H
#define EDIT_INFER_TYPE_H

#include "edit/user_value.h"

// The choice of IfcValue that has this name, such as IfcLabel; or NO_TYPE.
type_id value_type_named(const struct schema *schema, span name);

// The choice of IfcValue that suits the text best: IfcBoolean for `TRUE`, IfcReal for `1.5`, and
// IfcLengthMeasure for `2m`. `property_name`, which may be empty, tells a current of `16A` from the
// room `16A`.
type_id infer_type(const struct schema *schema, const struct user_value *input, span property_name);

// The type for values of both types: IfcReal for IfcInteger and IfcReal, and otherwise text if they
// differ. `a` may be NO_TYPE.
type_id common_type(const struct schema *schema, type_id a, type_id b);

// Whether the type is IfcLabel, IfcText or any other that holds text.
bool is_text_type(const struct schema *schema, type_id type);

// The choice of IfcValue for a measure. It is one that no WHERE rule restricts: IfcLengthMeasure,
// not IfcPositiveLengthMeasure.
type_id type_of_measure(const struct schema *schema, measure_id measure);

#endif
