// Reads the file of `set --from`, and collects the edit requests of its rows.
#include "stage/set/from/import.h"

#include "format/csv_read.h"
#include "format/xlsx_read.h"
#include "io/read_file.h"
#include "query/id_table.h"
#include "stage/set/from/cell_values.h"
#include "stage/set/look_alikes.h"

static bool read_sheet(struct sheet_import *imported, struct invocation *invocation,
                       const char *path) {
    span text;
    const char *encoding = invocation->settings->model.source.encoding;
    struct sheet_key key = {"GlobalId", is_global_id_title};
    bool not_unicode;
    if (!read_file(&invocation->arena, path, &text))
        return false;
    if (starts_workbook(text))
        return xlsx_read(&imported->sheet, &invocation->arena, text,
                         &(struct xlsx_request){imported->name, key,
                                                invocation->settings->model.source.no_limits});
    if (!decode_text_file(&invocation->arena, path, encoding, &text, &not_unicode))
        return false;
    imported->guessed_encoding = not_unicode && !encoding;
    invocation->table_took_encoding = not_unicode && encoding;
    // Read as Windows-1252, the UTF-8 for letters such as ä and é shows as Ã and a symbol.
    if (imported->guessed_encoding && memmem(text.at, text.len, "Ã\xC2", strlen("Ã\xC2")))
        return fail_as(invocation->diag, FAILURE_INPUT, imported->name,
                       "%s is partly UTF-8 and partly not: save it again as UTF-8", imported->name);
    return csv_read(&imported->sheet, &invocation->arena, imported->name, text, key);
}

bool import_read(struct sheet_import *imported, struct invocation *invocation, const char *path,
                 char decimal) {
    const struct sheet *sheet = &imported->sheet;
    imported->name = input_name(path);
    imported->decimal = decimal;
    imported->paths = (struct paths){{&imported->headings_diag}};
    if (!read_sheet(imported, invocation, path))
        return false;
    imported->global_id_at = sheet_column(sheet, "GlobalId");
    if (imported->global_id_at == NO_COLUMN)
        imported->global_id_at = sheet_find_column(sheet, is_global_id_title);
    imported->id_at = sheet_column(sheet, "id");
    imported->file_at = sheet_column(sheet, "file");
    imported->path_at = sheet_column(sheet, "path");
    imported->old_at = sheet_column(sheet, "old");
    imported->new_at = sheet_column(sheet, "new");
    imported->source_at = sheet_column(sheet, "source");
    EACH (const struct sheet_row, row, sheet->rows) {
        const size_t needed[] = {imported->global_id_at, imported->new_at};
        for (size_t i = 0; i < (is_change_list(imported) ? 2 : 1); i++)
            if (sheet_kind(sheet, row, needed[i]) == SHEET_FORMULA)
                return sheet_refuse_formula(invocation->diag, row, needed[i]);
    }
    return imported->path_at == NO_COLUMN ||
           (imported->new_at == NO_COLUMN) == (imported->old_at == NO_COLUMN) ||
           fail_in(invocation->diag, imported->name, 0,
                   "a change list needs the columns path, old and new");
}

static void compare_match(struct import_comparison *comparison, const struct row_match *match) {
    if (match->candidates.count)
        check_shared_global_id(comparison, match);
    else if (is_change_list(comparison->imported))
        compare_change_list_row(comparison, match->row, match->r);
    else
        compare_table_row(comparison, match);
    arena_reset(&comparison->scratch);
}

static void warn_of_ignored(struct diag *diag, const struct ignored_cells *ignored,
                            const char *why) {
    if (ignored->count > 1)
        warn_at(diag, 0, "%.*s (the first of %zu such cells); %s", SPAN_ARG(ignored->first),
                ignored->count, why);
    else if (ignored->count)
        warn_at(diag, 0, "%.*s; %s", SPAN_ARG(ignored->first), why);
}

static void give_warnings(const struct import_comparison *comparison) {
    struct diag *diag = comparison->run->model->diag;
    const struct sheet_import *imported = comparison->imported;
    EACH (const struct import_column, column, comparison->columns) {
        if (column->is_edited && column->heading.similar.len)
            warn_at(diag, 0, "%s: the column %.*s makes a new property; did you mean %.*s?",
                    imported->name, SPAN_ARG(column->heading.text),
                    SPAN_ARG(column->heading.similar));
        warn_of_ignored(diag, &column->read_only,
                        column->heading.ambiguous
                            ? "ignored, since that heading matches several "
                              "properties; spell it as the model does"
                            : why_read_only(comparison->run->arena, column->heading.path));
        warn_of_ignored(diag, &column->parts,
                        "ignored, since a part goes with its whole, whose row says otherwise");
        warn_of_ignored(
            diag, &column->damaged,
            "ignored, since the spreadsheet probably changed it by itself (--exact applies it)");
        warn_of_ignored(
            diag, &column->errors,
            "ignored, since it marks a formula that failed (a ' before it makes it text)");
    }
    warn_of_ignored(
        diag, &comparison->split,
        "ignored with the rest of its row, since the spreadsheet probably split it at a "
        "second separator (export with --excel to avoid that; --exact applies it)");
    if (is_change_list(imported) && comparison->clues.lost_points &&
        comparison->requests->all.count)
        warn_at(diag, 0,
                "%s: the spreadsheet took decimal points for thousands separators; check the new "
                "values with --dry-run",
                imported->name);
    if (comparison->repeats > MOST_ROW_WARNINGS)
        warn_at(diag, 0, "%s: in total, %zu rows repeat a GlobalId", imported->name,
                comparison->repeats);
    if (imported->guessed_encoding && comparison->applies_non_ascii)
        warn_at(diag, 0, "%s is not UTF-8, and was read as Windows-1252 (--encoding names another)",
                imported->name);
}

static edit_request_vec imported_requests(struct edit_planner *planner, size_t index) {
    const struct import_requests *requests = planner->run->request_source;
    const size_t *start = &requests->starts.at[index];
    return (edit_request_vec){requests->all.at + start[0], start[1] - start[0]};
}

static void collect_requests(struct import_comparison *comparison) {
    struct edit_run *run = comparison->run;
    struct import_requests *requests = comparison->requests;
    EACH (const struct row_match, match, comparison->rows) {
        size_t before = requests->all.count, records = run->records.count;
        if (failed(run->model->diag))
            return;
        compare_match(comparison, match);
        if (requests->all.count > before &&
            (!records || run->records.at[records - 1] != match->r)) {
            PUSH(run->arena, &run->records, match->r);
            PUSH(run->arena, &requests->starts, before);
        }
    }
    PUSH(run->arena, &requests->starts, requests->all.count);
}

size_t import_bind(struct sheet_import *imported, struct edit_run *run, struct bits only) {
    const struct model *model = run->model;
    struct import_comparison comparison = {imported, run, path_reader_open(model), {model->diag}};
    run->request_source = comparison.requests = NEW(run->arena, struct import_requests);
    run->requests_of = imported_requests;
    comparison.has_row = bits_new(run->arena, model_size(model));
    row_match_vec all = match_rows(imported, run);
    EACH (const struct row_match, match, all) {
        if (!only.size || bits_has(only, match->r)) {
            PUSH(run->arena, &comparison.rows, *match);
            bits_add(comparison.has_row, match->r);
        }
    }
    for (size_t i = 0; !is_change_list(imported) && i < imported->sheet.header.count; i++) {
        struct import_column column = {
            column_heading_read(imported, run, comparison.reader, comparison.rows, i)};
        PUSH(run->arena, &comparison.columns, column);
    }
    if (comparison.requests)
        collect_requests(&comparison);
    if (!failed(model->diag))
        read_cell_values(&comparison);
    if (!failed(model->diag))
        give_warnings(&comparison);
    path_reader_close(comparison.reader);
    arena_free(&comparison.scratch);
    return comparison.rows.count;
}
