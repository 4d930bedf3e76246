// scripts/schemagen/sets.py writes rows in the order of these structs' fields. Each uint32_t is an
// offset in `strings`.
#include "schema/standard_sets.h"

#include <stdlib.h>

enum pset_edition { EDITION_2X3, EDITION_4, EDITION_4X3, EDITION_COUNT };

struct target_row {
    uint32_t predefined_type;
    class_id cls;
};

struct property_row {
    uint32_t name, data_type, defined_type;
    class_id kind;
    uint16_t first_value, value_count;
};

struct standard_set {
    uint32_t name;
    uint16_t first_target, target_count;
    uint16_t first_member, member_count; // `members` holds indices of `properties`
    enum set_template template_type;
};

#include "schema/generated/standard_sets.inc"

static const struct {
    enum pset_edition edition;
    bool exact;
} edition_of_schema[SCHEMA_COUNT] = {
    [IFC2X_FINAL] = {EDITION_2X3, false}, [IFC2X2_FINAL] = {EDITION_2X3, false},
    [IFC2X3] = {EDITION_2X3, true},       [IFC4] = {EDITION_4, true},
    [IFC4X1] = {EDITION_4, false},        [IFC4X2] = {EDITION_4, false},
    [IFC4X3_ADD2] = {EDITION_4X3, true},
};

static const char *text_at(uint32_t offset) {
    return (const char *)&strings + offset;
}

static const struct standard_set *sets_of(const struct schema *schema, size_t *count) {
    enum pset_edition edition =
        schema ? edition_of_schema[schema_version(schema)].edition : EDITION_2X3;
    *count = schema ? (size_t)(edition_starts[edition + 1] - edition_starts[edition]) : 0;
    return &sets[edition_starts[edition]];
}

bool standard_sets_exact(const struct schema *schema) {
    return schema && edition_of_schema[schema_version(schema)].exact;
}

static int compare_set(const void *name, const void *set) {
    const struct standard_set *row = set;
    return span_compare(*(const span *)name, span_of(text_at(row->name)));
}

const struct standard_set *standard_set_find(const struct schema *schema, span name) {
    size_t count;
    const struct standard_set *first = sets_of(schema, &count);
    return bsearch(&name, first, count, sizeof *first, compare_set);
}

const struct standard_set *standard_set_at(const struct schema *schema, size_t index) {
    size_t count;
    const struct standard_set *first = sets_of(schema, &count);
    return index < count ? &first[index] : NULL;
}

struct standard_set_info standard_set_info(const struct standard_set *set) {
    return (struct standard_set_info){text_at(set->name), set->template_type, set->target_count,
                                      set->member_count};
}

struct set_target standard_set_target(const struct standard_set *set, size_t index) {
    const struct target_row *row = &targets[set->first_target + index];
    return (struct set_target){row->cls, text_at(row->predefined_type)};
}

struct standard_property standard_property_at(const struct standard_set *set, size_t index) {
    const struct property_row *row = &properties[members[set->first_member + index]];
    return (struct standard_property){
        .name = text_at(row->name),
        .kind = row->kind,
        .data_type = text_at(row->data_type),
        .defined_type = text_at(row->defined_type),
        .value_count = row->value_count,
        .first_value = row->first_value,
    };
}

static int compare_member(const void *name, const void *member) {
    const struct property_row *row = &properties[*(const uint16_t *)member];
    return span_compare(*(const span *)name, span_of(text_at(row->name)));
}

bool standard_property_find(const struct standard_set *set, span name,
                            struct standard_property *found) {
    if (!set)
        return false;
    const uint16_t *first = &members[set->first_member];
    const uint16_t *member =
        bsearch(&name, first, set->member_count, sizeof *first, compare_member);
    if (member)
        *found = standard_property_at(set, (size_t)(member - first));
    return member != NULL;
}

const char *standard_property_value(const struct standard_property *property, size_t index) {
    return index < property->value_count ? text_at(values[property->first_value + index]) : "";
}
