// The parts of the group `state`: the rules that are written by hand, and the shapes that they
// take.
//
// EXPRESS has three truth values, and a rule is broken only when it is FALSE. So a rule holds when
// the value that it compares is unset, when a reference dangles, and when a class is unknown: each
// makes it UNKNOWN, and `schema` reports those that are faults.
#ifndef RULES_WHERE_GROUP_H
#define RULES_WHERE_GROUP_H

#include "rules/group.h"
#include "schema/schema_rules.h"

enum { MAX_WHERE_CLASSES = 6 };

// Leads from a record to others.
struct where_path {
    attr_id first;    // forward or inverse
    attr_id then;     // if set: on through this attribute of each of those
    bool one;         // only the first of those, as Types[1]
    class_id through; // for an inverse: if set, only relationships of this class
};

struct where_evaluation;
// Appends what is wrong to trial->found, and returns false, if the rule is broken.
typedef bool where_predicate(struct where_evaluation *evaluation);

// Stands for every rule, of any class and schema, that has the body of the one that it names.
struct where_row {
    enum schema_version version;
    class_id cls;
    const char *name;
    where_predicate *predicate;
    const char *about;

    // What these mean is up to the shape.
    attr_id attrs[3];
    struct where_path path;
    class_id classes[MAX_WHERE_CLASSES], except;
    attr_id unless; // the rule holds whenever this is set
    const char *items[2];
    unsigned min, max;
};

struct where_rows {
    const struct where_row *at;
    size_t count;
};

struct where_rows where_table(void);

// One rule on one record.
struct where_evaluation {
    struct check *check;
    const struct record *record;
    const struct schema_rule *rule;
    const struct where_row *row;
    const struct multimap *inverse; // where the clause's path starts, if at an inverse attribute
    struct buf found;
    const char *remedy; // a command that mends it, or NULL
};

// The two families, which need only trial->rule.
where_predicate has_label, has_right_type;

// On `attrs`.
where_predicate attr_is_set; // the first
where_predicate first_needs_second, both_or_neither_set;
where_predicate attrs_same_type, lists_same_length;
where_predicate list_has_one_type; // throughout a list
where_predicate number_in_range; // from `min` to `max`, or from `min` up if that is 0; members too
where_predicate attr_is_item;    // the first of `items`; in the record at the end of `path`, if any
where_predicate attrs_avoid_items; // none of them is any of `items`

// On the records that `path` leads to.
where_predicate all_of_classes, none_of_classes; // of `classes`, and not `except`
where_predicate count_in_range;     // `min` to `max` are; any class will do if none is given
where_predicate not_self_referring; // the record that attrs[0] names, or else the record itself
where_predicate names_differ;       // among those of `classes`, if given
where_predicate nested_same_class;  // as the record that attrs[0] names

// One rule each.
where_predicate values_are_listed, objects_fit_assignment, set_names_differ, has_spatial_parent;
where_predicate parts_or_shape, boundary_fits_element, boundary_fits_element_2x3,
    projected_load_is_global;
where_predicate one_item_each, starts_with_listed_item;

// For the shapes.
value where_attr(const struct where_evaluation *evaluation, attr_id attr);
// Appends to trial->found, and returns false.
#define BROKEN(evaluation, ...) (buf_format(&(evaluation)->found, __VA_ARGS__), false)

#endif
