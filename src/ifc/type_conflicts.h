// Two ways in which an occurrence can conflict with its type. `check` reports them, and `set` warns
// of an edit that causes one.
#ifndef IFC_TYPE_CONFLICTS_H
#define IFC_TYPE_CONFLICTS_H

#include "model/model.h"

// Whether an occurrence has a PredefinedType although its type has one too, other than NOTDEFINED.
// From IFC4, buildingSMART's rule OJT001 forbids that even if the two agree, unless the
// occurrence's attribute is mandatory. `type` may be NO_REC.
bool overrides_predefined_type(const struct model *model, const struct record *occurrence,
                               rec type);

// Whether a type is known not to be of the class that its occurrence needs, as an IfcPumpType is
// for a pipe. It is the schema's rule CorrectTypeAssigned. False for NO_REC, and for a class that
// the schema does not know.
bool type_has_wrong_class(const struct model *model, rec type, class_id needed);

#endif
