// The entity facet: a class, never its subclasses, and perhaps a predefined type.
#include "model/relations.h"
#include "rules/ids/facet/facet.h"
#include "rules/ids/wording.h"

bool ids_is_object(const struct schema *schema, class_id cls, bool or_resource) {
    static const class_id objects[] = {IfcObject, IfcTypeObject, IfcContext};
    static const class_id resources[] = {IfcMaterial, IfcMaterialDefinition, IfcProfileDef};
    for (size_t i = 0; i < COUNT_OF(objects); i++)
        if (schema_is_a(schema, cls, objects[i]))
            return true;
    for (size_t i = 0; or_resource && i < COUNT_OF(resources); i++)
        if (schema_is_a(schema, cls, resources[i]))
            return true;
    return false;
}

// The label, if there is one, and the item: USERDEFINED answers to both. A class with no
// PredefinedType, as most are in IFC2X3, has only its ObjectType to tell its kinds apart.
static size_t read_predefined(const struct model *model, struct arena *arena, rec r,
                              struct ids_value names[2]) {
    struct effective_predefined effective = effective_predefined(model, arena, r);
    size_t count = 0;
    if (!effective.item.len &&
        schema_position(model->schema, model_class(model, r), A_PredefinedType) < 0)
        effective.label = model_text(model, arena, r, A_ObjectType);
    if (effective.label.len)
        names[count++] = (struct ids_value){IDS_TEXT, effective.label};
    if (effective.item.len)
        names[count++] = (struct ids_value){IDS_TEXT, arena_copy(arena, WORD_SPAN(effective.item))};
    return count;
}

static bool has_class(const struct ids_facet *facet, class_id written, class_id mapped) {
    return bits_has(facet->named, written) || bits_has(facet->named, mapped);
}

bool ids_entity_matches(struct ids_element *element, const struct ids_facet *facet, rec whole) {
    const struct model *model = element->worker->model;
    if (!has_class(facet, model_class(model, whole), ids_mapped_class(model, whole)))
        return false;
    struct ids_value names[2];
    return !facet->value || ids_any_allowed(element->worker, facet->value, names,
                                            read_predefined(model, element->scratch, whole, names));
}

static struct facet_result test(struct ids_element *element, const struct ids_facet *facet) {
    struct facet_result result = {FACET_DIFFERS, NO_REC};
    if (!has_class(facet, element->record->cls, element->mapped_class))
        return result;
    if (facet->value && !element->has_predefined) {
        element->predefined_count = read_predefined(element->worker->model, element->scratch,
                                                    element->record->at, element->predefined);
        element->has_predefined = true;
    }
    if (!facet->value || ids_any_allowed(element->worker, facet->value, element->predefined,
                                         element->predefined_count))
        result.outcome = FACET_MATCHES;
    return result;
}

static void describe(struct buf *out, struct ids_element *element, const struct ids_facet *facet,
                     const struct facet_result *result) {
    (void)result;
    if (!facet->value || !has_class(facet, element->record->cls, element->mapped_class)) {
        buf_text(out, "the class is ");
        buf_text(out, class_name(element->mapped_class));
    } else if (element->predefined_count) {
        buf_text(out, "the predefined type is ");
        word_quoted(out, element->predefined[0].text);
    } else {
        buf_text(out, "there is no predefined type");
    }
}

static bool suits(const struct schema *schema, const struct ids_facet *facet, class_id cls) {
    (void)schema;
    return bits_has(facet->named, cls);
}

static void prepare(const struct model *model, const struct ids_facet *facet) {
    if (facet->value || schema_version(model->schema) < IFC4)
        relation_map(model, REL_TYPE);
}

const struct facet_kind entity_facet = {test, describe, suits, prepare};
