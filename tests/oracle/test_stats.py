"""`stats` against IfcOpenShell's counts, and against bytes counted by regular expressions."""

import gzip
import json
import re
from collections import Counter

import ifcopenshell
import pytest
from ifcopenshell.util.element import get_parent
from ifcopenshell.util.unit import calculate_unit_scale
from support.classes import lineage
from support.network import links, meanings, memberships, port_owners, systems
from support.program import corpus, fixtures, models, run
from support.steptext import StepText

EVERY_KIND = models(slow_above=1_000_000) + corpus("other", "*.stp", slow_above=500_000)


def stats(*arguments, stdin=b""):
    return json.loads(run("stats", "--json", *arguments, stdin=stdin).out)


def classes_by_text(data):
    """From keyword to count and bytes. A record's bytes run to the start of the next."""
    found = StepText(data).found
    ends = [match.start() for match in found[1:]] + [data.rindex(b"ENDSEC")]
    counts, sizes = Counter(), Counter()
    for match, end in zip(found, ends, strict=True):
        counts[match[2].decode().upper()] += 1
        sizes[match[2].decode().upper()] += end - match.start()
    return {keyword: (counts[keyword], sizes[keyword]) for keyword in counts}


def classes_of(report):
    return {(c["class"] or "").upper(): (c["count"], c["bytes"]) for c in report["classes"]}


def storey(element):
    while (element := get_parent(element)) and not element.is_a("IfcBuildingStorey"):
        pass
    return element and element.id()


def count_ports(model):
    linked = {port for link in links(model) for port in link}
    counts = {"linked": 0, "open": 0, "on_types": 0}
    for port, owners in port_owners(model).items():
        on_type = any(model.by_id(owner).is_a("IfcTypeObject") for owner in owners)
        counts["linked" if port in linked else "on_types" if on_type else "open"] += 1
    return counts


def has_gap(each):
    info = each.get_info()
    names = info.keys() & {"ObjectType", "ElementType", "ProcessType", "ResourceType"}
    blank = any(not (info[name] or "").strip() for name in names)
    return info.get("PredefinedType") == "USERDEFINED" and blank


@pytest.mark.parametrize("path", EVERY_KIND)
def test_bytes_by_class_from_a_file_a_pipe_and_gzip(path):
    data = path.read_bytes()
    report = stats(path)
    assert classes_of(report) == classes_by_text(data)
    assert report["bytes"] == len(data)
    assert report["records"] == report["matches"] == sum(c["count"] for c in report["classes"]) > 0
    order = [(-c["bytes"], -c["count"], c["class"] or "") for c in report["classes"]]
    assert order == sorted(order)
    for stream in (data, gzip.compress(data, 1)):
        assert stats(stdin=stream) == report | {"file": "(standard input)"}


@pytest.mark.parametrize("path", models(slow_above=1_000_000))
def test_contents(source):
    model, report = ifcopenshell.open(source), stats(source)
    elements, member_of, meant = model.by_type("IfcElement"), memberships(model), meanings(model)
    flow = {element.id() for element in model.by_type("IfcDistributionFlowElement")}

    def counts(key):
        return {each["class"]: each["count"] for each in report[key]}

    def holders(key):
        return {each["id"]: (each["guid"], each["name"], each["elements"]) for each in report[key]}

    def expected(records, sizes):
        return {each.id(): (each.GlobalId, each.Name or None, sizes[each.id()]) for each in records}

    # IfcOpenShell drops the records of a class that its schema lacks.
    known = {c: n for c, n in counts("classes").items() if lineage(model.schema_identifier, c)}
    assert known == Counter(each.is_a() for each in model)
    assert report["elements"] == len(elements)
    assert counts("flow") == Counter(meant[number] for number in flow)
    assert counts("other_elements") == Counter(meant[number] for number in meant.keys() - flow)
    in_system = Counter(system for each in elements for system in member_of[each.id()])
    assert holders("systems") == expected(systems(model), in_system)
    assert report["no_system"] == sum(not member_of[number] for number in flow)
    on_storey = Counter(map(storey, elements))
    assert holders("storeys") == expected(model.by_type("IfcBuildingStorey"), on_storey)
    assert report["no_storey"] == on_storey[None]
    assert report["ports"] == count_ports(model)
    assert report["gaps"] == sum(map(has_gap, model.by_type("IfcObjectDefinition")))
    scales = {unit["type"]: unit["scale"] for unit in report["units"]}
    assert scales.get("LENGTHUNIT", 1) == pytest.approx(calculate_unit_scale(model))


@pytest.mark.parametrize("path", fixtures())
@pytest.mark.parametrize(
    "stage", [["fix"], ["extract", "pipes"], ["extract", "-v", "ducts", "--drop", "geometry"]]
)
def test_a_chain_describes_what_the_pipe_would_hold(path, stage):
    piped = run(*stage, path).stdout
    chained = json.loads(run(*stage, "then", "stats", "--json", path).out)
    assert piped != path.read_bytes()
    assert classes_of(chained) == classes_by_text(piped)
    assert chained == stats(stdin=piped) | {"file": str(path)}


@pytest.mark.parametrize("path", EVERY_KIND + corpus("other", "*-raw-*"))
def test_it_fits_one_screen(path):
    lines = run("stats", stdin=path.read_bytes()).out.splitlines()
    assert 5 < len(lines) <= 30
    assert max(len(line) for line in lines if not line.startswith("ifcsift ")) <= 80
    assert not any(re.search(r"[\x00-\x1f\x7f-\x9f\ufffd]", line) for line in lines)
