// `set --from`: the wishes in an edited table or change list.
#ifndef STAGE_SET_FROM_IMPORT_H
#define STAGE_SET_FROM_IMPORT_H

#include "format/csv_read.h"
#include "stage/set/set.h"

// What is read once, whatever the model.
struct edited_table {
    const char *name; // for messages
    struct csv_table sheet;
    bool exact, guessed_encoding;
    size_t guid_at, id_at;          // columns, or NO_COLUMN
    size_t path_at, old_at, new_at; // all three are there in a change list
    struct diag titles_diag;        // a title that is no path is no error
    struct paths paths;
};

// `decimal` overrides the sheet's, unless it is 0.
bool edited_table_read(struct edited_table *table, struct invocation *invocation, const char *path,
                       char decimal);

// Makes the records that it changes the subjects of a run, and gives the warnings that are due.
// `only` limits the records, if it has room. Returns how many rows found their record.
size_t edited_table_bind(struct edited_table *table, struct set_run *run, struct bits only);

// set/rows.c: which record each row means.
struct row_match {
    const struct csv_row *row;
    rec r;
    struct u32_slice rivals; // if several records have its GlobalId, and it gives no id
};
typedef VEC(struct row_match) row_match_vec;

// In the order of the records, then of the rows. Rows that mean none are reported and left out.
row_match_vec match_rows(const struct edited_table *table, struct set_run *run);

// set/columns.c: which path each title means.
struct title {
    span text;
    const struct path *path; // NULL if it is none
    enum path_target target;
    struct unit unit; // from a [unit] at its end; else of NO_MEASURE
    rec peer;         // the property, as the first row that has it has it; or NO_REC
    bool ambiguous;   // it fits several properties, none exactly, and so cannot be set
};

// Without the ' that keeps a spreadsheet from running it, or the ="..." that keeps it text.
span cell_unguarded(span cell);
// Reads a title as it is spelt.
struct title title_read(struct edited_table *table, struct set_run *run, span text);
// Reads a column's title, and mends its letter case by what the rows' records have.
struct title column_title(struct edited_table *table, struct set_run *run, struct reader *reader,
                          row_match_vec rows, size_t column);

#endif
