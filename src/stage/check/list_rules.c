// --list-rules: what is evaluated, and what is not.
#include "stage/check/check.h"

// A rule, as one or more schemas have it.
struct entry {
    struct rule rule;               // `about` is NULL for one that is not evaluated
    const struct rule_group *group; // likewise
    unsigned schemas;               // a bit for each
};

struct listing {
    struct report *report;
    struct arena arena;
    unsigned all; // the schemas that are listed
    struct names keys;
    VEC(struct entry) entries;
};

// One name may stand for different rules in different schemas.
static void add_entry(struct listing *listing, struct entry entry) {
    struct arena *arena = &listing->arena;
    span key = arena_format(arena, "%s %s", entry.rule.name, entry.group ? entry.rule.about : "");
    uint32_t place = names_add(&listing->keys, arena, key);
    if (place == listing->entries.count)
        PUSH(arena, &listing->entries, entry);
    else if (place < listing->entries.count)
        listing->entries.at[place].schemas |= entry.schemas;
}

static void add_schema(struct listing *listing, const struct rule_choice *choice,
                       const struct schema *schema) {
    unsigned bit = 1U << schema_version(schema);
    listing->all |= bit;
    struct rule_catalogue catalogue = catalogue_of(schema, &listing->arena);
    EACH (const struct listed_rule, listed, catalogue.rules)
        if (choice_names(choice, listed->group->name, listed->rule.name))
            add_entry(listing, (struct entry){listed->rule, listed->group, bit});
    name_vec others = rules_not_evaluated(schema, &listing->arena);
    for (size_t i = 0; i < others.count; i++)
        if (choice_names(choice, where_group.name, others.at[i]))
            add_entry(listing, (struct entry){{others.at[i]}, NULL, bit});
}

static int compare_entries(const void *a, const void *b) {
    const struct entry *x = a, *y = b;
    int order = strcmp(x->rule.name, y->rule.name);
    return order ? order : (x->schemas > y->schemas) - (x->schemas < y->schemas);
}

static const char *schema_names(struct listing *listing, unsigned schemas) {
    struct buf text = {&listing->arena};
    for (int version = 0; version < SCHEMA_COUNT; version++)
        if (schemas >> version & 1)
            buf_format(&text, "%s%s", text.count ? " " : "",
                       schema_name(schema_get((enum schema_version)version)));
    return buf_string(&text);
}

static void write_entry(struct listing *listing, const struct entry *entry) {
    struct report *report = listing->report;
    const char *schemas = schema_names(listing, entry->schemas);
    const char *severity = entry->group ? severity_name(entry->rule.severity) : "";
    if (report->format != REPORT_TEXT) {
        const struct cell cells[] = {
            {"rule", span_of(entry->rule.name)},
            {"evaluated", span_of(entry->group ? "true" : "false"), true},
            {"group", span_of(entry->group ? entry->group->name : "")},
            {"severity", span_of(severity)},
            {"schemas", span_of(schemas)},
            {"description", span_of(entry->group ? entry->rule.about : "")},
        };
        report_row(report, cells, COUNT_OF(cells));
        return;
    }
    buf_format(&report->text, "  %-*s", entry->group ? 22 : 0, entry->rule.name);
    if (entry->group)
        buf_format(&report->text, "  %-7s  %s", severity, entry->rule.about);
    if (entry->schemas != listing->all)
        buf_format(&report->text, " (%s)", schemas);
    buf_char(&report->text, '\n');
}

// The rules that are not evaluated are those of the NULL group.
static void write_group(struct listing *listing, const struct rule_group *group) {
    struct report *report = listing->report;
    bool headed = report->format != REPORT_TEXT;
    EACH (const struct entry, entry, listing->entries) {
        if (entry->group != group)
            continue;
        if (!headed)
            buf_format(&report->text, "%s%s: %s\n", report->text.count ? "\n" : "",
                       group ? group->name : "not evaluated",
                       group ? group->about
                             : "the rules on geometry and other resources, and some that only an "
                               "unofficial schema has");
        headed = true;
        write_entry(listing, entry);
    }
}

void list_rules(struct report *report, const struct rule_choice *choice,
                const struct schema *schema) {
    struct listing listing = {report, {report->invocation->diag}};
    for (int version = 0; version < SCHEMA_COUNT; version++)
        if (!schema || schema == schema_get((enum schema_version)version))
            add_schema(&listing, choice, schema_get((enum schema_version)version));
    SORT(&listing.entries, compare_entries);
    for (size_t g = 0; rule_group_at(g); g++)
        write_group(&listing, rule_group_at(g));
    write_group(&listing, NULL);
    report_send(report);
    arena_free(&listing.arena);
}
