// The parts of `set`.
//
// Assignments (set/assign.c) and tables (set/table.c) both come down to wishes: a path and a value
// for a record. All wishes are planned against the model as it was, on all threads (set/plan.c,
// set/kind.c, set/property.c). Only if every one is sound are the plans carried out (set/apply.c).
#ifndef STAGE_SET_SET_H
#define STAGE_SET_SET_H

#include "edit/parse_value.h"
#include "edit/property_edit.h"
#include "edit/type_edit.h"
#include "query/path/read.h"
#include "stage/change_list.h"

struct wish {
    const struct path *path;
    enum path_target target;
    struct user_value given;
    span source;   // for the change list: the assignment, or the table's name and line
    bool from_row; // messages name the source, not the model's line
    bool as_is;    // a PredefinedType is for the record itself, whatever its type says
    bool is_template;
    rec peer; // as in struct property_site
};
typedef VEC(struct wish) wish_vec;

struct rewrite {
    rec r;
    class_id cls;
    span text;
};

struct new_guid {
    rec r;
    span guid, place;
};

// The plans for a run of records.
struct batch {
    struct arena arena;
    VEC(struct rewrite) rewrites;
    type_edit_vec type_edits;
    property_edit_vec edits;
    property_edit_vec disinherited; // what an occurrence, their holder, wants its type to lose
    VEC(struct new_guid) guids;
    VEC(struct change) changes;
    rec_vec watched; // the records whose class, predefined type or label changes
    size_t changed;  // records
    size_t values;   // changes, listed or not
    size_t lost;     // values that a new class has no place for
    size_t blanks;   // templates that named something with no value
    span error;      // the first; planning stops there
};

struct set_run;

// One thread's work on one record.
struct planner {
    const struct set_run *run;
    const struct model *model;
    struct reader *reader;
    struct batch *batch;
    struct arena *scratch;
    struct value_parser parser;

    rec r;
    struct record_builder own, type; // as this record wants them; of NO_CLASS until they are read
    struct type_edit type_edit;
    struct buf disinherited; // names the properties that the type is to lose
    size_t first_edit;       // of this record, in the batch
};

struct set_run {
    struct invocation *invocation;
    struct change_list *changes;
    struct model *model;
    struct arena *arena;
    struct units units;

    rec_vec subjects;     // in file order
    struct bits selected; // the subjects, if all have the same wishes; else empty
    // The wishes of subjects.at[index]; what is made for them lies in planner->scratch.
    wish_vec (*wishes)(struct planner *planner, size_t index);
    const void *source;

    VEC(struct batch) batches;
};

// set/assign.c
struct assignment;
struct assignments {
    struct paths paths;
    VEC(struct assignment) list;
};
bool assignments_parse(struct assignments *assignments, struct invocation *invocation);
// Makes the matches the subjects of a run.
void assignments_bind(const struct assignments *assignments, struct set_run *run,
                      struct bits matches);

// set/plan.c
// Fills the batches. False if a wish is not sound.
bool plan_wishes(struct set_run *run);
// "#12 IfcPipeSegment 0Bx...".
span subject_name(const struct model *model, struct arena *arena, rec r);
// Reads a record for editing, or complains.
bool plan_read(struct planner *planner, struct record_builder *builder, rec r);
// Spells a wish for an attribute of a draft, and sets it there. `*changed` may be NULL.
bool plan_value(struct planner *planner, const struct wish *wish, struct record_builder *builder,
                attr_id attr, bool *changed);
// Counts a change and lists it. The values are as the list shows them.
void plan_change(struct planner *planner, const struct wish *wish, span path, span old, span fresh,
                 bool numeric);
// A value in STEP's spelling as the list shows it.
span plan_shown(struct planner *planner, value v);

// set/kind.c. These, like plan_property, are false with a complaint in the speller.
bool plan_class(struct planner *planner, const struct wish *wish);
bool plan_item(struct planner *planner, const struct wish *wish);
bool plan_predefined(struct planner *planner, const struct wish *wish);
// Gives the ObjectType that a wish has set to a type that has become USERDEFINED as well.
void plan_type_label(struct planner *planner);

// set/property.c
bool plan_property(struct planner *planner, const struct wish *wish);

// set/apply.c. It checks what no single plan shows, lists the changes, and makes them.
bool apply_plans(struct set_run *run, size_t *added, size_t *dropped);

#endif
