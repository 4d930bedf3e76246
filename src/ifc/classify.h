// What a record is, whichever schema it is written in.
//
// IFC2X3 writes a pipe as an IfcFlowSegment whose type is an IfcPipeSegmentType, and IFC2X_FINAL as
// one whose PredefinedType is PIPESEGMENT. Both mean an IfcPipeSegment.
#ifndef IFC_CLASSIFY_H
#define IFC_CLASSIFY_H

#include "model/model.h"

// Adds the classes that a name covers in a schema: itself and its subclasses, and, if the schema
// lacks it, those that it covers in the others. So IfcSpatialElement covers an IFC2X3 storey.
void classes_add_named(struct classes *classes, const struct schema *schema, class_id cls);

// Whether records of a class leave it to their type to say what they are, as IfcFlowSegment does.
bool class_is_generic(class_id cls);
// Whether a record of a generic class can mean this one.
bool class_can_mean(const struct schema *schema, class_id generic, class_id meant);

// The class that a record means. It is the class as written unless that is generic and something
// tells more. The model's schema may lack it. No text is read, except in IFC2X_FINAL.
class_id effective_class(const struct model *model, rec r);

// An occurrence's type; a type is its own. NO_REC if there is none.
rec type_of(const struct model *model, rec r);

// The PredefinedType that holds for a record: its type's, unless that is NOTDEFINED.
struct effective_predefined {
    struct word item; // empty if there is none
    span label;       // decoded; empty unless the item is USERDEFINED
    rec from;         // the record that gave the item
};

struct effective_predefined effective_predefined(const struct model *model, struct arena *arena,
                                                 rec r);

// A record's Name, or what stands for that in its class; NO_VALUE if it has none.
value record_name(const struct model *model, rec r);

// Adds the classes that all this reads, besides the records asked about, for model_load.
void classify_needs(struct classes *classes, const struct schema *schema);

#endif
