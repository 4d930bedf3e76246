// The parts of the stage `set`.
//
// 1. Assignments (assign.c) and imported sheets (from/) both give *edit requests*: a path and a
//    value for one record, such as Tag=H-01 for #257.
// 2. The requests are checked and turned into plans, on all threads, against the model as it was
//    (plan.c, plan_class.c, plan_property.c, relation/). Nothing changes yet.
// 3. Only if every request is valid are the plans applied (apply.c), with the help of src/edit.
#ifndef STAGE_SET_SET_H
#define STAGE_SET_SET_H

#include "edit/parse_value.h"
#include "edit/property_edit.h"
#include "edit/type_edit.h"
#include "ifc/spatial_tree.h"
#include "query/path/read.h"
#include "stage/change_list.h"

// For messages.
#define SETTABLE_PATHS                                                                             \
    "an attribute, Set.Property, class, system, material, classification or container"

struct edit_request {
    const struct path *path;
    enum path_target target;
    struct user_value input;
    span source;      // for the change list: the assignment, or the CSV file's name and line
    bool from_row;    // it is from a CSV row, so errors name `source` and not the model's line
    bool bypass_type; // set the record's own PredefinedType, even if its type decides that
    bool is_template; // the value has braces, so it may differ from record to record
    bool is_stale;    // a relation's row in a change list, whose old value the model does not have
    rec example;      // as in struct property_target
};
typedef VEC(struct edit_request) edit_request_vec;

// The new text of a record whose own attributes or class change.
struct record_rewrite {
    rec r;
    class_id cls;
    span text;
};

// A record's new GlobalId, which is yet to be checked for uniqueness.
struct global_id_claim {
    rec r;
    span global_id;
    span location; // for the error message
};

// Numbers the targets that are relations, from 0.
#define RELATION_KIND(target) ((target)-TARGET_SYSTEM)
enum { RELATION_KINDS = RELATION_KIND(TARGET_CONTAINER) + 1 };

static inline bool is_relation(enum path_target target) {
    return target >= TARGET_SYSTEM;
}

enum step_action {
    STEP_JOIN,
    STEP_LEAVE,
    STEP_LEAVE_TYPE, // the object's type leaves the target
    STEP_PLACE,      // the object is to end up in this container, or in none
    STEP_UNSET,      // changes nothing: it notes that the object was set to NULL
};

// One change to a relation: see relation/relation.h.
struct relation_step {
    enum step_action action;
    enum path_target kind;
    rec object, target;
    uint32_t new_name; // to join a target that must be made: its number in the batch's new_names
};

// The plans for a range of the records, made by one thread.
struct edit_batch {
    struct arena arena;
    VEC(struct record_rewrite) rewrites;
    type_edit_vec type_edits;
    property_edit_vec property_edits;
    // Inherited properties to remove. Each names the occurrence, but will be applied to its type.
    property_edit_vec type_property_removals;
    VEC(struct relation_step) relation_steps;
    struct names new_names;
    VEC(struct global_id_claim) global_id_claims;
    VEC(struct change) changes; // empty unless a change list is wanted
    rec_vec kind_changed;       // the records whose class, predefined type or label changes
    size_t changed_records, changed_values;
    size_t lost_values;          // that a record's new class has no attribute for
    size_t missing_paths;        // templates in which some {PATH} had no value
    size_t kept_classifications; // cells whose only edit is to leave out a reference
    span error;                  // the first one; planning stops there
};

struct edit_run;

// One thread's state while it plans.
struct edit_planner {
    const struct edit_run *run;
    const struct model *model;
    struct path_reader *reader;
    struct edit_batch *batch;
    struct arena *scratch;
    struct value_parser parser;
    struct ancestry ancestry;
    const struct path *valid_path; // the last whose names were found fit for a new property

    // The rest is for the record that is being planned.
    rec r;
    // The record and its type, with the edits so far. Each is of NO_CLASS until it is read.
    struct record_builder own, type;
    struct type_edit type_edit;
    struct buf type_removal_key; // the paths to remove from the type, for type_edit.group_key
    size_t first_property_edit;  // where this record's edits start in the batch
};

// One run of the stage on one model.
struct edit_run {
    struct invocation *invocation;
    struct change_list *changes;
    struct model *model;
    struct arena *arena;
    struct units units;

    // Filled by assignments_bind or import_bind.
    rec_vec records;      // to edit, in file order
    struct bits selected; // the same, if they all get the same assignments; empty for an import
    // The requests for records.at[index]. They may lie in planner->scratch.
    edit_request_vec (*requests_of)(struct edit_planner *planner, size_t index);
    const void *request_source;   // what that function reads
    bool assigns[RELATION_KINDS]; // whether any request is for that relation
    // The records that are given a system themselves. A port among them does not follow its
    // element.
    struct bits given_system;

    const struct target_index *targets; // for each of those
    VEC(struct edit_batch) batches;
    struct buf side_effects; // for the summary: "; made the system Heating"
};

// assign.c

struct assignment;
struct assignments {
    struct paths paths;
    VEC(struct assignment) list;
};
// Parses the PATH=VALUE operands. False on failure.
bool assignments_parse(struct assignments *assignments, struct invocation *invocation);
// Sets up a run to apply the assignments to each of the matches.
void assignments_bind(const struct assignments *assignments, struct edit_run *run,
                      struct bits matches);

// plan.c

// Fills run->batches. Fails the job if a request is invalid.
bool plan_requests(struct edit_run *run);
// A record as messages name it: "#12 IfcPipeSegment 0Bx...".
span describe_record(const struct model *model, struct arena *arena, rec r);
// Warns of `count` records by naming the first: "#12 IfcPipeSegment 0Bx... (and 2 more) WHAT".
void warn_of_records(const struct model *model, rec first, size_t count, const char *what);
// Counts a changed value, and adds it to the change list if that is wanted.
void note_change(struct edit_planner *planner, const struct edit_request *request, span path,
                 span old_value, span new_value, bool numeric);
// A STEP value as the change list shows it; empty if no list is wanted.
span listed_value(struct edit_planner *planner, value v);

// The planning functions from here on return false with the reason in planner->parser.error.

// As builder_read.
bool planner_read(struct edit_planner *planner, struct record_builder *builder, rec r);
// Encodes a request's value, and sets that attribute in the builder. If that is a change, it is
// noted, and `*changed` becomes true. `changed` may be NULL.
bool plan_value(struct edit_planner *planner, const struct edit_request *request,
                struct record_builder *builder, attr_id attr, bool *changed);

// plan_class.c

bool plan_class(struct edit_planner *planner, const struct edit_request *request);
// For the attribute PredefinedType.
bool plan_predefined_type(struct edit_planner *planner, const struct edit_request *request);
// For the path word predefined_type.
bool plan_predefined_type_or_label(struct edit_planner *planner,
                                   const struct edit_request *request);
// After all of a record's requests. If they made its type USERDEFINED and also set its own
// ObjectType, the type gets that as its label.
void plan_type_label(struct edit_planner *planner);

// plan_property.c

bool plan_property(struct edit_planner *planner, const struct edit_request *request);

// apply.c

// Checks what no single plan can show, such as two records that get one GlobalId. Then writes the
// change list, and edits the model. Gives the numbers of records added and dropped.
bool apply_plans(struct edit_run *run, size_t *added, size_t *dropped);

#endif
