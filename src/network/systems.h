// What a system is, and which systems a record is in.
#ifndef NETWORK_SYSTEMS_H
#define NETWORK_SYSTEMS_H

#include "ifc/spatial_tree.h"

// IfcSystem and its subclasses, but not IfcZone and IfcStructuralAnalysisModel: the schema derives
// those from IfcSystem, though nothing flows in them.
bool is_system(const struct model *model, rec group);

// Appends the systems that have the record itself as a member. One may be listed twice.
void assigned_systems(const struct model *model, struct arena *arena, rec r, rec_vec *systems);

// Appends the systems that a record is assigned to: each once, in the order of the relationships.
//
// Exporters also put an element in a system indirectly. So one that is assigned to none has the
// first of these that it can find:
//
//     1. the systems of a plain group that it is in, and those of its ports;
//     2. those of the nearest assembly above it that has any, as the fan of an air handler does;
//     3. if it is a flow element, the systems of its parts.
void systems_of(struct ancestry *ancestry, struct arena *arena, rec r, rec_vec *systems);

// Adds the classes that all this reads, for model_load.
void systems_needs(struct classes *classes, const struct schema *schema);

#endif
