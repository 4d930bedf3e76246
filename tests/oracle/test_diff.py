"""diff, on real models that IfcOpenShell has saved, converted or edited."""

import csv
import gzip
import io
import json
import random
import re

import ifcopenshell
import ifcopenshell.guid
import pytest
from ifcopenshell.util.element import get_container, get_psets, get_type
from ifcopenshell.util.placement import get_local_placement
from ifcopenshell.util.unit import calculate_unit_scale, convert_file_length_units, get_project_unit
from support.network import links, port_owners
from support.program import FIXTURES, SHARED, corpus, fixtures, needs_shared, run
from support.respelling import Respelling

REAL = corpus("mep", slow_above=130_000) + corpus("mep-more", slow_above=1)
EDITED = [
    *fixtures(),
    *corpus("mep", "revit20-lbd-*", slow_above=1),
    *corpus("mep", "revit21-heatpump-radiators-*", slow_above=1),
    *corpus("mep", "ddscad6-heating-2x3*", slow_above=1),
    *corpus("mep-more", "re*", slow_above=1),
]


def rows(*arguments, **options):
    out = run("diff", "--format", "jsonl", *arguments, status=(0, 1), **options).out
    return [json.loads(line) for line in out.splitlines()]


def changes(*arguments):
    return {(row["guid"], row["path"] or row["change"]) for row in rows(*arguments)}


def assert_same(old, new, **options):
    result = run("diff", old, new, status=(0, 1), **options)
    assert (result.returncode, result.out) == (0, ""), result.out[:3000]
    assert re.search(r"0 changed, [1-9]\d* unchanged", result.err)


def opened(source, folder):
    """The model, and a file of it. IfcOpenShell drops values that its schema does not allow, so of
    a release candidate's file, that is a copy which it saved."""
    model = ifcopenshell.open(source)
    if source.parent == folder:
        model.write(source)
    return model, source


def shuffled(model, seed):
    """The text of a model with its records, and the members of its sets, in another order."""
    order = random.Random(seed)
    for record in model:
        declaration = ifcopenshell.schema_by_name(model.schema_identifier).declaration_by_name(
            record.is_a()
        )
        for position, attribute in enumerate(declaration.all_attributes()):
            is_set = str(attribute.type_of_attribute()).startswith("<set")
            if is_set and record[position] and not record.is_a("IfcUnitAssignment"):
                record[position] = order.sample(record[position], len(record[position]))
    head, body, tail = re.fullmatch(
        r"(?s)(.*?\nDATA;\n)(.*\n)(ENDSEC;.*)", model.to_string()
    ).groups()
    lines = body.splitlines(keepends=True)
    return head + "".join(order.sample(lines, len(lines))) + tail


@pytest.mark.parametrize("path", fixtures() + REAL)
def test_a_model_equals_itself_however_it_is_saved(path, source, tmp_path):
    assert_same(source, "-", stdin=gzip.compress(source.read_bytes(), 1))
    model, source = opened(source, tmp_path)
    model.write(saved := tmp_path / "saved.ifc")
    assert_same(source, saved)
    for record in model.by_type("IfcRoot"):
        if record.is_a("IfcPort") or not record.is_a("IfcObjectDefinition"):
            record.GlobalId = ifcopenshell.guid.new()
    for history in model.by_type("IfcOwnerHistory"):
        history.CreationDate = 1
    respelt = Respelling(shuffled(model, 1), {"ids", "case", "text", "ends"}, random.Random(0))
    assert_same("-", source, stdin=respelt.data)


@pytest.mark.parametrize("path", fixtures() + REAL)
@pytest.mark.parametrize("unit", ["METER", "FOOT"])
def test_a_model_equals_itself_in_another_length_unit(path, source, unit, tmp_path):
    model, source = opened(source, tmp_path)
    if not model.by_type("IfcUnitAssignment") or not get_project_unit(model, "LENGTHUNIT"):
        pytest.skip("it has no length unit")
    if unit == "METER" and calculate_unit_scale(model) == 1:
        unit = "MILLIMETER"
    new = convert_file_length_units(model, unit)
    # IfcOpenShell also converts a value that has a unit of its own, and so makes it wrong.
    for each in model.by_type("IfcPropertySingleValue"):
        if each.Unit and each.NominalValue:
            new[each.id()].NominalValue.wrappedValue = each.NominalValue.wrappedValue
    for each in model.by_type("IfcQuantityLength"):
        if each.Unit:
            new[each.id()].LengthValue = each.LengthValue
    new.write(converted := tmp_path / "converted.ifc")
    assert_same(source, converted)


class Editor:
    """Each edit takes an element that no other has, and says what diff must then report."""

    def __init__(self, model, seed):
        self.model, self.expected = model, set()
        self.millimetre = 0.001 / calculate_unit_scale(model)
        owners = port_owners(model)
        self.links = {pair: [*owners[pair[0]], *owners[pair[1]]] for pair in links(model)}
        self.free = [
            each
            for each in model.by_type("IfcDistributionFlowElement")
            if each.Representation and not each.IsDecomposedBy and not each.Decomposes
        ]
        random.Random(seed).shuffle(self.free)

    def take(self, *paths, where=lambda _: True):
        element = next(each for each in self.free if where(each))
        self.free.remove(element)
        self.expect(element, *paths)
        return element

    def expect(self, element, *paths):
        self.expected |= {(element.GlobalId, path) for path in paths}

    def create(self, name, **attributes):
        return self.model.create_entity(name, GlobalId=ifcopenshell.guid.new(), **attributes)

    def leave(self, element, relationship, attribute="RelatedObjects"):
        for each in self.model.by_type(relationship):
            setattr(each, attribute, [one for one in getattr(each, attribute) if one != element])

    def add_set(self, element, definition):
        self.create(
            "IfcRelDefinesByProperties",
            RelatedObjects=[element],
            RelatingPropertyDefinition=definition,
        )

    def edit_attributes(self):
        self.take("Name").Name = "Ünïcode, renamed"
        self.take("Name", where=lambda each: each.Name).Name = None
        self.take("Description").Description = "new"

    def edit_properties(self):
        value = self.model.createIfcLengthMeasure(20 * self.millimetre)
        single = self.model.createIfcPropertySingleValue("Gap", None, value)
        definition = self.create("IfcPropertySet", Name="Site", HasProperties=[single])
        self.add_set(self.take("Site.Gap"), definition)
        area = self.model.createIfcQuantityArea("Paint", None, None, 1.5)
        definition = self.create("IfcElementQuantity", Name="Work", Quantities=[area])
        self.add_set(self.take("Work.Paint"), definition)

    def edit_type(self):
        element = self.take("type", where=get_type)
        old = get_type(element)
        new = self.model.create_entity(old.is_a(), *old)
        new.GlobalId, new.Name = ifcopenshell.guid.new(), "Another"
        for each in self.model.by_type("IfcRelAssociates"):
            if old in each.RelatedObjects:
                each.RelatedObjects = [*each.RelatedObjects, new]
        self.leave(element, "IfcRelDefinesByType")
        self.create("IfcRelDefinesByType", RelatedObjects=[element], RelatingType=new)
        self.expect(new, "added")
        old.Description = "edited on the type alone"
        self.expect(old, "Description")

    def edit_groups(self):
        element, storey = self.take("container"), self.create("IfcBuildingStorey", Name="Loft")
        assert get_container(element)
        self.leave(element, "IfcRelContainedInSpatialStructure", "RelatedElements")
        self.create(
            "IfcRelContainedInSpatialStructure", RelatedElements=[element], RelatingStructure=storey
        )
        system = self.create("IfcSystem", Name="Spare")
        self.create(
            "IfcRelAssignsToGroup", RelatedObjects=[self.take("system")], RelatingGroup=system
        )
        self.expect(storey, "added")
        self.expect(system, "added")

    def edit_associations(self):
        element = self.take("material")
        self.leave(element, "IfcRelAssociatesMaterial")
        material = self.model.createIfcMaterial("Unobtainium")
        self.create("IfcRelAssociatesMaterial", RelatedObjects=[element], RelatingMaterial=material)
        system = self.model.createIfcClassification("Us", "1", None, "Codes")
        self.create(
            "IfcRelAssociatesClassification",
            RelatedObjects=[self.take("classification")],
            RelatingClassification=self.model.createIfcClassificationReference(
                None, "A1", None, system
            ),
        )

    def edit_links(self):
        owners = [frozenset(each) for each in self.links.values()]
        ports = min(
            pair
            for pair, ends in self.links.items()
            if len(set(ends)) == 2 and owners.count(frozenset(ends)) == 1
        )
        for link in self.model.by_type("IfcRelConnectsPorts"):
            if {link.RelatingPort.id(), link.RelatedPort.id()} == set(ports):
                self.model.remove(link)
        for number in self.links[ports]:
            self.expect(self.model[number], "connected")

    def place(self, element, shift, turn):
        matrix = get_local_placement(element.ObjectPlacement)
        point = self.model.createIfcCartesianPoint((matrix[:3, 3] + shift).tolist())
        axes = [self.model.createIfcDirection(matrix[:3, i].tolist()) for i in (2, int(turn))]
        element.ObjectPlacement = self.model.createIfcLocalPlacement(
            None, self.model.createIfcAxis2Placement3D(point, *axes)
        )

    def edit_shapes(self):
        self.place(self.take("position"), (0, self.millimetre, 0), False)
        self.place(self.take("position"), (0, 0, 0), True)
        self.place(self.take(), (0, 0, 0), False)  # the same place, by another route
        element = self.take("geometry")
        block = self.model.createIfcBoundingBox(
            self.model.createIfcCartesianPoint((0.0, 0.0, 0.0)), 1.0, 2.0, 3.0
        )
        context = element.Representation.Representations[0].ContextOfItems
        box = self.model.createIfcShapeRepresentation(context, "Box", "BoundingBox", [block])
        element.Representation = self.model.createIfcProductDefinitionShape(None, None, [box])


@pytest.mark.parametrize("path", EDITED)
@pytest.mark.parametrize("seed", range(2))
def test_each_edit_is_reported_on_its_element_and_nothing_else(path, source, seed, tmp_path):
    editor = Editor(ifcopenshell.open(source), seed)
    for name in dir(editor):
        if name.startswith("edit_"):
            getattr(editor, name)()
    (edited := tmp_path / "edited.ifc").write_text(shuffled(editor.model, seed))
    assert len(editor.expected) > 17
    assert changes(source, edited) == editor.expected
    backwards = {(guid, "removed" if path == "added" else path) for guid, path in editor.expected}
    assert changes(edited, source, "-j1") == backwards


@pytest.mark.parametrize(
    "path", fixtures() + corpus("mep-more", "*gaps*") + corpus("mep", "revit20-lbd*")
)
@pytest.mark.parametrize(
    "edit",
    [["fix"], ["set", "IfcFlowSegment", "Tag=new {Tag}", "Description=NULL", "Site.Load=2.5"]],
)
def test_an_edit_equals_its_change_list(path, edit, tmp_path):
    run(*edit, path, "-o", tmp_path / "new.ifc", "--log", tmp_path / "log.csv")
    listed = csv.DictReader((tmp_path / "log.csv").open(encoding="utf-8"))
    found = run("diff", "--format", "csv", path, tmp_path / "new.ifc", status=(0, 1)).out

    def values(table, guid):
        return {
            (row[guid], row["path"], *(row[side].replace("NULL", "") for side in ("old", "new")))
            for row in table
        }

    expected = values(listed, "GlobalId")
    assert expected or edit == ["fix"]
    assert values(csv.DictReader(io.StringIO(found)), "guid") == expected


def test_a_types_property_is_reported_on_the_type_unless_only_pipes_are_compared(tmp_path):
    path, new = "Pset_PipeSegmentTypeCommon.InnerDiameter", tmp_path / "new.ifc"
    model = ifcopenshell.open(FIXTURES[0])
    pipe = model.by_type("IfcPipeSegment")[0]
    definition = model[get_psets(get_type(pipe))["Pset_PipeSegmentTypeCommon"]["id"]]
    inner = next(each for each in definition.HasProperties if each.Name == "InnerDiameter")
    inner.NominalValue = model.createIfcPositiveLengthMeasure(1.0)
    model.write(new)
    assert changes(FIXTURES[0], new) == {(get_type(pipe).GlobalId, path)}
    pipes = [each for each in model.by_type("IfcPipeSegment") if get_type(each) == get_type(pipe)]
    assert changes("-s", "pipes", FIXTURES[0], new) == {(each.GlobalId, path) for each in pipes}


PAIRS = [
    ("ddscad6-heating-2x3.ifc", "ddscad6-heating-electrical-2x3.ifc"),
    ("sketchup-building-hvac-ifc4.ifc", "sketchup-building-hvac-4x3.ifc"),
]


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize("pair", PAIRS)
def test_real_pairs_against_ifcdiff(pair):
    from ifcdiff import IfcDiff

    paths = [SHARED / "corpus/mep" / name for name in pair]
    old, new = map(ifcopenshell.open, paths)
    # docs/diff.md says why its other checks are left out.
    peer = IfcDiff(old, new, ["attributes", "geometry", "classification"], is_shallow=False)
    peer.diff()
    query = "IfcElement, IfcSpatialElement, !IfcFeatureElement"
    found = rows("-s", query, *paths)
    kinds = "added", "removed", "changed"
    ours = {kind: {row["guid"] for row in found if row["change"] == kind} for kind in kinds}
    assert any(ours.values())
    assert ours["added"] == peer.added_elements
    assert ours["removed"] == peer.deleted_elements
    assert ours["changed"] == set(peer.change_register)
