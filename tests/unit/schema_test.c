// The schema tables, against facts from the standard.
#include "schema/schema.h"
#include "schema/schema_rules.h"
#include "schema/standard_sets.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

#define S2X3 schema_get(IFC2X3)
#define S4 schema_get(IFC4)
#define S4X3 schema_get(IFC4X3_ADD2)

static void identifiers_map_to_the_nearest_schema(void **state) {
    (void)state;
    static const struct {
        const char *identifier, *schema;
        bool exact;
    } cases[] = {
        {"IFC2X3", "IFC2X3", true},
        {"ifc4x3_add2", "IFC4X3_ADD2", true},
        {"IFC4", "IFC4", true},
        {"IFC4X1", "IFC4X1", true},
        {"IFC4x2", "IFC4X2", true},
        {"IFC2X_FINAL", "IFC2X_FINAL", true},
        {"IFC2X2_FINAL", "IFC2X2_FINAL", true},
        {" IFC4 { 1 0 16739 }", "IFC4", true},
        {"IFC4X3", "IFC4X3_ADD2", false},
        {"IFC4x3_RC2", "IFC4X3_ADD2", false},
        {"IFC4X3_ADD1", "IFC4X3_ADD2", false},
        {"IFC4X3_TC1{1}", "IFC4X3_ADD2", false},
        {"IFC4.3", "IFC4X3_ADD2", false},
        {"IFC4X4", "IFC4X3_ADD2", false},
        {"IFC4RC4", "IFC4", false},
        {"IFC2X4_RC3", "IFC4", false},
        {"IFC4_ADD2_TC1", "IFC4", false},
        {"IFC2X3_TC1", "IFC2X3", false},
        {"IFC2X2", "IFC2X2_FINAL", false},
        {"IFC2X", "IFC2X_FINAL", false},
        {"IFC2X_PLATFORM", "IFC2X_FINAL", false},
        {"IFC20_LONGFORM", "", false},
        {"IFC151", "", false},
        {"IFC", "", false},
        {"", "", false},
        {"AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }", "", false},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        bool exact = !cases[i].exact;
        const struct schema *found = schema_find(span_of(cases[i].identifier), &exact);
        assert_string_equal(schema_name(found), cases[i].schema);
        assert_int_equal(exact, cases[i].exact);
    }
}

static void names_are_found_in_any_case(void **state) {
    (void)state;
    for (int cls = 1; cls < CLASS_COUNT; cls++)
        assert_int_equal(class_find(span_of(class_name((class_id)cls))), cls);
    for (int attr = 1; attr < ATTR_COUNT; attr++)
        assert_int_equal(attr_find(span_of(attr_name((attr_id)attr))), attr);
    assert_int_equal(class_find(SPAN("IFCPIPESEGMENT")), IfcPipeSegment);
    assert_int_equal(attr_find(SPAN("globalid")), A_GlobalId);
    assert_int_equal(class_find(SPAN("IfcPipeSeg")), NO_CLASS);
    assert_int_equal(class_find(SPAN("IfcWall\0")), NO_CLASS);
    assert_int_equal(class_find(NO_SPAN), NO_CLASS);
}

static void ancestry_agrees_with_parents(void **state) {
    (void)state;
    static const class_id ancestors[] = {NO_CLASS, IfcRoot, IfcFlowSegment, IfcPipeSegment,
                                         IfcCurve};
    for (int version = 0; version < SCHEMA_COUNT; version++) {
        const struct schema *schema = schema_get((enum schema_version)version);
        for (int cls = 0; cls <= CLASS_COUNT; cls++) {
            for (size_t i = 0; i < COUNT_OF(ancestors); i++) {
                class_id up = (class_id)cls;
                while (up && up != ancestors[i])
                    up = schema_parent(schema, up);
                assert_int_equal(schema_is_a(schema, (class_id)cls, ancestors[i]),
                                 schema_has(schema, up));
            }
        }
    }
    assert_true(schema_is_a(S4, IfcPipeSegment, IfcFlowSegment));
    assert_false(schema_has(S2X3, IfcPipeSegment));
}

static void a_lenient_schema_knows_every_class_but_has_only_its_own(void **state) {
    (void)state;
    for (int version = 0; version < SCHEMA_COUNT; version++) {
        const struct schema *strict = schema_get((enum schema_version)version);
        const struct schema *lenient = schema_lenient(strict);
        assert_ptr_equal(schema_strict(lenient), strict);
        assert_ptr_equal(schema_lenient(lenient), lenient);
        assert_string_equal(schema_name(lenient), schema_name(strict));
        assert_false(schema_knows(lenient, NO_CLASS));
        EACH_CLASS (cls) {
            assert_true(schema_knows(lenient, cls));
            assert_int_equal(schema_has(lenient, cls), schema_has(strict, cls));
            assert_int_equal(schema_knows(strict, cls), schema_has(strict, cls));
        }
    }
    assert_null(schema_lenient(NULL));
    assert_null(schema_strict(NULL));
}

static void assert_same_class(const struct schema *a, const struct schema *b, class_id cls) {
    assert_int_equal(schema_parent(a, cls), schema_parent(b, cls));
    assert_int_equal(schema_is_abstract(a, cls), schema_is_abstract(b, cls));
    assert_int_equal(schema_inverses(a, cls).count, schema_inverses(b, cls).count);
    struct attributes one = schema_attributes(a, cls), other = schema_attributes(b, cls);
    assert_int_equal(one.count, other.count);
    for (size_t i = 0; i < one.count; i++) {
        assert_int_equal(one.at[i].name, other.at[i].name);
        assert_int_equal(one.at[i].type, other.at[i].type);
        assert_int_equal(one.at[i].optional, other.at[i].optional);
    }
}

// The schema itself; else the next official one that has the class; else the newest that has it.
static const struct schema *home_of(int version, class_id cls) {
    for (int each = version; each < SCHEMA_COUNT; each++) {
        const struct schema *schema = schema_get((enum schema_version)each);
        bool official = each == IFC2X3 || each == IFC4 || each == IFC4X3_ADD2;
        if ((each == version || official) && schema_has(schema, cls))
            return schema;
    }
    int newest = SCHEMA_COUNT - 1;
    while (newest && !schema_has(schema_get((enum schema_version)newest), cls))
        newest--;
    return schema_get((enum schema_version)newest);
}

static void a_lenient_schema_has_each_class_as_its_home_schema_does(void **state) {
    (void)state;
    for (int version = 0; version < SCHEMA_COUNT; version++)
        EACH_CLASS (cls)
            assert_same_class(schema_lenient(schema_get((enum schema_version)version)),
                              home_of(version, cls), cls);
}

static void a_lenient_schema_is_a_tree_that_agrees_with_its_parents(void **state) {
    (void)state;
    for (int version = 0; version < SCHEMA_COUNT; version++) {
        const struct schema *lenient = schema_lenient(schema_get((enum schema_version)version));
        EACH_CLASS (cls) {
            bool above[CLASS_COUNT] = {0};
            for (class_id up = cls; up; up = schema_parent(lenient, up)) {
                assert_false(above[up]); // a cycle
                above[up] = true;
            }
            EACH_CLASS (other)
                assert_int_equal(schema_is_a(lenient, cls, other), above[other]);
        }
    }
}

static void borrowed_classes_have_their_parents_and_attributes(void **state) {
    (void)state;
    // IfcMember came in IFC2X3, where its parent is not yet called IfcBuiltElement.
    const struct schema *strict = schema_get(IFC2X2_FINAL), *lenient = schema_lenient(strict);
    assert_false(schema_is_a(strict, IfcMember, IfcBuildingElement));
    assert_false(schema_has(lenient, IfcMember));
    assert_int_equal(schema_parent(lenient, IfcMember), IfcBuildingElement);
    assert_true(schema_is_a(lenient, IfcMember, IfcElement));
    assert_int_equal(schema_attributes(lenient, IfcMember).count, 8);
    assert_int_equal(schema_position(lenient, IfcMember, A_Tag), 7);
    // A class from a later schema, and one that later schemas dropped.
    assert_true(schema_is_a(schema_lenient(S2X3), IfcPipeSegment, IfcFlowSegment));
    assert_int_equal(schema_position(schema_lenient(S2X3), IfcPipeSegment, A_PredefinedType), 8);
    assert_true(schema_is_a(schema_lenient(S4X3), IfcDoorStyle, IfcTypeProduct));
}

static void a_null_schema_has_nothing(void **state) {
    (void)state;
    assert_false(schema_is_a(NULL, IfcRoot, IfcRoot));
    assert_int_equal(schema_position(NULL, IfcRoot, A_Name), -1);
    assert_int_equal(schema_inverses(NULL, IfcWall).count, 0);
    assert_int_equal(schema_find_type(NULL, SPAN("IfcLabel")), NO_TYPE);
    assert_int_equal(schema_type(NULL, NO_TYPE).count, 0);
    assert_int_equal(schema_global_rules(NULL).count, 0);
    assert_null(standard_set_find(NULL, SPAN("Pset_WallCommon")));
    assert_null(standard_set_at(NULL, 0));
}

static void attributes_have_positions(void **state) {
    (void)state;
    assert_int_equal(schema_position(S4, IfcPipeSegment, A_PredefinedType), 8);
    assert_int_equal(schema_position(S2X3, IfcPipeSegmentType, A_PredefinedType), 9);
    assert_int_equal(schema_position(S2X3, IfcFlowSegment, A_PredefinedType), -1);
    assert_true(schema_position(schema_get(IFC2X_FINAL), IfcFlowFitting, A_PrimaryFittingType) > 7);
    assert_int_equal(schema_label(S4, IfcDistributionPort), A_ObjectType);
    assert_int_equal(schema_label(S4, IfcSpaceType), A_ElementType);
    assert_int_equal(schema_label(S4, IfcTaskType), A_ProcessType);
    assert_int_equal(schema_label(S4, IfcCrewResourceType), A_ResourceType);
    assert_int_equal(schema_label(S2X3, IfcDoorStyle), NO_ATTR);
}

static struct type underlying(const struct schema *schema, const char *name) {
    return schema_type(schema, schema_underlying(schema, schema_find_type(schema, span_of(name))));
}

static void types_have_bounds_and_items(void **state) {
    (void)state;
    assert_int_equal(underlying(S4, "IFCPOSITIVELENGTHMEASURE").kind, TYPE_REAL);
    assert_int_equal(underlying(S4, "IfcGloballyUniqueId").min, 22);
    assert_int_equal(underlying(S4, "IfcLabel").max, 255);
    assert_int_equal(underlying(S2X3, "IfcLabel").max, UNBOUNDED);
    assert_int_equal(underlying(S4, "IfcComplexNumber").min, 2);
    assert_true(underlying(S4, "IfcPropertySetDefinitionSet").unique);
    assert_false(underlying(S4, "IfcLineIndex").unique);
    type_id flow = schema_find_type(S4, SPAN("IfcFlowDirectionEnum"));
    assert_int_equal(schema_find_item(S4, flow, SPAN("sourceandsink")), 2);
    assert_int_equal(schema_find_item(S4, flow, SPAN("SOURCEAND")), -1);
}

static void occurrences_pair_with_types(void **state) {
    (void)state;
    static const class_id both_ways[][2] = {
        {IfcPipeSegment, IfcPipeSegmentType},
        {IfcTransformer, IfcTransformerType},
        {IfcDoor, IfcDoorType},
        {IfcBurner, IfcBurnerType},
        {IfcProduct, IfcTypeProduct},
    };
    for (size_t i = 0; i < COUNT_OF(both_ways); i++) {
        assert_int_equal(class_type_of(both_ways[i][0]), both_ways[i][1]);
        assert_int_equal(class_occurrence_of(both_ways[i][1]), both_ways[i][0]);
    }
    assert_int_equal(class_occurrence_of(IfcWindowStyle), IfcWindow);
    assert_int_equal(class_occurrence_of(IfcGasTerminalType), IfcBurner);
    assert_int_equal(class_occurrence_of(IfcElectricHeaterType), IfcSpaceHeater);
    assert_int_equal(class_type_of(IfcDistributionPort), NO_CLASS);
    for (int version = 0; version < SCHEMA_COUNT; version++)
        for (int cls = 0; cls < CLASS_COUNT; cls++)
            if (schema_is_a(schema_get((enum schema_version)version), (class_id)cls,
                            IfcDistributionElementType))
                assert_int_not_equal(class_occurrence_of((class_id)cls), NO_CLASS);
}

// All zero if there is none.
static struct schema_rule named(struct schema_rules rules, const char *name) {
    for (size_t i = 0; i < rules.count; i++)
        if (strcmp(rules.at[i].name, name) == 0)
            return rules.at[i];
    return (struct schema_rule){0};
}

static void label_rules_are_recognised_by_their_bodies(void **state) {
    (void)state;
    static const struct {
        enum schema_version version;
        class_id cls;
        const char *name;
        attr_id enumeration, label;
    } cases[] = {
        {IFC4, IfcPipeFitting, "CorrectPredefinedType", A_PredefinedType, A_ObjectType},
        {IFC4, IfcTaskType, "CorrectPredefinedType", A_PredefinedType, A_ProcessType},
        {IFC4, IfcEvent, "CorrectTypeAssigned", A_EventTriggerType, A_UserDefinedEventTriggerType},
        {IFC2X3, IfcPipeFittingType, "WR1", A_PredefinedType, A_ElementType},
        {IFC2X2_FINAL, IfcPipeFittingType, "WR1", A_PredefinedType, A_ElementType},
        {IFC2X3, IfcOccupant, "WR31", A_PredefinedType, A_ObjectType},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct schema_rule rule =
            named(schema_class_rules(schema_get(cases[i].version), cases[i].cls), cases[i].name);
        assert_int_equal(rule.family, FAMILY_LABEL);
        assert_int_equal(rule.enumeration, cases[i].enumeration);
        assert_int_equal(rule.label, cases[i].label);
    }
}

static void other_rules_are_listed(void **state) {
    (void)state;
    struct schema_rule typed = named(schema_class_rules(S4, IfcTransformer), "CorrectTypeAssigned");
    assert_int_equal(typed.family, FAMILY_TYPE_ASSIGNED);
    assert_int_equal(typed.type_class, IfcTransformerType);
    assert_int_equal(named(schema_class_rules(S4, IfcRoot), "UR1").unique[0], A_GlobalId);
    assert_int_equal(named(schema_class_rules(S4, IfcApplication), "UR2").unique[1], A_Version);
    assert_int_equal(schema_class_rules(S4, IfcFlowSegment).count, 0);
    type_id positive = schema_find_type(S4, SPAN("IfcPositiveLengthMeasure"));
    assert_int_equal(schema_type_rules(S4, positive).count, 1);
    assert_int_not_equal(named(schema_global_rules(S2X3), "IfcSingleProjectInstance").body, 0);
}

static void equal_bodies_share_a_number(void **state) {
    (void)state;
    const char *name = "PlacementForShapeRepresentation"; // its body names the schema
    uint16_t body = named(schema_class_rules(S4, IfcProduct), name).body;
    assert_int_not_equal(body, 0);
    assert_int_equal(named(schema_class_rules(schema_get(IFC4X1), IfcProduct), name).body, body);
    assert_int_not_equal(named(schema_class_rules(S4, IfcProject), "HasName").body, body);
}

static void sets_know_where_they_apply(void **state) {
    (void)state;
    const struct standard_set *bend = standard_set_find(S4, SPAN("Pset_PipeFittingTypeBend"));
    assert_non_null(bend);
    assert_int_equal(standard_set_info(bend).template_type, TEMPLATE_TYPE_OVERRIDE);
    assert_int_equal(standard_set_target(bend, 0).cls, IfcPipeFitting);
    assert_string_equal(standard_set_target(bend, 0).predefined_type, "BEND");
    const struct standard_set *gutter = standard_set_find(S2X3, SPAN("Pset_PipeSegmentTypeGutter"));
    assert_non_null(gutter);
    assert_int_equal(standard_set_target(gutter, 0).cls, IfcPipeSegmentType);
    assert_string_equal(standard_set_target(gutter, 0).predefined_type, "GUTTER");
    assert_null(standard_set_find(S4X3, SPAN("Pset_PipeFittingTypeBend")));
    assert_non_null(standard_set_find(S4X3, SPAN("Pset_FittingBend")));
    assert_ptr_equal(standard_set_find(schema_get(IFC4X1), SPAN("Pset_PipeFittingTypeBend")), bend);
    assert_true(standard_sets_exact(S4));
    assert_false(standard_sets_exact(schema_get(IFC4X1)));
}

static struct standard_property property(const char *set, const char *name) {
    struct standard_property found = {0};
    assert_true(standard_property_find(standard_set_find(S4, span_of(set)), span_of(name), &found));
    return found;
}

static void properties_have_kinds_and_types(void **state) {
    (void)state;
    struct standard_property diameter = property("Pset_PipeSegmentTypeCommon", "NominalDiameter");
    assert_int_equal(diameter.kind, IfcPropertySingleValue);
    assert_string_equal(diameter.data_type, "IfcPositiveLengthMeasure");
    struct standard_property status = property("Pset_WallCommon", "Status");
    assert_int_equal(status.kind, IfcPropertyEnumeratedValue);
    assert_string_equal(status.data_type, "IfcLabel");
    assert_string_equal(standard_property_value(&status, 1), "EXISTING");
    assert_string_equal(standard_property_value(&status, status.value_count), "");
    struct standard_property curve = property("Pset_FanTypeCommon", "PressureCurve");
    assert_string_equal(curve.data_type, "IfcVolumetricFlowRateMeasure");
    assert_string_equal(curve.defined_type, "IfcPressureMeasure");
    assert_int_equal(property("Qto_PipeSegmentBaseQuantities", "Length").kind, IfcQuantityLength);
    assert_false(standard_property_find(standard_set_at(S4, 0), SPAN("Unheard"), &status));
}

static void every_set_and_property_is_found_by_name(void **state) {
    (void)state;
    for (int version = 0; version < SCHEMA_COUNT; version++) {
        const struct schema *schema = schema_get((enum schema_version)version);
        assert_non_null(standard_set_at(schema, 300));
        for (size_t i = 0; standard_set_at(schema, i); i++) {
            const struct standard_set *set = standard_set_at(schema, i);
            struct standard_set_info facts = standard_set_info(set);
            assert_ptr_equal(standard_set_find(schema, span_of(facts.name)), set);
            for (size_t k = 0; k < facts.property_count; k++) {
                struct standard_property each = standard_property_at(set, k);
                assert_true(standard_property_find(set, span_of(each.name), &each));
            }
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(identifiers_map_to_the_nearest_schema),
        cmocka_unit_test(names_are_found_in_any_case),
        cmocka_unit_test(ancestry_agrees_with_parents),
        cmocka_unit_test(a_lenient_schema_knows_every_class_but_has_only_its_own),
        cmocka_unit_test(a_lenient_schema_has_each_class_as_its_home_schema_does),
        cmocka_unit_test(a_lenient_schema_is_a_tree_that_agrees_with_its_parents),
        cmocka_unit_test(borrowed_classes_have_their_parents_and_attributes),
        cmocka_unit_test(a_null_schema_has_nothing),
        cmocka_unit_test(attributes_have_positions),
        cmocka_unit_test(types_have_bounds_and_items),
        cmocka_unit_test(occurrences_pair_with_types),
        cmocka_unit_test(label_rules_are_recognised_by_their_bodies),
        cmocka_unit_test(other_rules_are_listed),
        cmocka_unit_test(equal_bodies_share_a_number),
        cmocka_unit_test(sets_know_where_they_apply),
        cmocka_unit_test(properties_have_kinds_and_types),
        cmocka_unit_test(every_set_and_property_is_found_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
