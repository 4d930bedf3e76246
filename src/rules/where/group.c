// The group `where`: finds the row for each of a schema's rules, and evaluates it on the records of
// its class.
#include "rules/where/group.h"

#include "model/relations.h"
#include "rules/catalogue.h"

enum { SINGLE_PROJECT, FIRST_CLASS_RULE };

static const struct rule rules[] = {
    [SINGLE_PROJECT] = {"IfcSingleProjectInstance", SEVERITY_ERROR,
                        "a file has at most one IfcProject"},
};

static const struct where_row family_rows[] = {
    [FAMILY_LABEL] = {.predicate = has_label, .about = "USERDEFINED needs a label"},
    [FAMILY_TYPE_ASSIGNED] = {.predicate = has_right_type,
                              .about = "an occurrence's type must be of its own kind"},
};

// A rule of the schema, with the row that implements it.
struct bound_rule {
    class_id owner; // the class that declares it
    size_t number;  // its index among the group's rules
    const struct schema_rule *rule;
    const struct where_row *row;
    const struct multimap *inverse;
};
typedef VEC(struct bound_rule) bound_rule_vec;

struct where_state {
    bound_rule_vec *of_keyword; // by keyword: the rules of the class and of its ancestors
    rec first_project;
};

static struct hash_table rows_by_body(struct arena *arena) {
    struct hash_table table = {0};
    struct where_rows rows = where_table();
    for (size_t i = 0; i < rows.count; i++) {
        const struct where_row *row = &rows.at[i];
        struct schema_rules named = schema_class_rules(schema_get(row->version), row->cls);
        EACH (const struct schema_rule, rule, named)
            if (strcmp(rule->name, row->name) == 0)
                hash_set(&table, arena, rule->body, (uint32_t)i);
    }
    return table;
}

static bound_rule_vec bind_rules(const struct schema *schema, struct arena *arena) {
    struct hash_table by_body = rows_by_body(arena);
    bound_rule_vec all = {0};
    EACH_CLASS (cls) {
        struct schema_rules own = schema_class_rules(schema, cls);
        EACH (const struct schema_rule, rule, own) {
            struct bound_rule bound = {cls, FIRST_CLASS_RULE + all.count, rule};
            uint32_t row = rule->unique[0] ? NOT_FOUND : hash_get(&by_body, rule->body);
            if (rule->family != FAMILY_OTHER)
                bound.row = &family_rows[rule->family];
            else if (row != NOT_FOUND)
                bound.row = &where_table().at[row];
            if (bound.row)
                PUSH(arena, &all, bound);
        }
    }
    return all;
}

static void list_rules(const struct rule_group *group, const struct schema *schema,
                       struct arena *arena, rule_vec *list) {
    (void)group;
    if (!schema)
        return;
    bound_rule_vec all = bind_rules(schema, arena);
    EACH (const struct bound_rule, bound, all) {
        const char *name = qualified_name(arena, class_name(bound->owner), bound->rule->name);
        PUSH(arena, list, (struct rule){name, SEVERITY_ERROR, bound->row->about});
    }
}

// The map for the first step of the rule's path. NULL if that is a forward attribute, or there is
// no path.
static const struct multimap *map_inverse(const struct model *model,
                                          const struct bound_rule *bound) {
    struct where_path path = bound->row->path;
    if (bound->rule->family == FAMILY_TYPE_ASSIGNED)
        return relation_map(model, REL_TYPE);
    if (bound->row->predicate == set_names_differ)
        return relation_map(model, REL_PSETS);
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
    struct where_state *state = check->state = NEW(check->arena, struct where_state);
    bound_rule_vec all = bind_rules(model->schema, check->scratch);
    rec_vec projects = model_list(model, check->scratch, IfcProject);
    bound_rule_vec *of_keyword =
        NEW_ARRAY(check->arena, bound_rule_vec, keywords->names.texts.count);
    if (!state || !of_keyword || failed(model->diag))
        return;
    *state = (struct where_state){of_keyword, projects.count ? projects.at[0] : NO_REC};
    wanted->has[IfcProject] = true;
    for (size_t keyword = 0; keyword < keywords->names.texts.count; keyword++) {
        class_id cls = keywords->tags[keyword];
        EACH (struct bound_rule, bound, all) {
            if (!rule_on(check, bound->number) || !schema_is_a(model->schema, cls, bound->owner))
                continue;
            bound->inverse = bound->inverse ? bound->inverse : map_inverse(model, bound);
            wanted->has[cls] = true;
            PUSH(check->arena, &of_keyword[keyword], *bound);
        }
    }
}

value where_attr(const struct where_evaluation *evaluation, attr_id attr) {
    return record_attr(evaluation->check->model, evaluation->record, attr);
}

const char *where_mention(struct where_evaluation *evaluation, rec r) {
    if (evaluation->related_count < MAX_WHERE_RELATED)
        evaluation->related[evaluation->related_count++] = r;
    return mention(evaluation->check, r);
}

static void evaluate_rule(struct check *check, const struct record *record,
                          const struct bound_rule *bound) {
    const struct where_row *row = bound->row;
    struct where_evaluation evaluation = {check, record,         bound->rule,
                                          row,   bound->inverse, {check->scratch}};
    if ((row->unless && value_is_set(where_attr(&evaluation, row->unless))) ||
        row->predicate(&evaluation))
        return;
    // With the wrong number of attributes, the rule may have read the wrong ones.
    if (!record_has_all_attributes(check->model, record))
        return;
    REPORT(check, bound->number, .problem = buf_string(&evaluation.problem),
           .expected = bound->rule->family == FAMILY_OTHER ? row->about : evaluation.expected,
           .remedy = evaluation.command ? phrase(check, "%s mends it", evaluation.command) : NULL,
           .cause = row->about, .related = {evaluation.related, evaluation.related_count});
}

static void check_record(struct check *check, const struct record *record) {
    const struct where_state *state = check->state;
    if (record->cls == IfcProject && record->at != state->first_project)
        REPORT(check, SINGLE_PROJECT,
               .problem = phrase(check, "%s came first", mention(check, state->first_project)),
               .expected = "a file must have only one project",
               .cause = "the file has more than one project",
               .related = RECORDS(state->first_project));
    EACH (const struct bound_rule, bound,
          state->of_keyword[model_keyword(check->model, record->at)])
        evaluate_rule(check, record, bound);
}

const struct rule_group_kind where_group = {
    .name = "where",
    .about = "the schema's rules on rooted entities, properties and quantities",
    .rules = rules,
    .rule_count = COUNT_OF(rules),
    .more_rules = list_rules,
    .prepare = prepare,
    .record = check_record,
};
