// Changes the properties of some objects and of no others.
//
// Objects that make the same changes to the same set stay together. They change the set where it
// is if nobody else has it, and else leave it for one copy. A property that another set lists is
// never changed, only replaced.
#ifndef EDIT_PROPERTY_EDIT_H
#define EDIT_PROPERTY_EDIT_H

#include "edit/editor.h"

struct property_edit {
    rec holder;   // an occurrence, a type, a material or a profile
    rec set;      // the holder's own; NO_REC if it needs a new one
    rec type;     // for a new one: the type whose set of that name is to be copied; or NO_REC
    class_id cls; // of the property's record; NO_CLASS takes the property away
    span set_name, name;
    span args; // of that record
};
typedef VEC(struct property_edit) property_edit_vec;

// The class of a new set for such a holder and member. NO_CLASS if the holder can have none.
class_id pset_class_for(const struct model *model, rec holder, class_id member);

// The first member of a set that has this name, or NO_REC.
rec pset_member(const struct model *model, struct arena *scratch, rec set, span name);

// One holder's edits must be next to each other. They are reordered. Relations are stale
// afterwards.
void edit_properties(struct editor *editor, property_edit_vec edits);

#endif
