#include "query/path/plan.h"

#include "ifc/properties.h"
#include "ifc/units.h"
#include "model/referrers.h"
#include "query/path/words.h"

static bool has_inverse(const struct schema *schema, class_id cls, attr_id attr) {
    struct inverses inverses = schema_inverses(schema, cls);
    EACH (const struct inverse, inverse, inverses)
        if (inverse->name == attr)
            return true;
    return false;
}

bool attribute_holds_records(const struct schema *schema, class_id cls, attr_id attr) {
    int position = schema_position(schema, cls, attr);
    if (position >= 0)
        return type_holds_records(schema, schema_attributes(schema, cls).at[position].type);
    return has_inverse(schema, cls, attr);
}

bool class_has_attribute(const struct schema *schema, class_id cls, attr_id attr) {
    return schema_position(schema, cls, attr) >= 0 || has_inverse(schema, cls, attr);
}

bool path_misses_attribute(const struct path *path, const struct schema *schema,
                           const struct classes *subjects) {
    if (!subjects || path->count != 1 || path->at->kind != PATH_STEP_ATTRIBUTE)
        return false;
    bool any_object = false;
    EACH_CLASS (cls) {
        if (subjects->has[cls] && class_has_attribute(schema, cls, path->at->attr))
            return false;
        any_object |= subjects->has[cls] && schema_is_a(schema, cls, IfcObjectDefinition);
    }
    return any_object;
}

// NULL subjects stand for all classes.
static bool any_holds_records(const struct schema *schema, const struct classes *subjects,
                              attr_id attr) {
    for (class_id cls = NO_CLASS + 1; attr && cls < CLASS_COUNT; cls++)
        if ((!subjects || subjects->has[cls]) && attribute_holds_records(schema, cls, attr))
            return true;
    return false;
}

bool path_streams(const struct path *path, const struct schema *schema,
                  const struct classes *subjects) {
    const struct path_step *first = path->at;
    for (size_t i = 1; i < path->count; i++)
        if (!step_takes_list(&path->at[i]))
            return false;
    if (first->word)
        return first->word->streams;
    return first->kind == PATH_STEP_ATTRIBUTE &&
           !any_holds_records(schema, subjects, first->attr) &&
           !path_misses_attribute(path, schema, subjects);
}

// For an attribute, a set or a property. False if it may lead to any class.
static bool name_needs(const struct path *path, const struct path_step *step,
                       const struct schema *schema, const struct classes *subjects,
                       struct classes *classes) {
    bool first = step == path->at, last = step == path->at + path->count - 1;
    bool after_set = !first && step[-1].kind == PATH_STEP_SET;
    if (step->kind != PATH_STEP_SET && !after_set &&
        any_holds_records(schema, first ? subjects : NULL, step->attr))
        return false;
    if (step->kind != PATH_STEP_ATTRIBUTE || (!last && !step_takes_list(step + 1)))
        properties_needs(classes, schema);
    return true;
}

// For a word or an index. False if it may lead to any class.
static bool word_needs(const struct path_word *word, const struct schema *schema,
                       struct classes *classes) {
    // A relationship may refer to a record of a class that no schema has.
    classes->has[NO_CLASS] = true;
    if (word && word->yields)
        properties_needs(classes, schema);
    if (word && word->needs)
        word->needs(classes, schema);
    return !word || word->needs;
}

bool path_needs(const struct path *path, const struct schema *schema,
                const struct classes *subjects, struct classes *classes) {
    units_needs(classes, schema);
    if (path_misses_attribute(path, schema, subjects))
        properties_needs(classes, schema);
    EACH (const struct path_step, step, *path) {
        bool is_name = step->kind != PATH_STEP_WORD && step->kind != PATH_STEP_INDEX;
        if (!(is_name ? name_needs(path, step, schema, subjects, classes)
                      : word_needs(step->word, schema, classes)))
            return false;
    }
    return true;
}
