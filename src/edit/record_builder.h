// A record while it is being changed or made: its class, and one value for each attribute.
//
//     builder_read(&builder, model, pipe);
//     builder_set(&builder, A_Tag, string_of(arena, SPAN("H-01")));
//     span text = builder_text(&builder, arena);
//
// A builder borrows the text of its values and never changes the model, so any thread may use one.
// edit/editor.h saves the result.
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

// Starts from an existing record. False, with `cls` as NO_CLASS, if the schema does not know its
// class or it has the wrong number of attributes: then there is no telling which value is which.
bool builder_read(struct record_builder *builder, const struct model *model, rec r);
// The same for a record that has been looked up already.
bool builder_from_record(struct record_builder *builder, const struct schema *schema,
                         const struct record *record);
// Why that failed, as "#12 IfcPipeSegment has 8 attributes, not 9".
span builder_read_error(const struct model *model, struct arena *arena, rec r);
// Starts a new record. Mandatory enumerations are NOTDEFINED where they can be; the rest is unset.
void builder_start(struct record_builder *builder, const struct schema *schema, class_id cls);

// If the class has no such attribute, the first gives NULL, the second gives NO_VALUE, and the
// third does nothing.
const struct attribute *builder_attribute(const struct record_builder *builder, attr_id attr);
value builder_get(const struct record_builder *builder, attr_id attr);
void builder_set(struct record_builder *builder, attr_id attr, value new_value);

// Changes the class. A value is kept if the new class has an attribute of the same name that can
// hold it. Returns how many values were lost.
size_t builder_reclassify(struct record_builder *builder, class_id cls);
// After that, the first attribute that is unset although the new class requires it, and that the
// old class did not require; or NO_ATTR.
attr_id builder_missing_attr(const struct record_builder *builder);

// The list of attributes, with its brackets.
span builder_args(const struct record_builder *builder, struct arena *arena);
void buf_builder_args(struct buf *text, const struct record_builder *builder);
// The name of a class as a record has it: IFCPIPESEGMENT.
void buf_keyword(struct buf *text, class_id cls);
// The new text of a record that was read, from `#` to `;`. Unless the class has changed, every byte
// outside the changed values is kept, line breaks and comments too.
span builder_text(const struct record_builder *builder, struct arena *arena);

// Values for builder_set.

// A reference: `#12`.
value ref_to(const struct model *model, struct arena *arena, rec r);
value ref_to_id(struct arena *arena, uint64_t id);
// A list with references added at its end. Any other value counts as an empty list.
value list_with(const struct model *model, struct arena *arena, value list, struct u32_slice more);
// UTF-8 text as a STEP string, quoted and escaped.
value string_of(struct arena *arena, span text);

#endif
