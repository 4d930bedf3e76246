#include "rules/group.h"

// In the order in which one record's findings are given.
static const struct rule_group *const groups[] = {
    &syntax_group, &schema_group, &where_group, &bsi_group, &flow_group, &functional_part_group,
};

_Static_assert(COUNT_OF(groups) <= MAX_GROUPS, "the runner keeps one bit for each group");

const struct rule_group *rule_group_at(size_t index) {
    return index < COUNT_OF(groups) ? groups[index] : NULL;
}
