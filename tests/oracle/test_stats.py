"""`stats` against IfcOpenShell's counts, and against bytes counted by regular expressions."""

import csv
import gzip
import json
import re
from collections import Counter, defaultdict

import ifcopenshell
import pytest
from ifcopenshell.util.element import get_parent, get_psets
from ifcopenshell.util.unit import calculate_unit_scale
from support import sketch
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


@pytest.mark.parametrize(
    "path", fixtures() + corpus("mep", "revit20-lbd-*") + corpus("mep-more", "r*")
)
def test_properties_are_those_that_ifcopenshell_finds(path, source):
    expected = defaultdict(Counter)
    model = ifcopenshell.open(source)
    for element in model.by_type("IfcDistributionFlowElement"):
        for set_name, members in get_psets(element).items():
            for name, value in members.items():
                if name != "id" and value is not None:
                    expected[set_name, name][value if isinstance(value, str) else None] += 1
    listed = json.loads(run("stats", "--properties", "--json", "-s", "flow", source).out)
    piped = run("stats", "--properties", "--json", "-s", "flow", "-j1", stdin=source.read_bytes())
    assert json.loads(piped.out)["properties"] == listed["properties"]
    found = {
        tuple(next(csv.reader([row["path"]], delimiter=".", escapechar="\\"))): row
        for row in listed["properties"]
        if row["count"]
    }
    assert len(expected) > 5 and found.keys() == expected.keys()
    for key, values in expected.items():
        assert found[key]["count"] == values.total(), key
        if None not in values:
            commonest = sorted(values.items(), key=lambda pair: (-pair[1], pair[0].encode()))
            assert [tuple(each.values()) for each in found[key]["values"]] == commonest[:5], key
            assert found[key]["distinct"] == len(values)
    for row in list(found.values())[::40]:
        assert int(run("grep", "-c", f"flow, {row['path']}!=NULL", source).out) == row["count"]


def test_properties_in_other_units_and_with_noise_are_one_value(tmp_path):
    (path := tmp_path / "m.ifc").write_bytes(
        sketch.model("""
        #1=IFCPROJECT(@,$,$,$,$,$,$,$,#3);
        #2=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
        #3=IFCUNITASSIGNMENT((#2));
        #4=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
        #10=IFCPROPERTYSINGLEVALUE('DN',$,IFCLENGTHMEASURE(49.999999999999993),$);
        #11=IFCPROPERTYSINGLEVALUE('DN',$,IFCLENGTHMEASURE(0.05),#4);
        #12=IFCPROPERTYSINGLEVALUE('DN',$,IFCLENGTHMEASURE(80.),$);
        #13=IFCPROPERTYSINGLEVALUE('Note',$,$,$);
        #20=IFCPROPERTYSET(@,$,'Pipe size',$,(#10,#13));
        #21=IFCPROPERTYSET(@,$,'Pipe size',$,(#11));
        #22=IFCPROPERTYSET(@,$,'Pipe size',$,(#12));
        #30=IFCPIPESEGMENT(@,...);
        #31=IFCPIPESEGMENT(@,...);
        #32=IFCPIPESEGMENTTYPE(@,$,$,$,$,(#22),$,$,$,.NOTDEFINED.);
        #40=IFCRELDEFINESBYPROPERTIES(@,$,$,$,(#30),#20);
        #41=IFCRELDEFINESBYPROPERTIES(@,$,$,$,(#31),#21);
        #42=IFCRELDEFINESBYTYPE(@,$,$,$,(#30,#31),#32);
        """)
    )
    assert [line.split() for line in run("stats", "--properties", path).out.splitlines()[1:]] == [
        ['"Pipe', 'size".DN', "3", "IfcLengthMeasure", "mm", "50", "(2),", "80", "(1)"],
        ['"Pipe', 'size".Note', "0", "(no", "value)"],
    ]
    assert "no match has a property" in run("stats", "--properties", "-s", "#1", path).err
