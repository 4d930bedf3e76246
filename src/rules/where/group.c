// The group `where`: finds the code for each of a schema's rules, and runs it on the right records.
#include "rules/where/group.h"

#include "model/relations.h"
#include "rules/catalogue.h"

enum { SINGLE_PROJECT, FIRST_CLASS_RULE };

static const struct rule rules[] = {
    [SINGLE_PROJECT] = {"IfcSingleProjectInstance", SEVERITY_ERROR,
                        "a file has at most one IfcProject"},
};

static const struct clause families[] = {
    [FAMILY_LABEL] = {.holds = has_label, .about = "USERDEFINED needs a label"},
    [FAMILY_TYPE_ASSIGNED] = {.holds = has_right_type,
                              .about = "an occurrence's type must be of its own kind"},
};

// A rule that is evaluated.
struct bound {
    class_id owner;
    size_t number; // in the group
    const struct schema_rule *rule;
    const struct clause *clause;
    const struct multimap *inverse;
};
typedef VEC(struct bound) bound_vec;

struct where {
    bound_vec *of_keyword; // the rules of its class and of that class's ancestors
    rec first_project;
};

static struct hash_table clauses_by_body(struct arena *arena) {
    struct hash_table table = {0};
    struct clauses clauses = where_clauses();
    for (size_t i = 0; i < clauses.count; i++) {
        const struct clause *clause = &clauses.at[i];
        struct schema_rules named = schema_class_rules(schema_get(clause->version), clause->cls);
        EACH (const struct schema_rule, rule, named)
            if (strcmp(rule->name, clause->name) == 0)
                hash_set(&table, arena, rule->body, (uint32_t)i);
    }
    return table;
}

static bound_vec bind_rules(const struct schema *schema, struct arena *arena) {
    struct hash_table by_body = clauses_by_body(arena);
    bound_vec all = {0};
    EACH_CLASS (cls) {
        struct schema_rules own = schema_class_rules(schema, cls);
        EACH (const struct schema_rule, rule, own) {
            struct bound bound = {cls, FIRST_CLASS_RULE + all.count, rule};
            uint32_t row = rule->unique[0] ? NOT_FOUND : hash_get(&by_body, rule->body);
            if (rule->family != FAMILY_OTHER)
                bound.clause = &families[rule->family];
            else if (row != NOT_FOUND)
                bound.clause = &where_clauses().at[row];
            if (bound.clause)
                PUSH(arena, &all, bound);
        }
    }
    return all;
}

static void list_rules(const struct schema *schema, struct arena *arena, rule_vec *list) {
    bound_vec all = bind_rules(schema, arena);
    EACH (const struct bound, bound, all) {
        const char *name = qualified_name(arena, class_name(bound->owner), bound->rule->name);
        PUSH(arena, list, (struct rule){name, SEVERITY_ERROR, bound->clause->about});
    }
}

// NULL if the path starts at a forward attribute, or there is none.
static const struct multimap *map_inverse(const struct model *model, const struct bound *bound) {
    struct path path = bound->clause->path;
    if (bound->rule->family == FAMILY_TYPE_ASSIGNED)
        return relation_map(model, REL_TYPE);
    if (bound->clause->holds == set_names_differ)
        return relation_map(model, REL_SETS);
    struct inverses all = schema_inverses(model->schema, bound->owner);
    EACH (const struct inverse, inverse, all)
        if (inverse->name == path.first)
            return relation_spec_map(
                model, (struct relation_spec){path.through ? path.through : inverse->source,
                                              inverse->via});
    return NULL;
}

static void prepare(struct check *check, struct classes *wanted) {
    const struct model *model = check->model;
    const struct keywords *keywords = &model->source->keywords;
    struct where *where = check->state = NEW(check->arena, struct where);
    bound_vec all = bind_rules(model->schema, check->scratch);
    rec_vec projects = model_list(model, check->scratch, IfcProject);
    bound_vec *of_keyword = NEW_ARRAY(check->arena, bound_vec, keywords->names.texts.count);
    if (!where || !of_keyword || failed(model->diag))
        return;
    *where = (struct where){of_keyword, projects.count ? projects.at[0] : NO_REC};
    wanted->has[IfcProject] = true;
    for (size_t keyword = 0; keyword < keywords->names.texts.count; keyword++) {
        class_id cls = keywords->tags[keyword];
        EACH (struct bound, bound, all) {
            if (!rule_on(check, bound->number) || !schema_is_a(model->schema, cls, bound->owner))
                continue;
            bound->inverse = bound->inverse ? bound->inverse : map_inverse(model, bound);
            wanted->has[cls] = true;
            PUSH(check->arena, &of_keyword[keyword], *bound);
        }
    }
}

value trial_attr(const struct trial *trial, attr_id attr) {
    return record_attr(trial->check->model, trial->record, attr);
}

static void try_rule(struct check *check, const struct record *record, const struct bound *bound) {
    const struct clause *clause = bound->clause;
    struct trial trial = {check, record, bound->rule, clause, bound->inverse, {check->scratch}};
    if ((clause->unless && value_is_set(trial_attr(&trial, clause->unless))) ||
        clause->holds(&trial))
        return;
    // With the wrong number of attributes, the rule may have read the wrong ones.
    if (!record_is_whole(check->model, record))
        return;
    if (bound->rule->family == FAMILY_OTHER)
        buf_format(&trial.found, "; %s", clause->about);
    if (trial.remedy)
        buf_format(&trial.found, "; %s mends it", trial.remedy);
    report(check, bound->number, "%s", buf_string(&trial.found));
}

static void check_record(struct check *check, const struct record *record) {
    const struct where *where = check->state;
    if (record->cls == IfcProject && record->at != where->first_project)
        report(check, SINGLE_PROJECT, "%s came first; a file must have only one project",
               mention(check, where->first_project));
    EACH (const struct bound, bound, where->of_keyword[model_keyword(check->model, record->at)])
        try_rule(check, record, bound);
}

const struct rule_group where_group = {
    .name = "where",
    .about = "the schema's rules on rooted entities, properties and quantities",
    .rules = rules,
    .rule_count = COUNT_OF(rules),
    .more_rules = list_rules,
    .prepare = prepare,
    .record = check_record,
};
