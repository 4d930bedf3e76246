// What reading a path takes.
#include "query/plan.h"

#include "ifc/classify.h"
#include "ifc/materials.h"
#include "ifc/properties.h"
#include "ifc/spatial_tree.h"
#include "ifc/units.h"
#include "network/ports.h"
#include "network/systems.h"

static bool type_holds_records(const struct schema *schema, type_id type) {
    struct type facts = schema_type(schema, type);
    while (facts.kind >= TYPE_DEFINED) {
        type = facts.of;
        facts = schema_type(schema, type);
    }
    for (size_t i = 0; facts.kind == TYPE_SELECT && i < facts.count; i++)
        if (schema_type(schema, schema_choice(schema, type, i)).kind == TYPE_ENTITY)
            return true;
    return facts.kind == TYPE_ENTITY;
}

bool attribute_leads_on(const struct schema *schema, class_id cls, attr_id attr) {
    int position = schema_position(schema, cls, attr);
    if (position >= 0)
        return type_holds_records(schema, schema_attributes(schema, cls).at[position].type);
    struct inverses inverses = schema_inverses(schema, cls);
    EACH (const struct inverse, inverse, inverses)
        if (inverse->name == attr)
            return true;
    return false;
}

// NULL subjects stand for all classes.
static bool leads_on_from(const struct schema *schema, const struct classes *subjects,
                          attr_id attr) {
    for (class_id cls = NO_CLASS + 1; attr && cls < CLASS_COUNT; cls++)
        if ((!subjects || subjects->has[cls]) && attribute_leads_on(schema, cls, attr))
            return true;
    return false;
}

bool step_is_shared(const struct step *step) {
    return step->kind == STEP_TYPE || (step->kind >= STEP_CONTAINER && step->kind <= STEP_LAYER);
}

bool path_streams(const struct path *path, const struct schema *schema,
                  const struct classes *subjects) {
    const struct step *first = path->at;
    for (size_t i = 1; i < path->count; i++)
        if (!step_is_listwise(&path->at[i]))
            return false;
    return first->kind == STEP_ID || first->kind == STEP_CLASS || first->kind == STEP_FILE ||
           (first->kind == STEP_ATTRIBUTE && !leads_on_from(schema, subjects, first->attr));
}

// For any step but a name. False if it may read any class.
static bool word_needs(const struct step *step, const struct schema *schema,
                       struct classes *classes) {
    switch (step->kind) {
    case STEP_OCCURRENCES:
        classes_add_named(classes, schema, IfcObject);
        classify_needs(classes, schema);
        return true;
    case STEP_PREDEFINED_TYPE:
    case STEP_TYPE:
        classify_needs(classes, schema);
        return true;
    case STEP_CONTAINER:
    case STEP_PARENT:
    case STEP_ANCESTOR:
        ancestry_needs(classes, schema);
        return true;
    case STEP_SYSTEM:
        systems_needs(classes, schema);
        return true;
    case STEP_GROUP:
    case STEP_ZONE:
        classes_add_named(classes, schema, IfcGroup);
        relation_needs(classes, schema, REL_GROUPS);
        return true;
    case STEP_MATERIAL:
    case STEP_MATERIALS:
    case STEP_ITEM:
        materials_needs(classes, schema);
        return true;
    case STEP_PORTS:
    case STEP_OPEN_PORTS:
    case STEP_CONNECTED:
        network_needs(classes, schema);
        return true;
    default:
        return step->kind <= STEP_FILE;
    }
}

bool path_needs(const struct path *path, const struct schema *schema,
                const struct classes *subjects, struct classes *classes) {
    units_needs(classes, schema);
    for (const struct step *step = path->at, *end = step + path->count; step < end; step++) {
        if (step->kind > STEP_PROPERTY) {
            // A relationship may name a record of a class that no schema has.
            classes->has[NO_CLASS] = true;
            if (!word_needs(step, schema, classes))
                return false;
            continue;
        }
        bool first = step == path->at, after_set = !first && step[-1].kind == STEP_SET;
        if (step->kind != STEP_SET && !after_set &&
            leads_on_from(schema, first ? subjects : NULL, step->attr))
            return false;
        if (step->kind != STEP_ATTRIBUTE || (step + 1 < end && !step_is_listwise(step + 1)))
            properties_needs(classes, schema);
    }
    return true;
}
