// A look at every row before the first is written, since the headings depend on them all.
#include "stage/table/table.h"

#include "base/utf8.h"

// What the numbers of a column measure.
struct contents {
    const char *symbol; // NULL if none has a unit
    bool mixed, plain;  // they have several; some have none
};

struct findings {
    struct arena arena;
    struct names keys;
    VEC(struct contents) of_paths, of_keys;
};

struct survey {
    struct table_run *run;
    struct findings workers[MAX_THREADS];
};

static void merge(struct contents *contents, struct contents more) {
    contents->mixed |= more.mixed || (contents->symbol && more.symbol &&
                                      strcmp(contents->symbol, more.symbol) != 0);
    contents->plain |= more.plain;
    contents->symbol = contents->symbol ? contents->symbol : more.symbol;
}

static struct contents contents_of(datum_vec data) {
    struct contents contents = {0};
    EACH (const struct datum, datum, data) {
        measure_id measure = datum->unit.measure;
        if (datum->kind == DATUM_NUMBER)
            merge(&contents,
                  (struct contents){measure ? measure_symbol(measure) : NULL, .plain = !measure});
    }
    return contents;
}

static void note_path(struct findings *found, size_t path, struct contents contents) {
    if (path < found->of_paths.count)
        merge(&found->of_paths.at[path], contents);
    else
        PUSH(&found->arena, &found->of_paths, contents);
}

static void note_key(struct findings *found, span key, struct contents contents) {
    uint32_t place = names_add_copy(&found->keys, &found->arena, key);
    if (place < found->of_keys.count)
        merge(&found->of_keys.at[place], contents);
    else
        PUSH(&found->arena, &found->of_keys, contents);
}

static void survey_rows(void *context, unsigned worker, size_t from, size_t to) {
    struct survey *survey = context;
    struct table_run *run = survey->run;
    struct table_worker *own = &run->workers[worker];
    struct findings *found = &survey->workers[worker];
    for (size_t i = from; i < to && !failed(run->model->diag); i++) {
        for (size_t path = 0; run->job->si && path < run->job->shown; path++)
            note_path(found, path, contents_of(table_read(run, worker, path, run->rows.at[i])));
        keyed_data_vec all = {0};
        if (run->job->all_properties)
            all = properties_read(own->reader, &own->scratch, run->rows.at[i]);
        EACH (const struct keyed_data, property, all)
            note_key(found, property->key, contents_of(property->data));
        arena_reset(&own->scratch);
    }
}

static span path_of_key(struct arena *arena, span key) {
    struct buf path = {arena};
    key.len--; // the last NUL
    for (span name; span_split(&key, '\0', &name);) {
        if (path.count) {
            buf_char(&path, '.');
            buf_property_name(&path, name);
        } else {
            buf_set_name(&path, name);
        }
    }
    return buf_span(&path);
}

static int by_text(const void *a, const void *b) {
    return span_compare(*(const span *)a, *(const span *)b);
}

static bool is_shown(const struct table_job *job, span name) {
    for (size_t i = 0; i < job->shown; i++)
        if (span_equal(job->writer.columns.at[i].name, name))
            return true;
    return false;
}

// New columns come in the order of their names, which no race between threads can change.
static void add_columns(struct table_job *job, struct findings *found) {
    struct arena *arena = &job->writer.invocation->arena;
    VEC(span) fresh = {0};
    EACH (const span, key, found->keys.texts)
        if (names_find(&job->keys, *key) == NOT_FOUND)
            PUSH(&found->arena, &fresh, *key);
    SORT(&fresh, by_text);
    EACH (const span, key, fresh) {
        span name = path_of_key(arena, *key);
        if (!is_shown(job, name) && RESERVE(arena, &job->writer.columns, 1) &&
            names_add_copy(&job->keys, arena, *key) != NOT_FOUND)
            PUSH(arena, &job->writer.columns, (struct column){name});
    }
}

static void settle_unit(struct arena *scratch, struct column *column, struct contents contents) {
    struct buf name = {scratch};
    if (column->mixed || !contents.symbol)
        return;
    buf_printable(&name, column->name);
    if (column->symbol && (contents.mixed || strcmp(column->symbol, contents.symbol) != 0)) {
        fail_at(scratch->diag, 0,
                "%s is in %s in an earlier file, but measures something else here",
                buf_string(&name), column->symbol);
    } else if (contents.mixed) {
        column->mixed = true;
        warn_at(scratch->diag, 0, "%s holds different measures, so it stays in the file's units",
                buf_string(&name));
    } else {
        column->symbol = contents.symbol;
        if (contents.plain)
            warn_at(scratch->diag, 0, "%s also holds numbers with no unit, which stay as they are",
                    buf_string(&name));
    }
}

static void conclude(struct table_job *job, struct findings *found) {
    add_columns(job, found);
    if (!job->si || failed(found->arena.diag))
        return;
    struct column *columns = job->writer.columns.at;
    for (size_t i = 0; i < found->of_paths.count; i++)
        settle_unit(&found->arena, &columns[i], found->of_paths.at[i]);
    for (size_t i = 0; i < job->keys.texts.count; i++) {
        uint32_t place = names_find(&found->keys, job->keys.texts.at[i]);
        if (place != NOT_FOUND)
            settle_unit(&found->arena, &columns[job->shown + i], found->of_keys.at[place]);
    }
}

void table_survey(struct table_run *run) {
    struct diag *diag = run->model->diag;
    struct survey survey = {run};
    for (size_t i = 0; i < MAX_THREADS; i++)
        survey.workers[i].arena.diag = diag;
    parallel_for(run->model->threads, run->rows.count, ROWS_AT_A_TIME, survey_rows, &survey);
    struct findings *all = survey.workers;
    for (struct findings *found = all + 1; found < all + MAX_THREADS; found++) {
        for (size_t i = 0; !failed(diag) && i < found->of_paths.count; i++)
            note_path(all, i, found->of_paths.at[i]);
        for (size_t i = 0; !failed(diag) && i < found->of_keys.count; i++)
            note_key(all, found->keys.texts.at[i], found->of_keys.at[i]);
        arena_free(&found->arena);
    }
    if (!failed(diag))
        conclude(run->job, all);
    arena_free(&all->arena);
}
