// Compares an object's class and its own attributes.
#include "ifc/class_names.h"
#include "ifc/classify.h"
#include "stage/diff/aspect.h"
#include "stage/diff/content.h"
#include "stage/diff/copies.h"
#include "stage/diff/hashing.h"

// Other aspects cover these. The project's units and contexts only say how numbers are to be read.
static bool is_covered_elsewhere(attr_id attr) {
    return attr == A_ObjectPlacement || attr == A_Representation || attr == A_RepresentationMaps ||
           attr == A_HasPropertySets || attr == A_UnitsInContext ||
           attr == A_RepresentationContexts;
}

static uint64_t hash_attributes(struct diff_worker *worker, size_t side, rec object) {
    const struct side_reader *reader = &worker->readers[side];
    const struct class_plan *plan = class_plan_of(reader, object);
    struct record record = model_record(reader->model, object);
    uint64_t hash = hash_mix(record.cls, 0);
    size_t position = 0;
    EACH_ITEM (v, record.args) {
        if (position == plan->count)
            break;
        attr_id name = plan->at[position].name;
        struct planned_value planned = plan_value(plan, position++, v);
        if (value_is_set(planned.v) && !is_covered_elsewhere(name))
            hash += hash_mix(name, planned_value_hash(reader, planned));
    }
    return hash;
}

static bool schemas_differ(const struct object_pair *pair) {
    const struct side_reader *readers = pair->worker->readers;
    return readers[BEFORE].model->schema != readers[AFTER].model->schema;
}

static bool is_renamed(class_id before, class_id after) {
    class_id other;
    for (size_t i = 0; (other = class_other_name(before, i)); i++)
        if (other == after)
            return true;
    return before == after;
}

// An IFC2X3 IfcFlowSegment with a pipe's type is the same as an IFC4 IfcPipeSegment.
static void compare_classes(struct object_pair *pair) {
    class_id written[SIDES], effective[SIDES];
    datum_vec names[SIDES];
    for (size_t i = 0; i < SIDES; i++) {
        const struct model *model = pair->worker->readers[i].model;
        written[i] = model_class(model, pair->at[i]);
        effective[i] = effective_class(model, pair->at[i]);
        names[i] = text_data(&pair->worker->scratch, span_of(class_name(written[i])));
    }
    if (written[BEFORE] != written[AFTER] &&
        !(schemas_differ(pair) && is_renamed(effective[BEFORE], effective[AFTER])))
        add_change(pair, "class", names[BEFORE], names[AFTER]);
}

static datum_vec attribute_data(const struct side_reader *reader, rec object, attr_id attr) {
    struct path_step step = {PATH_STEP_ATTRIBUTE, span_of(attr_name(attr)), .attr = attr};
    struct path path = {step.name, &step, 1};
    return without_records(reader, path_read(reader->paths, reader->scratch, &path, object));
}

static void compare_values(struct object_pair *pair, attr_id attr,
                           const struct planned_value values[SIDES]) {
    const struct side_reader *readers = pair->worker->readers;
    if (!values_alike(pair->worker, values))
        add_change(pair, attr_name(attr), attribute_data(&readers[BEFORE], pair->at[BEFORE], attr),
                   attribute_data(&readers[AFTER], pair->at[AFTER], attr));
}

static void compare_attribute(struct object_pair *pair, attr_id attr) {
    const struct side_reader *readers = pair->worker->readers;
    struct planned_value values[SIDES];
    bool both_have_it = true;
    for (size_t i = 0; i < SIDES; i++) {
        const struct model *model = readers[i].model;
        int position = schema_position(model->schema, model_class(model, pair->at[i]), attr);
        values[i] = plan_value(class_plan_of(&readers[i], pair->at[i]), (size_t)position,
                               model_attr(model, pair->at[i], attr));
        both_have_it &= position >= 0;
    }
    // Where one class has no such attribute, NOTDEFINED says no more than that does.
    bool says_nothing = !both_have_it && (value_is(values[BEFORE].v, "NOTDEFINED") ||
                                          value_is(values[AFTER].v, "NOTDEFINED"));
    if (!is_covered_elsewhere(attr) && !says_nothing)
        compare_values(pair, attr, values);
}

// Two records of one class and schema have their attributes in the same places.
static void compare_in_step(struct object_pair *pair) {
    const struct side_reader *readers = pair->worker->readers;
    struct items items[SIDES];
    for (size_t i = 0; i < SIDES; i++)
        items[i] = value_items(model_record(readers[i].model, pair->at[i]).args);
    const struct class_plan *plan = class_plan_of(&readers[AFTER], pair->at[AFTER]);
    EACH (const struct attribute_plan, attribute, *plan) {
        struct planned_value values[SIDES];
        for (size_t i = 0; i < SIDES; i++) {
            value v;
            values[i] = plan_value(plan, (size_t)(attribute - plan->at),
                                   items_next(&items[i], &v) ? v : NO_VALUE);
        }
        if (!attribute->skipped && !is_covered_elsewhere(attribute->name) &&
            !value_is_copy(pair->worker, values[BEFORE].v, values[AFTER].v))
            compare_values(pair, attribute->name, values);
    }
}

static void compare_by_name(struct object_pair *pair) {
    const struct side_reader *before = &pair->worker->readers[BEFORE];
    compare_classes(pair);
    EACH (const struct attribute_plan, attribute, *class_plan_of(before, pair->at[BEFORE]))
        compare_attribute(pair, attribute->name);
    class_id old_class = model_class(before->model, pair->at[BEFORE]);
    const struct class_plan *plan = class_plan_of(&pair->worker->readers[AFTER], pair->at[AFTER]);
    EACH (const struct attribute_plan, attribute, *plan)
        if (schema_position(before->model->schema, old_class, attribute->name) < 0)
            compare_attribute(pair, attribute->name);
}

static void compare_attributes(struct object_pair *pair) {
    struct diff_worker *worker = pair->worker;
    class_id old_class = model_class(worker->readers[BEFORE].model, pair->at[BEFORE]);
    class_id new_class = model_class(worker->readers[AFTER].model, pair->at[AFTER]);
    if (old_class == new_class && !schemas_differ(pair))
        compare_in_step(pair);
    else if (hash_attributes(worker, BEFORE, pair->at[BEFORE]) !=
             hash_attributes(worker, AFTER, pair->at[AFTER]))
        compare_by_name(pair);
}

const struct aspect attributes_aspect = {hash_attributes, compare_attributes};
