// Fills the cells of --all-properties.
#ifndef STAGE_TABLE_PROPERTY_CELLS_H
#define STAGE_TABLE_PROPERTY_CELLS_H

#include "stage/table/job.h"

struct property_cell {
    uint32_t column; // among those of --all-properties
    datum_vec data;
};
typedef VEC(struct property_cell) property_cell_vec;

// Many rows inherit each set of a type, so a thread keeps what it has read of those, up to a limit:
// `struct inherited_cells inherited = {{diag}};`.
struct inherited_cells {
    struct arena arena;
    struct hash_table place_of; // from a set
    VEC(property_cell_vec) of_sets;
    size_t weight; // of sets and properties
};

// If a record has a property twice, the first counts. The cells are valid until the next call.
void read_property_cells(struct table_run *run, unsigned worker, struct inherited_cells *inherited,
                         rec r, datum_vec *cells);

#endif
