#include "stage/check/writer.h"

#include "step/header_trailer.h"

static const struct finding_writer *const writers[] = {
    &finding_writer_csv, &finding_writer_jsonl, &finding_writer_html,
    &finding_writer_bcf, &finding_writer_sarif, &finding_writer_xlsx,
};

const struct finding_writer *finding_writer_for(const char *format, bool terminal) {
    for (size_t i = 0; format && i < COUNT_OF(writers); i++)
        if (option_has(format, writers[i]->format))
            return writers[i];
    return terminal ? &finding_writer_terminal : &finding_writer_text;
}

struct finding_location finding_locate(struct checked_file *file, const struct finding *finding) {
    const struct model *model = file->model;
    struct finding_location location = {.class_name = NO_SPAN, .global_id = NO_SPAN};
    if (finding->subject != NO_REC) {
        struct record record = model_record(model, finding->subject);
        location.line = model_line(model, record.at);
        location.has_record = true;
        location.id = record.id;
        location.class_name = model_class_name(model, record.at);
        location.global_id =
            model_decode(model, &file->scratch, record_attr(model, &record, A_GlobalId));
    } else if ((uintptr_t)finding->at - (uintptr_t)model->overlay.header.at <
               model->overlay.header.len) {
        location.line = 1 + count_lines(0, span_between(model->overlay.header.at, finding->at));
    } else if (finding->at) {
        location.line = lines_at(&model->source->lines, (size_t)(finding->at - model->bytes.at));
    }
    return location;
}

// By the lenient schema, so that an element of a borrowed class has a name too.
static span element_text(struct checked_file *file, const struct record *record, attr_id attr) {
    int position = schema_position(schema_lenient(file->model->schema), record->cls, attr);
    return position < 0 ? NO_SPAN
                        : model_decode(file->model, &file->scratch,
                                       value_item(record->args, (size_t)position));
}

struct finding_element finding_element(struct checked_file *file, const struct finding *finding) {
    struct element element = element_of_finding(&file->elements, finding);
    if (element.at == NO_REC)
        return (struct finding_element){NO_REC, false, NO_SPAN, NO_SPAN, NO_SPAN};
    struct record record = model_record(file->model, element.at);
    return (struct finding_element){
        element.at, element.shared, model_class_name(file->model, element.at),
        element_text(file, &record, A_GlobalId), element_text(file, &record, A_Name)};
}

struct model_facts model_facts(struct checked_file *file) {
    enum { TIME_STAMP = 1, PREPROCESSOR = 4, ORIGINATING_SYSTEM = 5 }; // the fields of FILE_NAME
    const struct model *model = file->model;
    struct arena *arena = &file->arena;
    value header = header_entity(model->source->header, "FILE_NAME");
    span system = model_decode(model, arena, value_item(header, ORIGINATING_SYSTEM));
    rec_vec projects = model_list(model, arena, IfcProject);
    rec project = projects.count ? projects.at[0] : NO_REC;
    return (struct model_facts){
        model_text(model, arena, project, A_Name),
        model_text(model, arena, project, A_GlobalId),
        system.len ? system : model_decode(model, arena, value_item(header, PREPROCESSOR)),
        model_decode(model, arena, value_item(header, TIME_STAMP)),
    };
}

static const struct {
    const char *name, *color;
} severities[SEVERITY_COUNT] = {
    [SEVERITY_ERROR] = {"error", "\033[1;31m"},
    [SEVERITY_WARNING] = {"warning", "\033[1;33m"},
    [SEVERITY_NOTE] = {"note", "\033[1;36m"},
};

const char *severity_name(enum severity severity) {
    return severities[severity].name;
}

void write_severity(struct check_report *report, enum severity severity, const char *suffix) {
    buf_text(&report->text, report->color ? severities[severity].color : "");
    buf_text(&report->text, severities[severity].name);
    buf_text(&report->text, suffix);
    buf_text(&report->text, report->color ? "\033[0m" : "");
}
