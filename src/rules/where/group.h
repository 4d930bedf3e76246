// What the files of the group `where` share. It evaluates the WHERE rules of the schemas.
//
// The schema's tables give each rule's name, but not its text, so the rules are written here in C.
// A rule is a row of table.c, which names a predicate and gives it its parameters. To add a rule,
// add a row, and a case to tests/support/where_cases.py. If no predicate fits, write one in
// on_attributes.c or on_related.c, and declare it below. For example:
//
//     {IFC4, IfcZone, "WR1", all_of_classes, "a zone may group only zones and spaces",
//      .path = {A_IsGroupedBy, A_RelatedObjects}, .classes = {IfcZone, IfcSpace}},
//
// EXPRESS has three truth values, and a rule is broken only when it is FALSE. So a rule holds when
// a value that it compares is unset, when a reference dangles, and when a class is unknown. Each of
// those makes it UNKNOWN, and the group `schema` reports the ones that are errors.
#ifndef RULES_WHERE_GROUP_H
#define RULES_WHERE_GROUP_H

#include "rules/message_text.h"
#include "schema/schema_rules.h"

enum { MAX_WHERE_CLASSES = 6, MAX_WHERE_RELATED = 2 };

// Leads from a record to others, which are called its targets. {A_IsGroupedBy, A_RelatedObjects}
// leads from a group, through the relationships that fill it, to its members.
struct where_path {
    attr_id first;    // an attribute of the record: forward or inverse
    attr_id then;     // if set, a forward attribute of each record that `first` leads to
    bool one;         // take only the first record of `first`, as EXPRESS does with Types[1]
    class_id through; // if set, and `first` is an inverse: only relationships of this class count
};

struct where_evaluation;
// True if the rule holds. Else it says what is wrong, with BROKEN.
typedef bool where_predicate(struct where_evaluation *evaluation);

struct where_row {
    // One rule that the row implements. It also implements every other rule, of any class and
    // schema, that has the same body: see `body` in schema/schema_rules.h.
    enum schema_version version;
    class_id cls;
    const char *name;

    where_predicate *predicate;
    // What must hold. It is shown by --list-rules, and in a finding after what is wrong.
    const char *about;

    // The parameters. Each predicate below says which it reads. The rest are left out.
    attr_id attrs[3];                    // attributes whose values are tested
    struct where_path path;              // the way to the records that are tested
    class_id classes[MAX_WHERE_CLASSES]; // these and their subclasses are listed; if none, all are
    class_id except;                     // but this and its subclasses are not
    attr_id unless;                      // for any predicate: the rule holds if this is set
    const char *items[2];                // enumeration items, without their dots
    unsigned min, max;                   // bounds on a count or on a number, both inclusive
};

struct where_rows {
    const struct where_row *at;
    size_t count;
};

struct where_rows where_table(void);

// One rule, being evaluated on one record.
struct where_evaluation {
    struct check *check;
    const struct record *record;
    const struct schema_rule *rule;
    const struct where_row *row;
    const struct multimap *inverse; // the first step of the path, if that is an inverse attribute

    // For the finding.
    struct buf problem;
    const char *expected; // for a family; any other rule gives its row's `about`
    const char *command;  // one that repairs the record, or NULL
    rec related[MAX_WHERE_RELATED];
    size_t related_count;
};

// The two families of schema/schema_rules.h. They have no row, and read evaluation->rule.
where_predicate has_label;      // USERDEFINED comes with a label
where_predicate has_right_type; // an occurrence's type is of the matching class

// On the record's own attributes.
where_predicate attr_is_set;         // attrs[0] is set
where_predicate first_needs_second;  // if attrs[0] is set, so is attrs[1]
where_predicate both_or_neither_set; // attrs[0] and attrs[1]
where_predicate attrs_same_type;     // attrs[0] and attrs[1] have one type, such as IFCREAL
where_predicate lists_same_length;   // attrs[0] and attrs[1]
where_predicate list_has_one_type;   // all members of attrs[0] have one type
where_predicate attrs_avoid_items;   // none of `attrs` is any of `items`
// attrs[0], or each of its members, is from `min` to `max`. A `max` of 0 is no bound.
where_predicate number_in_range;

// On the targets of `path`.
where_predicate all_of_classes;     // there are at least `min`, and all are of listed classes
where_predicate none_of_classes;    // none is of a listed class
where_predicate count_in_range;     // `min` to `max` are of listed classes; `max` may be UNBOUNDED
where_predicate names_differ;       // those of listed classes have different names
where_predicate nested_same_class;  // all are of the class of the record that attrs[0] names
where_predicate not_self_referring; // none is the record that attrs[0] names, or else this one
where_predicate attr_is_item; // attrs[0] is items[0]: on the first target, or with no path, here

// Each is for one rule, whose row says what it asks.
where_predicate values_are_listed, objects_fit_assignment, set_names_differ, has_spatial_parent;
where_predicate parts_or_shape, boundary_fits_element, boundary_fits_element_2x3;
where_predicate projected_load_is_global, one_item_each, starts_with_listed_item;

// For the predicates.

// An attribute of the record.
value where_attr(const struct where_evaluation *evaluation, attr_id attr);
// As `mention`, and makes the record one of the finding's related records.
const char *where_mention(struct where_evaluation *evaluation, rec r);
// Says what is wrong, as printf does, and is false.
#define BROKEN(evaluation, ...) (buf_format(&(evaluation)->problem, __VA_ARGS__), false)

#endif
