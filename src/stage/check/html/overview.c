#include "stage/check/html/sections.h"

#include "format/markup_write.h"
#include "io/file.h"

static void write_fact(struct buf *page, const char *name, span text) {
    if (text.len) {
        buf_format(page, "<div><dt>%s</dt>", name);
        buf_markup_between(page, "<dd>", text, "</dd></div>\n");
    }
}

// For a reader who does not know the names of the groups.
static const char *group_title(const struct listed_rule *first) {
    static const struct {
        const struct rule_group_kind *kind;
        const char *title;
    } titles[] = {
        {&syntax_group, "file syntax"}, {&schema_group, "schema"},
        {&where_group, "schema rules"}, {&bsi_group, "buildingSMART agreements"},
        {&flow_group, "network rules"}, {&functional_part_group, "functional parts"},
    };
    if (first->rule.specification)
        return base_name(first->rule.specification->file);
    for (size_t i = 0; i < COUNT_OF(titles); i++)
        if (titles[i].kind == first->group->kind)
            return titles[i].title;
    return first->group->kind->name;
}

// "file syntax, schema rules (12 of 300), handover.ids"
static span what_was_checked(const struct html_model *model) {
    const struct checked_file *file = model->file;
    struct buf text = {&model->file->arena};
    EACH (const struct catalogue_section, section, file->catalogue->sections) {
        size_t on = 0, all = section->end - section->first;
        for (size_t i = section->first; i < section->end; i++)
            on += file->on[i];
        if (!on)
            continue;
        buf_format(&text, "%s%s", text.count ? ", " : "",
                   group_title(&file->catalogue->rules.at[section->first]));
        if (on < all)
            buf_format(&text, " (%zu of %zu)", on, all);
    }
    if (model->report->invocation->selection)
        buf_text(&text, "; only on a selection of the model");
    return buf_span(&text);
}

static void write_facts(const struct html_model *model) {
    struct buf *page = model->page;
    const char *baseline = model->report->baseline_name;
    struct model_facts facts = model_facts(model->file);
    buf_text(page, "<dl class=\"facts\">\n");
    write_fact(page, "Project", facts.project_name);
    write_fact(page, "Schema", model->file->model->source->schema);
    write_fact(page, "Exported by", facts.exporter);
    write_fact(page, "Exported on", facts.time_stamp);
    write_fact(page, "Checked against", what_was_checked(model));
    write_fact(page, "Baseline", baseline ? span_of(base_name(baseline)) : NO_SPAN);
    buf_text(page, "</dl>\n");
}

static void write_tile(struct buf *page, const char *status, uint64_t count, const char *noun,
                       const char *after) {
    buf_format(page, "<li class=\"%s\"><b>", count ? status : "none");
    html_number(page, count);
    buf_format(page, "</b> %s%s%s</li>\n", noun, plural(count), after);
}

static void write_tiles(const struct html_model *model, rec_vec order) {
    const struct check_outcome *outcome = model->file->outcome;
    struct buf *page = model->page;
    size_t specifications = 0, passed = 0;
    EACH (const uint32_t, rule, order) {
        specifications += model->file->catalogue->rules.at[*rule].rule.specification != NULL;
        passed += strcmp(html_rule_status(model, *rule), "passed") == 0;
    }
    buf_text(page, "<ul class=\"tiles\">\n");
    if (specifications)
        buf_format(page, "<li class=\"%s\"><b>%zu of %zu</b> specification%s passed</li>\n",
                   passed == specifications ? "passed" : "failed", passed, specifications,
                   plural(specifications));
    write_tile(page, "error", outcome->totals[SEVERITY_ERROR], "error", "");
    write_tile(page, "warning", outcome->totals[SEVERITY_WARNING], "warning", "");
    write_tile(page, "plain", model->causes->list.count, "cause", " in all");
    if (model->report->baseline)
        write_tile(page, "plain", outcome->known, "known finding", ", not shown");
    buf_text(page, "</ul>\n");
}

static void write_number_cell(struct buf *page, uint64_t number) {
    buf_text(page, "<td class=\"number\">");
    html_number(page, number);
    buf_text(page, "</td>");
}

static void write_tally_cells(struct buf *page, const struct checked_file *file, size_t index) {
    const struct rule_tally *tally = &file->tallies[index];
    if (!tally->applicable && (file->counts[index] || file->known[index])) {
        buf_text(page, "<td class=\"number\" colspan=\"2\">none, but one is required</td>");
        return;
    }
    write_number_cell(page, tally->applicable);
    write_number_cell(page, tally->failed);
}

static void write_contents_row(const struct html_model *model, size_t index) {
    const struct rule *rule = &model->file->catalogue->rules.at[index].rule;
    const struct rule_specification *specification = rule->specification;
    struct buf *page = model->page;
    buf_text(page, "<tr><td>");
    html_badge(page, html_rule_status(model, index));
    buf_format(page, "</td><td><a href=\"#rule-%zu-%zu\">", model->number, index);
    if (specification) {
        buf_format(page, "%zu. ", specification->number);
        buf_markup_between(page, "", span_of(specification->name), "</a></td>");
        write_tally_cells(page, model->file, index);
    } else {
        buf_markup_between(page, "", span_of(rule->name), "</a></td><td>");
        html_sentence(page, span_of(rule->about));
        buf_text(page, "</td>");
        write_number_cell(page, model->file->counts[index]);
    }
    buf_text(page, "</tr>\n");
}

static void open_contents(struct buf *page, const struct rule_specification *specification) {
    buf_text(page, "<table class=\"contents\">\n<caption>");
    if (!specification) {
        buf_text(page, "Rules with findings</caption>\n<thead><tr><th>Severity</th><th>Rule</th>"
                       "<th>What must hold</th><th class=\"number\">Findings</th>");
    } else {
        buf_markup(page, span_of(*specification->title ? specification->title : "Specifications"));
        buf_markup_between(page, " <small>", span_of(base_name(specification->file)),
                           "</small></caption>\n<thead><tr><th>Result</th><th>Specification</th>"
                           "<th class=\"number\">Applies to</th><th class=\"number\">Failed</th>");
    }
    buf_text(page, "</tr></thead>\n<tbody>\n");
}

// A table for each IDS, and one for the other rules.
static void write_contents(const struct html_model *model, rec_vec order) {
    const struct listed_rule *previous = NULL;
    EACH (const uint32_t, index, order) {
        const struct listed_rule *listed = &model->file->catalogue->rules.at[*index];
        if (!previous || (previous->rule.specification && previous->group != listed->group)) {
            buf_text(model->page, previous ? "</tbody></table>\n" : "");
            open_contents(model->page, listed->rule.specification);
        }
        write_contents_row(model, *index);
        previous = listed;
    }
    buf_text(model->page, previous ? "</tbody></table>\n" : "");
}

static void write_verdict(const struct html_model *model) {
    const struct check_outcome *outcome = model->file->outcome;
    const char *words = !outcome->had_something_to_check    ? "Failed: nothing to check"
                        : !outcome->passes                  ? "Failed"
                        : outcome->known                    ? "Passed, apart from known findings"
                        : outcome->totals[SEVERITY_WARNING] ? "Passed, with warnings"
                                                            : "Passed";
    buf_format(model->page, "<p class=\"verdict %s\">%s</p>", outcome->passes ? "passed" : "failed",
               words);
}

void html_write_overview(const struct html_model *model) {
    rec_vec order = html_rule_order(model);
    buf_markup_between(model->page, "<header><h2>", span_of(base_name(model->file->model->name)),
                       "</h2>");
    write_verdict(model);
    buf_text(model->page, "</header>\n<div class=\"overview\">\n");
    write_facts(model);
    write_tiles(model, order);
    write_contents(model, order);
    buf_text(model->page, "</div>\n");
}
