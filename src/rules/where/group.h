// What the files of the group `where` share. It evaluates the WHERE rules of the schemas.
//
// The schema's tables give each rule's name, but not its text, so the rules are written here in C.
// A rule of a class is a row in one of the table_ files, which names a predicate and gives it its
// parameters. To add a rule, add a row, and a case to tests/support/where_cases.py. If none of
// predicates.h fits, write one in the on_ file of its subject. For example:
//
//     {IFC4, IfcZone, "WR1", all_of_classes, "a zone may group only zones and spaces",
//      .path = {A_IsGroupedBy, A_RelatedObjects}, .classes = {IfcZone, IfcSpace}},
//
// A predicate is careful: it takes any record, however malformed. For the records that pass the
// fast path, shortcuts.c shows that the commonest rules hold without calling their predicates. The
// rules of defined types, such as IfcPositiveLengthMeasure, are in defined_types.c.
//
// EXPRESS has three truth values, and a rule is broken only when it is FALSE. So a rule holds when
// a value that it compares is unset, when a reference dangles, and when a class is unknown. Each of
// those makes it UNKNOWN, and the group `schema` reports the ones that are errors.
#ifndef RULES_WHERE_GROUP_H
#define RULES_WHERE_GROUP_H

#include "rules/message_text.h"
#include "rules/schema/fast_path.h"
#include "schema/schema_rules.h"

enum { MAX_WHERE_ATTRS = 7, MAX_WHERE_CLASSES = 7, MAX_WHERE_INVERSES = 3, MAX_WHERE_RELATED = 2 };

// Leads from a record to others, which are called its targets. {A_IsGroupedBy, A_RelatedObjects}
// leads from a group, through the relationships that fill it, to its members.
struct where_path {
    attr_id first;    // an attribute of the record: forward or inverse
    attr_id then;     // if set, a forward attribute of each record that `first` leads to
    bool one;         // take only the first record of `first`, as EXPRESS does with Types[1]
    class_id through; // if set, and `first` is an inverse: only relationships of this class count
    bool backwards;   // for an inverse with no name: `first` is the attribute of `through`
};

// An upper limit that other attributes set: {A_Width, 0.5, A_WallThickness, 1} is half of Width,
// less WallThickness.
struct where_limit {
    attr_id whole;
    float share;
    attr_id less;
    float less_share;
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
    const char *remedy; // if there is none here, the predicate may give one

    // For any predicate.
    attr_id unless;            // the rule holds if this is set
    class_id exempt;           // the rule holds for this subclass
    enum schema_version since; // in older schemas, the same body calls a function that differs
    bool global;               // the schema declares the rule by itself, and not in `cls`

    // The parameters. Each predicate says which it reads. The rest are left out.
    attr_id attrs[MAX_WHERE_ATTRS];      // attributes whose values are tested
    struct where_path path;              // the way to the records that are tested
    class_id classes[MAX_WHERE_CLASSES]; // these and their subclasses are listed; if none, all are
    class_id except[3];                  // but these and their subclasses are not
    const char *items[2];                // enumeration items, without their dots
    const char *words;                   // the strings that are allowed: "left, right"
    unsigned min, max;                   // bounds on a count or on a number, both inclusive
    struct where_limit limits[2];
};

struct where_rows {
    const struct where_row *at;
    size_t count;
};

extern const struct where_rows object_rows, curve_rows, solid_rows, profile_rows;
extern const struct where_rows presentation_rows, resource_rows;

struct bound_rule;
// True if what the fast path saw shows that a rule holds. False says nothing.
typedef bool where_shortcut(const struct bound_rule *bound, const struct fast_record *record);

// A rule of the schema, with the row that implements it, made ready for the records of one class.
struct bound_rule {
    where_shortcut *shortcut; // or NULL
    const struct where_row *row;
    // The positions of the first two of `attrs`, and of the path's first step; or -1.
    int attr_at[2], path_at;

    class_id owner; // the class that declares it
    size_t number;  // its index among the group's rules
    const struct schema_rule *rule;
    const struct multimap *inverse; // the first step of the path, if that is an inverse attribute
    const struct multimap *attr_inverses[MAX_WHERE_INVERSES]; // likewise, for the first `attrs`
};
typedef VEC(struct bound_rule) bound_rule_vec;

// shortcuts.c: sets the rule's positions, and its shortcut if there is one.
void bind_shortcut(struct bound_rule *bound, const struct schema *schema, class_id cls);

// What `prepare` works out for a model.
struct where_state {
    bound_rule_vec *of_keyword; // by keyword: the rules of the class and of its ancestors
    const struct dimension_source **dimension_sources; // by keyword
    const struct type_rules *type_rules;
    struct classes with_rules;
    rec first_project, first_context;
};

// dimension.c: the table for `dimension_sources`. NULL on failure.
const struct dimension_source **dimension_sources_new(const struct model *model,
                                                      struct arena *arena);

// defined_types.c: the rules of defined types, which are numbered from `first_number` on.
// type_rules_prepare gives NULL if none of them is on.
void list_type_rules(const struct schema *schema, struct arena *arena, rule_vec *list);
const struct type_rules *type_rules_prepare(struct check *check, size_t first_number);
void check_defined_types(struct check *check, const struct type_rules *rules,
                         const struct record *record);

#endif
