#include "rules/runner.h"

#include "base/threads.h"
#include "rules/schema/fast_path.h"

enum { TASK_SIZE = 4096 }; // in records

struct group_list {
    uint32_t *at; // indexes in the runner's `checks`
    uint32_t count;
};

// The groups that asked for the records of one class.
struct class_groups {
    struct group_list all;
    struct group_list after_passing; // those with work left on a record that passes the fast path
    bool ignores_fast_path;          // at least one of them does not use it
};

// What one slot of the pipeline works with. The padding keeps neighbours, which other threads
// write, off its cache line.
struct runner_slot {
    struct findings findings;
    struct arena arena, scratch;
    struct check *checks; // its copies of the runner's
    char padding[64];
};

struct rule_runner {
    const struct rule_run *run;
    struct check common;               // what all checks start from
    VEC(struct check) checks;          // one for each group that has a rule on
    struct class_groups *groups_of;    // by class
    const struct fast_path *fast_path; // NULL if no group uses it
    struct runner_slot *slots;
    size_t first_task; // of the present pipeline
    size_t next_task;  // the first whose findings have not been taken
};

static void add_check(struct rule_runner *runner, const struct catalogue_section *section) {
    const struct rule_run *run = runner->run;
    struct check check = runner->common;
    check.group = section->group;
    check.first_rule = section->first;
    check.on = run->on + section->first;
    check.tallies = run->tallies ? run->tallies + section->first : NULL;
    bool any_on = false;
    for (size_t i = section->first; i < section->end; i++) {
        any_on |= run->on[i];
        check.needs |= run->on[i] ? run->catalogue->rules.at[i].rule.needs : 0;
    }
    if (any_on)
        PUSH(check.arena, &runner->checks, check);
}

static void prepare_group(struct rule_runner *runner, uint32_t index) {
    struct check *check = &runner->checks.at[index];
    const struct rule_group_kind *kind = check->group->kind;
    struct classes wanted = {0};
    if (kind->prepare)
        kind->prepare(check, &wanted);
    for (size_t cls = 0; kind->record && cls < CLASS_COUNT; cls++) {
        struct class_groups *groups = &runner->groups_of[cls];
        if (!wanted.has[cls])
            continue;
        groups->all.at[groups->all.count++] = index;
        if (!kind->uses_fast_path || (check->wanted_passed && check->wanted_passed->has[cls]))
            groups->after_passing.at[groups->after_passing.count++] = index;
        groups->ignores_fast_path |= !kind->uses_fast_path;
    }
    if (kind->uses_fast_path && !runner->fast_path)
        runner->fast_path = fast_path_new(check->model, check->arena);
    arena_reset(check->scratch);
}

static void prepare_groups(struct rule_runner *runner, struct arena *arena) {
    EACH (const struct catalogue_section, section, runner->run->catalogue->sections)
        add_check(runner, section);
    size_t count = runner->checks.count;
    uint32_t *room = NEW_ARRAY(arena, uint32_t, 2 * count * CLASS_COUNT);
    runner->groups_of = NEW_ARRAY(arena, struct class_groups, CLASS_COUNT);
    if (!room || !runner->groups_of)
        return;
    for (size_t cls = 0; cls < CLASS_COUNT; cls++)
        runner->groups_of[cls] =
            (struct class_groups){{room + 2 * cls * count}, {room + (2 * cls + 1) * count}};
    for (uint32_t i = 0; i < count && !failed(arena->diag); i++)
        prepare_group(runner, i);
}

// Gives a record to some of the groups. `fast` is NULL if it did not pass the fast path.
static inline void give_record(struct runner_slot *slot, struct group_list groups, rec r,
                               const struct fast_record *fast) {
    struct record record;
    record.at = NO_REC;
    EACH (const uint32_t, index, groups) {
        struct check *check = &slot->checks[*index];
        const struct rule_group_kind *kind = check->group->kind;
        check->subject = r;
        check->passed_fast_path = fast != NULL;
        if (fast && kind->passed_record) {
            kind->passed_record(check, fast);
            continue;
        }
        if (record.at == NO_REC)
            record = model_record(check->model, r);
        kind->record(check, &record);
    }
}

// Most records are geometry. They pass the fast path, and are never taken apart again. Half of all
// are points and directions, whose traits say that they break no rule.
static inline void check_record(const struct rule_runner *runner, struct runner_slot *slot, rec r,
                                const struct class_groups *groups) {
    struct fast_record fast;
    bool passed =
        runner->fast_path && fast_path_passes(runner->fast_path, &slot->scratch, r, &fast);
    if (!passed || bits_has(runner->common.needs_full_check, r))
        give_record(slot, groups->all, r, passed ? &fast : NULL);
    else if (!fast.traits || groups->ignores_fast_path)
        give_record(slot, groups->after_passing, r, &fast);
    if (slot->scratch.blocks)
        arena_reset(&slot->scratch);
}

static void work(void *context, unsigned worker, size_t task, size_t slot_number) {
    const struct rule_runner *runner = context;
    const struct model *model = runner->common.model;
    struct runner_slot *slot = &runner->slots[slot_number];
    findings_clear(&slot->findings);
    size_t from = (runner->first_task + task) * TASK_SIZE;
    size_t to = size_min(from + TASK_SIZE, model_size(model));
    for (rec r = (rec)from; r < to; r++) {
        const struct class_groups *groups = &runner->groups_of[model_class(model, r)];
        if (groups->all.count && model_has(model, r) && check_covers(&runner->common, r))
            check_record(runner, slot, r, groups);
    }
    arena_free(&slot->scratch);
    if (worker == 0)
        report_progress(model->diag, "checking", index_offset(&model->index, to), model->bytes.len);
}

static bool take(void *context, unsigned worker, size_t task, size_t slot) {
    struct rule_runner *runner = context;
    const struct rule_run *run = runner->run;
    runner->next_task = runner->first_task + task + 1;
    return !failed(run->model->diag) &&
           run->take(run->context, &runner->slots[slot].findings, worker == 0);
}

// Hands over the findings of `prepare` or `conclude`, if there are any, on the job's own thread.
static void take_on_own_thread(const struct rule_runner *runner) {
    const struct rule_run *run = runner->run;
    if (!failed(run->model->diag))
        run->take(run->context, runner->common.findings, true);
    findings_clear(runner->common.findings);
}

static void set_up_slot(const struct rule_runner *runner, struct runner_slot *slot,
                        struct arena *arena) {
    // One check more than is needed, as padding.
    *slot = (struct runner_slot){{{arena->diag}, runner->run->detail},
                                 {arena->diag},
                                 {arena->diag},
                                 NEW_ARRAY(arena, struct check, runner->checks.count + 1)};
    for (size_t i = 0; slot->checks && i < runner->checks.count; i++) {
        slot->checks[i] = runner->checks.at[i];
        slot->checks[i].arena = &slot->arena;
        slot->checks[i].scratch = &slot->scratch;
        slot->checks[i].findings = &slot->findings;
    }
}

// When `take` asks for the job's own thread, the pipeline stops, and then starts again from there.
static void check_records(struct rule_runner *runner, struct arena *arena) {
    const struct model *model = runner->run->model;
    size_t slots = pipeline_slots(model->threads);
    size_t tasks = (model_size(model) + TASK_SIZE - 1) / TASK_SIZE;
    if (!(runner->slots = NEW_ARRAY(arena, struct runner_slot, slots)))
        return;
    for (size_t i = 0; i < slots; i++)
        set_up_slot(runner, &runner->slots[i], arena);
    while (runner->next_task < tasks && !failed(model->diag)) {
        runner->first_task = runner->next_task;
        pipeline_run(&(struct pipeline){work, take, runner}, model->threads,
                     tasks - runner->first_task);
        take_on_own_thread(runner);
    }
    report_progress(model->diag, NULL, 0, 0);
    for (size_t i = 0; i < slots; i++) {
        arena_free(&runner->slots[i].findings.arena);
        arena_free(&runner->slots[i].arena);
    }
}

void run_rules(const struct rule_run *run, struct arena *arena) {
    struct diag *diag = run->model->diag;
    struct arena scratch = {diag};
    struct findings findings = {{diag}, run->detail};
    struct rule_runner runner = {run,
                                 {.model = run->model,
                                  .arena = arena,
                                  .scratch = &scratch,
                                  .scope = run->scope,
                                  .needs_full_check = bits_new(arena, model_size(run->model)),
                                  .subject = NO_REC,
                                  .findings = &findings}};
    prepare_groups(&runner, arena);
    take_on_own_thread(&runner);
    if (runner.checks.count)
        check_records(&runner, arena);
    EACH (struct check, check, runner.checks)
        if (check->group->kind->conclude && !failed(diag))
            check->group->kind->conclude(check);
    take_on_own_thread(&runner);
    EACH (struct check, check, runner.checks)
        if (check->group->kind->release)
            check->group->kind->release(check);
    arena_free(&findings.arena);
    arena_free(&scratch);
}
