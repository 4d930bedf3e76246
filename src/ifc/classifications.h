// The classifications of an object, a type, a material or a profile.
#ifndef IFC_CLASSIFICATIONS_H
#define IFC_CLASSIFICATIONS_H

#include "ifc/spatial_tree.h"

// Appends a record's classification references, or whole systems if it is associated with those:
// its own, and then its type's. Its own override the type's in the same system.
void classifications_of(struct ancestry *ancestry, struct arena *arena, rec r, rec_vec *references);

// The reference or the system that a reference belongs to; or NO_REC. It suits an upward_search.
rec classification_source(struct ancestry *ancestry, rec reference);
// The IfcClassification at the top of a reference; or NO_REC.
rec classification_system(struct ancestry *ancestry, rec reference);

// A reference's code, such as "Ss_60_40": its Identification, or before IFC4 its ItemReference.
span classification_code(const struct model *model, struct arena *arena, rec reference);

#endif
