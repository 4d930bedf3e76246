// The group `where`: finds the row for each of a schema's rules, and evaluates it on the records of
// its class.
#include "rules/where/group.h"

#include "model/relations.h"
#include "rules/catalogue.h"
#include "rules/where/predicates.h"

// The rules of classes follow these, and then come those of defined types.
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

static const struct where_rows *const tables[] = {
    &object_rows, &curve_rows, &solid_rows, &profile_rows, &presentation_rows, &resource_rows,
};

typedef VEC(const struct where_row *) row_vec;

// The row that implements each body, or NULL. It is as long as the highest body with a row needs.
static row_vec rows_by_body(struct arena *arena) {
    row_vec by_body = {0};
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        EACH (const struct where_row, row, *tables[i]) {
            const struct schema *schema = schema_get(row->version);
            struct schema_rules declared =
                row->global ? schema_global_rules(schema) : schema_class_rules(schema, row->cls);
            EACH (const struct schema_rule, rule, declared) {
                if (strcmp(rule->name, row->name) != 0)
                    continue;
                while (by_body.count <= rule->body)
                    if (!PUSH(arena, &by_body, NULL))
                        return by_body;
                by_body.at[rule->body] = row;
            }
        }
    }
    return by_body;
}

static const struct where_row *row_of(const row_vec *by_body, const struct schema *schema,
                                      const struct schema_rule *rule) {
    if (rule->family != FAMILY_OTHER)
        return &family_rows[rule->family];
    const struct where_row *row =
        rule->body < by_body->count && !rule->unique[0] ? by_body->at[rule->body] : NULL;
    return row && schema_version(schema) >= row->since ? row : NULL;
}

static bound_rule_vec bind_rules(const struct schema *schema, struct arena *arena) {
    row_vec by_body = rows_by_body(arena);
    bound_rule_vec all = {0};
    for (class_id cls = NO_CLASS; cls < (class_id)CLASS_COUNT; cls++) {
        struct schema_rules own =
            cls ? schema_class_rules(schema, cls) : schema_global_rules(schema);
        EACH (const struct schema_rule, rule, own) {
            const struct where_row *row = row_of(&by_body, schema, rule);
            if (!row)
                continue;
            struct bound_rule bound = {.row = row,
                                       .owner = cls ? cls : row->cls,
                                       .number = FIRST_CLASS_RULE + all.count,
                                       .rule = rule};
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
        const char *name = bound->rule->name;
        if (!bound->row->global)
            name = qualified_name(arena, class_name(bound->owner), name);
        PUSH(arena, list, (struct rule){name, SEVERITY_ERROR, bound->row->about});
    }
    RELEASE(arena, &all);
    list_type_rules(schema, arena, list);
}

// NULL if the class has no such inverse attribute.
static const struct multimap *map_inverse(const struct model *model, class_id cls, attr_id attr,
                                          class_id through) {
    struct inverses all = schema_inverses(model->schema, cls);
    EACH (const struct inverse, inverse, all)
        if (inverse->name == attr)
            return relation_spec_map(
                model, (struct relation_spec){through ? through : inverse->source, inverse->via});
    return NULL;
}

static void map_inverses(const struct model *model, struct bound_rule *bound) {
    const struct where_row *row = bound->row;
    struct where_path path = row->path;
    if (bound->rule->family == FAMILY_TYPE_ASSIGNED)
        bound->inverse = relation_map(model, REL_TYPE);
    else if (row->predicate == set_names_differ)
        bound->inverse = relation_map(model, REL_PSETS);
    else if (path.backwards)
        bound->inverse = relation_spec_map(model, (struct relation_spec){path.through, path.first});
    else
        bound->inverse = map_inverse(model, bound->owner, path.first, path.through);
    for (size_t i = 0; i < MAX_WHERE_INVERSES && row->attrs[i]; i++)
        bound->attr_inverses[i] = map_inverse(model, bound->owner, row->attrs[i], NO_CLASS);
}

// The rules that are on, and that hold for a class.
static bound_rule_vec rules_for(struct check *check, const bound_rule_vec *all, class_id cls) {
    const struct schema *schema = check->model->schema;
    bound_rule_vec chosen = {0};
    EACH (const struct bound_rule, each, *all) {
        if (!schema_is_a(schema, cls, each->owner) || !rule_on(check, each->number) ||
            schema_is_a(schema, cls, each->row->exempt))
            continue;
        struct bound_rule bound = *each;
        map_inverses(check->model, &bound);
        bind_shortcut(&bound, schema, cls);
        PUSH(check->arena, &chosen, bound);
    }
    return chosen;
}

// The first record of exactly this class, or NO_REC.
static rec first_of_class(struct check *check, class_id cls) {
    struct classes just_it = {0};
    just_it.has[cls] = true;
    rec_vec all = model_list_classes(check->model, check->scratch, &just_it);
    return all.count ? all.at[0] : NO_REC;
}

static void prepare(struct check *check, struct classes *wanted) {
    const struct model *model = check->model;
    const struct keywords *keywords = &model->source->keywords;
    struct where_state *state = check->state = NEW(check->arena, struct where_state);
    bound_rule_vec all = bind_rules(model->schema, check->scratch);
    if (!state)
        return;
    state->of_keyword = NEW_ARRAY(check->arena, bound_rule_vec, keywords->names.texts.count);
    state->dimension_sources = dimension_sources_new(model, check->arena);
    state->type_rules = type_rules_prepare(check, FIRST_CLASS_RULE + all.count);
    state->first_project = first_of_class(check, IfcProject);
    state->first_context = first_of_class(check, IfcGeometricRepresentationContext);
    if (!state->of_keyword || failed(model->diag))
        return;
    for (size_t keyword = 0; keyword < keywords->names.texts.count; keyword++) {
        class_id cls = keywords->tags[keyword];
        state->of_keyword[keyword] = rules_for(check, &all, cls);
        state->with_rules.has[cls] = state->of_keyword[keyword].count || cls == IfcProject;
        wanted->has[cls] = state->with_rules.has[cls] || state->type_rules;
    }
    check->wanted_passed = &state->with_rules;
}

static void report(const struct where_evaluation *evaluation, const char *problem) {
    const struct where_row *row = evaluation->row;
    const struct bound_rule *bound = evaluation->bound;
    REPORT(evaluation->check, bound->number, .problem = problem,
           .expected = bound->rule->family == FAMILY_OTHER ? row->about : evaluation->expected,
           .remedy = row->remedy ? row->remedy : evaluation->remedy, .cause = row->about,
           .related = {evaluation->related, evaluation->related_count});
}

// The subject is either `record` or `fast`.
static void evaluate_rule(struct check *check, const struct bound_rule *bound,
                          const struct record *record, const struct fast_record *fast) {
    const struct where_row *row = bound->row;
    struct where_evaluation evaluation = {
        check,           check->model, check->subject, model_class(check->model, check->subject),
        record,          fast,         bound,          row,
        {check->scratch}};
    if ((row->unless && value_is_set(where_attr(&evaluation, row->unless))) ||
        row->predicate(&evaluation))
        return;
    // With the wrong number of attributes, the rule may have read the wrong ones.
    if (fast || record_has_all_attributes(check->model, record))
        report(&evaluation, buf_string(&evaluation.problem));
}

static void check_project(struct check *check, rec r) {
    const struct where_state *state = check->state;
    if (r != state->first_project)
        REPORT(check, SINGLE_PROJECT,
               .problem = phrase(check, "%s came first", mention(check, state->first_project)),
               .expected = "a file must have only one project",
               .cause = "the file has more than one project",
               .related = RECORDS(state->first_project));
}

static void check_record(struct check *check, const struct record *record) {
    const struct where_state *state = check->state;
    if (record->cls == IfcProject)
        check_project(check, record->at);
    bound_rule_vec own = state->of_keyword[model_keyword(check->model, record->at)];
    EACH (const struct bound_rule, bound, own)
        evaluate_rule(check, bound, record, NULL);
    if (state->type_rules)
        check_defined_types(check, state->type_rules, record);
}

// The fast path has seen to the rules of defined types, and to all those of a record with traits.
static void check_passed_record(struct check *check, const struct fast_record *record) {
    const struct where_state *state = check->state;
    if (record->traits)
        return;
    uint32_t keyword = model_keyword(check->model, record->at);
    if (check->model->source->keywords.tags[keyword] == IfcProject)
        check_project(check, record->at);
    bound_rule_vec own = state->of_keyword[keyword];
    EACH (const struct bound_rule, bound, own)
        if (!bound->shortcut || !bound->shortcut(bound, record))
            evaluate_rule(check, bound, NULL, record);
}

const struct rule_group_kind where_group = {
    .name = "where",
    .about = "the schema's own rules on classes, on defined types and on the whole file",
    .rules = rules,
    .rule_count = COUNT_OF(rules),
    .uses_fast_path = true,
    .more_rules = list_rules,
    .prepare = prepare,
    .record = check_record,
    .passed_record = check_passed_record,
};
