// A record while it is being changed or made: its class, and one value for each attribute.
//
// A draft borrows its values, and touches no model until it is saved, so any thread may have one.
#ifndef EDIT_RECORD_BUILDER_H
#define EDIT_RECORD_BUILDER_H

#include "model/model.h"

enum { MAX_ATTRIBUTES = 40 };

struct record_builder {
    const struct schema *schema;
    struct record record; // as it was read; `at` is NO_REC for a new one
    class_id cls;
    value values[MAX_ATTRIBUTES];
};

// False if the record is not whole, and so cannot be edited by position.
bool builder_read(struct record_builder *builder, const struct model *model, rec r);
// Why not, as "#12 IfcPipeSegment has 8 attributes, not 9".
span builder_refusal(const struct model *model, struct arena *arena, rec r);
// A new record, with nothing set but the enumerations that must be, as NOTDEFINED.
void builder_start(struct record_builder *builder, const struct schema *schema, class_id cls);

// NULL, NO_VALUE and no change, where the class has no such attribute.
const struct attribute *builder_attribute(const struct record_builder *builder, attr_id attr);
value builder_get(const struct record_builder *builder, attr_id attr);
void builder_set(struct record_builder *builder, attr_id attr, value fresh);

// Changes the class. A value stays where the new class has an attribute of the same name that can
// hold it. Returns how many values had no such place.
size_t builder_reclassify(struct record_builder *builder, class_id cls);
// The first attribute that a change of class has left without the value it must have; or NO_ATTR.
attr_id builder_lacks(const struct record_builder *builder);

// The list of attributes, with its brackets.
span builder_args(const struct record_builder *builder, struct arena *arena);
// The whole text of a record that was read. In the same class, only changed values differ.
span builder_text(const struct record_builder *builder, struct arena *arena);

// "#12".
value ref_to(const struct model *model, struct arena *arena, rec r);
// A list with references added at its end. Any other value counts as an empty list.
value list_with(const struct model *model, struct arena *arena, value list, struct u32_slice more);
// Text as a string value.
value string_of(struct arena *arena, span text);

#endif
