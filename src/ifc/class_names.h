// What the name of a class stands for in a schema that lacks it, because the class was renamed,
// split off another, or merged into one.
#ifndef IFC_CLASS_NAMES_H
#define IFC_CLASS_NAMES_H

#include "model/model.h"

// Adds a class and its subclasses. If the schema lacks the class, this also adds the subclasses
// that it has in the newest schema with it, and the other names of all those. So IfcSpatialElement,
// new in IFC4, finds an IFC2X3 storey, and IfcDistributionCircuit an IfcElectricalCircuit.
void classes_add_named(struct classes *classes, const struct schema *schema, class_id cls);

// The names that other schemas have for a class, one by one; NO_CLASS past the last.
class_id class_other_name(class_id cls, size_t index);

// The nearest superclass that the schema has, for a class that it lacks; or NO_CLASS.
class_id class_nearest_in(const struct schema *schema, class_id cls);

#endif
