// `set` for relations: system=NAME, material=NAME, classification=SYSTEM:CODE and container=NAME.
//
// targets.c finds the *target* that a name stands for, such as the IfcSystem named Heating. The
// plan_*.c files compare that with what a record has, and note *steps*: it joins this target, and
// leaves that one. apply.c makes the targets that are missing, and edits the relationships.
#ifndef STAGE_SET_RELATION_RELATION_H
#define STAGE_SET_RELATION_RELATION_H

#include "edit/relation_edit.h"
#include "stage/set/set.h"

// targets.c

// The targets of one kind that the model has, by all that a user may call them.
struct target_index {
    struct names names;
    struct multimap records; // for each name, in file order
    // For classifications: the names of the systems, and the first IfcClassification of each.
    struct names system_names;
    rec_vec systems;
    bool ports_have_groups; // for systems: if not, ports need not be looked at
};

// One item of a value.
struct wanted_target {
    rec r;     // NO_REC if the model has none of this name
    span text; // as the user gave it
    bool quoted;
};
typedef VEC(struct wanted_target) wanted_vec;

// Fills run->targets, for the kinds in run->assigns.
void targets_index(struct edit_run *run);
const struct target_index *targets_of(const struct edit_run *run, enum path_target kind);

// Appends the items of a request's value, which for NULL are none. A name that several targets
// share means the one among `current`, which the record has already. False if it is ambiguous.
bool targets_read(struct edit_planner *planner, const struct edit_request *request,
                  struct u32_slice current, wanted_vec *wanted);
bool is_wanted(wanted_vec wanted, rec target);
// Whether a new target may have this name. If not, the reason is in planner->parser.error.
bool check_new_name(struct edit_planner *planner, const struct wanted_target *wanted, span name);

// The Name of the IfcClassification that a reference is in; or empty.
span classification_system_name(struct ancestry *ancestry, struct arena *arena, rec reference);
// Splits SYSTEM:CODE after the name of a system that the model has, or else at the first colon.
bool split_classification(const struct target_index *index, span text, span *system, span *code);

// plan.c

bool slice_has(struct u32_slice slice, rec r);
// The class that the record has once the other requests are applied.
class_id planned_class(const struct edit_planner *planner);
void add_step(struct edit_planner *planner, struct relation_step step);
// Adds the step by which `object` joins a target, which may have to be made.
void add_join(struct edit_planner *planner, enum path_target kind, rec object,
              const struct wanted_target *wanted);
// Takes a target from the record's type, which is copied first if other elements share it.
void leave_through_type(struct edit_planner *planner, const struct edit_request *request,
                        rec target);
// As note_change. False if the request is a row of a change list that was made for another value.
bool note_relation_change(struct edit_planner *planner, const struct edit_request *request,
                          wanted_vec wanted);

// Each in the file of its name.

bool plan_system(struct edit_planner *planner, const struct edit_request *request);
bool plan_material(struct edit_planner *planner, const struct edit_request *request);
bool plan_container(struct edit_planner *planner, const struct edit_request *request);
// Plans all of a record's classifications at the first of them, since there may be several.
bool plan_classification(struct edit_planner *planner, edit_request_vec requests,
                         const struct edit_request *request);

// plan_container.c

struct container_moves {
    struct member_moves contained, aggregated, nested;
};

// Works out what the steps STEP_PLACE come to. That takes all of them, since a part need not be
// moved if its whole is. Fails the job if a record cannot be placed.
struct container_moves settle_containers(const struct edit_run *run);

// apply.c

// The steps STEP_LEAVE_TYPE must have become STEP_LEAVE, of the type.
void apply_relation_steps(struct edit_run *run, struct editor *editor,
                          const struct container_moves *containers);
// After the edits: warns of records that were set to NULL, and still get a value from another.
void warn_of_indirect_values(const struct edit_run *run);

#endif
