// Changes the properties of some objects, without affecting other objects that share them.
//
// In IFC many objects may share one IfcPropertySet, and many sets one IfcProperty, so this is copy
// on write. Objects that make the same changes to the same set form an edit group. A group that is
// the set's only user changes it in place. Any other group is detached from the set, and gets one
// copy that its objects share. Likewise, a property that another set lists is replaced by a new
// one, and never changed.
#ifndef EDIT_PROPERTY_EDIT_H
#define EDIT_PROPERTY_EDIT_H

#include "edit/editor.h"

// Sets or removes one property, or quantity, of one object. If the set has several members of that
// name, only one is left, or none.
struct property_edit {
    rec object;   // an occurrence, a type, a material or a profile
    rec pset;     // the object's own set; NO_REC if it needs a new one
    rec type;     // the type whose set of the same name a new set starts as a copy of; or NO_REC
    class_id cls; // of the property, as IfcPropertySingleValue; NO_CLASS removes the property
    span pset_name, name;
    span args; // the property's new attributes, from builder_args
};
typedef VEC(struct property_edit) property_edit_vec;

// The class that a new set on this object needs, to hold a property of class `member`: an
// IfcElementQuantity for a pipe's IfcQuantityLength. NO_CLASS if the object can have no such set.
class_id pset_class_for(const struct model *model, rec object, class_id member);

// The edits of one object must be next to each other, and are sorted in place. Afterwards the
// model's relations are out of date: see relations_forget.
void edit_properties(struct editor *editor, property_edit_vec edits);

#endif
