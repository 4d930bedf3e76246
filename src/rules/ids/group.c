// The group `ids`: one for each IDS file that --require names, with a rule for each specification.
// All specifications are checked in the one pass over the records.
#include "io/file.h"
#include "rules/ids/unmet.h"
#include "rules/message_text.h"

// A file that is missing gets a better error here than as a misspelt functional part.
static bool names_a_file(const char *requirement) {
    return has_ending(requirement, ".ids") || has_ending(requirement, ".xml") ||
           base_name(requirement) != requirement || strcmp(requirement, "-") == 0 ||
           path_exists(requirement);
}

static bool add_requirement(struct rule_group *group, struct arena *arena, const char *path) {
    group->options = NEW(arena, struct ids_document);
    return group->options && ids_read(group->options, arena, path);
}

static void free_options(struct rule_group *group) {
    struct ids_document *document = group->options;
    if (document)
        patterns_free(&document->patterns);
}

static void more_rules(const struct rule_group *group, const struct schema *schema,
                       struct arena *arena, rule_vec *rules) {
    (void)schema;
    const struct ids_document *document = group->options;
    for (size_t i = 0; document && i < document->specifications.count; i++) {
        const struct rule_specification *about = &document->specifications.at[i].about;
        bool has_identifier = *about->identifier;
        PUSH(
            arena, rules,
            (struct rule){has_identifier ? about->identifier : about->name, SEVERITY_ERROR,
                          has_identifier || !*about->description ? about->name : about->description,
                          .specification = about});
    }
}

static void warn_of_other_versions(struct check *check, const struct ids_document *document) {
    const struct schema *schema = check->model->schema;
    size_t count = 0;
    for (size_t i = 0; i < document->specifications.count; i++) {
        unsigned versions = document->specifications.at[i].versions;
        count += rule_on(check, i) && versions && !(versions >> schema_version(schema) & 1);
    }
    if (count)
        warn_at(check->model->diag, 0,
                "%s is not the ifcVersion of %zu specification%s of %s, which %s checked all the "
                "same",
                schema_name(schema), count, plural(count), input_name(document->path),
                count == 1 ? "is" : "are");
}

static void prepare(struct check *check, struct classes *wanted) {
    const struct ids_run *run = ids_run_start(check);
    if (!run)
        return;
    *wanted = run->wanted;
    warn_of_other_versions(check, run->document);
}

static const char *what_was_found(struct ids_element *element, const struct ids_facet *facet,
                                  const struct facet_result *result) {
    enum { USUAL_SIZE = 256 };
    struct buf text = {element->scratch};
    if (RESERVE(text.arena, &text, USUAL_SIZE))
        ids_facet_kinds[facet->kind]->describe(&text, element, facet, result);
    return buf_string(&text);
}

static bool is_met(enum ids_cardinality cardinality, enum facet_outcome outcome) {
    if (cardinality == IDS_OPTIONAL)
        return outcome != FACET_DIFFERS;
    return (outcome == FACET_MATCHES) == (cardinality == IDS_REQUIRED);
}

// Reports each requirement that an applicable element fails. True if there is none.
static bool check_element(struct check *check, struct ids_element *element, size_t rule,
                          const struct ids_specification *specification) {
    bool passes = specification->cardinality != IDS_PROHIBITED;
    if (!passes)
        REPORT(check, rule, .problem = phrase(check, "this is %s", specification->applies_to),
               .expected = "the model must have none", .remedy = specification->about.instructions,
               .cause = phrase(check, "nothing may be %s", specification->applies_to));
    EACH (const struct ids_facet, facet, specification->requirements) {
        struct facet_result result = ids_facet_kinds[facet->kind]->test(element, facet);
        if (is_met(facet->cardinality, result.outcome))
            continue;
        passes = false;
        REPORT(check, rule, .problem = what_was_found(element, facet, &result),
               .expected = facet->expected, .remedy = facet->instructions, .cause = facet->cause,
               .related = RECORDS(result.source));
    }
    return passes;
}

static void check_record(struct check *check, const struct record *record) {
    const struct ids_run *run = check->state;
    struct ids_run_worker *own = ids_run_worker(check);
    if (!own)
        return;
    struct ids_element element = ids_element_start(&own->worker, check->scratch, record);
    struct ids_candidates candidates = ids_candidates_of(run, &element);
    for (uint32_t i; ids_next_candidate(&candidates, &i);) {
        const struct ids_specification *specification = &run->document->specifications.at[i];
        if (!ids_applies(&element, specification))
            continue;
        own->tallies[i].applicable++;
        own->tallies[i].failed += !check_element(check, &element, i, specification);
    }
}

static void conclude(struct check *check) {
    const struct ids_run *run = check->state;
    for (size_t i = 0; i < run->document->specifications.count; i++) {
        struct rule_tally *total = &check->tallies[i];
        total->checked = rule_on(check, i);
        for (const struct ids_run_worker *each = run->workers; each; each = each->next) {
            total->applicable += each->tallies[i].applicable;
            total->failed += each->tallies[i].failed;
        }
    }
    ids_report_unmet(check);
}

const struct rule_group_kind ids_group = {
    .name = "ids",
    .about = "the specifications of an IDS file, with --require",
    .accepts = names_a_file,
    .accepts_help = "an IDS is named by its file, and there is none of that name",
    .add_requirement = add_requirement,
    .group_per_requirement = true,
    .free_options = free_options,
    .more_rules = more_rules,
    .prepare = prepare,
    .record = check_record,
    .conclude = conclude,
    .release = ids_run_free,
};
