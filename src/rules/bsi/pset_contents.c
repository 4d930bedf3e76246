// Checks the names and the members of standard property sets and quantity sets. What the standard's
// tables do not state, such as the data type of some properties, is not checked.
#include "rules/bsi/group.h"

#include "base/suggest.h"
#include "ifc/properties.h"
#include "schema/standard_sets.h"

// The property or quantity that is being checked.
struct set_member {
    struct check *check;
    size_t rule;
    rec set;
    const char *set_name;
    rec property;
    struct standard_property standard;
};

// Whether a type is the wanted one or narrows it, as IfcPositiveLengthMeasure does
// IfcLengthMeasure.
static bool type_conforms(const struct schema *schema, type_id type, type_id wanted) {
    while (type != wanted && type != NO_TYPE && schema_type(schema, type).kind == TYPE_DEFINED)
        type = schema_type(schema, type).of;
    return type == wanted;
}

static bool check_data_type(const struct set_member *member, value v, const char *wanted) {
    struct check *check = member->check;
    const struct schema *schema = check->model->schema;
    struct value_word keyword = value_word(v);
    if (value_kind(v) != VALUE_TYPED || span_is_nocase(WORD_SPAN(keyword), wanted))
        return true;
    type_id want = schema_find_type(schema, span_of(wanted));
    type_id have = schema_find_type(schema, WORD_SPAN(keyword));
    if (want == NO_TYPE || have == NO_TYPE || schema_type(schema, want).kind == TYPE_SELECT ||
        type_conforms(schema, have, want))
        return true;
    REPORT(check, PSE001,
           .problem = phrase(check, "%s.%s holds an %s", member->set_name, member->standard.name,
                             schema_type(schema, have).name),
           .expected = phrase(check, "the standard has an %s there", wanted),
           .cause = "a standard property holds a value of the wrong type",
           .remedy_for_all = "map each to the standard's data type in the export",
           .related = RECORDS(member->set, member->property));
    return false;
}

static bool check_enumerated_value(const struct set_member *member, value v) {
    struct check *check = member->check;
    const struct standard_property *standard = &member->standard;
    if (!standard->value_count || !value_is_set(v))
        return true;
    span text = value_kind(value_unwrap(v)) == VALUE_STRING
                    ? model_decode(check->model, check->scratch, v)
                    : value_unwrap(v);
    for (size_t i = 0; i < standard->value_count; i++)
        if (span_is(text, standard_property_value(standard, i)))
            return true;
    struct choice_list choices = {0};
    for (size_t i = 0; i < standard->value_count; i++)
        choices_add(&choices, standard_property_value(standard, i));
    REPORT(check, PSE001,
           .problem = phrase(check, "%s.%s is '%s'", member->set_name, standard->name,
                             excerpt(check, text)),
           .expected = phrase(check, "the standard allows %s", choices_text(check, &choices)),
           .cause = "a standard property has a value that the standard does not list",
           .related = RECORDS(member->set, member->property));
    return false;
}

static bool check_value(const struct set_member *member, attr_id attr, value v) {
    const struct standard_property *standard = &member->standard;
    if (attr == A_EnumerationValues)
        return check_enumerated_value(member, v);
    // If the standard gives only one data type for a table, we cannot tell which column it is for.
    if (standard->kind == IfcPropertyTableValue && !*standard->defined_type)
        return true;
    return check_data_type(member, v,
                           attr == A_DefinedValues ? standard->defined_type : standard->data_type);
}

// Reports the first bad value only.
static bool check_values(const struct set_member *member, const struct record *record) {
    const struct model *model = member->check->model;
    if (record->cls == IfcPropertySingleValue)
        return check_value(member, A_NominalValue, record_attr(model, record, A_NominalValue));
    struct property property = property_read(model, record->at);
    for (size_t i = 0; i < property.count; i++) {
        value held = property.values[i];
        if (value_kind(held) != VALUE_LIST && !check_value(member, property.attrs[i], held))
            return false;
        EACH_ITEM (item, held)
            if (!check_value(member, property.attrs[i], item))
                return false;
    }
    return true;
}

// MEMBER_UNKNOWN is a name that the standard does not have in this set.
enum member_result { MEMBER_VALID = 1, MEMBER_UNKNOWN, MEMBER_REPORTED };

static enum member_result check_member(struct set_member *member, const struct standard_set *set,
                                       rec r) {
    struct check *check = member->check;
    const struct model *model = check->model;
    if (!model_is_a(model, r, member->rule == QTY001 ? IfcPhysicalQuantity : IfcProperty))
        return MEMBER_VALID; // the group `schema` reports it
    member->property = r;
    struct record record = model_record(model, r);
    span name = model_decode(model, check->scratch, record_attr(model, &record, A_Name));
    if (!standard_property_find(set, name, &member->standard))
        return MEMBER_UNKNOWN;
    class_id kind = member->standard.kind;
    if (!kind || schema_is_a(model->schema, record.cls, kind))
        return member->rule == QTY001 || check_values(member, &record) ? MEMBER_VALID
                                                                       : MEMBER_REPORTED;
    REPORT(check, member->rule,
           .problem = phrase(check, "%s.%s is an %s", member->set_name, member->standard.name,
                             class_name(record.cls)),
           .expected = phrase(check, "the standard has an %s there", class_name(kind)),
           .cause = "a member of a standard set is of the wrong class",
           .related = RECORDS(member->set, r));
    return MEMBER_REPORTED;
}

// A slot of the cache holds the member's record number, the low bits of the standard set's address,
// and the result. MEMBER_REPORTED is not cached, since each set that has the member is reported.
static enum member_result check_member_cached(struct member_cache *cache, struct set_member *member,
                                              const struct standard_set *set, rec r) {
    enum { RESULT_BITS = 2, RESULT_MASK = (1 << RESULT_BITS) - 1 };
    uint64_t key = (uint64_t)r << 32 | (uint32_t)((uintptr_t)set << RESULT_BITS);
    _Atomic uint64_t *slot = &cache->slots[r % COUNT_OF(cache->slots)];
    uint64_t known = atomic_load_explicit(slot, memory_order_relaxed);
    if ((known ^ key) <= RESULT_MASK && known & RESULT_MASK)
        return (enum member_result)(known & RESULT_MASK);
    enum member_result result = check_member(member, set, r);
    if (result != MEMBER_REPORTED)
        atomic_store_explicit(slot, key | result, memory_order_relaxed);
    return result;
}

// The members of a set that the standard does not define for it. An exporter that adds one often
// adds dozens, so they share one finding.
enum { MAX_UNKNOWN_NAMED = 3 };
struct unknown_members {
    rec first[MAX_UNKNOWN_NAMED];
    size_t count;
};

static span nearest_member(const struct standard_set *set, span name) {
    struct suggestion nearest = {name};
    for (size_t i = 0; i < standard_set_info(set).property_count; i++)
        suggest(&nearest, span_of(standard_property_at(set, i).name));
    return nearest.best;
}

static void report_unknown_members(struct check *check, size_t rule, rec set,
                                   const struct standard_set *standard,
                                   const struct unknown_members *unknown) {
    struct buf text = {check->scratch};
    span name = NO_SPAN;
    size_t named = size_min(unknown->count, MAX_UNKNOWN_NAMED);
    for (size_t i = 0; i < named; i++) {
        name = model_text(check->model, check->scratch, unknown->first[i], A_Name);
        buf_text(&text, i ? ", '" : "'");
        buf_text(&text, excerpt(check, name));
        buf_char(&text, '\'');
    }
    if (unknown->count > MAX_UNKNOWN_NAMED)
        buf_format(&text, " and %zu more", unknown->count - MAX_UNKNOWN_NAMED);
    span nearest = unknown->count == 1 ? nearest_member(standard, name) : NO_SPAN;
    const char *set_name = standard_set_info(standard).name;
    rec involved[MAX_UNKNOWN_NAMED + 1] = {set};
    memcpy(involved + 1, unknown->first, sizeof unknown->first);
    REPORT(check, rule,
           .problem = phrase(check, "%s holds %s, which %s does not define for it", set_name,
                             buf_string(&text), schema_name(check->model->schema)),
           .remedy = nearest.len ? phrase(check, "the nearest name is %.*s", SPAN_ARG(nearest))
                                 : "use a set of your own",
           .cause = "a standard set has members that the standard does not define for it",
           .remedy_for_all = "spell them as the standard does, or move them to a set of your own",
           .related = {involved, named + 1});
}

static void check_members(struct check *check, struct member_cache *cache, size_t rule,
                          const struct record *set, const struct standard_set *standard) {
    const struct model *model = check->model;
    struct standard_set_info facts = standard_set_info(standard);
    if (!facts.property_count)
        return;
    struct set_member member = {check, rule, set->at, facts.name};
    struct unknown_members unknown = {0};
    EACH_REC (r, model, record_attr(model, set, members_attr(model->schema, set->cls)))
        if (check_member_cached(cache, &member, standard, r) == MEMBER_UNKNOWN &&
            unknown.count++ < MAX_UNKNOWN_NAMED)
            unknown.first[unknown.count - 1] = r;
    if (unknown.count)
        report_unknown_members(check, rule, set->at, standard, &unknown);
}

static void report_unknown_set(struct check *check, size_t rule, rec set, span name) {
    const struct schema *schema = check->model->schema;
    const char *elsewhere = NULL;
    for (int version = IFC2X3; version < SCHEMA_COUNT && !elsewhere; version++)
        if (standard_set_find(schema_get((enum schema_version)version), name))
            elsewhere = schema_name(schema_get((enum schema_version)version));
    if (elsewhere)
        REPORT(check, rule,
               .problem = phrase(check, "%s is a set of %s, which %s lacks", excerpt(check, name),
                                 elsewhere, schema_name(schema)),
               .remedy = "rename it", .cause = "a set has a standard name of another schema",
               .related = RECORDS(set));
    else
        REPORT(check, rule, .problem = phrase(check, "%s is no standard set", excerpt(check, name)),
               .remedy = rule == QTY001 ? "rename it, as Qto_ is reserved for those"
                                        : "rename it, as Pset_ is reserved for those",
               .cause = "a set is named like the standard ones, but is none of them",
               .related = RECORDS(set));
}

static void check_method(struct check *check, const struct record *set, span name) {
    value method = record_attr(check->model, set, A_MethodOfMeasurement);
    if (!span_is(model_decode(check->model, check->scratch, method), "BaseQuantities"))
        REPORT(check, QTY001,
               .problem = phrase(check, "the MethodOfMeasurement of %s must be 'BaseQuantities'",
                                 excerpt(check, name)),
               .remedy = phrase(check, "use %s",
                                set_command(check, set->at, "MethodOfMeasurement=BaseQuantities")),
               .cause = "the MethodOfMeasurement of a standard set is not 'BaseQuantities'",
               .remedy_for_all = "use `ifcsift set 'IfcElementQuantity, Name=/Qto_.*/' "
                                 "MethodOfMeasurement=BaseQuantities`",
               .related = RECORDS(set->at));
}

static void check_standard_set(struct check *check, struct member_cache *cache, size_t rule,
                               const struct record *set, span name) {
    const struct standard_set *standard = standard_set_find(check->model->schema, name);
    if (!standard) {
        report_unknown_set(check, rule, set->at, name);
        return;
    }
    check_set_applicability(check, rule, set->at, standard);
    check_members(check, cache, rule, set, standard);
    if (rule == QTY001)
        check_method(check, set, name);
}

void check_set_by_name(struct check *check, struct member_cache *cache, const struct record *set) {
    const struct model *model = check->model;
    if (set->cls != IfcPropertySet && set->cls != IfcElementQuantity)
        return;
    span name = model_decode(model, check->scratch, record_attr(model, set, A_Name));
    bool tables = standard_sets_exact(model->schema);
    if (set->cls == IfcElementQuantity) {
        // The standard's quantity sets start with IFC4.
        if (tables && rule_on(check, QTY001) && span_starts(name, "Qto_") &&
            schema_version(model->schema) >= IFC4)
            check_standard_set(check, cache, QTY001, set, name);
    } else if (span_starts(name, "Pset_")) {
        if (tables && rule_on(check, PSE001))
            check_standard_set(check, cache, PSE001, set, name);
    } else if (span_is_nocase((span){name.at, size_min(name.len, 4)}, "Pset")) {
        REPORT(check, PSE002,
               .problem = phrase(check, "'%s' looks like the name of a standard set",
                                 excerpt(check, name)),
               .remedy = "spell it as the standard does, or give it a prefix of your own",
               .cause = "a set's name looks like that of a standard set",
               .related = RECORDS(set->at));
    }
}
