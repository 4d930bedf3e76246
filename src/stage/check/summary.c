#include "stage/check/summary.h"

#include <inttypes.h>

#include "base/utf8.h"

struct rule_total {
    const struct rule_group *group;
    span rule;
    enum severity severity;
    uint64_t count, known; // the new findings, and those that the baseline has
    const struct rule_specification *specification; // or NULL
    uint64_t applicable, failed;
};

// A rule's index differs from schema to schema, so totals are found by group and name.
struct check_summary {
    struct arena *arena;
    struct names keys; // in the order of `totals`
    VEC(struct rule_total) totals;
    bool has_specifications;
};

struct check_summary *summary_new(struct arena *arena) {
    struct check_summary *summary = NEW(arena, struct check_summary);
    if (summary)
        summary->arena = arena;
    return summary;
}

// NULL on failure.
static struct rule_total *total_for(struct check_summary *summary, struct arena *scratch,
                                    const struct listed_rule *listed) {
    struct arena *arena = summary->arena;
    const struct rule *rule = &listed->rule;
    span key = arena_format(scratch, "%zu %zu %s", listed->group->number,
                            rule->specification ? rule->specification->number : 0, rule->name);
    uint32_t index = names_add_copy(&summary->keys, arena, key);
    if (index == summary->totals.count)
        PUSH(arena, &summary->totals,
             (struct rule_total){listed->group, arena_copy(arena, span_of(rule->name)),
                                 rule->severity, .specification = rule->specification});
    return index < summary->totals.count ? &summary->totals.at[index] : NULL;
}

// A specification is listed even if it has no finding, and a rule even if all of its are known.
void summary_add(struct check_summary *summary, struct checked_file *file) {
    for (size_t i = 0; i < file->catalogue->rules.count; i++) {
        const struct rule_tally *tally = &file->tallies[i];
        if (!file->counts[i] && !file->known[i] && !tally->checked)
            continue;
        struct rule_total *total =
            total_for(summary, &file->scratch, &file->catalogue->rules.at[i]);
        if (!total)
            return;
        total->count += file->counts[i];
        total->known += file->known[i];
        total->applicable += tally->applicable;
        total->failed += tally->failed;
        summary->has_specifications |= tally->checked;
    }
}

static int compare_groups(const struct rule_total *x, const struct rule_total *y) {
    return (x->group > y->group) - (x->group < y->group);
}

// Errors first, and among those the most frequent. Then come the rules with known findings only,
// and last the specifications, as the IDS has them.
static int compare_totals(const void *a, const void *b) {
    const struct rule_total *x = a, *y = b;
    if (!x->specification != !y->specification)
        return x->specification ? 1 : -1;
    if (x->specification && x->group == y->group)
        return x->specification->number < y->specification->number ? -1 : 1;
    if (x->specification)
        return compare_groups(x, y);
    if (!x->count != !y->count)
        return x->count ? -1 : 1;
    if (x->severity != y->severity)
        return x->severity < y->severity ? -1 : 1;
    if (x->count != y->count)
        return x->count > y->count ? -1 : 1;
    int order = span_compare(x->rule, y->rule);
    return order ? order : compare_groups(x, y);
}

static void write_tally_as_text(struct buf *text, const struct rule_total *total) {
    const struct rule_specification *specification = total->specification;
    if (*specification->identifier) {
        buf_text(text, " (");
        buf_printable(text, span_of(specification->name));
        buf_char(text, ')');
    }
    bool lacks_one = (total->count || total->known) && !total->applicable;
    buf_format(text, ": %" PRIu64 " applicable, %" PRIu64 " failed%s", total->applicable,
               total->failed, lacks_one ? ", but one is required" : "");
}

// Whether the specifications come from more than one IDS. The totals must be sorted.
static bool has_several_files(const struct check_summary *summary) {
    EACH (const struct rule_total, total, summary->totals)
        if (total->specification)
            return total->group != summary->totals.at[summary->totals.count - 1].group;
    return false;
}

static void write_as_text(struct check_report *report, const struct rule_total *total,
                          bool names_file) {
    struct buf *text = &report->text;
    const char *verdict = total->count   ? severity_name(total->severity)
                          : total->known ? "known"
                                         : "passed";
    buf_format(text, "%8" PRIu64 "  ", total->count);
    if (total->count)
        write_severity(report, total->severity, "");
    else
        buf_text(text, verdict);
    buf_format(text, "%*s  %-7s  ", (int)(strlen("warning") - strlen(verdict)), "",
               total->group->kind->name);
    if (total->specification && names_file) {
        buf_printable(text, span_of(total->specification->file));
        buf_text(text, ": ");
    }
    buf_printable(text, total->rule);
    if (total->specification)
        write_tally_as_text(text, total);
    if (total->known)
        buf_format(text, "; %" PRIu64 " known finding%s not counted", total->known,
                   plural(total->known));
    buf_char(text, '\n');
}

// The columns from SPECIFICATION on are there only if an IDS was checked. With --baseline, the
// column `known` follows the others.
enum { COUNT, SEVERITY, GROUP, RULE, SPECIFICATION, APPLICABLE, FAILED, IDS_FILE, COLUMN_COUNT };

static void fill_row(struct report_cell *cells, struct arena *arena,
                     const struct rule_total *total) {
    cells[COUNT].text = arena_format(arena, "%" PRIu64, total->count);
    cells[SEVERITY].text = span_of(severity_name(total->severity));
    cells[GROUP].text = span_of(total->group->kind->name);
    cells[RULE].text = total->rule;
    if (!total->specification) // those come first, so the other cells are still empty
        return;
    cells[SPECIFICATION].text = arena_format(arena, "%zu", total->specification->number);
    cells[APPLICABLE].text = arena_format(arena, "%" PRIu64, total->applicable);
    cells[FAILED].text = arena_format(arena, "%" PRIu64, total->failed);
    cells[IDS_FILE].text = span_of(total->specification->file);
}

void summary_write(struct check_summary *summary, struct check_report *report) {
    const struct finding_writer *writer = report->writer;
    struct report_cell cells[COLUMN_COUNT + 1] = {
        [COUNT] = {"count", .literal = true},
        [SEVERITY] = {"severity"},
        [GROUP] = {"group"},
        [RULE] = {"rule"},
        [SPECIFICATION] = {"specification", NO_SPAN, true},
        [APPLICABLE] = {"applicable", NO_SPAN, true},
        [FAILED] = {"failed", NO_SPAN, true},
        [IDS_FILE] = {"ids_file", NO_SPAN},
    };
    size_t columns = summary->has_specifications ? COLUMN_COUNT : SPECIFICATION;
    struct report_cell *known = report->baseline ? &cells[columns++] : NULL;
    if (known)
        *known = (struct report_cell){"known", .literal = true};
    if (writer->table_header)
        writer->table_header(report, cells, columns);
    SORT(&summary->totals, compare_totals);
    bool names_files = has_several_files(summary);
    EACH (const struct rule_total, total, summary->totals) {
        if (writer->table_row) {
            fill_row(cells, summary->arena, total);
            if (known)
                known->text = arena_format(summary->arena, "%" PRIu64, total->known);
            writer->table_row(report, cells, columns);
        } else {
            write_as_text(report, total, names_files);
        }
    }
    if (writer->table_end)
        writer->table_end(report);
}
