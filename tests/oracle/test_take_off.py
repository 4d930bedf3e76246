"""Take-offs, against sums made from IfcOpenShell's values and unit scale."""

import csv
import io
from collections import defaultdict

import ifcopenshell
import ifcopenshell.util.element as element_util
import ifcopenshell.util.system as system_util
import ifcopenshell.util.unit as unit_util
import pytest
from support.program import corpus, fixtures, run

LBD = corpus("mep", "revit20-lbd-*")
WITH_LENGTHS = [
    *fixtures(),
    *LBD,
    *corpus("mep", "revit21-heatpump-radiators-*"),
    *corpus("mep", "ddscad6-heating-2x3*"),
]


def stated_lengths(element, metres):
    """Each Length of an element in metres, quantities first and then in file order."""
    model = element.file
    found = [
        model.by_id(members["Length"]["id"])
        for members in element_util.get_psets(element, verbose=True).values()
        if "Length" in members and members["Length"]["value"] is not None
    ]
    for each in sorted(found, key=lambda each: (each.is_a("IfcProperty"), each.id())):
        value = each.NominalValue.wrappedValue if each.is_a("IfcProperty") else each.LengthValue
        yield value * (unit_util.get_prefix_multiplier(each.Unit.Prefix) if each.Unit else metres)


def take_off(source):
    return run(
        "table", "segments", "--group-by", "system.Name", "--sum", "/.*/.Length", "--si", source
    )


@pytest.mark.parametrize("path", WITH_LENGTHS)
def test_totals(source):
    model = ifcopenshell.open(source)
    metres = unit_util.calculate_unit_scale(model)
    expected = defaultdict(list)
    for element in model.by_type("IfcFlowSegment"):
        systems = {system.Name for system in system_util.get_element_systems(element)}
        for name in systems or [""]:
            expected[name].append(next(stated_lengths(element, metres), None))

    header, *rows = csv.reader(io.StringIO(take_off(source).out))
    assert header == ["system.Name", "/.*/.Length [m]", "count", "missing"]
    assert {row[0] for row in rows} == expected.keys()
    for name, total, count, missing in rows:
        lengths = [length for length in expected[name] if length is not None]
        assert (int(count), int(missing)) == (len(expected[name]), expected[name].count(None))
        assert float(total) == pytest.approx(sum(lengths), rel=1e-12) if lengths else total == ""
    assert sum(float(row[1] or 0) for row in rows) > 1


@pytest.mark.parametrize("path", LBD)
def test_the_hard_cases_are_in_the_file(source):
    model = ifcopenshell.open(source)
    assert any(len(list(stated_lengths(each, 1))) > 1 for each in model.by_type("IfcFlowSegment"))
    in_several = [
        element
        for element in model.by_type("IfcDistributionFlowElement")
        if len({system.Name for system in system_util.get_element_systems(element)}) > 1
    ]
    result = run("table", "flow", "--group-by", "system.Name", source)
    assert in_several
    assert f"system.Name: {len(in_several)} element" in result.err
