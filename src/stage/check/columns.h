// A finding as a row of a table. Every tabular format takes its columns from here.
#ifndef STAGE_CHECK_COLUMNS_H
#define STAGE_CHECK_COLUMNS_H

#include "format/json_write.h"
#include "stage/check/writer.h"

// The columns of -c follow in each case.
enum column_set {
    NO_COLUMNS,
    BASIC_COLUMNS, // from `file` to `message`; DETAIL_MESSAGE is enough
    ALL_COLUMNS,   // with `element`, `cause` and the like, which need DETAIL_FULL
};

struct report_row {
    struct report_cell *at;
    size_t count;
};

// Parses the value of -c into the report. False on failure.
bool columns_add_paths(struct check_report *report, const char *list);

// Readies a file for the paths of -c. The caller closes file->reader.
void columns_begin_file(const struct check_report *report, struct checked_file *file);

// A row of empty cells, for a header. On failure, this and the next give a row of no cells.
struct report_row finding_headings(const struct check_report *report, struct arena *arena,
                                   enum column_set set);

// The row lies in the file's scratch arena.
struct report_row finding_row(const struct check_report *report, struct checked_file *file,
                              const struct finding *finding, enum column_set set);

// After a file's last finding, on the job's own thread: a path of -c that gave no value may be
// misspelt.
void columns_warn_of_typos(const struct check_report *report, struct checked_file *file);

// Appends " (storey.Name=Level 1, Tag=12)" for the cells that are not empty; or nothing.
void cells_write_text(struct buf *buf, struct report_row row);
// Writes the cells as members of the open object.
void cells_write_json(struct json *json, const struct report_cell *cells, size_t count);

#endif
