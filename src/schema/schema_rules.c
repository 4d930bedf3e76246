// scripts/schemagen/rules.py writes rows in the order of the structs' fields.
#include "schema/schema_rules.h"

#include <stdlib.h>

enum owner_kind { OWNER_CLASS, OWNER_TYPE, OWNER_SCHEMA };

// A class, type or schema that has rules. The table is sorted by the first three fields.
struct rule_owner {
    uint8_t version, kind;
    uint16_t id;
    uint16_t first, count; // in `rules`
};

#include "schema/generated/schema_rules.inc"

static int owner_key(const struct rule_owner *owner) {
    return owner->version << 24 | owner->kind << 16 | owner->id;
}

static int compare_owners(const void *a, const void *b) {
    return owner_key(a) - owner_key(b);
}

static struct schema_rules rules_of(const struct schema *schema, enum owner_kind kind,
                                    uint16_t id) {
    const struct rule_owner *found = NULL;
    if (schema) {
        struct rule_owner key = {
            .version = (uint8_t)schema_version(schema), .kind = (uint8_t)kind, .id = id};
        found = bsearch(&key, owners, COUNT_OF(owners), sizeof key, compare_owners);
    }
    if (!found)
        return (struct schema_rules){rules, 0};
    return (struct schema_rules){&rules[found->first], found->count};
}

struct schema_rules schema_class_rules(const struct schema *schema, class_id cls) {
    return rules_of(schema, OWNER_CLASS, cls);
}

struct schema_rules schema_type_rules(const struct schema *schema, type_id type) {
    return rules_of(schema, OWNER_TYPE, type);
}

type_id schema_type_with_rules(const struct schema *schema, type_id type) {
    for (; !schema_type_rules(schema, type).count; type = schema_type(schema, type).of)
        if (schema_type(schema, type).kind != TYPE_DEFINED)
            return NO_TYPE;
    return type;
}

struct schema_rules schema_global_rules(const struct schema *schema) {
    return rules_of(schema, OWNER_SCHEMA, 0);
}
