// Findings as one HTML page that needs no other file. It can be read with scripts turned off, and
// report.js adds the filter.
//
// Every finding is counted, but only so many are listed, so that the page stays quick to open.
#include "format/markup_write.h"
#include "ifcsift.h"
#include "io/file.h"
#include "stage/check/html/assets.h"
#include "stage/check/html/sections.h"

enum {
    MAX_ROWS = 10000, // of the page, which its models share equally
    LEAST_ROWS = 3,   // of a cause, even if the page then has more
};

struct html {
    struct buf models; // their part of the page
    struct buf index;  // a row for each
    struct names checked;
    size_t model_count;
    uint64_t left_out;
    struct causes causes; // of the present file
};

static size_t rows_of_a_model(const struct check_report *report) {
    return MAX_ROWS / size_max(report->invocation->settings->file_count, 1);
}

static bool begin(struct check_report *report) {
    struct arena *arena = &report->invocation->arena;
    struct html *html = report->writer_state = NEW(arena, struct html);
    if (html)
        *html = (struct html){{arena}, {arena}};
    return html != NULL;
}

static void begin_file(struct check_report *report, struct checked_file *file) {
    (void)file;
    struct html *html = report->writer_state;
    html->causes = (struct causes){size_max(rows_of_a_model(report), LEAST_ROWS)};
}

static void add_finding(struct check_report *report, struct checked_file *file,
                        const struct finding *finding) {
    struct html *html = report->writer_state;
    causes_add(&html->causes, report, file, finding);
}

static size_t count_rows(const struct causes *causes, size_t max_rows) {
    size_t rows = 0;
    EACH (const struct cause, cause, causes->list)
        rows += size_min(cause->examples.count, max_rows);
    return rows;
}

// The most rows that each cause may have. So only the longest lists are cut.
static size_t rows_of_a_cause(const struct causes *causes, size_t in_all) {
    size_t fits = LEAST_ROWS, too_many = size_max(in_all, fits) + 1;
    while (too_many - fits > 1) {
        size_t middle = fits + (too_many - fits) / 2;
        *(count_rows(causes, middle) <= in_all ? &fits : &too_many) = middle;
    }
    return fits;
}

static void write_index_row(struct html *html, const struct checked_file *file) {
    struct buf *index = &html->index;
    buf_text(index, "<tr><td>");
    html_badge(index, file->outcome->passes ? "passed" : "failed");
    buf_format(index, "</td><td><a href=\"#model-%zu\">", html->model_count);
    buf_markup_between(index, "", span_of(file->model->name), "</a></td><td class=\"number\">");
    html_number(index, file->outcome->totals[SEVERITY_ERROR]);
    buf_text(index, "</td><td class=\"number\">");
    html_number(index, file->outcome->totals[SEVERITY_WARNING]);
    buf_text(index, "</td></tr>\n");
}

static void end_file(struct check_report *report, struct checked_file *file) {
    struct html *html = report->writer_state;
    causes_sort(&html->causes);
    struct html_model model = {&html->models,
                               report,
                               file,
                               &html->causes,
                               ++html->model_count,
                               rows_of_a_cause(&html->causes, rows_of_a_model(report))};
    EACH (const struct cause, cause, html->causes.list)
        html->left_out += cause->count - size_min(cause->examples.count, model.max_rows);
    names_add_copy(&html->checked, html->index.arena, span_of(file->model->name));
    write_index_row(html, file);
    buf_format(&html->models, "<article class=\"model\" id=\"model-%zu\">\n", model.number);
    html_write_overview(&model);
    html_write_rules(&model);
    buf_text(&html->models, "</article>\n");
}

static void write_head(struct buf *page, const struct html *html) {
    buf_text(page, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                   "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                   "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
                   "style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n"
                   "<title>Model check: ");
    if (html->checked.texts.count == 1)
        buf_markup(page, span_of(base_name(html->checked.texts.at[0].at)));
    else
        html_count(page, html->model_count, "model");
    buf_text(page, "</title>\n<style>\n");
    buf_text(page, html_report_css);
    buf_text(page, "</style>\n<script>\n");
    buf_text(page, html_report_js);
    buf_text(page, "</script>\n</head>\n");
}

// It names the files that could not be read too, so that none is taken to have passed.
static void write_index(struct buf *page, const struct html *html,
                        const struct settings *settings) {
    buf_text(page,
             "<table class=\"contents index\">\n<thead><tr><th>Result</th><th>Model</th>"
             "<th class=\"number\">Errors</th><th class=\"number\">Warnings</th></tr></thead>\n"
             "<tbody>\n");
    buf_add(page, buf_span(&html->index));
    for (size_t i = 0; i < settings->file_count; i++) {
        span name = span_of(input_name(settings->files[i]));
        if (names_find(&html->checked, name) != NOT_FOUND)
            continue;
        buf_text(page, "<tr><td>");
        html_badge(page, "skipped");
        buf_markup_between(page, "</td><td colspan=\"3\">", name,
                           " could not be checked</td></tr>\n");
    }
    buf_text(page, "</tbody></table>\n");
}

static void end(struct check_report *report) {
    const struct html *html = report->writer_state;
    struct buf *page = &report->text;
    write_head(page, html);
    buf_text(page,
             "<body>\n<div class=\"bar\"><h1>Model check</h1>\n"
             "<form id=\"filter\"><output id=\"matches\"></output>\n"
             "<input id=\"words\" type=\"search\" aria-label=\"Filter\" "
             "placeholder=\"Filter by name, GlobalId, class or rule\">\n"
             "<select id=\"status\" aria-label=\"Severity\"><option value=\"\">Everything</option>"
             "<option value=\".error, .failed\">Errors</option>"
             "<option value=\".warning\">Warnings</option></select>\n"
             "<button id=\"print\" type=\"button\">Print</button></form></div>\n<main>\n");
    if (report->invocation->settings->many_files)
        write_index(page, html, report->invocation->settings);
    if (html->left_out) {
        buf_text(page, "<p class=\"notice\">To stay quick, this page leaves ");
        html_count(page, html->left_out, "finding");
        buf_text(page, " out of its longest lists. They are counted, but the filter does not see "
                       "them. <code>ifcsift check --format csv</code> lists every one.</p>\n");
    }
    buf_add(page, buf_span(&html->models));
    buf_text(page, "</main>\n<footer>Checked with ifcsift " IFCSIFT_VERSION "</footer>\n"
                   "</body>\n</html>\n");
}

const struct finding_writer finding_writer_html = {
    .format = "html",
    .detail = DETAIL_FULL,
    .is_document = true,
    .begin = begin,
    .begin_file = begin_file,
    .finding = add_finding,
    .end_file = end_file,
    .end = end,
};
