// Rules, and the groups that check them.
//
// To add a rule, open the folder of its group, such as rules/flow, and:
//
//  1. Add a constant to the group's enum, and a row to the `rules` table in its group.c. If the
//     rule reads something that the group's `prepare` builds only on demand, say so in `needs`.
//
//         [OPEN_END] = {"open-end", SEVERITY_WARNING, "a port is linked to another", NEEDS_PORTS},
//
//  2. Test each record in the group's `record` function, and report a failure as findings.h says.
//
//         if (port_state(check->model, record->at) == PORT_OPEN)
//             REPORT(check, OPEN_END, .problem = "the port has no link", .remedy = "connect it");
//
//  3. Add a row to docs/rules.md, and a failing and a passing case to tests/rules. The options
//     --only, --skip and --list-rules, and every output format, then know the rule.
//
// A WHERE rule of the schema is a row of a table in rules/where: see rules/where/group.h.
//
// To add a group, define a `struct rule_group_kind` in a folder of its own, declare it below, and
// list it in groups.c. A job makes a `struct rule_group` of each kind. A kind that is driven by
// --require also sets `accepts` and `add_requirement`, and may have a group for each argument.
//
// For each model, a group with any rule on is prepared once, and is then given the records of the
// classes that it asked for, on any thread. Findings come out in file order. Those on one record
// follow the order of the groups, and then the order in which they were reported.
#ifndef RULES_GROUP_H
#define RULES_GROUP_H

#include "model/model.h"

enum severity {
    SEVERITY_ERROR,   // exit 1
    SEVERITY_WARNING, // exit 1 with --strict
    SEVERITY_NOTE,    // says why rules did not apply, and never changes the exit status
    SEVERITY_COUNT
};

// The specification of an IDS that a rule stands for. A text that the IDS lacks is "".
struct rule_specification {
    size_t number; // within its file, from 1
    const char *name, *identifier, *description, *instructions;
    const char *file, *title; // the path of the IDS as it was given, and its title
    uint64_t line;            // in that file
};

// What a specification came to on one model.
struct rule_tally {
    bool checked;                // it was on, and the model is IFC
    uint64_t applicable, failed; // in elements, of which one may have several findings
};

// Within its group, a rule is known by its index in the group's list.
struct rule {
    const char *name; // differs from that of every other built-in rule and group, in any case
    enum severity severity;
    const char *about; // what must hold: one line, in lower case, for --list-rules
    unsigned needs;    // flags that the group defines for itself: see check_needs
    bool always_on;    // --only and --skip cannot turn it off while another rule of the group is on
    // Or NULL. Such a rule is named by the IDS's author, so its name may be any text, and repeat.
    const struct rule_specification *specification;
};
typedef VEC(struct rule) rule_vec;

// A group of rules as one job uses it. There may be several of one kind.
struct rule_group {
    const struct rule_group_kind *kind;
    size_t number;            // its index among the job's groups
    size_t requirement_count; // how many arguments of --require it has taken
    void *options;            // what the kind's `add_requirement` made of them; else NULL
};

// One group at work on one model. Each worker thread has a copy of its own.
struct check {
    const struct model *model;
    const struct rule_group *group;
    struct arena *arena;        // lasts as long as the work on this model; each worker has its own
    struct arena *scratch;      // the worker's own, emptied after each record
    void *state;                // the group's own: set by `prepare`, and shared by all workers
    void *worker;               // the group's own too, but this copy's alone; NULL at first
    struct rule_tally *tallies; // for each of the group's rules, for `conclude` to fill in
    // The records that -s covers, or NULL for all. `record` is given no others.
    const struct bits *scope;

    // For a kind that `uses_fast_path`. A record that passes rules/schema/fast_path.h is given to
    // `record` only if some `prepare` has added it to `needs_full_check`, as for a duplicate id.
    struct bits needs_full_check;
    bool passed_fast_path; // the present record's tokens and values are known to be valid
    const struct classes *wanted_passed; // `prepare` may set it: the classes for `passed_record`

    // For the functions of this header and of findings.h.
    rec subject;
    const bool *on;    // for each of the group's rules
    unsigned needs;    // of the rules that are on
    size_t first_rule; // the index of the group's first rule in the catalogue
    struct findings *findings;
};

struct fast_record;

// The code and the fixed rules that the groups of one kind share. Any function may be NULL. Only
// `record` and `passed_record` are called from other threads than the job's own.
struct rule_group_kind {
    const char *name; // as --only and the output have it
    const char *about;
    const struct rule *rules;
    size_t rule_count;
    bool for_any_step_file; // and not only for IFC
    bool uses_fast_path;    // see struct check

    // Whether an argument of --require is meant for this kind, be it valid or not. The first kind
    // that accepts an argument gets it. A group of such a kind runs only if it has an argument.
    bool (*accepts)(const char *requirement);
    const char *accepts_help; // for the error when no kind does: "the functional parts are ..."
    // Reads an accepted argument into group->options, before any input is opened. False, with
    // fail(), if it is bad.
    bool (*add_requirement)(struct rule_group *group, struct arena *arena, const char *requirement);
    bool group_per_requirement;                     // else one group takes all the kind's arguments
    void (*free_options)(struct rule_group *group); // what the arena does not own

    // Appends, after `rules`, those that depend on the group's options or on the schema, which may
    // be NULL.
    void (*more_rules)(const struct rule_group *group, const struct schema *schema,
                       struct arena *arena, rule_vec *rules);
    // Sets `state`, builds the relations that workers will read, and adds to `wanted`, which starts
    // empty, the classes to give to `record`. Its findings come before those on records.
    void (*prepare)(struct check *check, struct classes *wanted);
    void (*record)(struct check *check, const struct record *record);
    // For a kind that `uses_fast_path`: if set, it takes the place of `record` for those that pass.
    void (*passed_record)(struct check *check, const struct fast_record *record);
    // After the last record. Its findings come last.
    void (*conclude)(struct check *check);
    // Frees what `state` has outside the arena. It is called even if the job has failed, when
    // `state` may be NULL.
    void (*release)(struct check *check);
};

extern const struct rule_group_kind syntax_group, schema_group, where_group;
extern const struct rule_group_kind bsi_group, flow_group, functional_part_group, ids_group;

// False for a rule that --only or --skip has turned off. Reporting such a rule does nothing, so
// this is only for saving work.
static inline bool rule_on(const struct check *check, size_t rule) {
    return check->on[rule];
}

// Whether a rule that is on has one of these flags in its `needs`.
static inline bool check_needs(const struct check *check, unsigned flags) {
    return (check->needs & flags) != 0;
}

// Whether -s, if it was given, covers a record.
static inline bool check_covers(const struct check *check, rec r) {
    return !check->scope || bits_has(*check->scope, r);
}

#endif
