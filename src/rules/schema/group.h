// What the files of the group `schema` share. It checks each record against the declaration of its
// class.
#ifndef RULES_SCHEMA_GROUP_H
#define RULES_SCHEMA_GROUP_H

#include "rules/message_text.h"

// The schema's UNIQUE rules are numbered from FIRST_UNIQUE_RULE on.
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

// attributes.c: checks the class of a record, and each of its attributes.
void check_attributes(struct check *check, const struct record *record);

// inverses.c: checks how many records refer to each record. The counts are NULL on failure.
const struct inverse_counts *inverse_counts_build(struct check *check);
void check_inverses(struct check *check, const struct inverse_counts *counts,
                    const struct record *record);

// unique.c: the schema's UNIQUE rules. unique_rules_prepare
// finds the duplicates, or gives NULL on failure, and check_unique_rules reports them.
void list_unique_rules(const struct rule_group *group, const struct schema *schema,
                       struct arena *arena, rule_vec *rules);
const struct unique_rules *unique_rules_prepare(struct check *check);
void check_unique_rules(struct check *check, const struct unique_rules *unique,
                        const struct record *record);

#endif
