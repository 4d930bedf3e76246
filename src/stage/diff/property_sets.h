// Narrows two objects' property sets down to those in which something may have changed.
#ifndef STAGE_DIFF_PROPERTY_SETS_H
#define STAGE_DIFF_PROPERTY_SETS_H

#include "ifc/properties.h"
#include "stage/diff/aspect.h"

// Gives each object's sets, in the order of object_psets. Sets of one name override each other, so
// they go or stay together: they may go if each of them has a copy on the other side, or is
// ignored.
void list_sets_to_compare(struct object_pair *pair, held_pset_vec sets[SIDES]);

#endif
