#include "stage/check/html/sections.h"

#include <inttypes.h>

#include "format/markup_write.h"

// The columns that any row of a cause's table has something for.
struct table_shape {
    bool has_records, has_details;
};

static bool has_own_advice(const struct cause *cause, const struct example *example) {
    return (!cause->same_expected && example->expected.len) ||
           (!cause->same_remedy && example->remedy.len);
}

static void write_element_cells(struct buf *page, const struct example *example) {
    const struct finding_element *element = &example->element;
    bool has_element = element->at != NO_REC;
    buf_markup_between(page, "<td>", element->name, "");
    buf_markup_between(page, element->name.len ? " <small>" : "",
                       has_element ? element->class_name : example->location.class_name,
                       element->name.len ? "</small></td>" : "</td>");
    buf_markup_between(page, "<td class=\"guid\">",
                       has_element ? element->global_id : example->location.global_id, "</td>");
}

static void write_detail_cell(struct buf *page, const struct cause *cause,
                              const struct example *example) {
    span advice[] = {cause->same_expected ? NO_SPAN : example->expected,
                     cause->same_remedy ? NO_SPAN : example->remedy};
    buf_text(page, "<td>");
    html_sentence(page, example->problem);
    for (size_t i = 0; i < COUNT_OF(advice); i++) {
        if (advice[i].len) {
            buf_text(page, " <small>");
            html_sentence(page, advice[i]);
            buf_text(page, "</small>");
        }
    }
    buf_text(page, "</td>");
}

static void write_row(struct buf *page, const struct cause *cause, const struct example *example,
                      struct table_shape shape) {
    const struct finding_location *location = &example->location;
    buf_text(page, "<tr>");
    if (shape.has_records)
        write_element_cells(page, example);
    EACH (const struct report_cell, cell, example->cells)
        buf_markup_between(page, "<td>", cell->text, "</td>");
    if (shape.has_details)
        write_detail_cell(page, cause, example);
    buf_text(page, "<td class=\"place\">");
    if (location->line)
        buf_format(page, "line %" PRIu64, location->line);
    if (location->has_record) {
        buf_format(page, " <small>#%" PRIu64, location->id);
        if (!example->is_element && example->element.at != NO_REC)
            buf_markup_between(page, " ", location->class_name, "");
        buf_text(page, "</small>");
    }
    buf_text(page, "</td></tr>\n");
}

static void write_table(const struct html_model *model, const struct cause *cause, size_t rows) {
    struct buf *page = model->page;
    struct table_shape shape = {0};
    bool has_lines = false;
    for (const struct example *one = cause->examples.at; one < cause->examples.at + rows; one++) {
        shape.has_records |= one->location.has_record;
        shape.has_details |= one->problem.len || has_own_advice(cause, one);
        has_lines |= one->location.line != 0;
    }
    if (!shape.has_records && !shape.has_details && !has_lines)
        return;
    buf_text(page, "<table>\n<thead><tr>");
    if (shape.has_records)
        buf_text(page, "<th class=\"element\">Element</th><th class=\"guid\">GlobalId</th>");
    for (size_t i = 0; i < model->report->headings.count; i++)
        buf_markup_between(page, "<th>", span_of(model->report->headings.at[i]), "</th>");
    buf_text(page, shape.has_details ? "<th>Finding</th>" : "");
    buf_text(page, "<th class=\"place\">In the file</th></tr></thead>\n<tbody>\n");
    for (size_t i = 0; i < rows; i++)
        write_row(page, cause, &cause->examples.at[i], shape);
    buf_text(page, "</tbody></table>\n");
}

// What all the findings of a cause share. The rest is in their rows.
static void write_advice(struct buf *page, const struct cause *cause) {
    if (cause->same_expected && cause_expects_more(cause)) {
        buf_text(page, "<p class=\"advice\"><b>Expected</b> ");
        html_sentence(page, cause->expected);
        buf_text(page, "</p>\n");
    }
    // The instructions of a specification stand in its heading.
    const struct rule_specification *specification = cause->listed->rule.specification;
    if (cause->same_remedy && cause->remedy.len &&
        !(specification && span_is(cause->remedy, specification->instructions))) {
        buf_text(page, "<p class=\"advice\"><b>Remedy</b> ");
        html_sentence(page, cause->remedy);
        buf_text(page, "</p>\n");
    }
}

static void write_cause(const struct html_model *model, const struct cause *cause) {
    struct buf *page = model->page;
    size_t rows = size_min(cause->examples.count, model->max_rows);
    buf_format(page, "<div class=\"cause\" data-count=\"%" PRIu64 "\">\n<h4><span class=\"count\">",
               cause->count);
    html_number(page, cause->count);
    buf_text(page, "</span> <span>");
    html_sentence(page, cause->text);
    buf_text(page, "</span></h4>\n");
    write_advice(page, cause);
    if (rows)
        write_table(model, cause, rows);
    if (rows < cause->count) {
        buf_text(page, "<p class=\"left-out\">This page lists the first ");
        html_number(page, rows);
        buf_text(page, ", and leaves out ");
        html_count(page, cause->count - rows, "finding");
        buf_text(page, ".</p>\n");
    }
    buf_text(page, "</div>\n");
}

static void write_paragraph(struct buf *page, const char *opening, const char *text) {
    if (!*text)
        return;
    buf_text(page, opening);
    for (span rest = span_of(text), line; span_split(&rest, '\n', &line);)
        buf_markup_between(page, "", span_trim(line), rest.at ? " " : "</p>\n");
}

static void write_specification_heading(const struct html_model *model, size_t index) {
    const struct rule_specification *specification =
        model->file->catalogue->rules.at[index].rule.specification;
    const struct rule_tally *tally = &model->file->tallies[index];
    struct buf *page = model->page;
    buf_format(page, " %zu. ", specification->number);
    buf_markup(page, span_of(specification->name));
    if (*specification->identifier)
        buf_markup_between(page, " <small>", span_of(specification->identifier), "</small>");
    buf_text(page, "</h3>\n<p class=\"tally\">");
    if (tally->applicable) {
        html_number(page, tally->applicable - tally->failed);
        buf_text(page, " of ");
        html_count(page, tally->applicable, "element");
        buf_text(page, " passed");
    } else {
        buf_text(page, tally->checked ? "Applies to no element" : "Not checked");
    }
    buf_text(page, "</p>\n");
    write_paragraph(page, "<p class=\"about\">", specification->description);
    write_paragraph(page, "<p class=\"about\"><b>Instructions</b> ", specification->instructions);
}

static void write_rule_heading(const struct html_model *model, size_t index) {
    const struct listed_rule *listed = &model->file->catalogue->rules.at[index];
    struct buf *page = model->page;
    buf_markup_between(page, " ", span_of(listed->rule.name), "");
    buf_format(page, " <small>%s</small></h3>\n<p class=\"tally\">", listed->group->kind->name);
    html_count(page, model->file->counts[index], "finding");
    buf_text(page, "</p>\n<p class=\"about\"><b>What must hold</b> ");
    html_sentence(page, span_of(listed->rule.about));
    buf_text(page, "</p>\n");
}

void html_write_rules(const struct html_model *model) {
    struct buf *page = model->page;
    rec_vec order = html_rule_order(model);
    EACH (const uint32_t, index, order) {
        const struct listed_rule *listed = &model->file->catalogue->rules.at[*index];
        const char *status = html_rule_status(model, *index);
        buf_format(page, "<section class=\"rule %s\" id=\"rule-%zu-%" PRIu32 "\">\n<header><h3>",
                   status, model->number, *index);
        html_badge(page, status);
        if (listed->rule.specification)
            write_specification_heading(model, *index);
        else
            write_rule_heading(model, *index);
        buf_text(page, "</header>\n");
        for (size_t i = 0; model->file->counts[*index] && i < model->causes->list.count; i++)
            if (model->causes->list.at[i].listed == listed)
                write_cause(model, &model->causes->list.at[i]);
        buf_text(page, "</section>\n");
    }
}
