#include "stage/table/find_columns.h"

#include "base/utf8.h"
#include "ifc/properties.h"
#include "query/path/pset_keys.h"

// What the numbers of a column measure.
struct column_units {
    const char *symbol;       // NULL if none has a unit
    bool mixed, has_unitless; // their units differ; some have no unit
};

// What one thread has seen: the properties, and the units in each path and each property.
struct found_columns {
    struct arena arena;
    struct names keys;
    VEC(struct column_units) of_paths, of_keys;
};

struct column_search {
    struct table_run *run;
    struct bits sets; // that some thread has searched
    struct found_columns workers[MAX_THREADS];
};

static void merge(struct column_units *units, struct column_units more) {
    units->mixed |=
        more.mixed || (units->symbol && more.symbol && strcmp(units->symbol, more.symbol) != 0);
    units->has_unitless |= more.has_unitless;
    units->symbol = units->symbol ? units->symbol : more.symbol;
}

static struct column_units units_of(datum_vec data) {
    struct column_units units = {0};
    EACH (const struct datum, datum, data) {
        measure_id measure = datum->unit.measure;
        if (datum->kind == DATUM_NUMBER)
            merge(&units, (struct column_units){measure ? measure_symbol(measure) : NULL,
                                                .has_unitless = !measure});
    }
    return units;
}

static void note_path(struct found_columns *found, size_t path, struct column_units units) {
    if (path < found->of_paths.count)
        merge(&found->of_paths.at[path], units);
    else
        PUSH(&found->arena, &found->of_paths, units);
}

static void note_key(struct found_columns *found, span key, struct column_units units) {
    uint32_t number = names_add_copy(&found->keys, &found->arena, key);
    if (number < found->of_keys.count)
        merge(&found->of_keys.at[number], units);
    else
        PUSH(&found->arena, &found->of_keys, units);
}

// The values matter only for their units.
static void search_sets(struct column_search *search, unsigned worker, rec r) {
    struct table_run *run = search->run;
    struct table_worker *own = &run->workers[worker];
    held_pset_vec sets = {0};
    object_psets(run->model, &own->scratch, r, &sets);
    EACH (const struct held_pset, held, sets) {
        if (!bits_add_atomic(search->sets, held->set))
            continue;
        keyed_data_vec all = run->job->si ? pset_read(own->reader, &own->scratch, held->set)
                                          : pset_read_keys(own->reader, &own->scratch, held->set);
        EACH (const struct keyed_data, property, all)
            note_key(&search->workers[worker], property->key, units_of(property->data));
    }
}

static void search_rows(void *context, unsigned worker, size_t from, size_t to) {
    struct column_search *search = context;
    struct table_run *run = search->run;
    struct table_worker *own = &run->workers[worker];
    struct found_columns *found = &search->workers[worker];
    for (size_t i = from; i < to && !failed(run->model->diag); i++) {
        for (size_t path = 0; run->job->si && path < run->job->shown; path++) {
            datum_vec repeats = {0};
            note_path(found, path,
                      units_of(path_read_repeats(own->reader, &own->scratch,
                                                 run->job->paths.list.at[path], run->rows.at[i],
                                                 &repeats)));
        }
        if (run->job->all_properties)
            search_sets(search, worker, run->rows.at[i]);
        arena_reset(&own->scratch);
    }
}

static bool is_shown(const struct table_job *job, span name) {
    for (size_t i = 0; i < job->shown; i++)
        if (span_equal(job->writer.columns.at[i].name, name))
            return true;
    return false;
}

// New columns are sorted by name, so that their order does not depend on the threads.
static void add_columns(struct table_job *job, struct found_columns *found) {
    struct arena *arena = &job->writer.invocation->arena;
    VEC(span) new_keys = {0};
    EACH (const span, key, found->keys.texts)
        if (names_find(&job->property_keys, *key) == NOT_FOUND)
            PUSH(&found->arena, &new_keys, *key);
    SORT(&new_keys, compare_spans);
    EACH (const span, key, new_keys) {
        span name = property_key_path(arena, *key);
        if (!is_shown(job, name) && RESERVE(arena, &job->writer.columns, 1) &&
            names_add_copy(&job->property_keys, arena, *key) != NOT_FOUND)
            PUSH(arena, &job->writer.columns, (struct table_column){name});
    }
}

static void set_si_unit(struct arena *scratch, struct table_column *column,
                        struct column_units units) {
    struct buf name = {scratch};
    if (column->mixed || !units.symbol)
        return;
    buf_printable(&name, column->name);
    if (column->unit && (units.mixed || strcmp(column->unit, units.symbol) != 0)) {
        fail_at(scratch->diag, 0,
                "%s is in %s in an earlier file, but measures something else here",
                buf_string(&name), column->unit);
    } else if (units.mixed) {
        column->mixed = true;
        warn_at(scratch->diag, 0, "%s holds different measures, so it stays in the file's units",
                buf_string(&name));
    } else {
        column->unit = units.symbol;
        if (units.has_unitless)
            warn_at(scratch->diag, 0, "%s also holds numbers with no unit, which stay as they are",
                    buf_string(&name));
    }
}

static void update_columns(struct table_job *job, struct found_columns *found) {
    add_columns(job, found);
    if (!job->si || failed(found->arena.diag))
        return;
    struct table_column *columns = job->writer.columns.at;
    for (size_t i = 0; i < found->of_paths.count; i++)
        if (!job->requests.at[i].is_known)
            set_si_unit(&found->arena, &columns[i], found->of_paths.at[i]);
    for (size_t i = 0; i < job->property_keys.texts.count; i++) {
        uint32_t number = names_find(&found->keys, job->property_keys.texts.at[i]);
        if (number != NOT_FOUND)
            set_si_unit(&found->arena, &columns[job->shown + i], found->of_keys.at[number]);
    }
}

void find_columns(struct table_run *run) {
    struct diag *diag = run->model->diag;
    struct column_search search = {run};
    for (size_t i = 0; i < MAX_THREADS; i++)
        search.workers[i].arena.diag = diag;
    if (run->job->all_properties)
        search.sets = bits_new(&search.workers[0].arena, model_size(run->model));
    parallel_for(run->model->threads, run->rows.count, ROWS_PER_BATCH, search_rows, &search);
    struct found_columns *all = search.workers;
    for (struct found_columns *found = all + 1; found < all + MAX_THREADS; found++) {
        for (size_t i = 0; !failed(diag) && i < found->of_paths.count; i++)
            note_path(all, i, found->of_paths.at[i]);
        for (size_t i = 0; !failed(diag) && i < found->of_keys.count; i++)
            note_key(all, found->keys.texts.at[i], found->of_keys.at[i]);
        arena_free(&found->arena);
    }
    if (!failed(diag))
        update_columns(run->job, all);
    arena_free(&all->arena);
}
