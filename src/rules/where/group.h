// The parts of the group `where`: the rules that are written by hand, and the shapes that they
// take.
//
// EXPRESS has three truth values, and a rule is broken only when it is FALSE. So a rule holds when
// the value that it compares is unset, when a reference dangles, and when a class is unknown: each
// makes it UNKNOWN, and `schema` reports those that are faults.
#ifndef RULES_WHERE_GROUP_H
#define RULES_WHERE_GROUP_H

#include "rules/group.h"
#include "schema/schema_rules.h"

enum { MAX_CLASSES = 6 };

// Leads from a record to others.
struct path {
    attr_id first;    // forward or inverse
    attr_id then;     // if set: on through this attribute of each of those
    bool one;         // only the first of those, as Types[1]
    class_id through; // for an inverse: if set, only relationships of this class
};

struct trial;
// Appends what is wrong to trial->found, and returns false, if the rule is broken.
typedef bool shape_fn(struct trial *trial);

// Stands for every rule, of any class and schema, that has the body of the one that it names.
struct clause {
    enum schema_version version;
    class_id cls;
    const char *name;
    shape_fn *holds;
    const char *about;

    // What these mean is up to the shape.
    attr_id attrs[3];
    struct path path;
    class_id classes[MAX_CLASSES], except;
    attr_id unless; // the rule holds whenever this is set
    const char *items[2];
    unsigned min, max;
};

struct clauses {
    const struct clause *at;
    size_t count;
};

struct clauses where_clauses(void);

// One rule on one record.
struct trial {
    struct check *check;
    const struct record *record;
    const struct schema_rule *rule;
    const struct clause *clause;
    const struct multimap *inverse; // where the clause's path starts, if at an inverse attribute
    struct buf found;
    const char *remedy; // a command that mends it, or NULL
};

// The two families, which need only trial->rule.
shape_fn has_label, has_right_type;

// On `attrs`.
shape_fn is_set; // the first
shape_fn first_needs_second, set_together;
shape_fn same_type, same_length;
shape_fn one_type;   // throughout a list
shape_fn within;     // from `min` to `max`, or from `min` up if that is 0; members too
shape_fn is_item;    // the first of `items`; in the record at the end of `path`, if any
shape_fn is_no_item; // none of them is any of `items`

// On the records that `path` leads to.
shape_fn all_are, none_is; // of `classes`, and not `except`
shape_fn counts;           // `min` to `max` are; any class will do if none is given
shape_fn not_among;        // the record that attrs[0] names, or else the record itself
shape_fn names_differ;     // among those of `classes`, if given
shape_fn same_class;       // as the record that attrs[0] names

// One rule each.
shape_fn values_are_listed, fits_assignment, set_names_differ, has_spatial_parent;
shape_fn parts_or_shape, fits_boundary, fits_older_boundary, projects_globally;
shape_fn one_item_each, points_only;

// For the shapes.
value trial_attr(const struct trial *trial, attr_id attr);
// Appends to trial->found, and returns false.
#define BROKEN(trial, ...) (buf_format(&(trial)->found, __VA_ARGS__), false)

#endif
