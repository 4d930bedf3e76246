// --list-rules: the rules that are evaluated, and then the schema's rules that are not.
#ifndef STAGE_CHECK_LIST_RULES_H
#define STAGE_CHECK_LIST_RULES_H

#include "rules/choice.h"
#include "stage/check/report.h"

// Writes and sends the list: for one schema, or for all if it is NULL.
void list_rules(struct check_report *report, const rule_group_vec *groups,
                const struct rule_choice *choice, const struct schema *schema);

#endif
