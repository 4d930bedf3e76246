// Which rules a user has chosen with --only and --skip.
#ifndef RULES_CHOICE_H
#define RULES_CHOICE_H

#include "rules/catalogue.h"

// Each is NULL, or names between commas, in any letter case. A name is that of a group, of a rule,
// or of what follows the dot in rules, as CorrectPredefinedType; or a specification's identifier or
// name.
struct rule_choice {
    const char *only, *skip;
};

// Fails on a name that means nothing in any schema, and on an --only that could check nothing.
bool rule_choice_validate(const struct rule_choice *choice, const rule_group_vec *groups,
                          struct diag *diag);

// Whether the two lists let a rule through, going by its names alone.
bool rule_choice_includes(const struct rule_choice *choice, const char *group,
                          const struct rule *rule);

// For each rule of the catalogue, whether to check it in a file of this schema. NULL on failure.
const bool *rule_choice_apply(const struct rule_choice *choice,
                              const struct rule_catalogue *catalogue, const struct schema *schema,
                              struct arena *arena);

#endif
