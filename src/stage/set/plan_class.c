// Plans a change to a record's class or predefined type. Either may mean editing its type too: in
// IFC2X3, only an IfcPipeSegmentType says that an IfcFlowSegment is a pipe.
#include "stage/set/set.h"

#include "base/suggest.h"
#include "ifc/classify.h"
#include "ifc/predefined_type.h"
#include "model/relations.h"

// Reads the occurrence's type into planner->type, once. That stays of NO_CLASS if there is none.
static bool read_type(struct edit_planner *planner) {
    rec type = first_related(planner->model, REL_TYPE, planner->r);
    if (planner->type.cls || type == NO_REC)
        return true;
    planner->type_edit.type = type;
    return planner_read(planner, &planner->type, type);
}

static bool is_concrete(const struct schema *schema, class_id cls) {
    return schema_has(schema, cls) && !schema_is_abstract(schema, cls);
}

static bool reject_class(struct edit_planner *planner, span name) {
    const struct schema *schema = planner->model->schema;
    struct suggestion suggestion = {name};
    EACH_CLASS (cls)
        if (is_concrete(schema, cls) || is_concrete(schema, class_type_of(cls)))
            suggest(&suggestion, span_of(class_name(cls)));
    span allowed =
        arena_format(planner->scratch, "a class of %s that is not abstract", schema_name(schema));
    reject_unexpected(&planner->parser, allowed.at, name);
    return suggestion.best.len &&
           reject_input(&planner->parser, "%.*s; did you mean %.*s?",
                        SPAN_ARG(planner->parser.error), SPAN_ARG(suggestion.best));
}

// The class that a record must be written with to have this effective class: IfcFlowSegment for an
// IfcPipeSegment in IFC2X3.
static class_id written_class(const struct schema *schema, class_id effective) {
    class_id type = class_type_of(effective);
    if (schema_has(schema, effective) || !is_concrete(schema, type))
        return effective;
    class_id generic = class_occurrence_of(schema_parent(schema, type));
    return generic_class_can_be(schema, generic, effective) ? generic : effective;
}

static bool has_inverse(const struct schema *schema, class_id cls, attr_id name) {
    struct inverses inverses = schema_inverses(schema, cls);
    EACH (const struct inverse, inverse, inverses)
        if (inverse->name == name)
            return true;
    return false;
}

// A record must stay in its family, so an element cannot become a group. Nor may the new class
// require a relationship that the old one cannot have, as an IfcOpeningElement does.
static bool check_class_change(struct edit_planner *planner, class_id from, class_id to) {
    static const class_id families[] = {IfcElement, IfcTypeObject, IfcSpatialStructureElement,
                                        IfcGroup};
    const struct schema *schema = planner->model->schema;
    struct inverses inverses = schema_inverses(schema, to);
    EACH (const struct inverse, inverse, inverses)
        if (inverse->min && !has_inverse(schema, from, inverse->name))
            return reject_input(&planner->parser, "cannot become %s, which needs an %s",
                                class_name(to), class_name(inverse->source));
    for (size_t i = 0; i < COUNT_OF(families); i++)
        if (schema_is_a(schema, from, families[i]))
            return schema_is_a(schema, to, families[i]) ||
                   reject_input(&planner->parser, "must stay a kind of %s, and %s is not one",
                                class_name(families[i]), class_name(to));
    return reject_input(&planner->parser,
                        "can be set only on elements, types, spatial elements and groups");
}

// An occurrence's type must be of the matching class: IfcPipeSegmentType for an IfcPipeSegment.
// With `needs_type`, only the type can tell the class, so an occurrence that has no type gets one.
static bool match_type(struct edit_planner *planner, class_id effective, bool needs_type) {
    const struct schema *schema = planner->model->schema;
    class_id wanted = class_type_of(effective);
    if (!is_concrete(schema, wanted))
        return true;
    if (!read_type(planner))
        return false;
    struct record_builder *type = &planner->type;
    if (type->cls ? schema_is_a(schema, type->cls, wanted) : !needs_type)
        return true;
    planner->type_edit.cls = wanted;
    if (type->cls)
        planner->batch->lost_values += builder_reclassify(type, wanted);
    else
        builder_start(type, schema, wanted);
    return true;
}

bool plan_class(struct edit_planner *planner, const struct edit_request *request) {
    const struct schema *schema = planner->model->schema;
    struct record_builder *own = &planner->own;
    span name = span_trim(request->input.text);
    class_id old = own->cls, effective = class_find(name),
             written = written_class(schema, effective);
    if (effective == old)
        return true;
    if (!is_concrete(schema, written))
        return reject_class(planner, name);
    if (!check_class_change(planner, old, written) ||
        !match_type(planner, effective, written != effective))
        return false;
    if (written != old)
        planner->batch->lost_values += builder_reclassify(own, written);
    if (written != old || planner->type_edit.cls)
        note_change(planner, request, SPAN("class"), span_of(class_name(old)),
                    span_of(class_name(effective)), false);
    return true;
}

// Whether a new PredefinedType belongs on the type. It does if the type's present one decides, or
// the occurrence has no such attribute, or the type is selected too and so gets the same value.
static bool type_decides(const struct edit_planner *planner) {
    return planner->type.cls && builder_attribute(&planner->type, A_PredefinedType) &&
           (item_decides(builder_get(&planner->type, A_PredefinedType)) ||
            !builder_attribute(&planner->own, A_PredefinedType) ||
            bits_has(planner->run->selected, planner->type_edit.type));
}

// When the type decides, the occurrence's own PredefinedType has no effect, and breaks
// buildingSMART's rule OJT001. So it is unset; or, if it is mandatory, made the same as the type's.
static void clear_own_predefined_type(struct edit_planner *planner,
                                      const struct edit_request *request, bool type_changed) {
    const struct attribute *attribute = builder_attribute(&planner->own, A_PredefinedType);
    value own = builder_get(&planner->own, A_PredefinedType);
    value typed = builder_get(&planner->type, A_PredefinedType);
    bool agrees = values_equal(planner->model, planner->scratch, own, typed, IGNORE_TYPES);
    if (!attribute || !value_is_set(own) || (agrees && !(type_changed && attribute->optional)))
        return;
    struct value_word item = value_word(typed);
    type_id items = schema_underlying(planner->model->schema, attribute->type);
    if (!attribute->optional &&
        schema_find_item(planner->model->schema, items, WORD_SPAN(item)) < 0)
        return;
    value new_value = attribute->optional ? SPAN("$") : typed;
    builder_set(&planner->own, A_PredefinedType, new_value);
    if (!type_changed)
        note_change(planner, request, SPAN("PredefinedType"), listed_value(planner, own),
                    listed_value(planner, new_value), false);
}

bool plan_predefined_type(struct edit_planner *planner, const struct edit_request *request) {
    bool has_own = builder_attribute(&planner->own, A_PredefinedType);
    if (has_own && (request->bypass_type || request->input.unset))
        return plan_value(planner, request, &planner->own, A_PredefinedType, NULL);
    if (!read_type(planner))
        return false;
    if (type_decides(planner)) {
        bool changed = false;
        if (!plan_value(planner, request, &planner->type, A_PredefinedType, &changed))
            return false;
        if (changed)
            planner->type_edit.predefined_type = builder_get(&planner->type, A_PredefinedType);
        clear_own_predefined_type(planner, request, changed);
        return true;
    }
    if (!has_own && !request->input.unset && class_is_generic(planner->own.cls))
        return reject_input(
            &planner->parser,
            "cannot be set: in %s only the element's type has this attribute, and this "
            "element has no such type; "
            "class=IfcPipeSegment or the like gives it one",
            schema_name(planner->model->schema));
    return plan_value(planner, request, &planner->own, A_PredefinedType, NULL);
}

// For a USERDEFINED record, `predefined_type` shows the label. So there, text that is not an item
// of the enumeration is a new label. For any other record it is more likely a typing mistake.
bool plan_predefined_type_or_label(struct edit_planner *planner,
                                   const struct edit_request *request) {
    const struct model *model = planner->model;
    if (plan_predefined_type(planner, request))
        return true;
    bool by_type = type_decides(planner);
    struct record_builder *decider = by_type ? &planner->type : &planner->own;
    if (request->input.unset || !value_is(builder_get(decider, A_PredefinedType), "USERDEFINED"))
        return false;
    attr_id label = schema_label(model->schema, decider->cls);
    if (!by_type || label_is_blank(model, planner->scratch, builder_get(decider, label)))
        return plan_value(planner, request, &planner->own,
                          schema_label(model->schema, planner->own.cls), NULL);
    bool changed = false;
    size_t listed = planner->batch->changes.count;
    if (!plan_value(planner, request, decider, label, &changed))
        return false;
    if (changed)
        planner->type_edit.label = builder_get(decider, label);
    if (listed <
        planner->batch->changes.count) // its row is for the occurrence, which lacks ElementType
        planner->batch->changes.at[listed].path = SPAN("predefined_type");
    return true;
}

void plan_type_label(struct edit_planner *planner) {
    const struct model *model = planner->model;
    if (!value_is(planner->type_edit.predefined_type, "USERDEFINED"))
        return;
    value label = builder_get(&planner->own, A_ObjectType);
    if (!span_equal(label, record_attr(model, &planner->own.record, A_ObjectType)) &&
        !label_is_blank(model, planner->scratch, label))
        planner->type_edit.label = label;
}
