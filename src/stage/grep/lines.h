// The lines that grep prints for records. They are formatted on all threads, but without the file's
// name and the line number, which are added when they are written in order.
#ifndef STAGE_GREP_LINES_H
#define STAGE_GREP_LINES_H

#include "stage/stage.h"

enum line_form { LINE_AS_WRITTEN, LINE_GLOBAL_ID, LINE_JSON };

struct line_printer {
    const struct invocation *invocation;
    const struct model *model;
    enum line_form form;
    bool names_file, numbers_lines;
    struct buf line;
};

// Appends the file's name to `line`.
void put_file_name(struct line_printer *printer);
// Writes `line` with a line end, and empties it.
void end_line(struct line_printer *printer);

// For a stream. Any thread may format. `is_all` is false if only the first records of the
// text are to be printed.
void format_scanned(const struct line_printer *printer, const struct scanned_record *records,
                    size_t count, struct buf *text);
void print_scanned(struct line_printer *printer, const struct scanned_record *records, size_t count,
                   span text, bool is_all);

// For a loaded model.
void print_records(struct line_printer *printer, struct bits records);

#endif
