#include "rules/catalogue.h"

#include "schema/schema_rules.h"

const char *qualified_name(struct arena *arena, const char *owner, const char *rule) {
    size_t owner_len = strlen(owner), rule_len = strlen(rule);
    char *name = NEW_ARRAY(arena, char, owner_len + rule_len + 2);
    if (!name)
        return "";
    memcpy(name, owner, owner_len + 1);
    name[owner_len] = '.';
    memcpy(name + owner_len + 1, rule, rule_len + 1);
    return name;
}

struct rule_catalogue catalogue_of(const rule_group_vec *groups, const struct schema *schema,
                                   struct arena *arena) {
    struct rule_catalogue catalogue = {0};
    EACH (const struct rule_group, group, *groups) {
        const struct rule_group_kind *kind = group->kind;
        size_t first = catalogue.rules.count;
        rule_vec more = {0};
        if (kind->more_rules)
            kind->more_rules(group, schema, arena, &more);
        for (size_t i = 0; i < kind->rule_count; i++)
            PUSH(arena, &catalogue.rules, (struct listed_rule){kind->rules[i], group});
        EACH (const struct rule, rule, more)
            PUSH(arena, &catalogue.rules, (struct listed_rule){*rule, group});
        RELEASE(arena, &more);
        PUSH(arena, &catalogue.sections,
             (struct catalogue_section){group, first, catalogue.rules.count});
    }
    return catalogue;
}

struct unevaluated_rules {
    struct arena *arena;
    struct names evaluated;
    rule_name_vec names;
};

// `owner` is the class or the type that declares the rules, or NULL for global rules.
static void add_unevaluated(struct unevaluated_rules *found, const char *owner,
                            struct schema_rules rules) {
    EACH (const struct schema_rule, rule, rules) {
        const char *name = owner ? qualified_name(found->arena, owner, rule->name) : rule->name;
        if (names_find(&found->evaluated, span_of(name)) == NOT_FOUND)
            PUSH(found->arena, &found->names, name);
    }
}

rule_name_vec rules_not_evaluated(const struct schema *schema, struct arena *arena) {
    struct unevaluated_rules found = {arena};
    rule_group_vec groups = rule_groups_new(rule_group_kinds, arena);
    struct rule_catalogue catalogue = catalogue_of(&groups, schema, arena);
    EACH (const struct listed_rule, listed, catalogue.rules)
        names_add(&found.evaluated, arena, span_of(listed->rule.name));
    EACH_CLASS (cls)
        add_unevaluated(&found, class_name(cls), schema_class_rules(schema, cls));
    type_id type;
    for (size_t i = 0; (type = schema_named_type(schema, i)) != NO_TYPE; i++)
        add_unevaluated(&found, schema_type(schema, type).name, schema_type_rules(schema, type));
    add_unevaluated(&found, NULL, schema_global_rules(schema));
    return found.names;
}
