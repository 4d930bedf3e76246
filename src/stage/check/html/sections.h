// The part of the HTML report that is about one model. report.js and report.css rely on its shape:
//
//     article.model
//       section.rule          one for each rule with findings, and for each specification
//         div.cause           one for each cause
//           tbody > tr        one for each finding that is listed
#ifndef STAGE_CHECK_HTML_SECTIONS_H
#define STAGE_CHECK_HTML_SECTIONS_H

#include "stage/check/causes.h"

struct html_model {
    struct buf *page;
    const struct check_report *report;
    struct checked_file *file;
    const struct causes *causes; // sorted
    size_t number;               // among the models of the page, from 1
    size_t max_rows;             // of one cause
};

// overview.c: what the model is, the verdict, and the tables of specifications and rules.
void html_write_overview(const struct html_model *model);
// rules.c: the findings, by rule and cause.
void html_write_rules(const struct html_model *model);

// What those two share, in pieces.c.

// The indexes of the rules that get a section: each specification in its order, and then the other
// rules with findings, by what matters most.
rec_vec html_rule_order(const struct html_model *model);

// "12 345", with a narrow space.
void html_number(struct buf *page, uint64_t number);
// "1 error" or "2 errors".
void html_count(struct buf *page, uint64_t count, const char *noun);
// Text, in which `commands` are set as code. It starts with a capital unless it starts with a name.
void html_sentence(struct buf *page, span text);

// The word for a rule's result, which is also its class in report.css: "passed", "error" and so on.
const char *html_rule_status(const struct html_model *model, size_t rule);
void html_badge(struct buf *page, const char *status);

#endif
