#include "stage/check/columns.h"

#include "base/hash_table.h"
#include "query/path/datum_json.h"
#include "query/path/hints.h"

// New columns go at the end, since scripts rely on the order.
enum column {
    COLUMN_FILE,
    COLUMN_LINE,
    COLUMN_ID,
    COLUMN_CLASS,
    COLUMN_GUID,
    COLUMN_SEVERITY,
    COLUMN_GROUP,
    COLUMN_RULE,
    COLUMN_MESSAGE,
    COLUMN_ELEMENT,
    COLUMN_NAME,
    COLUMN_CAUSE,
    COLUMN_SPECIFICATION,
    COLUMN_IDS_FILE,
    COLUMN_COUNT
};

static const struct report_cell columns[COLUMN_COUNT] = {
    [COLUMN_FILE] = {"file"},
    [COLUMN_LINE] = {"line", .literal = true},
    [COLUMN_ID] = {"id", .literal = true},
    [COLUMN_CLASS] = {"class"},
    [COLUMN_GUID] = {"guid"},
    [COLUMN_SEVERITY] = {"severity"},
    [COLUMN_GROUP] = {"group"},
    [COLUMN_RULE] = {"rule"},
    [COLUMN_MESSAGE] = {"message"},
    [COLUMN_ELEMENT] = {"element"},
    [COLUMN_NAME] = {"name"},
    [COLUMN_CAUSE] = {"cause"},
    [COLUMN_SPECIFICATION] = {"specification", .literal = true, .optional = true},
    [COLUMN_IDS_FILE] = {"ids_file", .optional = true},
};

static const size_t set_sizes[] = {
    [NO_COLUMNS] = 0,
    [BASIC_COLUMNS] = COLUMN_MESSAGE + 1,
    [ALL_COLUMNS] = COLUMN_COUNT,
};

// As in `table`, the second column named "class" is "class (2)".
bool columns_add_paths(struct check_report *report, const char *list) {
    struct arena *arena = &report->invocation->arena;
    struct names taken = {0};
    if (!paths_add_list(&report->paths, span_of(list)))
        return false;
    for (size_t i = 0; i < COLUMN_COUNT; i++)
        names_add(&taken, arena, span_of(columns[i].column));
    for (size_t i = 0; i < report->paths.list.count; i++) {
        span text = report->paths.list.at[i]->text, heading = arena_copy(arena, text);
        for (size_t use = 2; names_find(&taken, heading) != NOT_FOUND && !failed(arena->diag);
             use++)
            heading = arena_format(arena, "%.*s (%zu)", SPAN_ARG(text), use);
        names_add(&taken, arena, heading);
        PUSH(arena, &report->headings, heading.at);
    }
    return !failed(arena->diag);
}

struct report_row finding_headings(const struct check_report *report, struct arena *arena,
                                   enum column_set set) {
    size_t fixed = set_sizes[set], count = fixed + report->headings.count;
    struct report_cell *cells = NEW_ARRAY(arena, struct report_cell, count);
    if (!cells)
        return (struct report_row){0};
    memcpy(cells, columns, fixed * sizeof *cells);
    for (size_t i = fixed; i < count; i++)
        cells[i] = (struct report_cell){report->headings.at[i - fixed], .is_path = true};
    return (struct report_row){cells, count};
}

static span number_text(struct arena *scratch, uint64_t number) {
    struct buf text = {scratch};
    buf_unsigned(&text, number);
    return buf_span(&text);
}

static void fill_basic_cells(struct report_cell *cells, struct checked_file *file,
                             const struct finding *finding) {
    const struct listed_rule *listed = finding_rule(file, finding);
    struct finding_location location = finding_locate(file, finding);
    cells[COLUMN_FILE].text = span_of(file->model->name);
    if (location.line)
        cells[COLUMN_LINE].text = number_text(&file->scratch, location.line);
    if (location.has_record)
        cells[COLUMN_ID].text = number_text(&file->scratch, location.id);
    cells[COLUMN_CLASS].text = location.class_name;
    cells[COLUMN_GUID].text = location.global_id;
    cells[COLUMN_SEVERITY].text = span_of(severity_name(listed->rule.severity));
    cells[COLUMN_GROUP].text = span_of(listed->group->kind->name);
    cells[COLUMN_RULE].text = span_of(listed->rule.name);
    cells[COLUMN_MESSAGE].text = finding->message;
}

static void fill_other_cells(struct report_cell *cells, struct checked_file *file,
                             const struct finding *finding) {
    const struct rule_specification *specification =
        finding_rule(file, finding)->rule.specification;
    struct finding_element element = finding_element(file, finding);
    cells[COLUMN_ELEMENT].text = element.global_id;
    cells[COLUMN_NAME].text = element.name;
    cells[COLUMN_CAUSE].text = finding->cause;
    if (specification) {
        cells[COLUMN_SPECIFICATION].text = number_text(&file->scratch, specification->number);
        cells[COLUMN_IDS_FILE].text = span_of(specification->file);
    }
}

static void fill_path_cells(struct report_cell *cells, const struct paths *paths,
                            struct checked_file *file, const struct finding *finding) {
    rec element = element_of_finding(&file->elements, finding).at;
    bits_add(file->elements_read, element);
    for (size_t i = 0; element != NO_REC && i < paths->list.count; i++) {
        datum_vec data = path_read(file->reader, &file->scratch, paths->list.at[i], element);
        struct buf text = {&file->scratch};
        data_format(&text, file->model, data, false);
        cells[i].text = buf_span(&text);
        cells[i].literal = data.count == 1 && data.at->kind == DATUM_NUMBER;
        cells[i].data = data;
        cells[i].model = file->model;
        if (data.count)
            bits_add(file->paths_with_values, i);
    }
}

struct report_row finding_row(const struct check_report *report, struct checked_file *file,
                              const struct finding *finding, enum column_set set) {
    struct report_row row = finding_headings(report, &file->scratch, set);
    if (!row.count)
        return row;
    if (set >= BASIC_COLUMNS)
        fill_basic_cells(row.at, file, finding);
    if (set == ALL_COLUMNS)
        fill_other_cells(row.at, file, finding);
    if (report->paths.list.count)
        fill_path_cells(row.at + set_sizes[set], &report->paths, file, finding);
    return row;
}

void columns_begin_file(const struct check_report *report, struct checked_file *file) {
    if (!report->paths.list.count || !file->model->schema)
        return;
    file->reader = path_reader_open(file->model);
    file->elements_read = bits_new(&file->arena, model_size(file->model));
    file->paths_with_values = bits_new(&file->arena, report->paths.list.count);
}

void columns_warn_of_typos(const struct check_report *report, struct checked_file *file) {
    struct classes classes = {0};
    rec_vec elements = {0};
    EACH_BIT (r, file->elements_read) {
        classes.has[model_class(file->model, (rec)r)] = true;
        PUSH(&file->arena, &elements, (rec)r);
    }
    for (size_t i = 0; elements.count && i < report->paths.list.count; i++)
        if (!bits_has(file->paths_with_values, i))
            warn_of_unused_path_names(report->paths.list.at[i], file->model,
                                      (struct path_subjects){&classes, elements});
}

void cells_write_text(struct buf *buf, struct report_row row) {
    size_t written = 0;
    EACH (const struct report_cell, cell, row) {
        if (!cell->text.len)
            continue;
        buf_format(buf, "%s%s=", written++ ? ", " : " (", cell->column);
        buf_add(buf, cell->text);
    }
    buf_text(buf, written ? ")" : "");
}

void cells_write_json(struct json *json, const struct report_cell *cells, size_t count) {
    for (const struct report_cell *cell = cells; cell < cells + count; cell++) {
        if (cell->optional && !cell->text.len)
            continue;
        if (cell->is_path)
            json_any_key(json, span_of(cell->column));
        else
            json_key(json, cell->column);
        if (cell->data.count) {
            struct arena scratch = {cell->model->diag};
            json_data(json, &scratch, cell->model, cell->data, false);
            arena_free(&scratch);
        } else if (cell->literal && cell->text.len) {
            buf_add(json_raw(json), cell->text);
        } else {
            json_string_or_null(json, cell->text);
        }
    }
}
