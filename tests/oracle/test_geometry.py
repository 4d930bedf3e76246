"""Lengths and boxes of real exports, against IfcOpenShell's meshes."""

import ifcopenshell
import numpy as np
import pytest
from support.meshes import BOX, measure, meshes, straight_lengths, tessellate
from support.program import corpus, fixtures

# IfcOpenShell takes the inches of this one for metres.
MISREAD = "constructivity-air-terminal-ifc4.ifc"
MODELS = [
    each
    for each in [*corpus("mep", slow_above=30_000), *corpus("mep-more", slow_above=30_000)]
    if each.id != MISREAD
]
WITH_PIPES = [
    *corpus("mep", "revit19-three-*"),
    *corpus("mep", "revit20-lbd-*", slow_above=1),
    *corpus("mep", "ddscad6-heating-2x3*", slow_above=1),
    *corpus("mep-more", "r*", slow_above=1),
]


def wrong_lengths(source, expected):
    got = measure(source, "IfcFlowSegment", ["geometry.length"])
    return {
        number: (length, got[number][0])
        for number, length in expected.items()
        if got[number][0] is None or abs(got[number][0] - length) > min(0.001, 0.002 * length)
    }


@pytest.mark.parametrize("path", [*fixtures(), *MODELS])
def test_straight_lengths(source):
    assert not wrong_lengths(source, straight_lengths(ifcopenshell.open(source)))


@pytest.mark.parametrize("form", ["triangles", "polygons", "face set"])
@pytest.mark.parametrize("path", [fixtures()[0], *WITH_PIPES])
def test_tessellated_lengths(source, form, tmp_path):
    model = ifcopenshell.open(source)
    if form == "face set" and model.schema == "IFC2X3":
        pytest.skip("IFC2X3 has no face sets")
    expected = straight_lengths(model)
    tessellate(model, form)
    model.write(tmp_path / "facets.ifc")
    assert expected
    assert not wrong_lengths(tmp_path / "facets.ifc", expected)


@pytest.mark.parametrize("path", [*fixtures(), *MODELS])
def test_boxes_of_flow_elements(source):
    model = ifcopenshell.open(source)
    found = meshes(model, model.by_type("IfcDistributionFlowElement"), use_world_coords=True)
    got = measure(source, "IfcDistributionFlowElement", BOX)
    for number, (vertices, _) in found.items():
        box = np.array(got[number], dtype=float)
        excess = np.r_[vertices.min(axis=0) - box[:3], box[3:] - vertices.max(axis=0)]
        # IfcOpenShell approximates a swept surface, and its vertices may lie just outside.
        assert excess.min() > -5e-5, number
        assert excess.max() < 0.003, number
