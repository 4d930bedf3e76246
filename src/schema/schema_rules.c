// scripts/schemagen/rules.py writes rows in the order of the structs' fields.
#include "schema/schema_rules.h"

enum owner_kind { OWNER_CLASS, OWNER_TYPE, OWNER_SCHEMA };

// A class, type or schema that has rules. The table is sorted by the first three fields.
struct rule_owner {
    uint8_t version, kind;
    uint16_t id;
    uint16_t first, count; // in `rules`
};

#include "schema/generated/schema_rules.inc"

static unsigned owner_key(unsigned version, unsigned kind, unsigned id) {
    return version << 24 | kind << 16 | id;
}

static struct schema_rules rules_of(const struct schema *schema, enum owner_kind kind,
                                    uint16_t id) {
    unsigned wanted = schema ? owner_key(schema_version(schema), kind, id) : 0;
    for (size_t low = 0, high = schema ? COUNT_OF(owners) : 0; low < high;) {
        size_t middle = (low + high) / 2;
        struct rule_owner owner = owners[middle];
        unsigned key = owner_key(owner.version, owner.kind, owner.id);
        if (key == wanted)
            return (struct schema_rules){&rules[owner.first], owner.count};
        if (key < wanted)
            low = middle + 1;
        else
            high = middle;
    }
    return (struct schema_rules){rules, 0};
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
