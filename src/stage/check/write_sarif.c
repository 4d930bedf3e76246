// Findings as SARIF 2.1.0, which code hosts and editors show beside the lines of a file.
//
// There is one run for all the files. Its results are written as they come, one on each line, and
// the rules that they name follow at the end.
#include <inttypes.h>

#include "base/hash_table.h"
#include "ifcsift.h"
#include "io/file.h"
#include "stage/check/columns.h"

#define OPENING                                                                                    \
    "{\"version\":\"2.1.0\",\"$schema\":\"https://docs.oasis-open.org/sarif/sarif/v2.1.0/"         \
    "errata01/"                                                                                    \
    "os/schemas/sarif-schema-2.1.0.json\",\"runs\":[{\"results\":[\n"

struct sarif {
    bool is_open, has_results;
    size_t files_checked;
    struct names rule_keys; // in the order of the rules
    struct buf rules;       // as JSON, with commas between them
    // Of the present file.
    uint32_t *rule_numbers; // for each rule of the catalogue: its index in `rules` + 1; or 0
    span uri;
};

static bool begin(struct check_report *report) {
    struct sarif *sarif = report->writer_state = NEW(&report->invocation->arena, struct sarif);
    if (sarif)
        sarif->rules.arena = &report->invocation->arena;
    return sarif != NULL;
}

// file:///a/m.ifc, file:///C:/a/m.ifc, file://server/share/m.ifc, or a relative reference.
static span uri_of(struct arena *arena, const char *path) {
    struct buf uri = {arena};
    size_t root = path_root_length(path);
    if (root)
        buf_text(&uri, !is_path_separator(*path) ? "file:///" : root > 1 ? "file:" : "file://");
    for (const char *at = path; *at; at++) {
        if (is_path_separator(*at))
            buf_char(&uri, '/');
        else if (ascii_letter(*at) || ascii_digit(*at) || strchr("-._~", *at) ||
                 (*at == ':' && at < path + root))
            buf_char(&uri, *at);
        else
            buf_format(&uri, "%%%02X", (unsigned char)*at);
    }
    return buf_span(&uri);
}

static void begin_file(struct check_report *report, struct checked_file *file) {
    struct sarif *sarif = report->writer_state;
    if (!sarif->is_open)
        buf_text(&report->text, OPENING);
    sarif->is_open = true;
    sarif->rule_numbers = NEW_ARRAY(&file->arena, uint32_t, file->catalogue->rules.count);
    sarif->uri = uri_of(&file->arena, file->model->name);
}

// In a message of SARIF, {0} is a placeholder and [text](address) is a link. So braces are doubled,
// and the brackets of what looks like a link get a backslash.
static void write_message(struct json *json, const char *key, struct arena *scratch, span text) {
    bool has_link = text.len && memmem(text.at, text.len, "](", strlen("]("));
    struct buf escaped = {scratch};
    for (const char *at = text.at; at < span_end(text); at++) {
        if (*at == '{' || *at == '}')
            buf_char(&escaped, *at);
        else if (has_link && (*at == '[' || *at == ']' || *at == '\\'))
            buf_char(&escaped, '\\');
        buf_char(&escaped, *at);
    }
    json_open(json_key(json, key), '{');
    json_string(json_key(json, "text"), buf_span(&escaped));
    json_close(json, '}');
}

static void write_rule(struct sarif *sarif, struct arena *scratch,
                       const struct listed_rule *listed) {
    const struct rule_specification *specification = listed->rule.specification;
    struct json json = {&sarif->rules};
    buf_text(&sarif->rules, sarif->rules.count ? ",\n" : "");
    json_open(&json, '{');
    json_string(json_key(&json, "id"), span_of(listed->rule.name));
    write_message(&json, "shortDescription", scratch,
                  span_of(specification ? specification->name : listed->rule.about));
    if (specification && *specification->description)
        write_message(&json, "fullDescription", scratch, span_of(specification->description));
    if (specification && *specification->instructions)
        write_message(&json, "help", scratch, span_of(specification->instructions));
    json_open(json_key(&json, "defaultConfiguration"), '{');
    json_string(json_key(&json, "level"), span_of(severity_name(listed->rule.severity)));
    json_close(&json, '}');
    json_open(json_key(&json, "properties"), '{');
    json_string(json_key(&json, "group"), span_of(listed->group->kind->name));
    json_close(&json, '}');
    json_close(&json, '}');
}

// SARIF forbids two rules that are alike, so the text of a rule is also its key.
static uint32_t rule_index(struct sarif *sarif, struct checked_file *file, size_t rule) {
    if (!sarif->rule_numbers[rule]) {
        size_t before = sarif->rules.count, known = sarif->rule_keys.texts.count;
        write_rule(sarif, &file->scratch, &file->catalogue->rules.at[rule]);
        size_t start = size_min(before + (before ? strlen(",\n") : 0), sarif->rules.count);
        span text =
            span_between(buf_span(&sarif->rules).at + start, span_end(buf_span(&sarif->rules)));
        uint32_t index = names_add_copy(&sarif->rule_keys, sarif->rules.arena, text);
        if (index < known)
            sarif->rules.count = before;
        sarif->rule_numbers[rule] = index + 1;
    }
    return sarif->rule_numbers[rule] - 1;
}

static void write_location(struct json *json, const struct sarif *sarif, uint64_t line,
                           const struct finding_element *element) {
    json_open(json_key(json, "locations"), '[');
    json_open(json, '{');
    json_open(json_key(json, "physicalLocation"), '{');
    json_open(json_key(json, "artifactLocation"), '{');
    json_string(json_key(json, "uri"), sarif->uri);
    json_close(json, '}');
    if (line) {
        json_open(json_key(json, "region"), '{');
        json_unsigned(json_key(json, "startLine"), line);
        json_close(json, '}');
    }
    json_close(json, '}');
    if (element->global_id.len) {
        json_open(json_key(json, "logicalLocations"), '[');
        json_open(json, '{');
        json_string(json_key(json, "name"),
                    element->name.len ? element->name : element->class_name);
        json_string(json_key(json, "fullyQualifiedName"), element->global_id);
        json_string(json_key(json, "kind"), SPAN("object"));
        json_close(json, '}');
        json_close(json, ']');
    }
    json_close(json, '}');
    json_close(json, ']');
}

// What a code host follows a result by, from one export to the next.
static void write_fingerprint(struct json *json, struct checked_file *file,
                              const struct finding *finding, span global_id) {
    struct digest digest = digest_of(span_of(finding_rule(file, finding)->rule.name), 0);
    digest = digest_of(global_id, digest_of(finding->cause, digest.low).low);
    json_open(json_key(json, "partialFingerprints"), '{');
    json_string(json_key(json, "ruleCauseGlobalId/v1"),
                arena_format(&file->scratch, "%016" PRIx64, digest.low));
    json_close(json, '}');
}

// The columns that SARIF has no place of its own for.
static void write_properties(struct json *json, struct report_row row) {
    json_open(json_key(json, "properties"), '{');
    EACH (const struct report_cell, cell, row)
        if (cell->text.len && !option_has("file,line,severity,group,rule,message", cell->column))
            cells_write_json(json, cell, 1);
    json_close(json, '}');
}

static void write_result(struct check_report *report, struct checked_file *file,
                         const struct finding *finding) {
    struct sarif *sarif = report->writer_state;
    const struct rule *rule = &finding_rule(file, finding)->rule;
    struct finding_location location = finding_locate(file, finding);
    struct finding_element element = finding_element(file, finding);
    struct json json = {&report->text, .needs_comma = sarif->has_results};
    sarif->has_results = true;
    json_open(&json, '{');
    json_string(json_key(&json, "ruleId"), span_of(rule->name));
    json_unsigned(json_key(&json, "ruleIndex"), rule_index(sarif, file, finding->rule));
    json_string(json_key(&json, "level"), span_of(severity_name(rule->severity)));
    write_message(&json, "message", &file->scratch, finding->message);
    write_location(&json, sarif, location.line, &element);
    write_fingerprint(&json, file, finding,
                      element.global_id.len ? element.global_id : location.global_id);
    if (report->baseline)
        json_string(json_key(&json, "baselineState"), SPAN("new"));
    write_properties(&json, finding_row(report, file, finding, ALL_COLUMNS));
    json_close(&json, '}');
    json_end_line(&json);
}

static void end_file(struct check_report *report, struct checked_file *file) {
    (void)file;
    struct sarif *sarif = report->writer_state;
    sarif->files_checked++;
}

static void end(struct check_report *report) {
    struct sarif *sarif = report->writer_state;
    buf_format(&report->text,
               "],\"invocations\":[{\"executionSuccessful\":%s}],\n"
               "\"tool\":{\"driver\":{\"name\":\"ifcsift\",\"version\":\"%s\",\"rules\":[\n",
               sarif->files_checked >= report->invocation->settings->file_count ? "true" : "false",
               IFCSIFT_VERSION);
    buf_add(&report->text, buf_span(&sarif->rules));
    buf_text(&report->text, "]}}}]}\n");
}

const struct finding_writer finding_writer_sarif = {
    .format = "sarif",
    .detail = DETAIL_FULL,
    .is_document = true,
    .begin = begin,
    .begin_file = begin_file,
    .finding = write_result,
    .end_file = end_file,
    .end = end,
};
