// Findings and tables as JSON Lines: one object on each line, with null for what does not apply.
#include "format/json_write.h"
#include "stage/check/writer.h"

static void write_number(struct json *json, bool known, uint64_t number) {
    if (known)
        json_unsigned(json, number);
    else
        json_null(json);
}

static void write_finding(struct check_report *report, struct checked_file *file,
                          const struct finding *finding) {
    const struct listed_rule *listed = &file->catalogue->rules.at[finding->rule];
    struct finding_location location = finding_locate(file, finding);
    struct json json = {&report->text};
    json_open(&json, '{');
    json_string_or_null(json_key(&json, "file"), span_of(file->model->name));
    write_number(json_key(&json, "line"), location.line != 0, location.line);
    write_number(json_key(&json, "id"), location.has_record, location.id);
    json_string_or_null(json_key(&json, "class"), location.class_name);
    json_string_or_null(json_key(&json, "guid"), location.global_id);
    json_string(json_key(&json, "severity"), span_of(severity_name(listed->rule.severity)));
    json_string(json_key(&json, "group"), span_of(listed->group->kind->name));
    json_string(json_key(&json, "rule"), span_of(listed->rule.name));
    json_string(json_key(&json, "message"), finding->message);
    if (listed->rule.specification) {
        json_unsigned(json_key(&json, "specification"), listed->rule.specification->number);
        json_string(json_key(&json, "ids_file"), span_of(listed->rule.specification->file));
    }
    json_close(&json, '}');
    json_end_line(&json);
}

static void write_row(struct check_report *report, const struct report_cell *cells, size_t count) {
    struct json json = {&report->text};
    json_open(&json, '{');
    for (const struct report_cell *cell = cells; cell < cells + count; cell++) {
        json_key(&json, cell->column);
        if (cell->literal && cell->text.len)
            buf_add(json_raw(&json), cell->text);
        else
            json_string_or_null(&json, cell->text);
    }
    json_close(&json, '}');
    json_end_line(&json);
}

const struct finding_writer finding_writer_jsonl = {
    .format = "jsonl",
    .detail = DETAIL_MESSAGE,
    .finding = write_finding,
    .table_row = write_row,
};
