#!/usr/bin/env bats
load helpers

bare() {
    ifcsift extract -q IfcProject --drop ports "$ROOT/fixtures/plant.ifc" -o bare.ifc
}

@test "link: a chain equals its pipe" {
    bare
    ifcsift extract -q IfcProject --drop ports "then" link -q "$ROOT/fixtures/plant.ifc" -o a.ifc
    ifcsift link -q <bare.ifc | cmp - a.ifc
    grep -q IFCRELCONNECTSPORTS a.ifc
    ifcsift link -q "then" table flow --group-by network bare.ifc >chained.csv
    ifcsift table flow --group-by network a.ifc | cmp - chained.csv
}

@test "link: --log writes the list that --dry-run prints" {
    bare
    ifcsift link -q --log log.csv bare.ifc -o linked.ifc
    ifcsift link -q --dry-run bare.ifc | cmp - log.csv
    assert_equal "$(($(wc -l <log.csv) - 1))" "$(grep -c IFCRELCONNECTSPORTS linked.ifc)"
}

@test "link: a bad tolerance is refused" {
    bare
    run -2 --separate-stderr ifcsift link --tolerance wide bare.ifc
    assert_stderr_contains "--tolerance: 'wide' is not a number"
    run -2 --separate-stderr ifcsift link --tolerance 5kg bare.ifc
    assert_stderr_contains "'kg' is not a unit of length"
    run -2 --separate-stderr ifcsift link --tolerance=-1mm bare.ifc
    assert_stderr_contains "cannot be negative"
    run -2 --separate-stderr ifcsift link --tolerance 2m bare.ifc
    assert_stderr_contains "over 1 m"
}

@test "link: a schema without ports is passed on" {
    bare
    run -0 --separate-stderr ifcsift link --schema IFC2X_FINAL bare.ifc -o out.ifc
    assert_stderr_contains "has no ports"
    cmp bare.ifc out.ifc
}

@test "stats suggests link where flow elements have no ports" {
    bare
    run -0 on_terminal "ifcsift stats bare.ifc"
    assert_output_contains "ifcsift link --dry-run bare.ifc"
}

@test "where no ends meet and nothing has a port, a wider tolerance is suggested" {
    run -0 ifcsift extract -q IfcValve --drop ports "then" link plant.ifc -o valves.ifc
    assert_output_contains "--tolerance 100mm"
}
