// Changes the types of some occurrences, without affecting other occurrences of those types.
//
// Occurrences that ask for the same change to the same type form an edit group. If they are all the
// occurrences that it has, the type itself is changed. Otherwise they move to one copy of it, with
// the same property sets, shapes, associations and ports. So setting PredefinedType=BEND on 3 of
// the 10 occurrences of an IfcPipeFittingType gives those 3 a new IfcPipeFittingType.
#ifndef EDIT_TYPE_EDIT_H
#define EDIT_TYPE_EDIT_H

#include "edit/editor.h"

struct type_edit {
    rec occurrence;
    rec type;     // its type, or NO_REC to ask for a new one; edit_types updates this
    class_id cls; // the type's new class, or NO_CLASS for no change
    value predefined_type, label; // its new values, or empty for no change
    // An extra grouping key, for changes that the caller will make to the type afterwards.
    // Occurrences with different keys never share a copy.
    span group_key;
    bool first_in_group; // set by edit_types
};
typedef VEC(struct type_edit) type_edit_vec;

// Returns how many types were copied or added. Afterwards the model's relations are out of date:
// see relations_forget.
size_t edit_types(struct editor *editor, type_edit_vec edits);

#endif
