// For each class of relationship, which of the records that it joins brings which into a subset.
//
// Here "relationship" also covers the resources that point at what they describe, such as
// IfcStyledItem and IfcPresentationLayerAssignment. Each has *members*, and may have a *head* on
// the other side. In an IfcRelAggregates the members are RelatedObjects, and the head is
// RelatingObject.
#ifndef SUBSET_KEEP_RULES_H
#define SUBSET_KEEP_RULES_H

#include "schema/schema.h"

enum {
    // The members are parts of the head. If the head is a match, or a part of one, they are kept
    // with their own parts: a storey brings its elements, and those their ports.
    KEEP_DOWN = 1,
    // A kept member brings the relationship, and all that it refers to except the other members: a
    // pipe brings its IfcRelDefinesByType, and so its type.
    KEEP_UP = 2,
    // The two sides are peers, and neither brings the other. The relationship is kept if both are.
    KEEP_PEERS = 4,
    // With KEEP_UP: the other members are kept too, and not pruned from the list.
    KEEP_ALL_MEMBERS = 8,
    // As KEEP_DOWN, but the members do not belong to the head. So a fire zone brings the dampers
    // that are referenced in it, but removing the zone leaves them.
    KEEP_ALONG = 16,
};

struct keep_rule {
    class_id cls; // and its subclasses, unless a later rule covers them
    int flags;
    attr_id members, head;
    class_id not_along; // if set, KEEP_ALONG passes over the members of this class
};

// The rule for a class, or NULL. A rule applies only in a schema that has its attributes.
const struct keep_rule *keep_rule_of(const struct schema *schema, class_id cls);

#endif
