#include "rules/bsi/group.h"

#include "ifc/global_id.h"
#include "ifc/predefined_type.h"
#include "ifc/type_conflicts.h"
#include "rules/shared_definitions.h"
#include "schema/standard_sets.h"

enum {
    NEEDS_PARENTS = 1 << 0,    // the maps from a product to its container, whole, nest and host
    NEEDS_SETS = 1 << 1,       // each property set and quantity set
    NEEDS_SET_TABLES = 1 << 2, // the standard's definitions of those, and the holders of each set
};

static const struct rule rules[] = {
    [OJT001] = {"OJT001", SEVERITY_ERROR,
                "USERDEFINED has a label, and an occurrence leaves PredefinedType to its type"},
    [PJS003] = {"PJS003", SEVERITY_ERROR, "a GlobalId is 128 bits, in 22 digits of base 64"},
    [GRP001] = {"GRP001", SEVERITY_ERROR, "no group is its own member, at any depth"},
    [SPS003] = {"SPS003", SEVERITY_ERROR, "a part of an assembly has no container of its own",
                NEEDS_PARENTS},
    [SPS005] = {"SPS005", SEVERITY_ERROR, "an element has one kind of parent", NEEDS_PARENTS},
    [SPS007] = {"SPS007", SEVERITY_ERROR,
                "elements, grids and annotations have a container; parts and ports have none",
                NEEDS_PARENTS},
    [PSE001] = {"PSE001", SEVERITY_ERROR, "a set named Pset_ is as the standard defines it",
                NEEDS_SETS | NEEDS_SET_TABLES},
    [PSE002] = {"PSE002", SEVERITY_WARNING, "no other set has a name that starts with Pset",
                NEEDS_SETS},
    [QTY001] = {"QTY001", SEVERITY_ERROR, "a set named Qto_ is as the standard defines it",
                NEEDS_SETS | NEEDS_SET_TABLES},
    [NO_SET_TABLES] = {"no-set-tables", SEVERITY_NOTE,
                       "PSE001 and QTY001 have tables for the file's schema"},
};

struct bsi_state {
    struct hash_table cycles;
    struct parent_maps parents;
    struct multimap shared_definitions;
    struct member_cache cache;
    bool checks_predefined_types; // OJT001 is on, and the schema is IFC4 or later
};

static void prepare_sets(struct check *check, struct bsi_state *state) {
    const struct model *model = check->model;
    state->shared_definitions = shared_definitions_build(check);
    if (!check_needs(check, NEEDS_SET_TABLES))
        return;
    if (standard_sets_exact(model->schema)) {
        relation_map(model, REL_PSET_OWNERS);
        relation_map(model, REL_TYPE);
    } else if (model_list(model, check->scratch, IfcPropertySet).count) {
        REPORT(check, NO_SET_TABLES,
               .problem = phrase(check,
                                 "there are no tables of the standard sets of %s, "
                                 "so PSE001 and QTY001 do not apply",
                                 schema_name(model->schema)));
    }
}

static void prepare(struct check *check, struct classes *wanted) {
    const struct model *model = check->model;
    struct bsi_state *state = check->state = NEW(check->arena, struct bsi_state);
    if (!state)
        return;
    state->checks_predefined_types =
        rule_on(check, OJT001) && schema_version(model->schema) >= IFC4;
    if (check_needs(check, NEEDS_PARENTS))
        state->parents = parent_maps_build(model);
    if (check_needs(check, NEEDS_SETS))
        prepare_sets(check, state);
    if (state->checks_predefined_types)
        relation_map(model, REL_TYPE);
    if (rule_on(check, GRP001))
        state->cycles = group_cycles(model, check->arena, check->scratch);
    classes_add(wanted, model->schema, IfcRoot);
}

static void check_global_id(struct check *check, const struct record *record) {
    // A fast path: most records start with a valid GlobalId, written plainly, as ('0Bx...',
    span args = record->args;
    if (args.len > GLOBAL_ID_SIZE + strlen("('',") && span_starts(args, "('") &&
        memcmp(args.at + strlen("('") + GLOBAL_ID_SIZE, "',", 2) == 0 &&
        !global_id_problem((span){args.at + strlen("('"), GLOBAL_ID_SIZE}))
        return;
    value written = record_attr(check->model, record, A_GlobalId);
    if (value_kind(written) != VALUE_STRING) // the group `schema` reports that
        return;
    span guid = model_decode(check->model, check->scratch, written);
    const char *problem = global_id_problem(guid);
    if (problem)
        REPORT(check, PJS003,
               .problem = phrase(check, "the GlobalId '%s' %s", excerpt(check, guid), problem),
               .remedy = "`ifcsift fix --guids`",
               .cause = CAUSE(check, "the GlobalId %s", problem));
}

// The three ways in which an occurrence overrides its type each have a remedy of their own.
static void report_override(struct check *check, const struct record *record, value own, rec type) {
    struct value_word of_type = value_word(model_attr(check->model, type, A_PredefinedType));
    const char *cause = "an occurrence contradicts the PredefinedType of its type", *command = NULL;
    if (record_has_gap(check->model, check->scratch, record)) {
        cause = "an occurrence is USERDEFINED with no label, where its type decides";
        command = "`ifcsift fix`";
    } else if (value_is(own, of_type.at)) {
        cause = "an occurrence repeats the PredefinedType of its type";
        command = "`ifcsift fix --conflicts`";
    }
    REPORT(check, OJT001,
           .problem = phrase(check, "PredefinedType is %s, but its type %s already says %s",
                             value_word(own).at, mention(check, type), of_type.at),
           .remedy =
               phrase(check, "unset it with %s",
                      command ? command : set_command(check, record->at, "PredefinedType=NULL")),
           .cause = cause, .related = RECORDS(type));
}

static void check_predefined(struct check *check, const struct record *record) {
    const struct model *model = check->model;
    value own = record_attr(model, record, A_PredefinedType);
    if (value_kind(own) != VALUE_ENUM)
        return;
    rec type = first_related(model, REL_TYPE, record->at);
    if (overrides_predefined_type(model, record, type))
        report_override(check, record, own, type);
    else if (type == NO_REC && value_is(own, "USERDEFINED") &&
             record_has_gap(model, check->scratch, record))
        REPORT(check, OJT001,
               .problem = phrase(check, "PredefinedType is USERDEFINED, so %s must hold a label",
                                 attr_name(schema_label(model->schema, record->cls))),
               .remedy = "`ifcsift fix` finds one");
}

static void check_cycle(struct check *check, const struct hash_table *cycles, rec group) {
    rec member = hash_get(cycles, group);
    if (member == group)
        REPORT(check, GRP001, .problem = "the group is its own member",
               .remedy = "take it out of its RelatedObjects");
    else if (member != NOT_FOUND)
        REPORT(check, GRP001,
               .problem = phrase(check, "the group is its own member, by way of %s",
                                 mention(check, member)),
               .remedy = "remove one assignment of the circle",
               .cause = "the group is its own member, by way of another",
               .related = RECORDS(member));
}

static void check_definition(struct check *check, const struct record *definition) {
    struct bsi_state *state = check->state;
    check_set_by_name(check, &state->cache, definition);
}

static void check_record(struct check *check, const struct record *record) {
    const struct bsi_state *state = check->state;
    const struct schema *schema = check->model->schema;
    if (state->checks_predefined_types && schema_is_a(schema, record->cls, IfcObjectDefinition))
        check_predefined(check, record);
    if (rule_on(check, PJS003))
        check_global_id(check, record);
    if (schema_is_a(schema, record->cls, IfcGroup))
        check_cycle(check, &state->cycles, record->at);
    if (check_needs(check, NEEDS_PARENTS) && schema_is_a(schema, record->cls, IfcProduct))
        check_spatial_parents(check, &state->parents, record);
    if (check_needs(check, NEEDS_SETS))
        check_with_definitions(check, &state->shared_definitions, record, check_definition);
}

const struct rule_group_kind bsi_group = {
    .name = "bsi",
    .about = "the agreements that buildingSMART's validation service checks",
    .rules = rules,
    .rule_count = COUNT_OF(rules),
    .prepare = prepare,
    .record = check_record,
};
