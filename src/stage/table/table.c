// table: schedules and take-offs.
//
// This file has the options. For each model, find_columns.h first works out the columns and their
// units, if they depend on the data. Then schedule.h writes a row for each match, or totals.h adds
// the matches up. Both write through writer.h, which has a file for each format; with --sort, their
// rows go through sort.h first.
#include "ifc/properties.h"
#include "query/path/hints.h"
#include "stage/report_format.h"
#include "stage/table/column_units.h"
#include "stage/table/find_columns.h"
#include "stage/table/schedule.h"
#include "stage/table/totals.h"

enum { COLUMNS, ALL_PROPERTIES, GROUP_BY, SUM, SORT_BY, SI, FORMAT, EXCEL, RAW };

static const struct option options[] = {
    [COLUMNS] = {"columns", 'c', "PATHS", "the columns, each a path and perhaps a [unit]",
                 .list = true},
    [ALL_PROPERTIES] = {"all-properties", 0, NULL, "add a column for each property and quantity"},
    [GROUP_BY] = {"group-by", 0, "PATHS", "write one row for each value of these paths",
                  .list = true},
    [SUM] = {"sum", 0, "PATHS", "add up these paths, once for each element", .list = true},
    [SORT_BY] = {"sort", 0, "PATHS", "order the rows by these; -PATH for falling order",
                 .list = true},
    [SI] = {"si", 0, NULL, "convert to SI units, and name them in the header"},
    [FORMAT] = {"format", 0, "FORMAT", "the output format", "csv,tsv,jsonl,xlsx"},
    [EXCEL] = {"excel", 0, NULL, "write a byte order mark and CRLF"},
    [RAW] = {"raw", 0, NULL, "put no ' before text that looks like a formula"},
    {0},
};

#define DEFAULT_COLUMNS "GlobalId,class,Name,predefined_type,type.Name,system.Name,storey.Name"

static const struct table_format *choose_format(struct invocation *invocation) {
    if (invocation->table_result)
        return &table_arrow;
    const char *format = report_format(invocation, FORMAT);
    if (!format)
        return invocation->settings->terminal && !invocation->options[EXCEL] ? &table_aligned
                                                                             : &table_csv;
    return table_format_named(format);
}

static bool add_paths(struct table_job *job, const char *list) {
    if (list && !column_list_parse(&job->paths, list, false, &job->requests))
        return false;
    for (size_t i = job->writer.columns.count; i < job->paths.list.count; i++) {
        const struct column_request *request = &job->requests.at[i];
        struct arena *arena = &job->writer.invocation->arena;
        const char *unit = request->symbol.len ? arena_copy(arena, request->symbol).at : NULL;
        if (!PUSH(arena, &job->writer.columns, (struct table_column){request->path->text, unit}))
            return false;
    }
    return true;
}

static bool prepare(struct invocation *invocation) {
    const char *const *given = invocation->options;
    struct table_job *job = invocation->state = NEW(&invocation->arena, struct table_job);
    if (!job)
        return false;
    *job = (struct table_job){
        .writer = {invocation, choose_format(invocation), given[RAW] != NULL, given[EXCEL] != NULL},
        .paths = {{invocation->diag}},
        .sort = {{{invocation->diag}}},
        .si = given[SI] != NULL,
        .all_properties = given[ALL_PROPERTIES] != NULL,
    };
    bool is_take_off = given[GROUP_BY] || given[SUM];
    job->writer.is_take_off = is_take_off;
    job->writer.title = is_take_off ? "Take-off" : "Schedule";
    if (is_take_off && (given[COLUMNS] || given[ALL_PROPERTIES]))
        return fail(invocation->diag,
                    "%s does not go with --group-by or --sum, which give the columns",
                    given[COLUMNS] ? "-c" : "--all-properties");
    if (given[EXCEL] && job->writer.format == &table_jsonl)
        return fail(invocation->diag, "--excel is for csv and tsv, not jsonl");
    const char *columns = given[COLUMNS] ? given[COLUMNS] : DEFAULT_COLUMNS;
    if (!add_paths(job, is_take_off ? given[GROUP_BY] : columns))
        return false;
    job->shown = job->paths.list.count;
    if (is_take_off && !(add_paths(job, given[SUM]) && (job->totals = totals_new(job))))
        return false;
    if (given[SORT_BY] && !(sort_open(&job->sort, given[SORT_BY]) &&
                            (!is_take_off || sort_find_columns(&job->sort, &job->writer))))
        return false;
    bool columns_may_change = invocation->settings->many_files && (job->si || job->all_properties);
    return table_writer_open(&job->writer, columns_may_change);
}

static bool requests_need(column_request_vec requests, const struct schema *schema,
                          const struct classes *matches, struct classes *classes) {
    EACH (const struct column_request, request, requests)
        if (!path_needs(request->path, schema, matches, classes) ||
            (request->literal && !path_needs(request->literal, schema, matches, classes)))
            return false;
    return true;
}

static bool needs(struct invocation *invocation, const struct model *model,
                  struct classes *classes) {
    const struct table_job *job = invocation->state;
    if (job->all_properties)
        properties_needs(classes, model->schema);
    const struct classes *matches = &invocation->plan.matches;
    return requests_need(job->requests, model->schema, matches, classes) &&
           (job->totals || requests_need(job->sort.keys, model->schema, matches, classes));
}

// A path that the user named, and that gave no value in any row, may be a typo.
static void warn_of_paths(const struct table_run *run) {
    const struct table_job *job = run->job;
    const struct invocation *invocation = job->writer.invocation;
    bool chosen = job->totals || invocation->options[COLUMNS], uses_map = false;
    size_t columns = job->paths.list.count, keys = job->totals ? 0 : job->sort.keys.count;
    for (size_t i = chosen ? 0 : columns; i < columns + keys && !failed(invocation->diag); i++) {
        const struct path *path =
            i < columns ? job->paths.list.at[i] : job->sort.keys.at[i - columns].path;
        if (!bits_has(run->paths_with_values, i))
            warn_of_unused_path_names(path, run->model,
                                      (struct path_subjects){&invocation->plan.matches, run->rows});
        uses_map |= path_uses_map(path);
    }
    if (uses_map)
        warn_of_doubtful_map(run->model);
}

static void read_model(struct table_run *run) {
    struct table_job *job = run->job;
    check_column_units(run);
    if (job->all_properties || (job->si && job->shown))
        find_columns(run);
    for (struct table_worker *own = run->workers; own < run->workers + run->model->threads; own++)
        own->doubts = NEW_ARRAY(&own->arena, struct column_doubts, job->writer.columns.count);
    if (failed(run->model->diag))
        return;
    if (job->totals)
        totals_add(run);
    else
        schedule_write(run);
    job->read_a_model = true;
    if (run->rows.count && !failed(run->model->diag)) {
        warn_of_doubts(run);
        warn_of_paths(run);
    }
}

static enum status run(struct invocation *invocation, struct model *model, struct arena *scratch) {
    struct table_job *job = invocation->state;
    struct table_run table = {job, model,
                              .paths_with_values =
                                  bits_new(scratch, job->paths.list.count + job->sort.keys.count)};
    struct bits matches = invocation_select(invocation, model, scratch);
    if (RESERVE(scratch, &table.rows, bits_count(matches)))
        EACH_BIT (r, matches)
            PUSH(scratch, &table.rows, (rec)r);
    bits_release(scratch, &matches);
    for (size_t i = 0; i < model->threads; i++)
        table.workers[i] =
            (struct table_worker){path_reader_open(model), {invocation->diag}, {invocation->diag}};
    if (!failed(invocation->diag))
        read_model(&table);
    for (size_t i = 0; i < model->threads; i++) {
        path_reader_close(table.workers[i].reader);
        arena_free(&table.workers[i].scratch);
        arena_free(&table.workers[i].arena);
    }
    return table.rows.count ? STATUS_OK : STATUS_NO;
}

static enum status finish(struct invocation *invocation, enum status status) {
    struct table_job *job = invocation->state;
    if (!job)
        return status;
    if (job->totals && job->read_a_model && !failed(invocation->diag))
        totals_write(job);
    sort_close(&job->sort, &job->writer);
    table_writer_close(&job->writer);
    paths_free(&job->paths);
    return status;
}

const struct stage table_stage = {
    .name = "table",
    .operands = "QUERY",
    .summary = "write a schedule or a take-off, as CSV, JSON Lines or a workbook",
    .examples = "ifcsift table IfcValve -c Tag,type.Name,system.Name plant.ifc\n"
                "ifcsift table pipes --group-by system.Name --sum '/.*/.Length' --si plant.ifc\n"
                "ifcsift table pipes -c 'Tag,/.*/.Length [mm]' --sort Tag plant.ifc\n"
                "ifcsift table flow --all-properties plant.ifc -o flow.xlsx\n",
    .options = options,
    .many_files = true,
    .prepare = prepare,
    .needs = needs,
    .run = run,
    .finish = finish,
};
