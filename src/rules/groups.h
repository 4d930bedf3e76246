// The groups of rules of one job, made from their kinds and from the arguments of --require.
#ifndef RULES_GROUPS_H
#define RULES_GROUPS_H

#include "rules/group.h"

// In the order in which one record's findings are given. It ends in NULL.
extern const struct rule_group_kind *const rule_group_kinds[];

typedef VEC(struct rule_group) rule_group_vec;

// One group of each kind, in a list that ends in NULL.
rule_group_vec rule_groups_new(const struct rule_group_kind *const *kinds, struct arena *arena);
// Frees what the groups hold outside the arena.
void rule_groups_free(rule_group_vec *groups);

// Gives one argument of --require to the kind that accepts it, which may add a group. The text must
// last as long as the arena. False, with fail(), if it is bad or no kind accepts it.
bool rule_groups_require(rule_group_vec *groups, struct arena *arena, const char *requirement);

// Such a group does not run, but its fixed rules can still be listed and skipped.
static inline bool group_lacks_requirement(const struct rule_group *group) {
    return group->kind->accepts && !group->requirement_count;
}

#endif
