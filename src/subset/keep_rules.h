// The records that tie others together, and what each means for a subset: every relationship, and
// the resources that point back at what they describe, such as styles and layers.
#ifndef SUBSET_KEEP_RULES_H
#define SUBSET_KEEP_RULES_H

#include "schema/schema.h"

enum {
    // A whole, named by `head`, brings its members with all their parts.
    KEEP_DOWN = 1,
    // A kept member brings the tie, and so whatever else the tie names.
    KEEP_UP = 2,
    // The tie is kept if both its sides are, and brings no object.
    KEEP_LINK = 4,
    // The tie brings all its members too. Otherwise a list of them is cut to the survivors.
    KEEP_WHOLE = 8,
};

struct keep_rule {
    class_id cls; // and its subclasses, unless a later row is theirs
    int flags;
    attr_id members, head;
    class_id up_only; // if set, only a member of this class brings the tie
};

// The row for a class, or NULL. A row only counts in a schema that has its attributes.
const struct keep_rule *keep_rule_of(const struct schema *schema, class_id cls);

#endif
