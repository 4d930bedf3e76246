"""`link` on real models, against the links that they state and IfcOpenShell's reading."""

import ifcopenshell
import ifcopenshell.util.unit as unit_util
import numpy as np
import pytest
from support.linking import new_links, owner_of, score, stated_links, without_ports
from support.meshes import location, tessellate
from support.program import SHARED, corpus, models, needs_shared, readable_copy, run
from support.validation import findings

WELL_DRAWN = [
    SHARED / "corpus" / name
    for name in (
        "mep/revit20-lbd-mep-2x3.ifc",
        "mep-more/revit22-ducts-pipes-ifc4.ifc",
        "mep-more/renga-plumbing-ifc4.ifc",
    )
]
INFERRED = "Inferred by ifcsift"


def assert_most_come_back(paths):
    scores = [score(path) for path in paths]
    assert all(each.back >= 0.9 * each.stated > 0 for each in scores), scores
    assert sum(each.unstated for each in scores) <= 0.02 * sum(each.back for each in scores), scores


@needs_shared
def test_stated_links_come_back():
    assert_most_come_back(WELL_DRAWN)


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize("form", ["triangles", "face set"])
def test_stated_links_come_back_from_facets(form, tmp_path):
    copies = []
    for path in WELL_DRAWN:
        model = ifcopenshell.open(path)
        has_face_sets = model.schema != "IFC2X3"
        tessellate(model, form if has_face_sets else "triangles", "IfcDistributionElement")
        copies.append(tmp_path / path.name)
        model.write(copies[-1])
    assert_most_come_back(copies)


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize("unit", ["METER", "foot"])
@pytest.mark.parametrize("path", WELL_DRAWN, ids=lambda path: path.name)
def test_the_unit_makes_no_difference(path, unit):
    source = without_ports(path)
    model = ifcopenshell.file.from_string(source.decode())
    converted = unit_util.convert_file_length_units(model, unit).to_string().encode()
    assert new_links(converted)[0] == new_links(source)[0] != {}


@pytest.mark.parametrize("path", corpus("mep", slow_above=1e5) + corpus("mep-more", slow_above=1e5))
def test_no_link_contradicts_a_model(path, tmp_path):
    assert score(readable_copy(path, tmp_path)).contrary == 0


def errors(path):
    result = run("check", "--format=csv", path, status=(0, 1))
    return sum(",error," in line or line.startswith("error,") for line in result.out.splitlines())


@pytest.mark.parametrize("bare", [True, False], ids=["without ports", "as it is"])
@pytest.mark.parametrize("path", models(slow_above=1e4) + corpus("mep-more", slow_above=2e4))
def test_what_is_added_is_valid_and_final(path, bare, tmp_path):
    path = readable_copy(path, tmp_path)
    before, after = tmp_path / "before.ifc", tmp_path / "after.ifc"
    before.write_bytes(without_ports(path) if bare else path.read_bytes())
    expected = set(new_links(before.read_bytes())[0])
    run("link", before, "-o", after)
    if not expected:
        assert after.read_bytes() == before.read_bytes()
        return
    assert run("link", after).stdout == after.read_bytes()
    assert run("link", "-j1", before).stdout == after.read_bytes()
    assert set(before.read_bytes().splitlines()) <= set(after.read_bytes().splitlines())
    assert findings(after, rules=False) <= findings(before, rules=False)
    assert errors(after) <= errors(before)

    old, new = ifcopenshell.open(before), ifcopenshell.open(after)
    assert stated_links(new) == stated_links(old) | expected
    known = {each.id() for each in old}
    added = [each for each in new.by_type("IfcRoot") if each.id() not in known]
    assert {each.Description for each in added} == {INFERRED}
    owning = "IfcRelConnectsPortToElement" if new.schema == "IFC2X3" else "IfcRelNests"
    assert {each.is_a() for each in added} <= {"IfcDistributionPort", "IfcRelConnectsPorts", owning}
    for port in (each for each in added if each.is_a("IfcPort")):
        (link,) = port.ConnectedTo + port.ConnectedFrom
        apart = location(link.RelatingPort)[:3, 3] - location(link.RelatedPort)[:3, 3]
        assert np.linalg.norm(apart) * unit_util.calculate_unit_scale(new) < 1e-5
        assert port.FlowDirection == "NOTDEFINED"
        assert port.ObjectPlacement.PlacementRelTo == owner_of(port).ObjectPlacement


@needs_shared
@pytest.mark.parametrize("path", WELL_DRAWN[:1])
def test_new_ports_lie_where_the_exporter_had_them(path):
    def places(model):
        ports = model.by_type("IfcPort")
        return [(owner_of(port).GlobalId, location(port)[:3, 3]) for port in ports]

    stated = places(ifcopenshell.open(path))
    linked = run("link", stdin=without_ports(path)).out
    found = places(ifcopenshell.file.from_string(linked))
    assert found
    for guid, at in found:
        assert min(np.linalg.norm(at - other) for owner, other in stated if owner == guid) < 0.5


@pytest.mark.slow
@pytest.mark.parametrize("path", models()[:3] + corpus("mep-more", "renga*"))
def test_no_rule_of_the_schema_is_broken(path, tmp_path):
    before, after = tmp_path / "before.ifc", tmp_path / "after.ifc"
    before.write_bytes(without_ports(path))
    run("link", before, "-o", after)
    assert INFERRED in after.read_text()
    assert findings(after, rules=True) <= findings(before, rules=True)
