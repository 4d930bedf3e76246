// A sheet that was made from several models has the column `file`. This finds the rows that are for
// the model at hand, since two models may have the same GlobalIds.
#include "stage/set/from/import.h"

#include "format/cell_text.h"
#include "io/file.h"

span row_file(const struct sheet_import *imported, const struct sheet_row *row) {
    return cell_unguarded(cell_trim(sheet_cell(&imported->sheet, row, imported->file_at)));
}

// How many of their last names two paths share: 2 for old/a/m.ifc and new/a/m.ifc.
static size_t shared_names(span a, span b) {
    size_t count = 0;
    for (size_t i = 1;; i++) {
        char x = (char)(i <= a.len ? a.at[a.len - i] : '/');
        char y = (char)(i <= b.len ? b.at[b.len - i] : '/');
        bool name_starts = is_path_separator(x) && is_path_separator(y);
        count += name_starts;
        if ((x != y && !name_starts) || i > a.len || i > b.len)
            return count;
    }
}

// How well a file in the sheet fits the input: best if it is that file, and else by the end of its
// path, since the models may have been copied to another folder. 0 if it does not fit.
static size_t fit(const struct edit_run *run, span file, const char *input) {
    const char *path = arena_copy(run->arena, file).at;
    struct file_status status;
    if (span_is(file, input) ||
        (path && path_status(input, &status) && path_is_file(path, &status)))
        return SIZE_MAX;
    return invocation_reads(run->invocation, path) ? 0 : shared_names(file, span_of(input));
}

struct own_files find_own_files(const struct sheet_import *imported, const struct edit_run *run) {
    struct diag *diag = run->model->diag;
    struct own_files own = {.all = true};
    if (imported->file_at == NO_COLUMN || !diag->file || strcmp(diag->file, input_name("-")) == 0)
        return own;
    struct names files = {0};
    EACH (const struct sheet_row, row, imported->sheet.rows)
        if (row_file(imported, row).len)
            names_add(&files, run->arena, row_file(imported, row));
    size_t best = 0;
    EACH (const span, file, files.texts) {
        size_t score = fit(run, *file, diag->file);
        if (score > best)
            own.names = (struct names){0};
        if (score && score >= best)
            names_add(&own.names, run->arena, *file);
        best = size_max(best, score);
    }
    // A table's column is only a note of where its rows came from. But a change list has no rows
    // for a model that needed no change.
    own.all = !files.texts.count || (!best && !is_change_list(imported));
    if (best != SIZE_MAX && own.names.texts.count > 1)
        fail_as(diag, FAILURE_INPUT, imported->name,
                "%s has rows for %.*s and for %.*s, and %s could be either", imported->name,
                SPAN_ARG(own.names.texts.at[0]), SPAN_ARG(own.names.texts.at[1]), diag->file);
    else if (!own.all && !best)
        warn_at(diag, 0,
                "%s has no row for this file; to apply another file's rows, change the column file",
                imported->name);
    return own;
}
