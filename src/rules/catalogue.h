// The rules of all groups for one schema, and which of them a user has chosen.
#ifndef RULES_CATALOGUE_H
#define RULES_CATALOGUE_H

#include "rules/group.h"

struct listed_rule {
    struct rule rule;
    const struct rule_group *group;
};

struct rule_catalogue {
    VEC(struct listed_rule) rules; // group by group
    size_t first[MAX_GROUPS + 1];  // where each group's start, and where the last one's end
};

// For a NULL schema, the rules that depend on none.
struct rule_catalogue catalogue_of(const struct schema *schema, struct arena *arena);

// The names of the rules that the schema declares and its catalogue lacks.
typedef VEC(const char *) name_vec;
name_vec rules_not_evaluated(const struct schema *schema, struct arena *arena);

// As the user gave them. `only` and `skip` are NULL, or names between commas, in any letter case:
// of groups, of rules, or of what follows the dot in rules, as CorrectPredefinedType.
struct rule_choice {
    const char *only, *skip;
    struct requirements requirements;
};

// Fails on a name that means nothing in any schema, and on a requirement that no group accepts.
bool choice_is_valid(const struct rule_choice *choice, struct diag *diag);
// By name alone.
bool choice_names(const struct rule_choice *choice, const char *group, const char *rule);
// Whether each rule of the catalogue is to be evaluated in a file of this schema. NULL on failure.
const bool *choice_apply(const struct rule_choice *choice, const struct rule_catalogue *catalogue,
                         const struct schema *schema, struct arena *arena);

// "IfcRoot.UR1". It is "" if memory has run out.
const char *qualified_name(struct arena *arena, const char *owner, const char *rule);

#endif
