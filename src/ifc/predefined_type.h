// PredefinedType, and the label that USERDEFINED requires. A missing label is called a gap.
#ifndef IFC_PREDEFINED_TYPE_H
#define IFC_PREDEFINED_TYPE_H

#include "model/model.h"

// A record's own attributes, ignoring its type.
struct predefined {
    value item;  // its PredefinedType; NO_VALUE if the class has none
    value label; // its ObjectType, ElementType or the like; NO_VALUE if the class has none
};

struct predefined record_predefined(const struct model *model, const struct record *record);

// Whether a type's PredefinedType overrides its occurrences': it is set, and is not NOTDEFINED.
bool item_decides(value item);

// Whether a label is unset, empty or blank.
bool label_is_blank(const struct model *model, struct arena *scratch, value label);

// A gap is USERDEFINED with a blank label. A class with no label attribute has none.
bool record_has_gap(const struct model *model, struct arena *scratch, const struct record *record);

// Adds the classes that can have a gap.
void gap_classes(struct classes *classes, const struct schema *schema);
// Removes from a list the records that have no gap.
void keep_gaps(const struct model *model, rec_vec *list);

#endif
