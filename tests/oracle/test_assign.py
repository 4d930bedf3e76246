"""After `set` assigns a relation, IfcOpenShell sees it on the selected elements only."""

import csv
import io
from collections import Counter

import ifcopenshell
import ifcopenshell.util.classification as classification
import ifcopenshell.util.element as element
import pytest
from support.cases import findings as own_findings
from support.program import SLOW, corpus, fixtures, readable_copy, run
from support.steptext import StepText
from support.validation import findings

RULES_UP_TO = 200_000 if SLOW else 0
REAL = corpus("mep", slow_above=1) + corpus("mep-more", slow_above=1)
COLUMNS = "system,material,classification,container"


def systems(each):
    groups = [r.RelatingGroup for r in each.HasAssignments if r.is_a("IfcRelAssignsToGroup")]
    return sorted({g.Name or "" for g in groups if g.is_a("IfcSystem") and not g.is_a("IfcZone")})


def material(each):
    found = element.get_material(each)
    return found and (found.Name if found.is_a("IfcMaterial") else found.id())


def classifications(each):
    found = classification.get_references(each)
    return sorted(
        (getattr(classification.get_classification(r), "Name", None) or "", r[1] or "")
        for r in found
        if r.is_a("IfcClassificationReference")
    )


def ancestors(each):
    while each := element.get_parent(each):
        yield each


def container(each):
    for holder in (each, *ancestors(each)):
        for relationship in getattr(holder, "ContainedInStructure", ()):
            return relationship.RelatingStructure.id()
    return None


READERS = dict(
    zip(COLUMNS.split(","), (systems, material, classifications, container), strict=True)
)


def snapshot(model):
    return {
        each.id(): {kind: read(each) for kind, read in READERS.items()}
        | {"attributes": str(each), "properties": sorted(element.get_psets(each))}
        for each in model.by_type("IfcElement")
    }


def errors(path):
    return Counter(f["rule"] for f in own_findings(path.read_bytes()) if f["severity"] == "error")


class Case:
    """A model, and every other element in it."""

    def __init__(self, source, folder):
        self.source, self.result = source, folder / "result.ifc"
        self.model = ifcopenshell.open(source)
        self.before = snapshot(self.model)
        self.chosen = [
            each
            for each in sorted(self.model.by_type("IfcElement"), key=lambda each: each.id())
            if not each.is_a("IfcFeatureElement")
            and not each.is_a("IfcVirtualElement")
            and not each.is_a().endswith("StandardCase")
        ][::2]
        if not self.chosen:
            pytest.skip("the model has no elements")
        self.query = folder / "query"
        self.query.write_text(" + ".join(f"#{each.id()}" for each in self.chosen))
        self.rules = source.stat().st_size < RULES_UP_TO
        self.findings, self.errors = findings(source, self.rules), errors(source)

    def assign(self, *assignments):
        """Returns what IfcOpenShell then sees."""
        command = ("set", "-f", self.query, *assignments)
        log = self.result.with_suffix(".csv")
        run(*command, self.source, "-o", self.result, "--log", log)
        data = self.result.read_bytes()
        assert run(*command, self.result).stdout == data
        assert run("set", "--from", log, self.result).stdout == data
        assert run("set", "--from", log, self.source).stdout == data
        assert StepText(data).dangling() <= StepText(self.source.read_bytes()).dangling()
        # The copy of a type has the faults of its original.
        highest, known = max(each.id() for each in self.model), {rule for _, rule in self.findings}
        new = findings(self.result, self.rules) - self.findings
        assert {(n, rule) for n, rule in new if not (n > highest and rule in known)} == set()
        self.new_errors = errors(self.result) - self.errors
        assert set(self.new_errors) <= set(self.errors)
        self.after = ifcopenshell.open(self.result)
        return snapshot(self.after)

    def expected(self, **values):
        chosen = {each.id() for each in self.chosen}
        return {n: old | values if n in chosen else old for n, old in self.before.items()}

    def shown(self, columns):
        table = run("table", "-f", self.query, "-c", f"id,{columns}", self.result).out
        return {tuple(row[1:]) for row in list(csv.reader(io.StringIO(table)))[1:]}


@pytest.fixture(scope="module", params=fixtures()[: None if SLOW else 2] + REAL)
def case(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("assign")
    return Case(readable_copy(request.param, folder), folder)


def ports_of(model, each):
    for relationship in model.get_inverse(each):
        if relationship.is_a("IfcRelConnectsPortToElement"):
            yield relationship.RelatingPort
        elif relationship.is_a("IfcRelNests") and relationship.RelatingObject == each:
            yield from (port for port in relationship.RelatedObjects if port.is_a("IfcPort"))


def test_new_values_replace_the_old_on_the_selected_elements_only(case):
    seen = case.assign("system=Kühlung", "material=Alloy, soft", "classification=Trades:K 1")
    expected = case.expected(system=["Kühlung"], material="Alloy, soft")
    for each in case.chosen:
        old = case.before[each.id()]["classification"]
        expected[each.id()]["classification"] = sorted([*old, ("Trades", "K 1")])
    assert seen == expected
    assert not case.new_errors
    assert case.shown("system,material") == {("Kühlung", "Alloy, soft")}
    assert all("Trades:K 1" in cell for (cell,) in case.shown("classification"))
    assert [each.Name for each in case.after.by_type("IfcSystem")].count("Kühlung") == 1
    for each in case.chosen:
        for port in ports_of(case.model, each):
            if systems(port) and set(systems(port)) <= set(systems(each) or systems(port)):
                assert systems(case.after.by_id(port.id())) == ["Kühlung"]


def test_null_removes_even_what_is_inherited(case):
    seen = case.assign("system=NULL", "material=NULL", "classification=NULL")
    assert seen == case.expected(system=[], material=None, classification=[])
    assert case.shown("material,classification") == {("", "")}


def test_a_new_container_moves_nothing_in_space(case):
    places = case.model.by_type("IfcSpatialStructureElement")
    if not places:
        pytest.skip("the model has no spatial structure")
    place = min(places, key=lambda each: (not each.is_a("IfcBuildingStorey"), -each.id()))
    seen = case.assign(f"container={place.GlobalId}")
    expected, chosen = case.expected(container=place.id()), set(case.chosen)
    # What has no container of its own goes with its whole.
    for each in case.model.by_type("IfcElement"):
        for holder in (each, *ancestors(each)):
            if holder in chosen:
                expected[each.id()] = expected[each.id()] | {"container": place.id()}
            if holder in chosen or getattr(holder, "ContainedInStructure", ()):
                break
    assert seen == expected
    assert not case.new_errors
    position = ("table", "IfcProduct", "-c", "id,x,y,z")
    assert run(*position, case.result).out == run(*position, case.source).out


@pytest.mark.parametrize("path", fixtures() + REAL)
def test_an_unedited_table_changes_nothing(path):
    query = "IfcObject + IfcTypeObject"
    table = run("table", query, "-c", f"GlobalId,id,{COLUMNS}", "--format", "csv", path).stdout
    result = run("set", "--from", "-", path, stdin=table)
    assert result.stdout == path.read_bytes()
    assert "ignored" not in result.err
