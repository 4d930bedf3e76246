// `set --from`: turns a sheet into edit requests. The sheet is one of two kinds:
//
// - a table, as `table` writes it, with a row for each record and a column for each path;
// - a change list, as --dry-run writes it, with the columns path, old and new.
//
// rows.c finds the record of each row, and columns.c the path of each column. compare.h then finds
// the cells that differ from the model, and cell_values.h reads those as values. Only import_read
// knows the format of the file.
#ifndef STAGE_SET_FROM_IMPORT_H
#define STAGE_SET_FROM_IMPORT_H

#include "format/sheet.h"
#include "stage/set/set.h"

enum { MOST_ROW_WARNINGS = 10 }; // of one kind; after that, only the total is given

// The file, which is read once, before any model.
struct sheet_import {
    const char *name; // for messages
    struct sheet sheet;
    char decimal;                              // from --decimal, or 0
    bool exact;                                // --exact
    bool guessed_encoding;                     // it is not Unicode, and was read as Windows-1252
    size_t global_id_at, id_at, file_at;       // column numbers, or NO_COLUMN
    size_t path_at, old_at, new_at, source_at; // the same, for a change list
    struct diag headings_diag; // absorbs parse errors, since a heading need not be a path
    struct paths paths;
};

static inline bool is_change_list(const struct sheet_import *imported) {
    return imported->path_at != NO_COLUMN && imported->new_at != NO_COLUMN;
}

// `decimal` is the mark from --decimal, or 0 to go by the file's own numbers. False on failure.
bool import_read(struct sheet_import *imported, struct invocation *invocation, const char *path,
                 char decimal);

// Sets up a run to apply the cells that differ from the model, and warns of those that are ignored.
// If the set `only` is allocated, the rows of other records are skipped. Returns how many rows were
// matched to a record, and not skipped.
size_t import_bind(struct sheet_import *imported, struct edit_run *run, struct bits only);

// own_rows.c

// The cells of the column `file` that mean the model at hand.
struct own_files {
    bool all; // every row may be for it
    struct names names;
};

struct own_files find_own_files(const struct sheet_import *imported, const struct edit_run *run);
// Empty if the row names no file.
span row_file(const struct sheet_import *imported, const struct sheet_row *row);

// rows.c

struct row_match {
    const struct sheet_row *row;
    rec r;
    // Empty, unless several records have the row's GlobalId, and no id says which is meant.
    struct u32_slice candidates;
};
typedef VEC(struct row_match) row_match_vec;

// Sorted by record, and then by row. A row that matches no record is left out, with a warning.
row_match_vec match_rows(const struct sheet_import *imported, struct edit_run *run);

// columns.c

struct column_heading {
    span text;
    const struct path *path; // NULL if the text is not a path
    enum path_target target; // TARGET_NONE if the column cannot be set
    struct unit unit;        // from an ending such as [mm]; else of NO_MEASURE
    // The first existing instance of the property among the rows, or NO_REC. A row that lacks the
    // property gets one of the same data type.
    rec example;
    span similar;   // if there is none, the path of one whose name differs only in spaces; or empty
    bool ambiguous; // it matches several properties, none exactly, and so cannot be set
};

// A cell without the leading ' that stops a spreadsheet from running it as a formula, or makes NULL
// or #N/A plain text; or without the ="..." that keeps it text.
span cell_unguarded(span cell);
// Parses a heading exactly as it is written.
struct column_heading heading_parse(struct sheet_import *imported, struct edit_run *run, span text);
// Parses a column's heading. If no row's record has a value for it as written, it also tries the
// spellings of the model and the standard: PSET_PIPESEGMENTTYPECOMMON.STATUS still finds its
// property.
struct column_heading column_heading_read(struct sheet_import *imported, struct edit_run *run,
                                          struct path_reader *reader, row_match_vec rows,
                                          size_t column);

#endif
