// Changes the types of some occurrences and of no others.
//
// Occurrences that ask the same of the same type stay together. They change the type itself if no
// other occurrence has it, and else move to one copy, which has its sets, shapes, associations and
// ports.
#ifndef EDIT_TYPE_EDIT_H
#define EDIT_TYPE_EDIT_H

#include "edit/editor.h"

struct type_edit {
    rec occurrence;
    rec type;          // NO_REC asks for a new one. Afterwards, the occurrence's type.
    class_id cls;      // or NO_CLASS for no change
    value item, label; // or empty for no change
    span more;         // names what else the caller will do to the type, so that parties differ
    bool leads;        // afterwards: it is the first of its party
};
typedef VEC(struct type_edit) type_edit_vec;

// The draft of a type after the changes.
void type_edit_apply(const struct type_edit *type_edit, struct record_builder *type);

// Returns how many types were copied or made. Relations are stale afterwards.
size_t retype(struct editor *editor, type_edit_vec requests);

#endif
