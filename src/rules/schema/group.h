// The parts of the group `schema`, which holds each record against its class's declaration.
#ifndef RULES_SCHEMA_GROUP_H
#define RULES_SCHEMA_GROUP_H

#include "rules/group.h"

// The schema's UNIQUE rules follow these.
enum schema_group_rule {
    RULE_CLASS,
    RULE_ABSTRACT,
    RULE_ATTRIBUTE_COUNT,
    RULE_REQUIRED,
    RULE_DERIVED,
    RULE_TYPE,
    RULE_ENUMERATION,
    RULE_SELECT,
    RULE_BOUNDS,
    RULE_WIDTH,
    RULE_REPEAT,
    RULE_DANGLING,
    RULE_REFERENCE,
    RULE_INVERSE,
    FIRST_UNIQUE_RULE,
};

// values.c: the class of a record, and its attributes, each with at most one finding.
void check_attributes(struct check *check, const struct record *record);

// inverses.c: how many records refer to each. NULL on failure.
const struct inverse_counts *inverse_counts_build(struct check *check);
void check_inverses(struct check *check, const struct inverse_counts *counts,
                    const struct record *record);

// unique.c: the UNIQUE rules of rooted classes and applications. NULL on failure.
void list_unique_rules(const struct schema *schema, struct arena *arena, rule_vec *rules);
const struct unique_rules *unique_rules_prepare(struct check *check);
void check_unique_rules(struct check *check, const struct unique_rules *unique_rules,
                        const struct record *record);

#endif
