// The objects are taken in the order of the newer file, and then the removed ones in that of the
// older. Text is held in a spool, since the counts that come first are known only at the end.
#include "stage/diff/report.h"

#include "base/threads.h"
#include "ifc/classify.h"
#include "ifc/global_id.h"
#include "io/spool.h"

enum { OBJECTS_PER_BATCH = 64, HELD_IN_MEMORY = 8 << 20 };

struct name_counter {
    struct names names;
    counted_name_vec list; // numbered as `names`
};

struct outcome_counter {
    struct arena arena;
    uint64_t objects[OUTCOMES];
    struct name_counter classes, paths;
};

struct report_job {
    const struct diff_report *report;
    struct table_writer *table;
    const struct diff_side *sides;
    struct diff_worker *workers;
    struct spool *text;
    struct outcome_counter counters[MAX_THREADS];
    struct arena slot_arenas[MAX_SLOTS];
    span batches[MAX_SLOTS];
};

const char *outcome_name(enum outcome outcome) {
    return (const char *[]){"added", "removed", "changed", "unchanged"}[outcome];
}

static void count_name(struct name_counter *counter, struct arena *arena, span name,
                       enum outcome outcome, uint64_t count) {
    if (!RESERVE(arena, &counter->list, 1))
        return;
    uint32_t number = names_add_copy(&counter->names, arena, name);
    if (number == counter->list.count)
        PUSH(arena, &counter->list, (struct counted_name){counter->names.texts.at[number]});
    if (number != NOT_FOUND)
        counter->list.at[number].counts[outcome] += count;
}

// False if the object is not selected, or is reported with its partner.
static bool find_outcome(const struct report_job *job, struct diff_worker *worker, size_t side,
                         size_t place, struct object_report *object) {
    const struct diff_side *own = &job->sides[side], *other = &job->sides[!side];
    uint32_t partner = own->partners[place];
    rec r = own->objects.at[place];
    if (partner == NOT_FOUND) {
        bool has_equal = bits_has(own->has_equal, place);
        object->outcome = has_equal ? UNCHANGED : side == AFTER ? ADDED : REMOVED;
        return side_selects(own, r) && (side == AFTER || !has_equal);
    }
    const rec pair[SIDES] = {other->objects.at[partner], r};
    if (side == BEFORE || !(side_selects(other, pair[BEFORE]) || side_selects(own, r)))
        return false;
    object->changes = compare_objects(worker, pair);
    object->outcome = object->changes.count ? CHANGED : UNCHANGED;
    return true;
}

static void report_object(struct report_job *job, unsigned number, struct buf *out, size_t side,
                          size_t place) {
    struct diff_worker *worker = &job->workers[number];
    struct outcome_counter *counter = &job->counters[number];
    struct object_report object = {0};
    if (!find_outcome(job, worker, side, place, &object))
        return;
    counter->objects[object.outcome]++;
    if (object.outcome == UNCHANGED)
        return;
    const struct model *model = job->sides[side].model;
    struct record record = model_record(model, job->sides[side].objects.at[place]);
    object.guid = record_global_id(model, &worker->scratch, &record);
    object.class_name = model_class_name(model, record.at);
    object.name = model_text(model, &worker->scratch, record.at, A_Name);
    if (!object.name.len)
        object.type_name =
            model_text(model, &worker->scratch, first_related(model, REL_TYPE, record.at), A_Name);
    count_name(&counter->classes, &counter->arena, object.class_name, object.outcome, 1);
    EACH (const struct object_change, change, object.changes)
        count_name(&counter->paths, &counter->arena, change->path, CHANGED, 1);
    if (!job->report->only_counts)
        (job->text ? diff_text_object : diff_table_object)(job->report, out, &worker->scratch,
                                                           &object);
}

static size_t count_objects(const struct report_job *job) {
    return job->sides[AFTER].objects.count + job->sides[BEFORE].objects.count;
}

static void compare_batch(void *context, unsigned worker, size_t task, size_t slot) {
    struct report_job *job = context;
    struct buf out = {&job->slot_arenas[slot]};
    size_t newer = job->sides[AFTER].objects.count, first = task * OBJECTS_PER_BATCH;
    arena_reset(out.arena);
    for (size_t i = first; i < size_min(first + OBJECTS_PER_BATCH, count_objects(job)); i++) {
        if (!failed(out.arena->diag))
            report_object(job, worker, &out, i < newer ? AFTER : BEFORE, i < newer ? i : i - newer);
        arena_reset(&job->workers[worker].scratch);
    }
    job->batches[slot] = buf_span(&out);
}

static bool write_batch(void *context, unsigned worker, size_t task, size_t slot) {
    (void)worker, (void)task;
    struct report_job *job = context;
    if (failed(job->report->invocation->diag))
        return false;
    return job->text ? spool_add(job->text, job->batches[slot])
                     : table_writer_write(job->table, job->batches[slot]);
}

static uint64_t differences(const struct counted_name *each) {
    return each->counts[ADDED] + each->counts[REMOVED] + each->counts[CHANGED];
}

static int most_first(const void *a, const void *b) {
    const struct counted_name *one = a, *other = b;
    if (differences(one) != differences(other))
        return differences(one) > differences(other) ? -1 : 1;
    return span_compare(one->name, other->name);
}

static void add_names(struct name_counter *total, struct arena *arena, counted_name_vec more) {
    EACH (const struct counted_name, each, more)
        for (enum outcome outcome = 0; outcome < UNCHANGED; outcome++)
            count_name(total, arena, each->name, outcome, each->counts[outcome]);
}

static struct diff_counts add_up(struct report_job *job, struct arena *arena) {
    struct diff_counts counts = {0};
    struct name_counter classes = {0}, paths = {0};
    for (struct outcome_counter *each = job->counters; each < job->counters + MAX_THREADS; each++) {
        for (size_t outcome = 0; outcome < OUTCOMES; outcome++)
            counts.objects[outcome] += each->objects[outcome];
        add_names(&classes, arena, each->classes.list);
        add_names(&paths, arena, each->paths.list);
        arena_free(&each->arena);
    }
    SORT(&classes.list, most_first);
    SORT(&paths.list, most_first);
    counts.classes = classes.list;
    counts.paths = paths.list;
    return counts;
}

static void write_counts(struct diff_report *report, struct spool *text, struct arena *arena) {
    struct buf out = {arena};
    if (text && report->counts.classes.count) {
        diff_text_counts(report, &out);
        buf_text(&out, report->only_counts ? "" : "\n");
        output_write(report->invocation->out, buf_span(&out));
        output_write(report->invocation->out, spool_bytes(text));
    } else if (!text && report->only_counts) {
        diff_table_counts(report, &out);
        table_writer_write(&report->table, buf_span(&out));
    }
}

void diff_report_write(struct diff_report *report, const struct diff_side sides[SIDES],
                       struct diff_worker *workers, struct arena *arena) {
    struct diag *diag = arena->diag;
    struct report_job *job = NEW(arena, struct report_job);
    if (!job)
        return;
    *job = (struct report_job){report, &report->table, sides, workers};
    for (size_t i = 0; i < MAX_THREADS; i++)
        job->counters[i].arena.diag = diag;
    for (size_t i = 0; i < MAX_SLOTS; i++)
        job->slot_arenas[i].diag = diag;
    if (report->table.format)
        table_writer_start(&report->table);
    else
        job->text = spool_open(diag, HELD_IN_MEMORY);
    if (!failed(diag))
        pipeline_run(&(struct pipeline){compare_batch, write_batch, job}, sides->model->threads,
                     (count_objects(job) + OBJECTS_PER_BATCH - 1) / OBJECTS_PER_BATCH);
    report->counts = add_up(job, arena);
    if (!failed(diag))
        write_counts(report, job->text, arena);
    for (size_t i = 0; i < MAX_SLOTS; i++)
        arena_free(&job->slot_arenas[i]);
    spool_close(job->text);
}
