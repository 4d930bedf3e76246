// What an object is made of.
#ifndef IFC_MATERIALS_H
#define IFC_MATERIALS_H

#include "model/model.h"

// The material, set or list that an object has, or else that its type has. For a usage, such as
// IfcMaterialLayerSetUsage, it is the set that is used. NO_REC if there is none.
rec material_of(const struct model *model, rec object);

// Appends the layers, profiles or constituents of a set, or the materials of a list.
void material_items(const struct model *model, struct arena *arena, rec set, rec_vec *items);
// Appends each IfcMaterial in a material, a set or a list.
void material_leaves(const struct model *model, struct arena *arena, rec material, rec_vec *leaves);

// Adds the classes that must be loaded for these functions.
void materials_needs(struct classes *classes, const struct schema *schema);

#endif
