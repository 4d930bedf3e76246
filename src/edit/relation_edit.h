// Changes who is in a relationship: moves pipes from one system to another, say.
#ifndef EDIT_RELATION_EDIT_H
#define EDIT_RELATION_EDIT_H

#include "edit/editor.h"

// A class of relationship, with its list of members and the one record that they are related to:
// {IfcRelAssignsToGroup, A_RelatedObjects, A_RelatingGroup}.
struct membership {
    class_id cls;
    attr_id members, head;
};

// In each pair, the key is a head and the value is a member. One that joins must not be a member
// yet.
struct member_moves {
    pair_vec joins, leaves;
};

// Members join the head's first relationship, or a new one if it has none. A relationship that is
// left empty is dropped, and so is a group, where the schema allows none without members. Returns
// how many such groups there were. Afterwards the model's relations are out of date.
size_t edit_members(struct editor *editor, struct membership membership,
                    const struct member_moves *moves);

#endif
