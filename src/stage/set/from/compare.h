// Compares the rows of a sheet with the model, and makes an edit request for each cell
// that the user changed. Shared by import.c and the compare_*.c files.
#ifndef STAGE_SET_FROM_COMPARE_H
#define STAGE_SET_FROM_COMPARE_H

#include "stage/set/from/import.h"
#include "stage/set/from/spreadsheet_damage.h"

// The cells of one column that differ from the model, but are not applied, for one warning.
struct ignored_cells {
    size_t count;
    span first; // the start of the warning: where the first one is, and how it changed
};

struct import_column {
    struct column_heading heading;
    struct ignored_cells damaged;   // changed by the spreadsheet, not by the user
    struct ignored_cells read_only; // edited, but the column cannot be set
    struct ignored_cells errors;    // such as #N/A
    struct ignored_cells parts;     // see contradicts_whole
    bool is_edited;
    bool has_truths, has_others; // among the model's values
    struct names whole_items;    // the items with a comma in them that the rows' lists have

    // How its edited cells are read; see cell_values.c.
    char decimal;
    bool decimal_is_sure;
    type_id data_type; // of a new property; else NO_TYPE
};

// Counts of the cells that differ from a number in the model. A point counts in a cell that was
// empty too, but a comma does not: 1,3 may be two circuits.
struct decimal_clues {
    size_t edited_points, edited_commas; // they need that decimal mark to be numbers
    size_t lost_points;
};

// The requests of run->records.at[i] are those from starts[i] up to starts[i + 1].
struct import_requests {
    edit_request_vec all;
    VEC(size_t) starts;
};

struct import_comparison {
    struct sheet_import *imported;
    struct edit_run *run;
    struct path_reader *reader;
    struct arena scratch; // reset after each row
    row_match_vec rows;
    struct bits has_row; // the records of those rows
    // The columns of a table. For a change list there is one for each of `paths`.
    VEC(struct import_column) columns;
    struct names paths;
    size_t repeats;             // rows that repeat the GlobalId of another
    bool applies_non_ascii;     // so it matters if the encoding was guessed wrongly
    struct ignored_cells split; // see cell_was_split
    struct decimal_clues clues;
    struct import_requests *requests;
    VEC(size_t) request_columns; // for each of those, its index in `columns`
};

// compare_cell.c

// What a cell would hold if the table were exported now.
struct current_cell {
    span text;
    bool is_set;
    struct damage_hints hints;
    datum_vec data; // empty for one that was made of text
};

struct current_cell current_cell_read(struct import_comparison *comparison,
                                      const struct column_heading *heading, rec r);
struct current_cell current_cell_of_text(const struct import_comparison *comparison, span text,
                                         bool is_set);

// Whether the cell says NULL, which unsets a value.
bool cell_is_null(span cell);
// An empty cell is the same as any value, since it asks for no change.
enum cell_change compare_cell(struct current_cell current, span cell);
// For a message: in quotes, printable, and shortened if it is long.
span quote_cell(struct arena *arena, span text);

// Learns from a cell which decimal mark the spreadsheet has, and from the model's value which items
// a list in its column may have.
void note_clues(struct import_comparison *comparison, struct import_column *column,
                struct current_cell current, span cell, enum cell_change change);
// Adds an edit request for the row's cell `at`. read_cell_values completes it. NULL on failure.
struct edit_request *request_cell(struct import_comparison *comparison,
                                  struct import_column *column, const struct sheet_row *row,
                                  size_t at);
// Notes that a row has a cell for a record, edited or not: see edit_run.given_system.
void note_filled_cell(struct import_comparison *comparison, const struct column_heading *heading,
                      rec r);
// Counts a cell that differs from the model, but is not applied.
void ignore_cell(struct import_comparison *comparison, struct ignored_cells *ignored,
                 const struct column_heading *heading, const struct sheet_row *row, span exported,
                 span saved);

// compare_typed.c

// As compare_cell, for a cell of a sheet of any format. In a workbook it goes by the cell's type.
enum cell_change compare_sheet_cell(const struct sheet *sheet, const struct sheet_row *row,
                                    size_t column, struct current_cell current);
// For user_value.normalised: a workbook's number as plain digits. Empty for any other cell.
span typed_number(struct arena *arena, const struct sheet *sheet, const struct sheet_row *row,
                  size_t column);

// compare_table.c

// `match` is one of comparison->rows.
void compare_table_row(struct import_comparison *comparison, const struct row_match *match);
// For a row that could mean several records. Fails the job, unless it is a table's row that matches
// one of them as it is, and so asks for no edit.
void check_shared_global_id(struct import_comparison *comparison, const struct row_match *match);

// split_cells.c

// Whether the spreadsheet split the cell in this column, whose value is `current`, into several.
bool cell_was_split(struct import_comparison *comparison, const struct row_match *match,
                    size_t column, struct current_cell current);

// compare_change_list.c

void compare_change_list_row(struct import_comparison *comparison, const struct sheet_row *row,
                             rec r);

#endif
