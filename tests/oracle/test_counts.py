"""`grep -c` counts what IfcOpenShell counts, with subtypes and with classes told by type."""

import ifcopenshell
import pytest
from support.classes import SHORT_NAMES, lineage, select
from support.program import SLOW, fixtures, models, run

RESOURCES = {"IfcCartesianPoint", "IfcRepresentationItem", "IfcProperty", "IfcNamedUnit"}


def words(model):
    """All classes of the model and above them. The quick run has objects, and a few others."""
    schema = model.schema_identifier
    present = {each.is_a() for each in (model if SLOW else model.by_type("IfcObjectDefinition"))}
    classes = {name for each in present for name in lineage(schema, each)}
    told = {name.removesuffix("Type") for name in classes}
    flow = {name for name in told if "IfcDistributionElement" in lineage("IFC4X3_ADD2", name)}
    return sorted(classes | flow | RESOURCES | SHORT_NAMES.keys() | {"IfcRelationship"})


def count(word, path):
    result = run("grep", "-c", word, path, status=(0, 1))
    assert result.returncode == (int(result.out) == 0)
    return int(result.out)


@pytest.mark.parametrize("path", models(slow_above=1_000_000))
def test_counts_by_class(source):
    model = ifcopenshell.open(source)
    expected = {word: len(select(model, word)) for word in words(model)}
    assert expected["IfcObjectDefinition"] > 0
    assert {word: count(word, source) for word in expected} == expected


@pytest.mark.parametrize("path", fixtures())
def test_one_query_serves_every_schema(path):
    """Counted by hand from the layout in make_plant.py."""
    expected = {"IfcPipeSegment": 11, "pipes": 17, "ducts": 3, "IfcValve": 4, "IfcSpaceHeater": 2}
    model = ifcopenshell.open(path)
    assert {word: len(select(model, word)) for word in expected} == expected
    assert {word: count(word, path) for word in expected} == expected
