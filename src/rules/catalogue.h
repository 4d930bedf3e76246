// All the rules that a job's groups have for one schema, in one numbered list.
#ifndef RULES_CATALOGUE_H
#define RULES_CATALOGUE_H

#include "rules/groups.h"

struct listed_rule {
    struct rule rule;
    const struct rule_group *group;
};

// The rules of one group: from `first` up to, but not including, `end`.
struct catalogue_section {
    const struct rule_group *group;
    size_t first, end;
};

struct rule_catalogue {
    VEC(struct listed_rule) rules;
    VEC(struct catalogue_section) sections; // one for each group, in order
};

// For a NULL schema, the rules that depend on none. The result points into `groups`.
struct rule_catalogue catalogue_of(const rule_group_vec *groups, const struct schema *schema,
                                   struct arena *arena);

// The names of the rules that the schema declares and that no built-in group evaluates.
typedef VEC(const char *) rule_name_vec;
rule_name_vec rules_not_evaluated(const struct schema *schema, struct arena *arena);

// "IfcRoot.UR1". It is "" if memory has run out.
const char *qualified_name(struct arena *arena, const char *owner, const char *rule);

#endif
