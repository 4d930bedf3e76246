// The keep rules, against the schemas.
#include "fixture.h"
#include "subset/keep_rules.h"

static bool is_relationship(const struct schema *schema, class_id cls) {
    return schema_is_a(schema, cls, IfcRelationship) ||
           span_ends(span_of(class_name(cls)), "Relationship");
}

static bool has_subclass(const struct schema *schema, class_id cls) {
    for (size_t other = 0; other < CLASS_COUNT; other++)
        if (schema_parent(schema, (class_id)other) == cls)
            return true;
    return false;
}

TEST(every_relationship_of_every_schema_has_a_keep_rule) {
    for (int version = 0; version < SCHEMA_COUNT; version++) {
        const struct schema *schema = schema_get(version);
        size_t covered = 0;
        for (size_t i = 0; i < CLASS_COUNT; i++) {
            class_id cls = (class_id)i;
            if (!schema_has(schema, cls) || !is_relationship(schema, cls) ||
                (schema_is_abstract(schema, cls) && has_subclass(schema, cls)))
                continue;
            if (!keep_rule_of(schema, cls))
                print_error("%s has no keep rule in %s\n", class_name(cls), schema_name(schema));
            assert_non_null(keep_rule_of(schema, cls));
            covered++;
        }
        assert_true(covered > 30);
    }
}

TEST(the_keep_rule_of_a_link_between_ports_fits_each_schema) {
    assert_int_equal(keep_rule_of(schema_get(IFC2X_FINAL), IfcRelConnectsPorts)->head,
                     A_RelatingElement);
    assert_int_equal(keep_rule_of(schema_get(IFC4), IfcRelConnectsPorts)->head, A_RelatingPort);
    assert_null(keep_rule_of(schema_get(IFC4), IfcPipeSegment));
    assert_null(keep_rule_of(NULL, IfcRelNests));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_FIXTURE(every_relationship_of_every_schema_has_a_keep_rule),
        WITH_FIXTURE(the_keep_rule_of_a_link_between_ports_fits_each_schema),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
