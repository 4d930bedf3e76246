#include "rules/bsi/group.h"

#include "ifc/global_id.h"
#include "ifc/predefined_type.h"
#include "rules/message_text.h"
#include "rules/shared_definitions.h"
#include "schema/standard_sets.h"

static const struct rule rules[] = {
    [OJT001] = {"OJT001", SEVERITY_ERROR,
                "USERDEFINED has a label, and an occurrence leaves PredefinedType to its type"},
    [PJS003] = {"PJS003", SEVERITY_ERROR, "a GlobalId is 128 bits, in 22 digits of base 64"},
    [GRP001] = {"GRP001", SEVERITY_ERROR, "no group is its own member, at any depth"},
    [SPS003] = {"SPS003", SEVERITY_ERROR, "a part of an assembly has no container of its own"},
    [SPS005] = {"SPS005", SEVERITY_ERROR, "an element has one kind of parent"},
    [SPS007] = {"SPS007", SEVERITY_ERROR,
                "elements, grids and annotations have a container; parts and ports have none"},
    [PSE001] = {"PSE001", SEVERITY_ERROR, "a set named Pset_ is as the standard defines it"},
    [PSE002] = {"PSE002", SEVERITY_WARNING, "no other set has a name that starts with Pset"},
    [QTY001] = {"QTY001", SEVERITY_ERROR, "a set named Qto_ is as the standard defines it"},
    [NO_SET_TABLES] = {"no-set-tables", SEVERITY_NOTE,
                       "PSE001 and QTY001 have tables for the file's schema"},
};

struct bsi_state {
    struct hash_table cycles;
    struct parent_maps parents;
    struct multimap shared_definitions;
    struct member_cache cache;
    bool spatial, sets, predefined; // which rules apply
};

static void prepare_sets(struct check *check, struct bsi_state *state) {
    const struct model *model = check->model;
    state->shared_definitions = shared_definitions_build(check);
    if (!rule_on(check, PSE001) && !rule_on(check, QTY001))
        return;
    if (standard_sets_exact(model->schema)) {
        relation_map(model, REL_HOLDERS);
        relation_map(model, REL_TYPE);
    } else if (model_list(model, check->scratch, IfcPropertySet).count) {
        report(check, NO_SET_TABLES,
               "there are no tables of the standard sets of %s, so PSE001 and QTY001 do not apply",
               schema_name(model->schema));
    }
}

static void prepare(struct check *check, struct classes *wanted) {
    const struct model *model = check->model;
    struct bsi_state *state = check->state = NEW(check->arena, struct bsi_state);
    if (!state)
        return;
    state->spatial = rule_on(check, SPS003) || rule_on(check, SPS005) || rule_on(check, SPS007);
    state->sets = rule_on(check, PSE001) || rule_on(check, PSE002) || rule_on(check, QTY001);
    state->predefined = rule_on(check, OJT001) && schema_version(model->schema) >= IFC4;
    if (state->spatial)
        state->parents = parent_maps_build(model);
    if (state->sets)
        prepare_sets(check, state);
    if (state->predefined)
        relation_map(model, REL_TYPE);
    if (rule_on(check, GRP001))
        state->cycles = group_cycles(model, check->arena, check->scratch);
    classes_add(wanted, model->schema, IfcRoot);
}

static void check_global_id(struct check *check, const struct record *record) {
    // Most records start with a sound one, written plainly: ('0Bx...',
    span args = record->args;
    if (args.len > GLOBAL_ID_SIZE + strlen("('',") && span_starts(args, "('") &&
        memcmp(args.at + strlen("('") + GLOBAL_ID_SIZE, "',", 2) == 0 &&
        !global_id_problem((span){args.at + strlen("('"), GLOBAL_ID_SIZE}))
        return;
    value written = record_attr(check->model, record, A_GlobalId);
    if (value_kind(written) != VALUE_STRING) // the group `schema` says so
        return;
    span guid = model_decode(check->model, check->scratch, written);
    const char *problem = global_id_problem(guid);
    if (problem)
        report(check, PJS003, "the GlobalId '%s' %s", excerpt(check, guid), problem);
}

static void check_against_type(struct check *check, const struct record *record, value own,
                               rec type) {
    const struct model *model = check->model;
    value item = model_attr(model, type, A_PredefinedType);
    int position = schema_position(model->schema, record->cls, A_PredefinedType);
    if (!item_decides(item) || !schema_attributes(model->schema, record->cls).at[position].optional)
        return;
    struct word ours = value_word(own), theirs = value_word(item);
    bool repeats = value_is(own, theirs.at);
    report(check, OJT001, "PredefinedType is %s, but its type %s already says %s; unset it with %s",
           ours.at, mention(check, type), theirs.at,
           record_has_gap(model, check->scratch, record) ? "`ifcsift fix`"
           : repeats                                     ? "`ifcsift fix --conflicts`"
                     : set_command(check, record->at, "PredefinedType=NULL"));
}

static void check_predefined(struct check *check, const struct record *record) {
    const struct model *model = check->model;
    value own = record_attr(model, record, A_PredefinedType);
    if (value_kind(own) != VALUE_ENUM)
        return;
    rec type = first_related(model, REL_TYPE, record->at);
    if (type != NO_REC)
        check_against_type(check, record, own, type);
    else if (value_is(own, "USERDEFINED") && record_has_gap(model, check->scratch, record))
        report(check, OJT001,
               "PredefinedType is USERDEFINED, so %s must hold a label; `ifcsift fix` finds one",
               attr_name(schema_label(model->schema, record->cls)));
}

static void check_cycle(struct check *check, const struct hash_table *cycles, rec group) {
    rec member = hash_get(cycles, group);
    if (member == group)
        report(check, GRP001, "the group is its own member; take it out of its RelatedObjects");
    else if (member != NOT_FOUND)
        report(check, GRP001,
               "the group is its own member, by way of %s; remove one assignment of the circle",
               mention(check, member));
}

static void check_definition(struct check *check, const struct record *definition) {
    struct bsi_state *state = check->state;
    check_set_by_name(check, &state->cache, definition);
}

static void check_record(struct check *check, const struct record *record) {
    const struct bsi_state *state = check->state;
    const struct schema *schema = check->model->schema;
    if (state->predefined && schema_is_a(schema, record->cls, IfcObjectDefinition))
        check_predefined(check, record);
    if (rule_on(check, PJS003))
        check_global_id(check, record);
    if (schema_is_a(schema, record->cls, IfcGroup))
        check_cycle(check, &state->cycles, record->at);
    if (state->spatial && schema_is_a(schema, record->cls, IfcProduct))
        check_spatial_parents(check, &state->parents, record);
    if (state->sets)
        check_with_definitions(check, &state->shared_definitions, record, check_definition);
}

const struct rule_group bsi_group = {
    .name = "bsi",
    .about = "the agreements that buildingSMART's validation service checks",
    .rules = rules,
    .rule_count = COUNT_OF(rules),
    .prepare = prepare,
    .record = check_record,
};
