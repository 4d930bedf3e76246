#include "rules/choice.h"

#include "base/suggest.h"

static const char *after_dot(const char *rule) {
    const char *dot = strchr(rule, '.');
    return dot ? dot + 1 : rule;
}

static bool is_group_name(span name) {
    for (size_t i = 0; rule_group_kinds[i]; i++)
        if (span_is_nocase(name, rule_group_kinds[i]->name))
            return true;
    return false;
}

// An IDS may number its specifications 1.2 and 2, or call one "Flow". Neither must be taken for
// something else.
static bool name_matches(span name, const char *group, const struct rule *rule) {
    if (span_is_nocase(name, group))
        return true;
    if (rule->specification)
        return !is_group_name(name) && (span_is_nocase(name, rule->name) ||
                                        span_is_nocase(name, rule->specification->name));
    return span_is_nocase(name, rule->name) || span_is_nocase(name, after_dot(rule->name));
}

static bool list_includes(const char *list, const char *group, const struct rule *rule) {
    for (span rest = span_of(list), name; span_split(&rest, ',', &name);)
        if (name_matches(span_trim(name), group, rule))
            return true;
    return name_matches(span_of(list), group, rule); // a specification's name may hold a comma
}

bool rule_choice_includes(const struct rule_choice *choice, const char *group,
                          const struct rule *rule) {
    return (!choice->only || list_includes(choice->only, group, rule)) &&
           !(choice->skip && list_includes(choice->skip, group, rule));
}

const bool *rule_choice_apply(const struct rule_choice *choice,
                              const struct rule_catalogue *catalogue, const struct schema *schema,
                              struct arena *arena) {
    bool *on = NEW_ARRAY(arena, bool, catalogue->rules.count);
    if (!on)
        return NULL;
    EACH (const struct catalogue_section, section, catalogue->sections) {
        const struct rule_group_kind *kind = section->group->kind;
        if ((!schema && !kind->for_any_step_file) || group_lacks_requirement(section->group))
            continue;
        bool any_on = false;
        for (size_t i = section->first; i < section->end; i++) {
            on[i] = rule_choice_includes(choice, kind->name, &catalogue->rules.at[i].rule);
            any_on |= on[i];
        }
        for (size_t i = section->first; any_on && i < section->end; i++)
            on[i] |= catalogue->rules.at[i].rule.always_on;
    }
    return on;
}

// The group that has the typed name, or a rule of that name. Else NULL, and `guess` has the nearest
// name. The loop starts at the NULL schema, whose few rules are the quickest to list.
static const struct rule_group *find_group(const rule_group_vec *groups, struct suggestion *guess,
                                           struct arena *arena) {
    EACH (const struct rule_group, group, *groups) {
        if (span_is_nocase(guess->typed, group->kind->name))
            return group;
        suggest(guess, span_of(group->kind->name));
    }
    for (int version = SCHEMA_COUNT; version >= 0; version--) {
        struct rule_catalogue catalogue =
            catalogue_of(groups, schema_get((enum schema_version)version), arena);
        EACH (const struct listed_rule, listed, catalogue.rules)
            if (name_matches(guess->typed, listed->group->kind->name, &listed->rule))
                return listed->group;
        EACH (const struct listed_rule, listed, catalogue.rules) {
            suggest(guess, span_of(listed->rule.name));
            if (!listed->rule.specification)
                suggest(guess, span_of(after_dot(listed->rule.name)));
        }
    }
    return NULL;
}

static bool is_not_evaluated(span name, struct arena *arena) {
    for (int version = 0; version < SCHEMA_COUNT; version++) {
        rule_name_vec names = rules_not_evaluated(schema_get((enum schema_version)version), arena);
        for (size_t i = 0; i < names.count; i++)
            if (span_is_nocase(name, names.at[i]))
                return true;
    }
    return false;
}

static void validate_name(const rule_group_vec *groups, bool only, span name, struct arena *arena) {
    const char *option = only ? "--only" : "--skip";
    struct suggestion guess = {name};
    const struct rule_group *group = find_group(groups, &guess, arena);
    if (group && only && group_lacks_requirement(group))
        fail(arena->diag, "--only %.*s needs --require", SPAN_ARG(name));
    else if (group)
        return;
    else if (!is_not_evaluated(name, arena))
        fail(arena->diag, "%s: no group or rule is named '%.*s'; %s%.*s%s", option, SPAN_ARG(name),
             guess.best.len ? "did you mean '" : "see --list-rules", SPAN_ARG(guess.best),
             guess.best.len ? "'?" : "");
    else if (only)
        fail(arena->diag, "--only: %.*s is not evaluated; see --list-rules", SPAN_ARG(name));
}

static bool is_one_name(const rule_group_vec *groups, const char *list, struct diag *diag) {
    struct arena arena = {diag};
    struct rule_catalogue catalogue = catalogue_of(groups, NULL, &arena);
    bool found = false;
    EACH (const struct listed_rule, listed, catalogue.rules)
        found |= listed->rule.specification && name_matches(span_of(list), "", &listed->rule);
    arena_free(&arena);
    return found;
}

static void validate_names(const rule_group_vec *groups, bool only, const char *list,
                           struct diag *diag) {
    if (!list || (strchr(list, ',') && is_one_name(groups, list, diag)))
        return;
    for (span rest = span_of(list), name; span_split(&rest, ',', &name) && !failed(diag);) {
        struct arena arena = {diag};
        validate_name(groups, only, span_trim(name), &arena);
        arena_free(&arena);
    }
}

bool rule_choice_validate(const struct rule_choice *choice, const rule_group_vec *groups,
                          struct diag *diag) {
    validate_names(groups, true, choice->only, diag);
    validate_names(groups, false, choice->skip, diag);
    return !failed(diag);
}
