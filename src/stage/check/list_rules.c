#include "stage/check/list_rules.h"

#include "stage/check/writer.h"

// A rule, as one or more schemas have it.
struct listing_entry {
    struct rule rule;               // only its name, if it is not evaluated
    const struct rule_group *group; // NULL for one that is not evaluated
    unsigned schemas;               // a bit for each
};

struct rule_listing {
    struct check_report *report;
    const rule_group_vec *groups;
    struct arena arena;
    unsigned all; // the schemas that are listed
    struct names keys;
    VEC(struct listing_entry) entries;
};

static size_t specification_number(const struct listing_entry *entry) {
    return entry->rule.specification ? entry->rule.specification->number : 0;
}

// One name, such as IfcZone.WR1, may mean different rules in different schemas. Those get an entry
// each.
static void add_entry(struct rule_listing *listing, struct listing_entry entry) {
    struct arena *arena = &listing->arena;
    span key = entry.group
                   ? arena_format(arena, "%s %zu %zu %s", entry.rule.name, entry.group->number,
                                  specification_number(&entry), entry.rule.about)
                   : span_of(entry.rule.name);
    uint32_t index = names_add(&listing->keys, arena, key);
    if (index == listing->entries.count)
        PUSH(arena, &listing->entries, entry);
    else if (index < listing->entries.count)
        listing->entries.at[index].schemas |= entry.schemas;
}

static void add_schema(struct rule_listing *listing, const struct rule_choice *choice,
                       const struct schema *schema) {
    unsigned bit = 1U << schema_version(schema);
    listing->all |= bit;
    struct rule_catalogue catalogue = catalogue_of(listing->groups, schema, &listing->arena);
    EACH (const struct listed_rule, listed, catalogue.rules)
        if (rule_choice_includes(choice, listed->group->kind->name, &listed->rule))
            add_entry(listing, (struct listing_entry){listed->rule, listed->group, bit});
    rule_name_vec others = rules_not_evaluated(schema, &listing->arena);
    for (size_t i = 0; i < others.count; i++)
        if (rule_choice_includes(choice, where_group.name, &(struct rule){others.at[i]}))
            add_entry(listing, (struct listing_entry){{others.at[i]}, NULL, bit});
}

static int compare_entries(const void *a, const void *b) {
    const struct listing_entry *x = a, *y = b;
    if (specification_number(x) != specification_number(y))
        return specification_number(x) < specification_number(y) ? -1 : 1;
    int order = strcmp(x->rule.name, y->rule.name);
    return order ? order : (x->schemas > y->schemas) - (x->schemas < y->schemas);
}

static const char *schema_names(struct rule_listing *listing, unsigned schemas) {
    struct buf text = {&listing->arena};
    for (int version = 0; version < SCHEMA_COUNT; version++)
        if (schemas >> version & 1)
            buf_format(&text, "%s%s", text.count ? " " : "",
                       schema_name(schema_get((enum schema_version)version)));
    return buf_string(&text);
}

static void write_entry(struct rule_listing *listing, const struct listing_entry *entry) {
    struct check_report *report = listing->report;
    const struct finding_writer *writer = report->writer;
    const char *schemas = schema_names(listing, entry->schemas);
    const char *severity = entry->group ? severity_name(entry->rule.severity) : "";
    if (writer->table_row) {
        const struct report_cell cells[] = {
            {"rule", span_of(entry->rule.name)},
            {"evaluated", span_of(entry->group ? "true" : "false"), true},
            {"group", span_of(entry->group ? entry->group->kind->name : "")},
            {"severity", span_of(severity)},
            {"schemas", span_of(schemas)},
            {"description", span_of(entry->group ? entry->rule.about : "")},
        };
        if (writer->table_header)
            writer->table_header(report, cells, COUNT_OF(cells));
        writer->table_row(report, cells, COUNT_OF(cells));
        return;
    }
    buf_format(&report->text, "  %-*s", entry->group ? 22 : 0, entry->rule.name);
    if (entry->group)
        buf_format(&report->text, "  %-7s  %s", severity, entry->rule.about);
    if (entry->schemas != listing->all)
        buf_format(&report->text, " (%s)", schemas);
    buf_char(&report->text, '\n');
}

// For a NULL group, writes the rules that are not evaluated.
static void write_group(struct rule_listing *listing, const struct rule_group *group) {
    struct check_report *report = listing->report;
    bool needs_heading = !report->writer->table_row;
    EACH (const struct listing_entry, entry, listing->entries) {
        if (entry->group != group)
            continue;
        if (needs_heading)
            buf_format(&report->text, "%s%s: %s\n", report->text.count ? "\n" : "",
                       group ? group->kind->name : "not evaluated",
                       group ? group->kind->about : "rules that only an unofficial schema has");
        needs_heading = false;
        write_entry(listing, entry);
    }
}

void list_rules(struct check_report *report, const rule_group_vec *groups,
                const struct rule_choice *choice, const struct schema *schema) {
    struct rule_listing listing = {report, groups, {report->invocation->diag}};
    for (int version = 0; version < SCHEMA_COUNT; version++)
        if (!schema || schema == schema_get((enum schema_version)version))
            add_schema(&listing, choice, schema_get((enum schema_version)version));
    SORT(&listing.entries, compare_entries);
    EACH (const struct rule_group, group, *groups)
        write_group(&listing, group);
    write_group(&listing, NULL);
    if (report->writer->table_end)
        report->writer->table_end(report);
    report_send(report);
    arena_free(&listing.arena);
}
