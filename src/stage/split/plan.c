#include "stage/split/plan.h"

#include <inttypes.h>

#include "ifc/classify.h"
#include "ifc/global_id.h"
#include "ifc/spatial_tree.h"
#include "stage/split/file_names.h"

struct planner {
    const struct model *model;
    struct arena *arena;
    struct path_reader *reader;
    struct names keys; // numbered as the files that have a value
    struct split_plan plan;
};

// The file for a value, which is added if it is new; or NULL on failure. Two records are different
// values even if they have one name, as the ground floors of two buildings may.
static struct split_file *file_for(struct planner *planner, struct arena *scratch,
                                   const struct datum *datum) {
    rec record = datum->kind == DATUM_RECORD ? datum->r : NO_REC;
    measure_id measure = datum->unit.measure;
    struct unit unit = measure ? path_reader_unit(planner->reader, measure) : NO_UNIT;
    struct buf key = {scratch};
    buf_unsigned(&key, record);
    buf_char(&key, ' ');
    size_t prefix = key.count;
    datum_key(&key, planner->model, datum, unit);
    uint32_t number = names_add_copy(&planner->keys, planner->arena, buf_span(&key));
    if (!failed(scratch->diag) && number + 1 == planner->plan.files.count) {
        span stored = planner->keys.texts.at[number];
        PUSH(planner->arena, &planner->plan.files,
             (struct split_file){true, span_between(stored.at + prefix, span_end(stored)), record});
    }
    return failed(scratch->diag) ? NULL : &planner->plan.files.at[number + 1];
}

static void add_match(struct planner *planner, struct arena *scratch, const struct path *by,
                      rec r) {
    datum_vec data = path_read(planner->reader, scratch, by, r);
    size_t joined = 0;
    EACH (const struct datum, datum, data) {
        struct split_file *file = file_for(planner, scratch, datum);
        if (file && (!file->matches.count || file->matches.at[file->matches.count - 1] != r))
            joined += PUSH(planner->arena, &file->matches, r);
    }
    if (!joined && planner->plan.files.at)
        PUSH(planner->arena, &planner->plan.files.at[0].matches, r);
    planner->plan.repeated += joined > 1;
}

static int compare_files(const void *a, const void *b) {
    const struct split_file *one = a, *other = b;
    if (one->has_value != other->has_value)
        return one->has_value - other->has_value;
    int order = span_compare(one->value, other->value);
    return order ? order : span_compare(one->detail, other->detail);
}

// The ways to tell records of one name apart. The first two stay the same in the next export.
enum detail { PARENT_NAME, GLOBAL_ID, RECORD_ID };

static span detail_of(struct ancestry *ancestry, rec r, enum detail detail) {
    const struct model *model = ancestry->model;
    if (detail == PARENT_NAME)
        return model_decode(model, ancestry->arena, record_name(model, parent_of(ancestry, r)));
    struct record record = model_record(model, r);
    return detail == GLOBAL_ID ? record_global_id(model, ancestry->arena, &record)
                               : arena_format(ancestry->arena, "#%" PRIu64, record.id);
}

// Gives each of some files with one value a detail. False unless all have one, and all differ.
static bool try_detail(struct ancestry *ancestry, struct split_file *files, size_t count,
                       enum detail detail) {
    struct names seen = {0};
    for (size_t i = 0; i < count; i++) {
        if (files[i].record == NO_REC)
            continue;
        size_t known = seen.texts.count;
        files[i].detail = detail_of(ancestry, files[i].record, detail);
        if (detail != RECORD_ID &&
            (!files[i].detail.len || names_add(&seen, ancestry->arena, files[i].detail) != known))
            return false;
    }
    return true;
}

// The files must be sorted.
static void add_details(struct planner *planner) {
    struct ancestry ancestry = {planner->model, planner->arena};
    struct split_file *files = planner->plan.files.at;
    for (size_t from = 1, to = 1; from < planner->plan.files.count; from = to) {
        while (to < planner->plan.files.count && span_equal(files[to].value, files[from].value))
            to++;
        enum detail detail = PARENT_NAME;
        while (to - from > 1 && !try_detail(&ancestry, files + from, to - from, detail))
            detail++;
    }
}

static void add_names(struct planner *planner) {
    size_t count = planner->plan.files.count;
    struct split_file *files = planner->plan.files.at;
    span *names = NEW_ARRAY(planner->arena, span, count);
    if (!names)
        return;
    for (size_t i = 0; i < count; i++)
        names[i] = files[i].detail.len
                       ? arena_format(planner->arena, "%.*s %.*s", SPAN_ARG(files[i].value),
                                      SPAN_ARG(files[i].detail))
                       : files[i].value;
    name_files(planner->arena, names, count);
    for (size_t i = 0; i < count; i++)
        files[i].name = names[i];
}

struct split_plan split_plan_make(const struct model *model, struct arena *arena,
                                  const struct path *by, struct bits matches) {
    struct planner planner = {model, arena};
    if (!PUSH(arena, &planner.plan.files, (struct split_file){false, SPAN("no-value"), NO_REC}))
        return planner.plan;
    struct arena scratch = {model->diag};
    planner.reader = path_reader_open(model);
    EACH_BIT (r, matches) {
        add_match(&planner, &scratch, by, (rec)r);
        arena_reset(&scratch);
    }
    path_reader_close(planner.reader);
    arena_free(&scratch);
    SORT(&planner.plan.files, compare_files);
    add_details(&planner);
    SORT(&planner.plan.files, compare_files);
    add_names(&planner);
    return planner.plan;
}
