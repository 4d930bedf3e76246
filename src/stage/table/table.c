// table: schedules and take-offs.
#include "stage/table/table.h"

#include "ifc/properties.h"
#include "model/parallel_filter.h"
#include "query/no_match_hints.h"

enum { COLUMNS, ALL_PROPERTIES, GROUP_BY, SUM, SI, FORMAT, EXCEL, RAW };

static const struct option options[] = {
    [COLUMNS] = {"columns", 'c', "PATHS", "the columns, between commas", .list = true},
    [ALL_PROPERTIES] = {"all-properties", 0, NULL, "add a column for each property and quantity"},
    [GROUP_BY] = {"group-by", 0, "PATHS", "one row for each value of these", .list = true},
    [SUM] = {"sum", 0, "PATHS", "add these up, once for each element", .list = true},
    [SI] = {"si", 0, NULL, "convert to SI units, and name them in the header"},
    [FORMAT] = {"format", 0, "FORMAT", "how to write it", "csv,tsv,jsonl"},
    [EXCEL] = {"excel", 0, NULL, "write a byte order mark and CRLF"},
    [RAW] = {"raw", 0, NULL, "put no ' before text that looks like a formula"},
    {0},
};

#define DEFAULT_COLUMNS "GlobalId,class,Name,predefined_type,type.Name,system.Name,storey.Name"

static enum table_format choose_format(const struct invocation *invocation) {
    const char *format = invocation->options[FORMAT];
    if (!format)
        return invocation->settings->terminal && !invocation->options[EXCEL] ? TABLE_ALIGNED
                                                                             : TABLE_CSV;
    return option_has(format, "tsv")     ? TABLE_TSV
           : option_has(format, "jsonl") ? TABLE_JSONL
                                         : TABLE_CSV;
}

static bool add_paths(struct table_job *job, const char *list) {
    if (list && !paths_add_list(&job->paths, span_of(list)))
        return false;
    for (size_t i = job->writer.columns.count; i < job->paths.list.count; i++) {
        const struct path *path = job->paths.list.at[i];
        if (!PUSH(&job->writer.invocation->arena, &job->writer.columns,
                  (struct column){path->text, path}))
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
        {invocation, choose_format(invocation), !given[RAW], given[EXCEL] != NULL},
        {{invocation->diag}},
        given[SI] != NULL,
        given[ALL_PROPERTIES] != NULL};
    bool takes_off = given[GROUP_BY] || given[SUM];
    if (takes_off && (given[COLUMNS] || given[ALL_PROPERTIES]))
        return fail(invocation->diag,
                    "%s does not go with --group-by or --sum, which give the columns",
                    given[COLUMNS] ? "-c" : "--all-properties");
    if (given[EXCEL] && job->writer.format == TABLE_JSONL)
        return fail(invocation->diag, "--excel is for csv and tsv, not jsonl");
    const char *columns = given[COLUMNS] ? given[COLUMNS] : DEFAULT_COLUMNS;
    if (!add_paths(job, takes_off ? given[GROUP_BY] : columns))
        return false;
    job->shown = job->paths.list.count;
    if (takes_off && !(add_paths(job, given[SUM]) && (job->totals = totals_new(job))))
        return false;
    bool headings_wait = invocation->settings->many_files && (job->si || job->all_properties);
    return !(job->writer.format == TABLE_ALIGNED || headings_wait) ||
           table_writer_hold(&job->writer);
}

static bool needs(struct invocation *invocation, const struct model *model,
                  struct classes *classes) {
    const struct table_job *job = invocation->state;
    if (job->all_properties)
        properties_needs(classes, model->schema);
    for (size_t i = 0; i < job->paths.list.count; i++)
        if (!path_needs(job->paths.list.at[i], model->schema, &invocation->plan.matches, classes))
            return false;
    return true;
}

datum_vec table_read(struct table_run *run, unsigned worker, size_t path, rec r) {
    struct table_worker *own = &run->workers[worker];
    datum_vec data = path_read(own->reader, &own->scratch, run->job->paths.list.at[path], r);
    if (data.count)
        bits_claim(run->filled, path);
    return data;
}

static void add_property_cells(struct table_run *run, struct table_worker *own,
                               struct row_writer *rows, rec r) {
    const struct table_job *job = run->job;
    size_t count = job->keys.texts.count;
    datum_vec *cells = NEW_ARRAY(&own->scratch, datum_vec, count);
    if (!cells)
        return;
    keyed_data_vec all = properties_read(own->reader, &own->scratch, r);
    EACH (const struct keyed_data, property, all) {
        uint32_t place = names_find(&job->keys, property->key);
        if (place != NOT_FOUND && !cells[place].count)
            cells[place] = property->data;
    }
    for (size_t i = 0; i < count; i++)
        row_add_cell(rows, &own->scratch, job->shown + i, run->model, cells[i]);
}

struct writing {
    struct table_run *run;
    struct arena arenas[MAX_SLOTS];
    struct buf rows[MAX_SLOTS];
};

static void format_rows(void *context, unsigned worker, size_t task, size_t slot) {
    struct writing *writing = context;
    struct table_run *run = writing->run;
    struct table_worker *own = &run->workers[worker];
    const struct table_job *job = run->job;
    struct buf text = writing->rows[slot]; // a copy, since its neighbours are other threads'
    text.count = 0;
    struct row_writer rows = table_writer_rows(&job->writer, &text);
    size_t end = size_min(run->rows.count, (task + 1) * ROWS_AT_A_TIME);
    for (size_t i = task * ROWS_AT_A_TIME; i < end; i++) {
        model_prefetch(run->model, run->rows.at, i, end);
        for (size_t path = 0; path < job->shown; path++)
            row_add_cell(&rows, &own->scratch, path, run->model,
                         table_read(run, worker, path, run->rows.at[i]));
        if (job->all_properties)
            add_property_cells(run, own, &rows, run->rows.at[i]);
        row_end(&rows);
        arena_reset(&own->scratch);
    }
    writing->rows[slot] = text;
}

static bool take_rows(void *context, unsigned worker, size_t task, size_t slot) {
    (void)worker;
    (void)task;
    struct writing *writing = context;
    return !failed(writing->run->model->diag) &&
           table_writer_write(&writing->run->job->writer, buf_span(&writing->rows[slot]));
}

static void write_rows(struct table_run *run) {
    struct writing writing = {run};
    for (size_t i = 0; i < MAX_SLOTS; i++) {
        writing.arenas[i].diag = run->model->diag;
        writing.rows[i].arena = &writing.arenas[i];
    }
    table_writer_start(&run->job->writer);
    pipeline_run(&(struct pipeline){format_rows, take_rows, &writing}, run->model->threads,
                 table_tasks(run));
    for (size_t i = 0; i < MAX_SLOTS; i++)
        arena_free(&writing.arenas[i]);
}

static void fill(struct table_run *run) {
    struct table_job *job = run->job;
    if (job->all_properties || (job->si && job->shown))
        table_survey(run);
    if (failed(run->model->diag))
        return;
    if (job->totals)
        totals_add(run);
    else
        write_rows(run);
    job->filled = true;

    const struct invocation *invocation = job->writer.invocation;
    bool chosen = job->totals || invocation->options[COLUMNS];
    for (size_t i = 0; chosen && run->rows.count && i < job->paths.list.count; i++)
        if (!bits_has(run->filled, i) && !failed(invocation->diag))
            advise_on_path(job->paths.list.at[i], run->model);
}

static enum status run(struct invocation *invocation, struct model *model, struct arena *scratch) {
    struct table_job *job = invocation->state;
    struct table_run table = {job, model, .filled = bits_new(scratch, job->paths.list.count)};
    struct bits matches = invocation_select(invocation, model, scratch);
    if (RESERVE(scratch, &table.rows, bits_count(matches)))
        EACH_BIT (r, matches)
            PUSH(scratch, &table.rows, (rec)r);
    bits_release(scratch, &matches);
    for (size_t i = 0; i < model->threads; i++)
        table.workers[i] = (struct table_worker){reader_open(model), {invocation->diag}};
    if (!failed(invocation->diag))
        fill(&table);
    for (size_t i = 0; i < model->threads; i++) {
        reader_close(table.workers[i].reader);
        arena_free(&table.workers[i].scratch);
    }
    return table.rows.count ? STATUS_OK : STATUS_NO;
}

static enum status finish(struct invocation *invocation, enum status status) {
    struct table_job *job = invocation->state;
    if (!job)
        return status;
    if (job->totals && job->filled && !failed(invocation->diag))
        totals_write(job);
    table_writer_close(&job->writer);
    paths_free(&job->paths);
    return status;
}

const struct stage table_stage = {
    .name = "table",
    .operands = "QUERY",
    .summary = "write a schedule or a take-off, as CSV, TSV or JSON Lines",
    .examples = "ifcsift table IfcValve -c Tag,type.Name,system.Name plant.ifc\n"
                "ifcsift table pipes --group-by system.Name --sum '/.*/.Length' --si plant.ifc\n"
                "ifcsift table flow --all-properties --excel plant.ifc -o flow.csv\n",
    .options = options,
    .many_files = true,
    .prepare = prepare,
    .needs = needs,
    .run = run,
    .finish = finish,
};
