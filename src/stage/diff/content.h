// The content of a record that has no GlobalId, such as a shape or a material: its class and its
// values, with the content of all that it refers to. Ids, spelling and units make no difference.
// Nor does the schema, since attributes go by name, and one that is absent equals one that is null.
#ifndef STAGE_DIFF_CONTENT_H
#define STAGE_DIFF_CONTENT_H

#include "stage/diff/sides.h"

// A value, with what the schema says about it.
struct planned_value {
    value v;
    measure_id measure;
    bool unordered, in_shape;
};

// Each record is hashed once, however many refer to it. 0 for NO_REC. See hashing.h.
uint32_t content_hash(const struct side_reader *reader, rec r);
uint64_t planned_value_hash(const struct side_reader *reader, struct planned_value planned);

// Whether two values, one from each side, differ by no more than rounding noise.
bool values_alike(struct diff_worker *worker, const struct planned_value values[SIDES]);
bool records_alike(struct diff_worker *worker, const rec records[SIDES]);
// The same, but any of the points may also have moved, if they all moved alike.
bool values_alike_but_shifted(struct diff_worker *worker, const struct planned_value values[SIDES]);

// What the two files behind this header share.

enum { MAX_LIST_DEPTH = 8 }; // deeper lists, which no schema has, are compared as text

static inline const struct class_plan *class_plan_of(const struct side_reader *reader, rec r) {
    return &reader->side->plans[model_keyword(reader->model, r)];
}

// The value of the attribute at a position, which may be beyond those that the class has.
static inline struct planned_value plan_value(const struct class_plan *plan, size_t position,
                                              value v) {
    if (position >= plan->count)
        return (struct planned_value){v};
    const struct attribute_plan *attribute = &plan->at[position];
    return (struct planned_value){attribute->skipped ? NO_VALUE : v, attribute->measure,
                                  attribute->unordered, plan->is_shape};
}

// Takes the type off a value such as IFCLENGTHMEASURE(2.), and keeps its measure.
struct planned_value without_type(struct planned_value planned);
// The hash of any value that is no number, reference or list.
uint64_t plain_value_hash(const struct side_reader *reader, value v);
// False if the value is no number.
bool number_in_si(const struct side_reader *reader, struct planned_value planned, double *number);

#endif
