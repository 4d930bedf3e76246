"""The group `where`: each rule's cases, and that no rule of a schema goes unaccounted for."""

import functools
import json
import re
import sys

import pytest
from ifcopenshell.ifcopenshell_wrapper import schema_by_name
from support.checking import check, listed_rules, model, off_the_fast_path
from support.program import ROOT, SHARED, needs_shared, run
from support.validation import findings
from support.where_cases import SCHEMAS, cases, concrete, records

sys.path.append(str(ROOT / "scripts"))
from schemagen import express, families

GLOBAL_RULES = {"IfcSingleProjectInstance", "IfcRepresentationContextSameWCS"}


def one_model(schema, some_cases, filled=False):
    """A model of the cases, and by (id, rule) each one's case and whether it must be reported."""
    lines, expected = [], {}
    for case in some_cases:
        for failing in (True, False):
            expected[len(lines) + 1, case.rule] = case, failing and "never fails" not in case.note
            lines += records(schema, case.rule, case.text, failing, len(lines) + 1, filled)
    return model(lines, schema), expected


def wrong_cases(expected, found):
    return {case for key, (case, fails) in expected.items() if (key in found) != fails}


def reported(data):
    return {(row["id"], row["rule"]) for row in check(data, "where")}


def written_cases(schema):
    return [case for case in cases() if case.schema == schema]


@functools.cache
def rule_bodies():
    """What each WHERE rule of each schema says, by (schema, rule)."""
    return {
        (schema.name, f"{owner.name}.{rule.name}"): families.normal(rule.body)
        for schema in express.read_all(SHARED / "standard/schema")
        for owner in (*schema.entities.values(), *schema.types.values())
        for rule in owner.where
    }


def can_be_written(case):
    try:
        return all(records(*case[:3], failing) for failing in (True, False))
    except (LookupError, RuntimeError):  # the schema lacks an attribute or a class
        return False


def borrowed_cases(schema):
    """Each case, put to each rule that has the same body as its own, if the schema can hold it."""
    by_body = {}
    for case in cases():
        by_body.setdefault(rule_bodies()[case.schema, case.rule], []).append(case)
    return [
        borrowed
        for (name, rule), body in rule_bodies().items()
        if name == schema
        for case in by_body.get(body, [])
        if (borrowed := borrow(case, schema, rule))
    ]


def borrow(case, schema, rule):
    """A case that names its own class fits only rules of the class or type that it was made for."""
    owner = rule.split(".")[0]
    if "only in this schema" in case.note and schema != case.schema:
        return None
    if re.match(r"\S+:", case.text) and owner != case.rule.split(".")[0]:
        return None
    declared = schema_by_name(schema).declaration_by_name(owner).as_entity()
    text = case.text
    if declared and declared.is_abstract() and not re.match(r"\S+:", text):
        text = f"{concrete(declared)}: {text}"
    borrowed = case._replace(schema=schema, rule=rule, text=text)
    return borrowed if can_be_written(borrowed) else None


@pytest.mark.parametrize("schema", SCHEMAS.values())
def test_each_case(schema):
    data, expected = one_model(schema, written_cases(schema))
    assert wrong_cases(expected, reported(data)) == set()


@needs_shared
@pytest.mark.parametrize("schema", SCHEMAS.values())
def test_each_case_on_the_rules_that_say_the_same(schema):
    data, expected = one_model(schema, borrowed_cases(schema))
    assert wrong_cases(expected, reported(data)) == set()


@needs_shared
@pytest.mark.parametrize("schema", SCHEMAS.values())
def test_each_rule_outside_the_families_has_a_case(schema):
    result = run(
        "check", "--list-rules", "--only", "where", "--schema", schema, "--format", "jsonl"
    )
    rows = [json.loads(line) for line in result.stdout.splitlines()]
    of_families = ("USERDEFINED needs a label", "an occurrence's type must be of its own kind")
    rules = {row["rule"] for row in rows if row["description"] not in of_families}
    assert rules - {case.rule for case in borrowed_cases(schema)} == GLOBAL_RULES


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize("schema", SCHEMAS.values())
def test_ifcopenshell_agrees_on_each_case(schema, tmp_path):
    some_cases = borrowed_cases(schema)
    data, expected = one_model(schema, some_cases)
    (tmp_path / "cases.ifc").write_bytes(data)
    found = findings(tmp_path / "cases.ifc", rules=True)
    noted = {case for case in some_cases if "IfcOpenShell differs" in case.note}
    assert wrong_cases(expected, found) == noted


@needs_shared
@pytest.mark.parametrize("schema", SCHEMAS.values())
def test_each_case_is_the_same_off_the_fast_path(schema):
    """What is unset keeps most cases off it anyway, so here the required values are filled in."""
    data, _ = one_model(schema, borrowed_cases(schema), filled=True)
    assert check(data, "where") == check(off_the_fast_path(data), "where")
    subjects = {row["id"] for row in check(data, "where")}
    assert len(subjects - {row["id"] for row in check(data, "schema")}) > len(subjects) / 2


def test_each_row_of_the_tables_has_a_case():
    tables = "".join(path.read_text() for path in (ROOT / "src/rules/where").glob("table_*.c"))
    rows = re.findall(r'\{(IFC\w+),\s+(\w+),\s+"(\w+)"', tables)
    assert len(rows) > 300
    needed = {(schema, f"{cls}.{name}") for schema, cls, name in rows if name not in GLOBAL_RULES}
    assert needed <= {(case.schema, case.rule) for case in cases()}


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
    """The names of a schema's rules, read without the generator's parser."""
    text = (SHARED / "standard/schema" / express.FILES[schema]).read_text(encoding="latin-1")
    text = re.sub(r"\(\*.*?\*\)", "", text, flags=re.S)
    names = set(re.findall(r"\bRULE\s+(\w+)\s+FOR", text))
    for _, owner, body in re.findall(r"\b(ENTITY|TYPE)\s+(\w+)(.*?)END_\1", text, flags=re.S):
        rules = re.search(r";\s*(UNIQUE|WHERE)\b(.*)", body, flags=re.S)
        for name in re.findall(r"(?:^|;)\s*(?:WHERE\s+)?(\w+)\s*:", rules[2] if rules else ""):
            names.add(f"{owner}.{name}")
    return names


@needs_shared
@pytest.mark.parametrize("schema", express.FILES)
def test_every_rule_is_evaluated_or_listed_as_not(schema):
    # IFC2X_FINAL asks for one project in words, and has no rule for it.
    declared = declared_rules(schema) | {"IfcSingleProjectInstance"}
    listed = {name: on for name, on in listed_rules(schema).items() if name.startswith("Ifc")}
    assert set(map(str.upper, listed)) == set(map(str.upper, declared))
    assert listed["IfcSingleProjectInstance"]
    if schema in SCHEMAS.values():
        assert [name for name, on in listed.items() if not on] == []
