// The style sheet and the script of the HTML report, which are report.css and report.js.
#ifndef STAGE_CHECK_HTML_ASSETS_H
#define STAGE_CHECK_HTML_ASSETS_H

// Each ends in a NUL.
extern const char html_report_css[], html_report_js[];

#endif
