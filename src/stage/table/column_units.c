#include "stage/table/column_units.h"

#include <inttypes.h>

// What one thread has found in one column.
struct unit_survey {
    bool has_literal; // a row has a property with the brackets in its name
    bool has_fitting, has_unitless, has_text;
    rec misfit; // the first record with a number of another measure, or NO_REC
    measure_id measure;
};

struct unit_search {
    struct table_run *run;
    const struct column_request *request;
    struct unit_survey workers[MAX_THREADS];
};

static void survey_row(const struct column_request *request, struct table_worker *own, rec r,
                       struct unit_survey *survey) {
    datum_vec repeats = {0};
    datum_vec data = path_read_repeats(own->reader, &own->scratch, request->path, r, &repeats);
    if (!data.count && request->literal && !survey->has_literal)
        survey->has_literal =
            path_read_repeats(own->reader, &own->scratch, request->literal, r, &repeats).count;
    EACH (const struct datum, datum, data) {
        measure_id measure = datum->unit.measure;
        if (datum->kind != DATUM_NUMBER) {
            survey->has_text = true;
        } else if (!measure) {
            survey->has_unitless = true;
        } else if (request->is_known && symbol_fits(&request->unit, measure)) {
            survey->has_fitting = true;
        } else if (r < survey->misfit) {
            survey->misfit = r;
            survey->measure = measure;
        }
    }
}

static void survey_rows(void *context, unsigned worker, size_t from, size_t to) {
    struct unit_search *search = context;
    struct table_worker *own = &search->run->workers[worker];
    struct unit_survey survey = search->workers[worker];
    // A word such as geometry.length may be slow, and always has the same measure.
    const struct path *path = search->request->path;
    bool is_uniform = path->at[path->count - 1].word != NULL;
    for (size_t i = from; i < to && !(is_uniform && survey.has_fitting); i++) {
        survey_row(search->request, own, search->run->rows.at[i], &survey);
        arena_reset(&own->scratch);
    }
    search->workers[worker] = survey;
}

static struct unit_survey survey_column(struct table_run *run,
                                        const struct column_request *request) {
    struct unit_search search = {run, request};
    struct unit_survey all = {.misfit = NO_REC};
    for (size_t i = 0; i < MAX_THREADS; i++)
        search.workers[i] = all;
    parallel_for(run->model->threads, run->rows.count, ROWS_PER_BATCH, survey_rows, &search);
    for (const struct unit_survey *more = search.workers; more < search.workers + MAX_THREADS;
         more++) {
        all.has_literal |= more->has_literal;
        all.has_fitting |= more->has_fitting;
        all.has_unitless |= more->has_unitless;
        all.has_text |= more->has_text;
        if (more->misfit < all.misfit) {
            all.misfit = more->misfit;
            all.measure = more->measure;
        }
    }
    return all;
}

// From now on, the brackets are part of the property's name.
static void take_literally(struct table_job *job, size_t column) {
    const struct path *path = job->requests.at[column].literal;
    job->requests.at[column] = (struct column_request){path};
    job->paths.list.at[column] = path;
    job->writer.columns.at[column].name = path->text;
    job->writer.columns.at[column].unit = NULL;
}

static void check_column(struct table_run *run, size_t column) {
    struct table_job *job = run->job;
    const struct model *model = run->model;
    struct column_request *request = &job->requests.at[column];
    struct unit_survey survey = survey_column(run, request);
    span name = request->path->text;
    if (survey.has_literal && !survey.has_fitting)
        take_literally(job, column);
    else if (!request->is_known)
        refuse_unknown_unit(&job->paths.arena, request);
    else if (survey.misfit != NO_REC)
        fail_at(model->diag, model_line(model, survey.misfit),
                "%.*s [%.*s]: that unit does not fit the value of #%" PRIu64
                ", which can be given in %s",
                SPAN_ARG(name), SPAN_ARG(request->symbol), model_id(model, survey.misfit),
                measure_symbol(survey.measure));
    else if (!survey.has_fitting && (survey.has_unitless || survey.has_text))
        fail_at(model->diag, 0, "%.*s [%.*s]: its values %s, so they cannot be converted",
                SPAN_ARG(name), SPAN_ARG(request->symbol),
                survey.has_unitless ? "have no unit" : "are not numbers");
    else if (survey.has_unitless && column < job->shown)
        warn_at(model->diag, 0, "%.*s also holds numbers with no unit, which stay as they are",
                SPAN_ARG(name));
    if (survey.has_fitting)
        request->literal = NULL;
}

void check_column_units(struct table_run *run) {
    for (size_t i = 0; run->rows.count && i < run->job->requests.count; i++)
        if (run->job->requests.at[i].symbol.len && !failed(run->model->diag))
            check_column(run, i);
}
