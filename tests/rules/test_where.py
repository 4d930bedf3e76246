"""The group `where`: each rule's cases, and that no rule of a schema goes unaccounted for."""

import re

import pytest
from support.checking import check, listed_rules, model
from support.program import ROOT, SHARED, needs_shared
from support.validation import findings
from support.where_cases import SCHEMAS, cases, records

EXPRESS = {
    "IFC2X_FINAL": "IFC2X_FINAL.exp",
    "IFC2X2_FINAL": "IFC2X2_FINAL.exp",
    "IFC2X3": "IFC2X3_TC1.exp",
    "IFC4": "IFC4_ADD2_TC1.exp",
    "IFC4X1": "IFC4X1.exp",
    "IFC4X2": "IFC4X2.exp",
    "IFC4X3_ADD2": "IFC4X3_ADD2.exp",
}


def all_cases(schema):
    """One model, and whether each (id, rule) in it fails."""
    lines, expected = [], {}
    for _, rule, text in (case for case in cases() if case[0] == schema):
        for failing in (True, False):
            expected[len(lines) + 1, rule] = failing
            lines += records(schema, rule, text, failing, first=len(lines) + 1)
    return model(lines, schema), expected


@pytest.mark.parametrize("schema", SCHEMAS.values())
def test_each_case(schema):
    data, expected = all_cases(schema)
    found = {(row["id"], row["rule"]) for row in check(data, "where")}
    assert {case: case in found for case in expected} == expected


@pytest.mark.slow
@pytest.mark.parametrize("schema", SCHEMAS.values())
def test_ifcopenshell_agrees_on_each_case(schema, tmp_path):
    data, expected = all_cases(schema)
    (tmp_path / "cases.ifc").write_bytes(data)
    found = findings(tmp_path / "cases.ifc", rules=True)
    assert {case: case in found for case in expected} == expected


def test_each_row_of_the_table_has_a_case():
    table = (ROOT / "src/rules/where/table.c").read_text()
    rows = re.findall(r'\{(IFC\w+),\s+(\w+),\s+"(\w+)"', table)
    assert len(rows) > 100
    covered = {(schema, rule) for schema, rule, _ in cases()}
    assert {(schema, f"{cls}.{name}") for schema, cls, name in rows} <= covered


@pytest.mark.parametrize(
    "text",
    [
        "#1=IFCQUANTITYLENGTH('A',$,#9,$,$);",
        "#1=IFCPIPEFITTING('g',$,$,$,$,$,$,$,$);\n#2=IFCRELDEFINESBYTYPE('h',$,$,$,(#1),#9);",
        "#1=IFCRELASSOCIATESMATERIAL('g',$,$,$,(#2),$);\n#2=IFCNOVELTY();",
        "#1=IFCPROPERTYSET('g',$,'A',$,(#2,#3));\n#2=IFCPROPERTYSINGLEVALUE($,$,$,$);\n"
        "#3=IFCPROPERTYSINGLEVALUE($,$,$,$);",
        "#1=IFCPIPEFITTINGTYPE('g',$,$);",
    ],
)
def test_a_rule_that_is_unknown_is_not_broken(text):
    assert check(model(text), "where") == []
    assert check(model(text), "schema")


def test_an_unofficial_schema_has_the_rules_that_it_shares():
    data = model("#1=IFCPROPERTYSET('g',$,$,$,());", "IFC2X_FINAL")
    assert [row["rule"] for row in check(data, "where")] == ["IfcPropertySet.WR1"]


def test_a_transformer_may_have_the_type_that_its_rule_misspells():
    text = "<RelDefinesByType RelatedObjects=(#1) RelatingType=<{Pump|Transformer}Type>>"
    rule = "IfcTransformer.CorrectTypeAssigned"
    for failing in (True, False):
        assert len(check(model(records("IFC4", rule, text, failing)), rule)) == failing


def declared_rules(schema):
    """The names of a schema's rules, and of those that must be evaluated."""
    text = (SHARED / "standard/schema" / EXPRESS[schema]).read_text(encoding="latin-1")
    text = re.sub(r"\(\*.*?\*\)", "", text, flags=re.S)
    names, parents = {name: None for name in re.findall(r"\bRULE\s+(\w+)\s+FOR", text)}, {}
    for _, owner, body in re.findall(r"\b(ENTITY|TYPE)\s+(\w+)(.*?)END_\1", text, flags=re.S):
        parent = re.search(r"SUBTYPE\s+OF\s*\(\s*(\w+)", body)
        parents[owner] = parent and parent[1]
        rules = re.search(r";\s*(UNIQUE|WHERE)\b(.*)", body, flags=re.S)
        for name in re.findall(r"(?:^|;)\s*(?:WHERE\s+)?(\w+)\s*:", rules[2] if rules else ""):
            names[f"{owner}.{name}"] = owner

    def is_covered(owner):
        roots = ("IfcRoot", "IfcProperty", "IfcPhysicalQuantity")
        return bool(owner) and (owner in roots or is_covered(parents[owner]))

    return set(names), {name for name, owner in names.items() if is_covered(owner)}


@needs_shared
@pytest.mark.parametrize("schema", EXPRESS)
def test_every_rule_is_evaluated_or_listed_as_not(schema):
    declared, covered = declared_rules(schema)
    listed = {name: on for name, on in listed_rules(schema).items() if name.startswith("Ifc")}
    assert len(covered) > 50
    # IFC2X_FINAL asks for one project in words, and has no rule for it.
    declared.add("IfcSingleProjectInstance")
    assert set(map(str.upper, listed)) == set(map(str.upper, declared))
    assert listed["IfcSingleProjectInstance"]
    if schema not in ("IFC2X_FINAL", "IFC2X2_FINAL"):
        assert [name for name in covered if not listed[name]] == []
