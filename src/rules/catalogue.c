#include "rules/catalogue.h"

#include "base/suggest.h"
#include "schema/schema_rules.h"

const char *qualified_name(struct arena *arena, const char *owner, const char *rule) {
    size_t owner_len = strlen(owner), rule_len = strlen(rule);
    char *name = NEW_ARRAY(arena, char, owner_len + rule_len + 2);
    if (!name)
        return "";
    memcpy(name, owner, owner_len + 1);
    name[owner_len] = '.';
    memcpy(name + owner_len + 1, rule, rule_len + 1);
    return name;
}

struct rule_catalogue catalogue_of(const struct schema *schema, struct arena *arena) {
    struct rule_catalogue catalogue = {0};
    const struct rule_group *group;
    for (size_t g = 0; (group = rule_group_at(g)); g++) {
        rule_vec more = {0};
        if (schema && group->more_rules)
            group->more_rules(schema, arena, &more);
        for (size_t i = 0; i < group->rule_count; i++)
            PUSH(arena, &catalogue.rules, (struct listed_rule){group->rules[i], group});
        EACH (const struct rule, rule, more)
            PUSH(arena, &catalogue.rules, (struct listed_rule){*rule, group});
        RELEASE(arena, &more);
        catalogue.first[g + 1] = catalogue.rules.count;
    }
    return catalogue;
}

struct leftovers {
    struct arena *arena;
    struct names known;
    name_vec names;
};

// A rule on the whole model has no owner.
static void add_leftovers(struct leftovers *left, const char *owner, struct schema_rules rules) {
    EACH (const struct schema_rule, rule, rules) {
        const char *name = owner ? qualified_name(left->arena, owner, rule->name) : rule->name;
        if (names_find(&left->known, span_of(name)) == NOT_FOUND)
            PUSH(left->arena, &left->names, name);
    }
}

name_vec rules_not_evaluated(const struct schema *schema, struct arena *arena) {
    struct leftovers left = {arena};
    struct rule_catalogue catalogue = catalogue_of(schema, arena);
    EACH (const struct listed_rule, listed, catalogue.rules)
        names_add(&left.known, arena, span_of(listed->rule.name));
    EACH_CLASS (cls)
        add_leftovers(&left, class_name(cls), schema_class_rules(schema, cls));
    type_id type;
    for (size_t i = 0; (type = schema_named_type(schema, i)) != NO_TYPE; i++)
        add_leftovers(&left, schema_type(schema, type).name, schema_type_rules(schema, type));
    add_leftovers(&left, NULL, schema_global_rules(schema));
    return left.names;
}

static const char *after_dot(const char *rule) {
    const char *dot = strchr(rule, '.');
    return dot ? dot + 1 : rule;
}

static bool name_means(span name, const char *group, const char *rule) {
    return span_is_nocase(name, group) || span_is_nocase(name, rule) ||
           span_is_nocase(name, after_dot(rule));
}

static bool list_names(const char *list, const char *group, const char *rule) {
    for (span rest = span_of(list), name; span_split(&rest, ',', &name);)
        if (name_means(span_trim(name), group, rule))
            return true;
    return false;
}

bool choice_names(const struct rule_choice *choice, const char *group, const char *rule) {
    return (!choice->only || list_names(choice->only, group, rule)) &&
           !(choice->skip && list_names(choice->skip, group, rule));
}

const bool *choice_apply(const struct rule_choice *choice, const struct rule_catalogue *catalogue,
                         const struct schema *schema, struct arena *arena) {
    bool *on = NEW_ARRAY(arena, bool, catalogue->rules.count);
    for (size_t i = 0; on && i < catalogue->rules.count; i++) {
        const struct listed_rule *listed = &catalogue->rules.at[i];
        on[i] = (schema || listed->group->for_any_step_file) &&
                (!listed->group->accepts || choice->requirements.count) &&
                choice_names(choice, listed->group->name, listed->rule.name);
    }
    // Whichever of a requirement's rules are chosen, checking nothing must not pass them.
    for (size_t g = 0; on && rule_group_at(g); g++)
        for (size_t i = catalogue->first[g]; i < catalogue->first[g + 1]; i++)
            on[catalogue->first[g]] |= on[i] && rule_group_at(g)->accepts;
    return on;
}

// The rules that need no schema are tried first, since they cost nothing to list.
static const struct rule_group *group_named(struct suggestion *guess, struct arena *arena) {
    for (int version = SCHEMA_COUNT; version >= 0; version--) {
        struct rule_catalogue catalogue =
            catalogue_of(schema_get((enum schema_version)version), arena);
        EACH (const struct listed_rule, listed, catalogue.rules)
            if (name_means(guess->typed, listed->group->name, listed->rule.name))
                return listed->group;
        EACH (const struct listed_rule, listed, catalogue.rules) {
            suggest(guess, span_of(listed->group->name));
            suggest(guess, span_of(listed->rule.name));
            suggest(guess, span_of(after_dot(listed->rule.name)));
        }
    }
    return NULL;
}

static bool is_not_evaluated(span name, struct arena *arena) {
    for (int version = 0; version < SCHEMA_COUNT; version++) {
        name_vec names = rules_not_evaluated(schema_get((enum schema_version)version), arena);
        for (size_t i = 0; i < names.count; i++)
            if (span_is_nocase(name, names.at[i]))
                return true;
    }
    return false;
}

static void validate_name(const struct rule_choice *choice, bool only, span name,
                          struct arena *arena) {
    const char *option = only ? "--only" : "--skip";
    struct suggestion guess = {name};
    const struct rule_group *group = group_named(&guess, arena);
    if (group && only && group->accepts && !choice->requirements.count)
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

static void validate_names(const struct rule_choice *choice, bool only, struct diag *diag) {
    const char *list = only ? choice->only : choice->skip;
    if (!list)
        return;
    for (span rest = span_of(list), name; span_split(&rest, ',', &name) && !failed(diag);) {
        struct arena arena = {diag};
        validate_name(choice, only, span_trim(name), &arena);
        arena_free(&arena);
    }
}

bool choice_is_valid(const struct rule_choice *choice, struct diag *diag) {
    validate_names(choice, true, diag);
    validate_names(choice, false, diag);
    const struct rule_group *group;
    for (size_t g = 0; (group = rule_group_at(g)); g++)
        for (size_t i = 0; group->accepts && i < choice->requirements.count; i++)
            if (!group->accepts(diag, choice->requirements.at[i]))
                return false;
    return !failed(diag);
}
