#include "stage/check/html/assets.h"

#include "base/system/embed.h"

EMBED(html_report_css, "src/stage/check/html/report.css");
EMBED(html_report_js, "src/stage/check/html/report.js");
