// A group of checks: one `struct rule_group`, and one row of the table in groups.c.
//
// For each model, a group with any rule on is prepared once, and is then shown the records of the
// classes that it asked for, on any worker. Findings come out in file order; those on one record
// follow the order of the groups, and then the order in which they were reported.
//
//     enum { OPEN_END, NO_PORTS };
//     static const struct rule rules[] = {
//         [OPEN_END] = {"open-end", SEVERITY_WARNING, "a port is linked to another"}, ...
//
//     if (rule_on(check, OPEN_END) && !related(check->model, REL_LINKS, record->at).count)
//         report(check, OPEN_END, "the port has no link; connect it, or cap the run");
#ifndef RULES_GROUP_H
#define RULES_GROUP_H

#include "model/model.h"

enum severity {
    SEVERITY_ERROR,   // exit 1
    SEVERITY_WARNING, // exit 1 with --strict
    SEVERITY_NOTE,    // says why rules did not apply, and never changes the exit status
};

// Within its group, a rule is known by its place in the group's list.
struct rule {
    const char *name; // differs from that of every other rule and group, in any letter case
    enum severity severity;
    const char *about; // what must hold: one line, in lower case, for --list-rules
};
typedef VEC(struct rule) rule_vec;

// The arguments of --require, as typed.
struct requirements {
    const char *const *at;
    size_t count;
};

// One group at work on one model. Each worker has a copy of its own.
struct check {
    const struct model *model;
    struct arena *arena;   // lasts as long as the work on this model; NULL in `record`
    struct arena *scratch; // the worker's own, emptied after each record
    void *state;           // the group's own: set by `prepare`, and shared by all workers
    struct requirements requirements;
    // The records that -s covers, or NULL for all. `record` is shown no others.
    const struct bits *scope;

    // A `uses_fast_path` group is shown only the records that rules/schema/fast_path.h does not
    // vouch for, and those that a `prepare` has added to `needs_full_check`.
    struct bits needs_full_check;
    bool passed_fast_path;

    // For the functions below.
    rec subject;
    const bool *on;
    size_t first_rule;
    struct findings *findings;
};

struct rule_group {
    const char *name;
    const char *about;
    const struct rule *rules;
    size_t rule_count;
    bool for_any_step_file; // it is for every STEP file, and not only for IFC
    bool uses_fast_path;    // see struct check

    // All of these may be NULL. Only `record` is called off the job's own thread.

    // Appends, after `rules`, those that depend on the schema.
    void (*more_rules)(const struct schema *schema, struct arena *arena, rule_vec *rules);
    // Judges one argument of --require before any input is opened: false, with fail(), if it is
    // bad. A group that has this runs only when there is such an argument. Its first rule says that
    // one selected nothing, and is on whenever another is.
    bool (*accepts)(struct diag *diag, const char *requirement);
    // Sets `state`, builds the relations that workers will read, and adds to `wanted`, which starts
    // empty, the classes to show to `record`. What it reports comes before all records' findings.
    void (*prepare)(struct check *check, struct classes *wanted);
    void (*record)(struct check *check, const struct record *record);
    // After the last record. What it reports comes last.
    void (*conclude)(struct check *check);
};

enum { MAX_GROUPS = 8 };

// NULL past the last.
const struct rule_group *rule_group_at(size_t index);

extern const struct rule_group syntax_group, schema_group, where_group;
extern const struct rule_group bsi_group, flow_group, functional_part_group;

// False for a rule that --only or --skip has turned off. Reporting one does nothing, so this is
// only for saving work.
static inline bool rule_on(const struct check *check, size_t rule) {
    return check->on[rule];
}

static inline bool check_covers(const struct check *check, rec r) {
    return !check->scope || bits_has(*check->scope, r);
}

// A finding on the record that `record` was given; from `prepare` and `conclude`, on the file as a
// whole. The message starts in lower case, has no full stop, and says what would be right. It may
// hold any bytes of the file: they are made safe on the way out.
void report(struct check *check, size_t rule, const char *format, ...) PRINTF(3, 4);
// From `prepare` or `conclude`: a finding on no record, at a place in model->bytes.
void report_at(struct check *check, size_t rule, const char *at, const char *format, ...)
    PRINTF(4, 5);

// Words for messages. They live in the scratch arena, and are "" if memory has run out.

// Another record: "#12 IfcPipeFitting".
const char *mention(struct check *check, rec r);
// Text from the file, cut short with "..." if it is long.
const char *excerpt(struct check *check, span text);

#endif
