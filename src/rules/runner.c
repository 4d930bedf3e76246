#include "rules/runner.h"

#include "base/threads.h"
#include "rules/schema/fast_path.h"

enum { TASK_SIZE = 4096 }; // in records

// The groups that asked for the records of one class.
struct class_groups {
    uint32_t *at; // indexes in the runner's `checks`
    uint32_t count;
    bool ignores_fast_path; // at least one of them wants even the records that pass it
};

// What one slot of the pipeline works with. The padding keeps neighbours, which other threads
// write, off its cache line.
struct runner_slot {
    struct findings findings;
    struct arena scratch;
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
        if (wanted.has[cls]) {
            groups->at[groups->count++] = index;
            groups->ignores_fast_path |= !kind->uses_fast_path;
        }
    }
    if (kind->uses_fast_path && !runner->fast_path)
        runner->fast_path = fast_path_new(check->model, check->arena);
    arena_reset(check->scratch);
}

static void prepare_groups(struct rule_runner *runner, struct arena *arena) {
    EACH (const struct catalogue_section, section, runner->run->catalogue->sections)
        add_check(runner, section);
    size_t count = runner->checks.count;
    uint32_t *room = NEW_ARRAY(arena, uint32_t, CLASS_COUNT * count);
    runner->groups_of = NEW_ARRAY(arena, struct class_groups, CLASS_COUNT);
    if (!room || !runner->groups_of)
        return;
    for (size_t cls = 0; cls < CLASS_COUNT; cls++)
        runner->groups_of[cls].at = room + cls * count;
    for (uint32_t i = 0; i < count && !failed(arena->diag); i++)
        prepare_group(runner, i);
}

// Most records are geometry, which only `syntax` and `schema` ask for. Those pass the fast path,
// and are never taken apart.
static inline void check_record(const struct rule_runner *runner, struct runner_slot *slot, rec r,
                                const struct class_groups *groups) {
    bool passed = runner->fast_path && fast_path_passes(runner->fast_path, &slot->scratch, r);
    bool settled = passed && !bits_has(runner->common.needs_full_check, r);
    if (!settled || groups->ignores_fast_path) {
        struct record record = model_record(runner->common.model, r);
        EACH (const uint32_t, index, *groups) {
            struct check *check = &slot->checks[*index];
            const struct rule_group_kind *kind = check->group->kind;
            if (settled && kind->uses_fast_path)
                continue;
            check->subject = r;
            check->passed_fast_path = passed;
            kind->record(check, &record);
        }
    }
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
        if (groups->count && model_has(model, r) && check_covers(&runner->common, r))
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
                                 NEW_ARRAY(arena, struct check, runner->checks.count + 1)};
    for (size_t i = 0; slot->checks && i < runner->checks.count; i++) {
        slot->checks[i] = runner->checks.at[i];
        slot->checks[i].arena = NULL;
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
    for (size_t i = 0; i < slots; i++)
        arena_free(&runner->slots[i].findings.arena);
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
