// What a record is, whichever schema it is written in.
//
// IFC2X3 writes a pipe as an IfcFlowSegment whose type is an IfcPipeSegmentType, and IFC2X_FINAL as
// one whose PredefinedType is PIPESEGMENT. The effective class of both is IfcPipeSegment.
#ifndef IFC_CLASSIFY_H
#define IFC_CLASSIFY_H

#include "ifc/class_names.h"

// Adds the classes of all objects and types, the project among them.
static inline void objects_and_types(struct classes *classes, const struct schema *schema) {
    classes_add(classes, schema, IfcObject);
    classes_add(classes, schema, IfcContext);
    classes_add(classes, schema, IfcTypeObject);
}

// Whether records of a class leave it to their type to say what they are, as IfcFlowSegment does.
bool class_is_generic(class_id cls);
// Whether a record of a generic class can have this effective class.
bool generic_class_can_be(const struct schema *schema, class_id generic, class_id effective);

// The class as written; or, if that is generic, the more specific one that the record's type gives.
// The model's schema may lack the result. No text is read, except in IFC2X_FINAL.
class_id effective_class(const struct model *model, rec r);

// An occurrence's type; a type is its own. NO_REC if there is none.
rec type_of(const struct model *model, rec r);

// The PredefinedType that holds for a record: its type's, unless that is NOTDEFINED.
struct effective_predefined {
    struct value_word item; // empty if there is none
    span label;             // decoded; empty unless the item is USERDEFINED
    rec from;               // the record that gave the item
};

struct effective_predefined effective_predefined(const struct model *model, struct arena *arena,
                                                 rec r);

// A record's Name, or its LayerSetName or ProfileName; NO_VALUE if it has none.
value record_name(const struct model *model, rec r);

// Adds the classes that must be loaded for these functions, besides the records asked about.
void classify_needs(struct classes *classes, const struct schema *schema);

#endif
