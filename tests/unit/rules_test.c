// What the command line does not show of the rules: the parts of a finding, and several groups of
// one kind.
#include "files.h"
#include "rules/choice.h"
#include "rules/elements.h"
#include "rules/message_text.h"
#include "rules/runner.h"

// A finding that outlives its run, with ids in place of records. 0 is no record.
struct kept_finding {
    const char *rule;
    size_t group;
    uint64_t subject, element, related[4];
    size_t related_count;
    span message, problem, expected, remedy, cause;
};

struct kept_findings {
    const struct rule_run *run;
    VEC(struct kept_finding) list;
};

static uint64_t id_of(const struct model *model, rec r) {
    return r == NO_REC ? 0 : model_id(model, r);
}

static bool keep(void *context, const struct findings *findings, bool own_thread) {
    (void)own_thread;
    struct kept_findings *kept = context;
    const struct model *model = kept->run->model;
    EACH (const struct finding, finding, findings->list) {
        const struct listed_rule *listed = &kept->run->catalogue->rules.at[finding->rule];
        struct kept_finding copy = {
            listed->rule.name,
            listed->group->number,
            id_of(model, finding->subject),
            id_of(model, element_of_finding(&(struct element_finder){model, &arena}, finding).at),
            .related_count = finding->related.count,
            .message = arena_copy(&arena, finding->message),
            .problem = arena_copy(&arena, finding->problem),
            .expected = arena_copy(&arena, finding->expected),
            .remedy = arena_copy(&arena, finding->remedy),
            .cause = arena_copy(&arena, finding->cause),
        };
        for (size_t i = 0; i < size_min(copy.related_count, COUNT_OF(copy.related)); i++)
            copy.related[i] = id_of(model, finding->related.at[i]);
        PUSH(&arena, &kept->list, copy);
    }
    return true;
}

static struct kept_findings run_groups(const rule_group_vec *groups, struct rule_choice choice,
                                       const char *records) {
    span text = arena_format(&arena,
                             "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');"
                             "FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('IFC4'));ENDSEC;"
                             "DATA;%sENDSEC;END-ISO-10303-21;",
                             records);
    struct model *model = model_open(&diag, put_file("m.ifc", text), &(struct model_options){0});
    assert_true(model && model_load(model, NULL));
    model_use_schema(model, schema_strict(model->schema));
    struct rule_catalogue catalogue = catalogue_of(groups, model->schema, &arena);
    struct kept_findings kept = {0};
    struct rule_run run = {model,
                           &catalogue,
                           rule_choice_apply(&choice, &catalogue, model->schema, &arena),
                           .detail = DETAIL_FULL,
                           .take = keep,
                           .context = &kept};
    kept.run = &run;
    run_rules(&run, &arena);
    kept.run = NULL;
    model_close(model);
    assert_false(failed(&diag));
    return kept;
}

static struct kept_finding only_finding(const char *rule, const char *records) {
    rule_group_vec groups = rule_groups_new(rule_group_kinds, &arena);
    struct kept_findings kept = run_groups(&groups, (struct rule_choice){rule}, records);
    assert_int_equal(kept.list.count, 1);
    return kept.list.count ? kept.list.at[0] : (struct kept_finding){0};
}

TEST(the_message_is_the_problem_the_expectation_and_the_remedy) {
    struct kept_finding found = only_finding("schema", "#1=IFCSIUNIT(*,.LENGTHUNIT.,$,.METER.);");
    assert_span(found.problem, SPAN("Name is .METER."));
    assert_true(span_starts(found.expected, "it must be an item of IfcSIUnitName"));
    assert_span(found.remedy, SPAN("did you mean .METRE.?"));
    assert_span(found.message, arena_format(&arena, "%s; %s; %s", found.problem.at,
                                            found.expected.at, found.remedy.at));
    assert_span(found.cause, SPAN("IfcSIUnit.Name is .METER."));
    assert_int_equal(found.element, 0);
}

TEST(the_element_of_a_port_is_its_owner) {
    struct kept_finding found =
        only_finding("open-end", "#1=IFCPUMP($,$,$,$,$,$,$,$,$);"
                                 "#2=IFCDISTRIBUTIONPORT($,$,$,$,$,$,$,$,$,$);"
                                 "#3=IFCRELNESTS($,$,$,$,#1,(#2));");
    assert_int_equal(found.subject, 2);
    assert_int_equal(found.element, 1);
    assert_int_equal(found.related_count, 1);
    assert_int_equal(found.related[0], 1);
    assert_int_equal(found.expected.len, 0);
}

#define PIPE_AND_DUCT_WITH_SET(name)                                                               \
    "#1=IFCPIPESEGMENT($,$,$,$,$,$,$,$,$);"                                                        \
    "#2=IFCDUCTSEGMENT($,$,$,$,$,$,$,$,$);"                                                        \
    "#3=IFCPROPERTYSET($,$,'" name "',$,());"                                                      \
    "#4=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#1,#2),#3);"

TEST(the_element_of_a_set_is_the_holder_at_fault_or_else_the_first) {
    struct kept_finding misplaced =
        only_finding("PSE001", PIPE_AND_DUCT_WITH_SET("Pset_PipeSegmentTypeCommon"));
    assert_int_equal(misplaced.subject, 3);
    assert_int_equal(misplaced.element, 2);
    struct kept_finding misnamed = only_finding("PSE001", PIPE_AND_DUCT_WITH_SET("Pset_Ours"));
    assert_int_equal(misnamed.element, 1);
    assert_int_equal(misnamed.related_count, 0);
}

// A model with many kinds of error. The ids are written as ~1, and the GlobalIds as @1.
static const char broken_model[] =
    "~1=IFCPROJECT(@1,$,'A',$,$,$,$,$,$);~2=IFCPROJECT(@1,$,'B',$,$,$,$,$,$);"
    "~3=IFCPIPESEGMENT(@3,$,$,$,$,~99,~1,$,.SPOOL.);"
    "~4=IFCDUCTSEGMENTTYPE(@4,$,$,$,$,$,$,$,$,.RIGIDSEGMENT.);"
    "~5=IFCRELDEFINESBYTYPE(@5,$,$,$,(~3,~3),~4);"
    "~6=IFCDISTRIBUTIONPORT(@6,$,$,$,$,$,$,.SINK.,$,$);"
    "~7=IFCDISTRIBUTIONPORT(@7,$,$,$,$,$,$,.SINK.,$,$);"
    "~8=IFCDISTRIBUTIONPORT(@8,$,$,$,$,$,$,.SINK.,$,$);"
    "~9=IFCRELNESTS(@9,$,$,$,~3,(~6,~7,~8));~10=IFCRELNESTS(@0,$,$,$,~4,(~6));"
    "~11=IFCRELCONNECTSPORTS(@2,$,$,$,~6,~7,$);~11=IFCMATERIAL('A',$,$);";

// The same model as another export would write it.
static const char *exported(const char *id_prefix, char guid_digit) {
    struct buf text = {&arena};
    for (const char *at = broken_model; *at; at++) {
        if (*at == '~')
            buf_text(&text, id_prefix);
        else if (*at == '@')
            buf_format(&text, "'%c%020d%c'", guid_digit, 0, *++at);
        else
            buf_char(&text, *at);
    }
    return buf_string(&text);
}

TEST(causes_do_not_change_with_ids_and_global_ids) {
    rule_group_vec groups = rule_groups_new(rule_group_kinds, &arena);
    assert_true(rule_groups_require(&groups, &arena, "fp_model_flow_segment"));
    struct kept_findings first = run_groups(&groups, (struct rule_choice){0}, exported("#", '0'));
    struct kept_findings again = run_groups(&groups, (struct rule_choice){0}, exported("#70", '1'));
    assert_int_equal(first.list.count, again.list.count);
    size_t other_messages = 0;
    for (size_t i = 0; i < size_min(first.list.count, again.list.count); i++) {
        assert_true(first.list.at[i].cause.len > 0);
        assert_span(again.list.at[i].cause, first.list.at[i].cause);
        other_messages += !span_equal(first.list.at[i].message, again.list.at[i].message);
    }
    assert_true(other_messages > 10);
}

// A kind with a group for each argument of the form `ban:NAME`, whose one rule has that name and
// forbids a material of that name.

static bool accepts_ban(const char *requirement) {
    return span_starts(span_of(requirement), "ban:");
}

static bool add_ban(struct rule_group *group, struct arena *owner, const char *requirement) {
    const char **name = group->options = NEW(owner, const char *);
    if (name)
        *name = requirement + strlen("ban:");
    return name != NULL;
}

static const char *banned_name(const struct rule_group *group) {
    return *(const char **)group->options;
}

static void list_ban(const struct rule_group *group, const struct schema *schema,
                     struct arena *owner, rule_vec *rules) {
    (void)schema;
    if (group->options)
        PUSH(owner, rules, (struct rule){banned_name(group), SEVERITY_ERROR, "it is not used"});
}

static void want_materials(struct check *check, struct classes *wanted) {
    classes_add(wanted, check->model->schema, IfcMaterial);
}

static void check_ban(struct check *check, const struct record *record) {
    span name = model_text(check->model, check->scratch, record->at, A_Name);
    if (span_is(name, banned_name(check->group)))
        REPORT(check, 0, .problem = phrase(check, "%s is banned", excerpt(check, name)));
}

static const struct rule_group_kind ban_group = {
    .name = "ban",
    .accepts = accepts_ban,
    .accepts_help = "a ban is ban:NAME",
    .add_requirement = add_ban,
    .group_per_requirement = true,
    .more_rules = list_ban,
    .prepare = want_materials,
    .record = check_ban,
};

static const struct rule_group_kind *const mixed_kinds[] = {&ban_group, &functional_part_group,
                                                            NULL};

TEST(each_group_of_a_kind_has_its_own_options_and_rules) {
    enum { BANS = 100 };
    rule_group_vec groups = rule_groups_new(mixed_kinds, &arena);
    assert_true(rule_groups_require(&groups, &arena, "fp_model_flow_segment"));
    for (int i = 0; i < BANS; i++)
        assert_true(rule_groups_require(&groups, &arena, arena_format(&arena, "ban:M%d", i).at));
    assert_true(rule_groups_require(&groups, &arena, "fp_model_flow_fitting"));
    assert_int_equal(groups.count, BANS + 1);

    struct rule_choice choice = {.skip = "M7"};
    assert_true(rule_choice_validate(&choice, &groups, &diag));
    struct kept_findings kept = run_groups(&groups, choice,
                                           "#1=IFCMATERIAL('M99',$,$);#2=IFCMATERIAL('M7',$,$);"
                                           "#3=IFCMATERIAL('M0',$,$);#4=IFCMATERIAL('Oak',$,$);");
    const struct kept_finding expected[] = {
        {"fp-selection", BANS}, {"fp-selection", BANS}, {"M99", 99, 1}, {"M0", 0, 3}};
    assert_int_equal(kept.list.count, COUNT_OF(expected));
    for (size_t i = 0; i < size_min(kept.list.count, COUNT_OF(expected)); i++) {
        assert_string_equal(kept.list.at[i].rule, expected[i].rule);
        assert_int_equal(kept.list.at[i].group, expected[i].group);
        assert_int_equal(kept.list.at[i].subject, expected[i].subject);
    }
}

TEST(a_requirement_runs_only_the_kind_that_accepts_it) {
    rule_group_vec groups = rule_groups_new(mixed_kinds, &arena);
    assert_true(rule_groups_require(&groups, &arena, "ban:Lead"));
    assert_int_equal(run_groups(&groups, (struct rule_choice){0}, "").list.count, 0);
    assert_false(rule_choice_validate(&(struct rule_choice){"profile"}, &groups, &diag));
    assert_failure("--only profile needs --require");
    assert_false(rule_groups_require(&groups, &arena, "other"));
    assert_failure("'other': a ban is ban:NAME; the functional parts are");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_FIXTURE(the_message_is_the_problem_the_expectation_and_the_remedy),
        WITH_FIXTURE(the_element_of_a_port_is_its_owner),
        WITH_FIXTURE(the_element_of_a_set_is_the_holder_at_fault_or_else_the_first),
        WITH_FIXTURE(causes_do_not_change_with_ids_and_global_ids),
        WITH_FIXTURE(each_group_of_a_kind_has_its_own_options_and_rules),
        WITH_FIXTURE(a_requirement_runs_only_the_kind_that_accepts_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
