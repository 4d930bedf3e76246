#include "ifc/type_conflicts.h"

#include "ifc/predefined_type.h"

bool overrides_predefined_type(const struct model *model, const struct record *occurrence,
                               rec type) {
    const struct schema *schema = model->schema;
    if (type == NO_REC || schema_version(schema) < IFC4 ||
        !item_decides(model_attr(model, type, A_PredefinedType)) ||
        value_kind(record_attr(model, occurrence, A_PredefinedType)) != VALUE_ENUM)
        return false;
    int position = schema_position(schema, occurrence->cls, A_PredefinedType);
    return schema_attributes(schema, occurrence->cls).at[position].optional;
}

bool type_has_wrong_class(const struct model *model, rec type, class_id needed) {
    return schema_knows(model->schema, model_class(model, type)) &&
           !model_is_a(model, type, needed);
}
