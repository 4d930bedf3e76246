#include "stage/report_format.h"

#include "io/file.h"

// The endings that promise a format. One that is spelt like a stage's format needs no row, except
// to be warned of by the other stages.
static const struct ending {
    const char *text;
    const char *format; // that it stands for; or NULL
    // How to get such a file: the command `how` converts the format `from`. Both may be NULL.
    const char *from, *how;
} endings[] = {
    {"csv", "csv"},
    {"tsv", "tsv"},
    {"tab", "tsv"},
    {"jsonl", "jsonl"},
    {"ndjson", "jsonl"},
    {"dot", "dot"},
    {"gv", "dot"},
    {"html", "html"},
    {"htm", "html"},
    {"bcf", "bcf"},
    {"bcfzip", "bcf"},
    {"sarif", "sarif"},
    {"xlsx", "xlsx", "csv", "soffice --convert-to xlsx"},
    {"xls", NULL, "csv", "soffice --convert-to xls"},
    {"ods", NULL, "csv", "soffice --convert-to ods"},
    {"json", NULL, "jsonl", "jq -s ."},
    {"parquet", NULL, "csv", "DuckDB's COPY ... TO"},
    {"svg", NULL, "dot", "dot -Tsvg"},
    {"png", NULL, "dot", "dot -Tpng"},
    {"jpg", NULL, "dot", "dot -Tjpg"},
    {"pdf", NULL, "dot", "dot -Tpdf"},
    {"pdf", NULL, "csv", "soffice --convert-to pdf"},
    {"xml"},
    {"graphml"},
};

// "csv" for out/pipes.csv and for pipes.csv.gz; empty if there is none.
static span ending_of(const char *path) {
    span name = span_of(path);
    const char *dot = strrchr(path, '.');
    if (dot && compression_of_path(path) != COMPRESSION_PLAIN)
        name = span_between(path, dot);
    for (size_t at = name.len; at > 0 && !is_path_separator(name.at[at - 1]); at--)
        if (name.at[at - 1] == '.')
            return (span){name.at + at, name.len - at};
    return NO_SPAN;
}

// The last row for an ending, unless an earlier one starts from a format that the stage has.
static const struct ending *find_ending(span text, const char *choices) {
    const struct ending *found = NULL;
    for (const struct ending *row = endings; row < endings + COUNT_OF(endings); row++)
        if (span_is_nocase(text, row->text) &&
            !(found && found->from && option_has(choices, found->from)))
            found = row;
    return found;
}

static void warn_of_ending(const struct invocation *invocation, const struct ending *ending,
                           const char *choices) {
    const char *path = invocation->settings->output, *stage = invocation->stage->name;
    if (ending->from && option_has(choices, ending->from))
        warn_at(invocation->diag, 0,
                "%s will not be %s, which %s cannot write; write --format %s, and convert that "
                "with %s",
                path, ending->text, stage, ending->from, ending->how);
    else
        warn_at(invocation->diag, 0, "%s will not be %s, which %s cannot write; --format takes %s",
                path, ending->text, stage, choices);
}

const char *report_format(struct invocation *invocation, size_t option) {
    const char *choices = invocation->stage->options[option].choices;
    const char *path = invocation->settings->output;
    if (invocation->options[option] || !path || invocation->writes_model)
        return invocation->options[option];
    span text = ending_of(path);
    const struct ending *ending = find_ending(text, choices);
    if (ending && ending->format)
        text = span_of(ending->format);
    for (span rest = span_of(choices), choice; span_split(&rest, ',', &choice);)
        if (span_equal_nocase(choice, text))
            return arena_copy(&invocation->arena, choice).at;
    if (ending)
        warn_of_ending(invocation, ending, choices);
    return NULL;
}

void warn_if_not_csv(struct invocation *invocation, const char *path) {
    const struct ending *ending = path ? find_ending(ending_of(path), "csv") : NULL;
    if (ending && !option_has(ending->format, "csv"))
        warn_at(invocation->diag, 0, "%s will not be %s: a change list is CSV, so name it .csv",
                path, ending->text);
}
