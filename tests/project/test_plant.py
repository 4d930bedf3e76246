"""The bundled model is what its script writes, and is sound apart from its deliberate gaps."""

import ast
import csv
import subprocess
import sys

import ifcopenshell
import ifcopenshell.geom
import numpy
import pytest
from ifcopenshell.util.placement import get_local_placement
from support.program import FIXTURES, ROOT, SHARED, fixtures, needs_shared
from support.validation import findings

GAPS_IN_EVERY_SCHEMA = {"Steel pipe DN25", "BV-200", "AHU-1", "I-2"}
GAPS_SINCE_IFC4 = {"F-1", "F-4", "AT-1"}


def test_the_script_reproduces_the_committed_files(tmp_path):
    subprocess.run([sys.executable, ROOT / "scripts/make_plant.py", tmp_path], check=True)
    for path in FIXTURES:
        assert (tmp_path / path.name).read_bytes() == path.read_bytes()


@pytest.mark.parametrize("path", fixtures())
def test_only_the_gaps_fail_validation(path):
    model = ifcopenshell.open(path)
    found = findings(path, rules=True)
    failing = {model.by_id(number).Tag or model.by_id(number).Name for number, _ in found}
    assert failing == GAPS_IN_EVERY_SCHEMA | (
        set() if model.schema == "IFC2X3" else GAPS_SINCE_IFC4
    )
    assert len(found) == len(failing)


@pytest.mark.parametrize("path", fixtures())
def test_linked_ports_coincide_and_run_from_source_to_sink(path):
    model = ifcopenshell.open(path)
    links = model.by_type("IfcRelConnectsPorts")
    assert len(links) > 25
    for link in links:
        ends = link.RelatingPort, link.RelatedPort
        assert [port.FlowDirection for port in ends] == ["SOURCE", "SINK"]
        assert numpy.allclose(*(get_local_placement(p.ObjectPlacement)[:3, 3] for p in ends))


@pytest.mark.parametrize("path", fixtures())
def test_every_shape_tessellates(path):
    model, settings = ifcopenshell.open(path), ifcopenshell.geom.settings()
    shaped = [product for product in model.by_type("IfcProduct") if product.Representation]
    assert len(shaped) > 30
    for product in shaped:
        shape = ifcopenshell.geom.create_shape(settings, product)
        assert shape.geometry.faces, product


def test_an_element_has_one_global_id_in_every_schema():
    models = [ifcopenshell.open(path) for path in FIXTURES]
    first, *others = ({e.Tag: e.GlobalId for e in m.by_type("IfcElement")} for m in models)
    assert len(first) > 30 and others == [first, first]


@needs_shared
@pytest.mark.parametrize("path", fixtures())
def test_standard_sets_have_the_properties_of_their_schema(path):
    model = ifcopenshell.open(path)
    table = SHARED / f"standard/schema/gherkin-{model.schema}-pset_definitions.csv"
    with table.open(encoding="utf-8-sig") as rows:
        standard = {row[0]: row[-1] for row in csv.reader(rows)}
    sets = [s for s in model.by_type("IfcPropertySet") if s.Name.startswith("Pset_")]
    assert len(sets) > 5
    for found in sets:
        defined = {p["property_name"]: p for p in ast.literal_eval(standard[found.Name])}
        for member in found.HasProperties:
            definition = defined[member.Name]
            assert member.is_a() == definition["property_type"], member
            if member.is_a("IfcPropertySingleValue"):
                assert member.NominalValue.is_a() == definition["data_type"]["instance"], member
