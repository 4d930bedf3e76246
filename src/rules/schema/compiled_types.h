// The schema's classes and types in the form that the fast path reads records against: indexed by
// the keywords of one file, and with every look-up done beforehand.
#ifndef RULES_SCHEMA_COMPILED_TYPES_H
#define RULES_SCHEMA_COMPILED_TYPES_H

#include "model/model.h"
#include "schema/value_ranges.h"

// A defined type, such as IfcLabel, is resolved to what it stands for. It stays TYPE_DEFINED, which
// no value passes, only if it has WHERE rules other than a range.
struct compiled_type {
    enum type_kind kind;
    size_t min, max;
    bool unique;
    bool of_numbers;                    // an aggregate of numbers, with repeats allowed
    bool is_index;                      // an integer whose range holds all from 1 up
    const struct value_range *range;    // of a number; or NULL
    const struct compiled_type *member; // of an aggregate
    const bool *targets;                // by keyword: what a reference may lead to; or NULL
    struct names names;                 // an enumeration's items, or a select's typed choices
    VEC(const struct compiled_type *) choices; // in the order of `names`
};

struct compiled_attribute {
    const struct compiled_type *type; // NULL for a derived attribute
    bool optional;
};

// What the records of one keyword must look like.
struct compiled_class {
    const struct compiled_attribute *attributes; // NULL if no such record can pass
    size_t count;
    span keyword;
};

// One for each keyword of the model. NULL on failure.
const struct compiled_class *compile_classes(const struct model *model, struct arena *arena);

#endif
