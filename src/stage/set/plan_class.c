// Plans a change to what a record is: its class and its predefined type. Either may be its type's
// to say.
#include "stage/set/set.h"

#include "base/suggest.h"
#include "ifc/classify.h"
#include "ifc/predefined_type.h"
#include "model/relations.h"

// Reads the occurrence's type, once. It stays of NO_CLASS if there is none.
static bool read_type(struct planner *planner) {
    rec type = first_related(planner->model, REL_TYPE, planner->r);
    if (planner->type.cls || type == NO_REC)
        return true;
    planner->type_edit.type = type;
    return plan_read(planner, &planner->type, type);
}

static bool is_concrete(const struct schema *schema, class_id cls) {
    return schema_has(schema, cls) && !schema_is_abstract(schema, cls);
}

static bool refuse_class(struct planner *planner, span name) {
    const struct schema *schema = planner->model->schema;
    struct suggestion near = {name};
    EACH_CLASS (cls)
        if (is_concrete(schema, cls) || is_concrete(schema, class_type_of(cls)))
            suggest(&near, span_of(class_name(cls)));
    span allowed =
        arena_format(planner->scratch, "a class of %s that is not abstract", schema_name(schema));
    complain_of(&planner->parser, allowed.at, name);
    return near.best.len && complain(&planner->parser, "%.*s; did you mean %.*s?",
                                     SPAN_ARG(planner->parser.complaint), SPAN_ARG(near.best));
}

// The class in which a schema writes a meant one: IfcFlowSegment for an IFC2X3 IfcPipeSegment.
static class_id written_class(const struct schema *schema, class_id meant) {
    class_id type = class_type_of(meant);
    if (schema_has(schema, meant) || !is_concrete(schema, type))
        return meant;
    class_id generic = class_occurrence_of(schema_parent(schema, type));
    return class_can_mean(schema, generic, meant) ? generic : meant;
}

static bool has_inverse(const struct schema *schema, class_id cls, attr_id name) {
    struct inverses inverses = schema_inverses(schema, cls);
    EACH (const struct inverse, inverse, inverses)
        if (inverse->name == name)
            return true;
    return false;
}

static bool may_become(struct planner *planner, class_id from, class_id to) {
    static const class_id families[] = {IfcElement, IfcTypeObject, IfcSpatialStructureElement,
                                        IfcGroup};
    const struct schema *schema = planner->model->schema;
    struct inverses inverses = schema_inverses(schema, to);
    EACH (const struct inverse, inverse, inverses)
        if (inverse->min && !has_inverse(schema, from, inverse->name))
            return complain(&planner->parser, "cannot become %s, which needs an %s", class_name(to),
                            class_name(inverse->source));
    for (size_t i = 0; i < COUNT_OF(families); i++)
        if (schema_is_a(schema, from, families[i]))
            return schema_is_a(schema, to, families[i]) ||
                   complain(&planner->parser, "takes a kind of %s, and %s is none",
                            class_name(families[i]), class_name(to));
    return complain(&planner->parser,
                    "can be set only on elements, types, spatial elements and groups");
}

// An occurrence's type must be of the matching class. Where only a type can tell the class, one
// that has none gets one.
static bool match_type(struct planner *planner, class_id meant, bool needs_type) {
    const struct schema *schema = planner->model->schema;
    class_id wanted = class_type_of(meant);
    if (!is_concrete(schema, wanted))
        return true;
    if (!read_type(planner))
        return false;
    struct record_builder *type = &planner->type;
    if (type->cls ? schema_is_a(schema, type->cls, wanted) : !needs_type)
        return true;
    planner->type_edit.cls = wanted;
    if (type->cls)
        planner->batch->lost += builder_reclassify(type, wanted);
    else
        builder_start(type, schema, wanted);
    return true;
}

bool plan_class(struct planner *planner, const struct wish *wish) {
    const struct schema *schema = planner->model->schema;
    struct record_builder *own = &planner->own;
    span name = span_trim(wish->given.text);
    class_id old = own->cls, meant = class_find(name), written = written_class(schema, meant);
    if (meant == old)
        return true;
    if (!is_concrete(schema, written))
        return refuse_class(planner, name);
    if (!may_become(planner, old, written) || !match_type(planner, meant, written != meant))
        return false;
    if (written != old)
        planner->batch->lost += builder_reclassify(own, written);
    if (written != old || planner->type_edit.cls)
        plan_change(planner, wish, SPAN("class"), span_of(class_name(old)),
                    span_of(class_name(meant)), false);
    return true;
}

// A type that is selected too is about to get the same value, and so to decide.
static bool type_decides(const struct planner *planner) {
    return planner->type.cls && builder_attribute(&planner->type, A_PredefinedType) &&
           (item_decides(builder_get(&planner->type, A_PredefinedType)) ||
            !builder_attribute(&planner->own, A_PredefinedType) ||
            bits_has(planner->run->selected, planner->type_edit.type));
}

// Beside a type that decides, the occurrence's own item has no effect, and breaks OJT001.
static void clear_own_item(struct planner *planner, const struct wish *wish, bool type_changed) {
    const struct attribute *attribute = builder_attribute(&planner->own, A_PredefinedType);
    value own = builder_get(&planner->own, A_PredefinedType);
    value typed = builder_get(&planner->type, A_PredefinedType);
    bool agrees = values_equal(planner->model, planner->scratch, own, typed, IGNORE_TYPES);
    if (!attribute || !value_is_set(own) || (agrees && !(type_changed && attribute->optional)))
        return;
    struct word item = value_word(typed);
    type_id items = schema_underlying(planner->model->schema, attribute->type);
    if (!attribute->optional &&
        schema_find_item(planner->model->schema, items, WORD_SPAN(item)) < 0)
        return;
    value fresh = attribute->optional ? SPAN("$") : typed;
    builder_set(&planner->own, A_PredefinedType, fresh);
    if (!type_changed)
        plan_change(planner, wish, SPAN("PredefinedType"), plan_shown(planner, own),
                    plan_shown(planner, fresh), false);
}

bool plan_item(struct planner *planner, const struct wish *wish) {
    bool has_own = builder_attribute(&planner->own, A_PredefinedType);
    if (has_own && (wish->as_is || wish->given.unset))
        return plan_value(planner, wish, &planner->own, A_PredefinedType, NULL);
    if (!read_type(planner))
        return false;
    if (type_decides(planner)) {
        bool changed = false;
        if (!plan_value(planner, wish, &planner->type, A_PredefinedType, &changed))
            return false;
        if (changed)
            planner->type_edit.item = builder_get(&planner->type, A_PredefinedType);
        clear_own_item(planner, wish, changed);
        return true;
    }
    if (!has_own && !wish->given.unset && class_is_generic(planner->own.cls))
        return complain(&planner->parser,
                        "cannot be set: in %s only a type can have one, and no type here does; "
                        "class=IfcPipeSegment or the like gives it such a type",
                        schema_name(planner->model->schema));
    return plan_value(planner, wish, &planner->own, A_PredefinedType, NULL);
}

// `predefined_type` shows the label of what is USERDEFINED, so there other text is a new label.
// Anywhere else it is more likely a slip.
bool plan_predefined(struct planner *planner, const struct wish *wish) {
    const struct model *model = planner->model;
    if (plan_item(planner, wish))
        return true;
    bool by_type = type_decides(planner);
    struct record_builder *decider = by_type ? &planner->type : &planner->own;
    if (wish->given.unset || !value_is(builder_get(decider, A_PredefinedType), "USERDEFINED"))
        return false;
    attr_id label = schema_label(model->schema, decider->cls);
    if (!by_type || label_is_blank(model, planner->scratch, builder_get(decider, label)))
        return plan_value(planner, wish, &planner->own,
                          schema_label(model->schema, planner->own.cls), NULL);
    bool changed = false;
    size_t listed = planner->batch->changes.count;
    if (!plan_value(planner, wish, decider, label, &changed))
        return false;
    if (changed)
        planner->type_edit.label = builder_get(decider, label);
    if (listed < planner->batch->changes.count) // the occurrence has no ElementType
        planner->batch->changes.at[listed].path = SPAN("predefined_type");
    return true;
}

void plan_type_label(struct planner *planner) {
    const struct model *model = planner->model;
    if (!value_is(planner->type_edit.item, "USERDEFINED"))
        return;
    value label = builder_get(&planner->own, A_ObjectType);
    if (!span_equal(label, record_attr(model, &planner->own.record, A_ObjectType)) &&
        !label_is_blank(model, planner->scratch, label))
        planner->type_edit.label = label;
}
