#include "rules/runner.h"

#include "base/threads.h"
#include "rules/schema/fast_path.h"

enum { TASK_SIZE = 4096 }; // in records

// Neighbours are written by different threads.
struct lane {
    struct findings findings;
    char apart[64];
};

struct runner {
    const struct audit *audit;
    size_t group_count;
    const struct rule_group *groups[MAX_GROUPS]; // those that have a rule on
    struct check checks[MAX_GROUPS];
    uint8_t readers[CLASS_COUNT];      // a bit for each group that asked for the class
    unsigned uses_fast_path;           // likewise, for each that is screened
    const struct fast_path *fast_path; // NULL if none is
    size_t first_task, next_task; // of the present pipeline, and the first that is not yet taken
    struct lane *lanes;           // one for each slot of the pipeline
};

static bool any_rule_on(const struct audit *audit, size_t group) {
    for (size_t i = audit->catalogue->first[group]; i < audit->catalogue->first[group + 1]; i++)
        if (audit->on[i])
            return true;
    return false;
}

static void prepare_groups(struct runner *runner, struct check shared) {
    const struct audit *audit = runner->audit;
    const struct rule_group *group;
    for (size_t g = 0; (group = rule_group_at(g)) && !failed(audit->model->diag); g++) {
        if (!any_rule_on(audit, g))
            continue;
        size_t place = runner->group_count++;
        struct check *check = &runner->checks[place];
        runner->groups[place] = group;
        *check = shared;
        check->first_rule = audit->catalogue->first[g];
        check->on = audit->on + check->first_rule;
        struct classes wanted = {0};
        if (group->prepare)
            group->prepare(check, &wanted);
        for (size_t cls = 0; group->record && cls < CLASS_COUNT; cls++)
            runner->readers[cls] |= (uint8_t)(wanted.has[cls] << place);
        runner->uses_fast_path |= (unsigned)group->uses_fast_path << place;
        if (group->uses_fast_path && !runner->fast_path)
            runner->fast_path = fast_path_new(audit->model, shared.arena);
        arena_reset(shared.scratch);
    }
}

// Most records are only for screened groups, pass the screen, and are never taken apart.
static inline void show_record(const struct runner *runner, struct check *checks, rec r,
                               unsigned readers) {
    struct arena *scratch = checks->scratch;
    bool passed_fast_path = runner->fast_path && fast_path_passes(runner->fast_path, scratch, r);
    if (passed_fast_path && !bits_has(checks->needs_full_check, r))
        readers &= ~runner->uses_fast_path;
    if (readers) {
        struct record record = model_record(checks->model, r);
        for (; readers; readers &= readers - 1) {
            int place = __builtin_ctz(readers);
            checks[place].subject = r;
            checks[place].passed_fast_path = passed_fast_path;
            runner->groups[place]->record(&checks[place], &record);
        }
    }
    if (scratch->blocks)
        arena_reset(scratch);
}

static void work(void *context, unsigned worker, size_t task, size_t slot) {
    const struct runner *runner = context;
    const struct model *model = runner->audit->model;
    struct arena scratch = {model->diag};
    struct check checks[MAX_GROUPS];
    findings_clear(&runner->lanes[slot].findings);
    for (size_t i = 0; i < MAX_GROUPS; i++) {
        checks[i] = runner->checks[i];
        checks[i].arena = NULL;
        checks[i].scratch = &scratch;
        checks[i].findings = &runner->lanes[slot].findings;
    }
    size_t from = (runner->first_task + task) * TASK_SIZE;
    size_t to = size_min(from + TASK_SIZE, model_size(model));
    for (rec r = (rec)from; r < to; r++) {
        unsigned readers = runner->readers[model_class(model, r)];
        if (readers && model_has(model, r) && check_covers(checks, r))
            show_record(runner, checks, r, readers);
    }
    arena_free(&scratch);
    if (worker == 0)
        report_progress(model->diag, "checking", index_offset(&model->index, to), model->bytes.len);
}

static bool take(void *context, unsigned worker, size_t task, size_t slot) {
    struct runner *runner = context;
    const struct audit *audit = runner->audit;
    runner->next_task = runner->first_task + task + 1;
    return !failed(audit->model->diag) &&
           audit->take(audit->context, &runner->lanes[slot].findings, worker == 0);
}

static void hand_on(const struct audit *audit, struct findings *findings) {
    if (!failed(audit->model->diag))
        audit->take(audit->context, findings, true);
    findings_clear(findings);
}

// A pipeline that `take` has stopped is started again after the job's own thread has had its turn.
static void show_records(struct runner *runner, struct arena *arena, struct findings *none) {
    const struct model *model = runner->audit->model;
    size_t slots = pipeline_slots(model->threads);
    size_t tasks = (model_size(model) + TASK_SIZE - 1) / TASK_SIZE;
    if (!(runner->lanes = NEW_ARRAY(arena, struct lane, slots)))
        return;
    for (size_t i = 0; i < slots; i++)
        runner->lanes[i].findings =
            (struct findings){{model->diag}, .count_only = none->count_only};
    while (runner->next_task < tasks && !failed(model->diag)) {
        runner->first_task = runner->next_task;
        pipeline_run(&(struct pipeline){work, take, runner}, model->threads,
                     tasks - runner->first_task);
        hand_on(runner->audit, none);
    }
    report_progress(model->diag, NULL, 0, 0);
    for (size_t i = 0; i < slots; i++)
        arena_free(&runner->lanes[i].findings.arena);
}

void audit_run(const struct audit *audit, struct arena *arena) {
    struct diag *diag = audit->model->diag;
    struct arena scratch = {diag};
    struct findings findings = {{diag}, .count_only = audit->count_only};
    struct runner runner = {audit};
    prepare_groups(&runner,
                   (struct check){audit->model, arena, &scratch,
                                  .requirements = audit->requirements, .scope = audit->scope,
                                  .needs_full_check = bits_new(arena, model_size(audit->model)),
                                  .subject = NO_REC, .findings = &findings});
    hand_on(audit, &findings);
    if (runner.group_count)
        show_records(&runner, arena, &findings);
    for (size_t i = 0; i < runner.group_count && !failed(diag); i++)
        if (runner.groups[i]->conclude)
            runner.groups[i]->conclude(&runner.checks[i]);
    hand_on(audit, &findings);
    arena_free(&findings.arena);
    arena_free(&scratch);
}
