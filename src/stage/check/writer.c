#include "stage/check/writer.h"

static const struct finding_writer *const writers[] = {
    &finding_writer_text,
    &finding_writer_csv,
    &finding_writer_jsonl,
};

const struct finding_writer *finding_writer_for(const char *format) {
    for (size_t i = 0; format && i < COUNT_OF(writers); i++)
        if (option_has(format, writers[i]->format))
            return writers[i];
    return &finding_writer_text;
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
    } else if (finding->at) {
        location.line = lines_at(&model->source->lines, (size_t)(finding->at - model->bytes.at));
    }
    return location;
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
