#include "stage/check/summary.h"

#include <inttypes.h>

struct rule_total {
    const struct rule_group *group;
    span rule;
    enum severity severity;
    uint64_t count;
};

// A rule's index differs from schema to schema, so totals are found by group and name.
struct check_summary {
    struct arena *arena;
    struct names keys; // in the order of `totals`
    VEC(struct rule_total) totals;
};

struct check_summary *summary_new(struct arena *arena) {
    struct check_summary *summary = NEW(arena, struct check_summary);
    if (summary)
        summary->arena = arena;
    return summary;
}

void summary_add(struct check_summary *summary, struct checked_file *file) {
    struct arena *arena = summary->arena;
    for (size_t i = 0; i < file->catalogue->rules.count; i++) {
        const struct listed_rule *listed = &file->catalogue->rules.at[i];
        if (!file->counts[i])
            continue;
        span key = arena_format(&file->scratch, "%zu %s", listed->group->number, listed->rule.name);
        uint32_t index = names_add_copy(&summary->keys, arena, key);
        if (index == summary->totals.count)
            PUSH(arena, &summary->totals,
                 (struct rule_total){listed->group, arena_copy(arena, span_of(listed->rule.name)),
                                     listed->rule.severity});
        if (index < summary->totals.count)
            summary->totals.at[index].count += file->counts[i];
    }
}

// Errors first, and among those the most frequent.
static int compare_totals(const void *a, const void *b) {
    const struct rule_total *x = a, *y = b;
    if (x->severity != y->severity)
        return x->severity < y->severity ? -1 : 1;
    if (x->count != y->count)
        return x->count > y->count ? -1 : 1;
    int order = span_compare(x->rule, y->rule);
    return order ? order : (x->group > y->group) - (x->group < y->group);
}

static void write_as_text(struct check_report *report, const struct rule_total *total) {
    int padding = (int)(strlen("warning") - strlen(severity_name(total->severity)));
    buf_format(&report->text, "%8" PRIu64 "  ", total->count);
    write_severity(report, total->severity, "");
    buf_format(&report->text, "%*s  %-7s  %.*s\n", padding, "", total->group->kind->name,
               SPAN_ARG(total->rule));
}

void summary_write(struct check_summary *summary, struct check_report *report) {
    const struct finding_writer *writer = report->writer;
    struct report_cell cells[] = {{"count", .literal = true}, {"severity"}, {"group"}, {"rule"}};
    if (writer->table_header)
        writer->table_header(report, cells, COUNT_OF(cells));
    SORT(&summary->totals, compare_totals);
    EACH (const struct rule_total, total, summary->totals) {
        if (!writer->table_row) {
            write_as_text(report, total);
            continue;
        }
        const span texts[] = {arena_format(summary->arena, "%" PRIu64, total->count),
                              span_of(severity_name(total->severity)),
                              span_of(total->group->kind->name), total->rule};
        for (size_t i = 0; i < COUNT_OF(cells); i++)
            cells[i].text = texts[i];
        writer->table_row(report, cells, COUNT_OF(cells));
    }
}
