// The output formats of check. Each is a `struct finding_writer` in a file of its own, a row of the
// table in writer.c, and a choice of --format in check.c.
//
// A writer appends to report->text, which the report sends on. Its calls come in this order:
//
//     begin
//     for each file:  begin_file, finding, finding ... end_file
//     end
//
// They come one at a time, but `finding` may come on any thread.
#ifndef STAGE_CHECK_WRITER_H
#define STAGE_CHECK_WRITER_H

#include "query/path/read.h"
#include "rules/elements.h"
#include "stage/check/report.h"

// The file whose findings are being written.
struct checked_file {
    const struct model *model;
    const struct rule_catalogue *catalogue;
    uint64_t *counts;     // for each rule of the catalogue: its findings so far, with this one
    struct arena scratch; // emptied after each finding
    // For each rule that has a `specification`. They are complete only in `end_file`.
    const struct rule_tally *tallies;
    const bool *on;     // for each rule: whether it is checked
    uint64_t *known;    // for each rule: the findings that --baseline has left out
    struct arena arena; // lasts as long as the work on this file
    struct element_finder elements;
    // For -c.
    struct path_reader *reader;
    struct bits elements_read, paths_with_values;
    const struct check_outcome *outcome; // complete only in `end_file`
};

// A cell of a finding's row (see columns.h), or of the two tables that check writes in place of
// findings: --summary and --list-rules.
struct report_cell {
    const char *column;
    span text;     // empty for null
    bool literal;  // a number, true or false, and so not quoted
    bool optional; // a format that names the column in each row may leave out a null
    // For a column of -c, whose name may be any text: the values that `text` shows, and their
    // model.
    bool is_path;
    datum_vec data;
    const struct model *model;
};

struct finding_writer {
    const char *format;         // as --format has it
    enum finding_detail detail; // how much of each finding it reads
    bool is_document;           // it holds findings only, and cannot be one of the tables
    bool is_binary;             // it writes to invocation->out itself, and not to report->text

    // Only `finding` must be given.

    // Sets report->writer_state, before any input is opened. False on failure.
    bool (*begin)(struct check_report *report);
    void (*begin_file)(struct check_report *report, struct checked_file *file);
    // The finding and the file are valid only during the call.
    void (*finding)(struct check_report *report, struct checked_file *file,
                    const struct finding *finding);
    // Not called if the file could not be checked to its end.
    void (*end_file)(struct check_report *report, struct checked_file *file);
    // Not called if no file was checked, or if a table was written in place of findings.
    void (*end)(struct check_report *report);
    // Frees what the invocation's arena does not own. Called last, whatever has happened.
    void (*close)(struct check_report *report);

    // For the tables. With no `table_row`, they are laid out as text for people.

    // Names the columns. It is called before the first row, and may be called again later.
    void (*table_header)(struct check_report *report, const struct report_cell *cells,
                         size_t count);
    void (*table_row)(struct check_report *report, const struct report_cell *cells, size_t count);
    void (*table_end)(struct check_report *report);
};

extern const struct finding_writer finding_writer_text, finding_writer_terminal;
extern const struct finding_writer finding_writer_csv, finding_writer_jsonl, finding_writer_xlsx;
extern const struct finding_writer finding_writer_html, finding_writer_bcf, finding_writer_sarif;

// The writer for the value of --format. NULL stands for text, which has a writer of its own on a
// terminal.
const struct finding_writer *finding_writer_for(const char *format, bool terminal);

// What the writers share.

// Where a finding is. What does not apply is 0 or empty.
struct finding_location {
    uint64_t line; // 0 for the file as a whole, and for a record that a stage added
    bool has_record;
    uint64_t id;
    span class_name, global_id;
};

struct finding_location finding_locate(struct checked_file *file, const struct finding *finding);

// The element of a finding, as rules/elements.h has it. With none, the texts are empty.
struct finding_element {
    rec at;
    bool shared;
    span class_name, global_id, name;
};

// The finding must have DETAIL_FULL. This may start a search of the whole model, so ask only about
// findings that are shown.
struct finding_element finding_element(struct checked_file *file, const struct finding *finding);

static inline const struct listed_rule *finding_rule(const struct checked_file *file,
                                                     const struct finding *finding) {
    return &file->catalogue->rules.at[finding->rule];
}

// What the header and the project say of a model. What they do not say is empty.
struct model_facts {
    span project_name, project_id, exporter, time_stamp;
};

struct model_facts model_facts(struct checked_file *file);

const char *severity_name(enum severity severity);
// Appends the severity's name and a suffix, in its colour if the report has colours.
void write_severity(struct check_report *report, enum severity severity, const char *suffix);

#endif
