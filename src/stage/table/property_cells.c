#include "stage/table/property_cells.h"

#include "ifc/properties.h"

enum { MAX_INHERITED_WEIGHT = 8192 }; // which takes about 4 MB

static property_cell_vec read_set(const struct table_job *job, struct path_reader *reader,
                                  struct arena *arena, rec set, size_t *weight) {
    property_cell_vec cells = {0};
    keyed_data_vec all = pset_read(reader, arena, set);
    *weight += 1 + all.count;
    EACH (const struct keyed_data, property, all) {
        uint32_t column = names_find(&job->property_keys, property->key);
        if (column != NOT_FOUND && property->data.count)
            PUSH(arena, &cells, (struct property_cell){column, property->data});
    }
    return cells;
}

static property_cell_vec read_inherited_set(const struct table_job *job, struct path_reader *reader,
                                            struct inherited_cells *inherited, rec set) {
    uint32_t place = hash_get(&inherited->place_of, set);
    if (place != NOT_FOUND)
        return inherited->of_sets.at[place];
    struct arena *arena = &inherited->arena;
    property_cell_vec cells = read_set(job, reader, arena, set, &inherited->weight);
    EACH (const struct property_cell, cell, cells)
        EACH (struct datum, datum, cell->data)
            datum->inherited = true;
    if (PUSH(arena, &inherited->of_sets, cells))
        hash_set(&inherited->place_of, arena, set, (uint32_t)inherited->of_sets.count - 1);
    return cells;
}

void read_property_cells(struct table_run *run, unsigned worker, struct inherited_cells *inherited,
                         rec r, datum_vec *cells) {
    const struct table_job *job = run->job;
    struct table_worker *own = &run->workers[worker];
    if (inherited->weight > MAX_INHERITED_WEIGHT) {
        arena_free(&inherited->arena);
        *inherited = (struct inherited_cells){{run->model->diag}};
    }
    memset(cells, 0, job->property_keys.texts.count * sizeof *cells);
    held_pset_vec sets = {0};
    object_psets(run->model, &own->scratch, r, &sets);
    EACH (const struct held_pset, held, sets) {
        property_cell_vec found =
            held->holder == r ? read_set(job, own->reader, &own->scratch, held->set, &(size_t){0})
                              : read_inherited_set(job, own->reader, inherited, held->set);
        EACH (const struct property_cell, each, found) {
            datum_vec *cell = &cells[each->column];
            if (!cell->count)
                *cell = each->data;
            else if (cell->at->inherited == each->data.at->inherited)
                note_repeat(run, worker, job->shown + each->column, r, *cell, each->data);
        }
    }
}
