// The WHERE and UNIQUE rules that each schema declares. The tables do not hold a rule's EXPRESS
// text. Instead, src/rules has code for each family of rules that differ only in their class, and
// for single rules.
//
// As in schema/schema.h, the schema may be NULL, and all that is returned is static.
#ifndef SCHEMA_SCHEMA_RULES_H
#define SCHEMA_SCHEMA_RULES_H

#include "schema/schema.h"

// The family comes from a rule's body, since names mislead: IfcEvent.CorrectTypeAssigned is of
// FAMILY_LABEL.
enum rule_family {
    FAMILY_OTHER,
    FAMILY_LABEL,         // if `enumeration` is USERDEFINED, `label` must be set
    FAMILY_TYPE_ASSIGNED, // an occurrence's type, if it has one, must be a `type_class`
};

struct schema_rule {
    char name[48]; // "CorrectPredefinedType", "WR1"
    enum rule_family family;

    // Equal for rules whose bodies are equal but for white space, letter case and the schema's
    // name, in any class of any schema. Functions that a body calls are compared by name alone.
    // Never 0. The numbers change with the tables, so look one up rather than write it down.
    uint16_t body;

    // For FAMILY_LABEL; both are attributes of the class. Some IFC2X2 rules of type classes name
    // ObjectType, which a type lacks, and there `label` is ElementType.
    attr_id enumeration, label;
    // For FAMILY_TYPE_ASSIGNED. It is always a class of the schema, even where the rule misspells
    // it.
    class_id type_class;

    // In a UNIQUE rule, the one or two attributes that no two records may share. NO_ATTR otherwise.
    attr_id unique[2];
};

struct schema_rules {
    const struct schema_rule *at;
    size_t count;
};

// The UNIQUE rules, then the WHERE rules, that the class itself declares. Those of its ancestors
// hold for its records too.
struct schema_rules schema_class_rules(const struct schema *schema, class_id cls);
// The WHERE rules that a defined type itself declares.
struct schema_rules schema_type_rules(const struct schema *schema, type_id type);
// Follows TYPE_DEFINED down to the first type that has rules, which may be `type` itself; or gives
// NO_TYPE. In no schema does such a type stand for another that has rules.
type_id schema_type_with_rules(const struct schema *schema, type_id type);
// The rules on a model as a whole, such as IfcSingleProjectInstance.
struct schema_rules schema_global_rules(const struct schema *schema);

#endif
