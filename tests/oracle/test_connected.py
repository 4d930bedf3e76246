"""Traces and the port paths, against a network built from IfcOpenShell's records."""

import json
import random
import re
from collections import defaultdict
from itertools import product

import ifcopenshell
import pytest
from support import sketch
from support.network import links, port_owners
from support.program import corpus, fixtures, run

WITH_PORTS = [
    *fixtures(),
    *corpus("mep", "revit20-lbd-*"),
    *corpus("mep", "revit21-heatpump-radiators-*"),
    *corpus("mep", "ddscad6-heating-2x3*"),
]


def network(model):
    """Each element's neighbours, and its ports that have no link."""
    owners = {}
    for rel in model.by_type("IfcRelConnectsPortToElement"):
        owners[rel.RelatingPort.id()] = rel.RelatedElement.id()
    for rel in model.by_type("IfcRelNests"):
        for port in rel.RelatedObjects:
            if port.is_a("IfcPort"):
                owners[port.id()] = rel.RelatingObject.id()
    neighbours, open_ports, linked = defaultdict(set), defaultdict(set), set()
    for rel in model.by_type("IfcRelConnectsPorts"):
        ends = rel.RelatingPort.id(), rel.RelatedPort.id()
        linked.update(ends)
        a, b = map(owners.get, ends)
        if a and b and a != b:
            neighbours[a].add(b)
            neighbours[b].add(a)
    for port in owners.keys() - linked:
        open_ports[owners[port]].add(port)
    return neighbours, open_ports


def reach(neighbours, start, hops, stops):
    found, front = {start}, {start}
    for _ in range(hops):
        fresh = {far for near in front for far in neighbours[near]} - found
        found |= fresh
        front = fresh - stops
    return found


def ids(*arguments):
    return {int(line) for line in run("table", "-c", "id", *arguments).out.split()[1:]}


def as_set(cell):
    return set(cell) if isinstance(cell, list) else {cell} - {None}


@pytest.mark.parametrize("path", WITH_PORTS)
def test_network(path, source):
    model = ifcopenshell.open(source)
    neighbours, open_ports = network(model)
    assert len(neighbours) > 20

    columns = "id,connected.id,open_ports.id"
    table = run("table", "IfcElement", "-c", columns, "--format", "jsonl", source).out
    for row in map(json.loads, table.splitlines()):
        assert as_set(row["connected.id"]) == neighbours.get(row["id"], set())
        assert as_set(row["open_ports.id"]) == open_ports.get(row["id"], set())

    fittings = {element.id() for element in model.by_type("IfcFlowFitting")}
    everywhere = len(neighbours)
    for start in random.Random(path.name).sample(sorted(neighbours), 5):
        query = [model.by_id(start).GlobalId, "--connected", source]
        assert ids(*query) == reach(neighbours, start, everywhere, set())
        assert ids(*query, "--hops", 2) == reach(neighbours, start, 2, set())
        assert ids(*query, "--stop-at", "fittings") == reach(
            neighbours, start, everywhere, fittings
        )


def flows(model):
    """From each element to those that the flow may go on to."""
    owners, onwards = port_owners(model), defaultdict(set)
    outflow = {"SOURCE": 1, "SINK": -1}
    for a, b in links(model):
        flow = outflow.get(model[a].FlowDirection, 0) - outflow.get(model[b].FlowDirection, 0)
        for one, other in product(owners[a], owners[b]):
            onwards[one] |= {other} if flow >= 0 else set()
            onwards[other] |= {one} if flow <= 0 else set()
    return onwards


@pytest.mark.parametrize("path", WITH_PORTS + corpus("mep-more", "re*"))
def test_traces_and_pieces(path, source):
    model = ifcopenshell.open(source)
    neighbours, _ = network(model)
    onwards, back = flows(model), defaultdict(set)
    for near, fars in onwards.items():
        for far in fars:
            back[far].add(near)
    fittings = {element.id() for element in model.by_type("IfcFlowFitting")}
    everywhere = len(neighbours)
    for start in random.Random(path.name).sample(sorted(neighbours), 3):
        query = [f"#{start}", source]
        down, up = (reach(way, start, everywhere, set()) for way in (onwards, back))
        assert ids(*query, "--downstream") == down
        assert ids(*query, "--upstream", "--downstream") == up | down
        assert ids(*query, "--upstream", "--hops", 3) == reach(back, start, 3, set())
        assert ids(*query, "--upstream", "--stop-at", "fittings") == reach(
            back, start, everywhere, fittings
        )

    place = {int(n): i for i, n in enumerate(re.findall(rb"(?m)^#(\d+) *=", source.read_bytes()))}
    pieces = {frozenset(reach(neighbours, each, everywhere, set())) for each in list(neighbours)}
    ranked = sorted(pieces, key=lambda piece: (-len(piece), min(map(place.get, piece))))
    table = run("table", "IfcElement", "-c", "id,network", "--format", "jsonl", source).out
    found = {row["id"]: row["network"] for row in map(json.loads, table.splitlines())}
    assert {each: number for each, number in found.items() if number} == {
        each: number for number, piece in enumerate(ranked, 1) for each in piece
    }
    stats = json.loads(run("stats", "--json", source).out)
    with_ports = set().union(*port_owners(model).values())
    flow = {element.id() for element in model.by_type("IfcDistributionFlowElement")}
    assert (stats["networks"], stats["no_ports"]) == (len(ranked), len(flow - with_ports))


# 1 -> 2 -> 3 is stated by both ports and then by one; 3 - 4 by none; 4 and 5 both claim to feed
# each other; 6 and 7 are a piece of their own; 8 has no port.
ROW = """
    {elements}
    {ports}
    #70=IFCRELNESTS(@,$,$,$,#1,(#11));
    #71=IFCRELNESTS(@,$,$,$,#2,(#12,#13));
    #72=IFCRELNESTS(@,$,$,$,#3,(#14,#15));
    #73=IFCRELNESTS(@,$,$,$,#4,(#16,#17));
    #74=IFCRELNESTS(@,$,$,$,#5,(#18));
    #75=IFCRELNESTS(@,$,$,$,#6,(#19));
    #76=IFCRELNESTS(@,$,$,$,#7,(#20));
    {links}
""".format(
    elements="\n".join(f"#{n}=IFCPIPESEGMENT(@,...);" for n in (6, 7, 1, 2, 3, 4, 5, 8)),
    ports="\n".join(
        f"#{n}=IFCDISTRIBUTIONPORT(@,$,$,$,$,$,$,{direction},$,$);"
        for n, direction in enumerate(
            [
                ".SOURCE.",
                ".SINK.",
                "$",
                ".SINK.",
                ".SOURCEANDSINK.",
                ".NOTDEFINED.",
                ".SOURCE.",
                ".SOURCE.",
                "$",
                "$",
            ],
            11,
        )
    ),
    links="\n".join(
        f"#{n + 70}=IFCRELCONNECTSPORTS(@,$,$,$,#{n + 1},#{n},$);" for n in range(11, 20, 2)
    ),
)


def test_links_of_unknown_direction_are_followed_and_counted(tmp_path):
    (path := tmp_path / "m.ifc").write_bytes(sketch.model(ROW))
    assert ids("#2", "--upstream", path) == {1, 2}
    assert not run("grep", "#2", "--upstream", path).err
    assert ids("#2", "--downstream", path) == {2, 3, 4, 5}
    assert "2 links of unknown direction" in run("grep", "#2", "--downstream", path).err
    assert ids("#4", "--downstream", path) == {3, 4, 5}
    assert ids("#5", "--upstream", path) == {1, 2, 3, 4, 5}
    assert "needs a query" in run("stats", "--upstream", path, status=2).err


def test_a_start_with_no_port_gets_a_warning(tmp_path):
    (path := tmp_path / "m.ifc").write_bytes(sketch.model(ROW + "#90=IFCSYSTEM(@,...);"))
    assert "1 selected element has no ports" in run("grep", "pipes", "--connected", path).err
    assert "nothing that is selected has a port" in run("grep", "#90", "--connected", path).err
    assert not run("grep", "#1", "--connected", path).err


def test_pieces_are_numbered_by_size(tmp_path):
    (path := tmp_path / "m.ifc").write_bytes(sketch.model(ROW))
    assert ids("network=1", path) == {1, 2, 3, 4, 5}
    assert ids("network=2", path) == {6, 7}
    assert ids("pipes, network=NULL", path) == {8}
    assert "2 pieces, the largest of 5 elements\n" in run("stats", path).out
    assert "1 flow element with no port" in run("stats", path).out
    assert "1 piece of 2 elements" in run("stats", "-s", "network=2", path).out


def test_a_set_called_network_keeps_its_meaning(tmp_path):
    edited = run("set", "#8", "network.Voltage=230", stdin=sketch.model(ROW)).stdout
    (path := tmp_path / "m.ifc").write_bytes(edited)
    assert ids("pipes, network.Voltage=230", path) == {8}
    assert run("grep", "-c", "pipes, network.Voltage=230", stdin=edited).out == "1\n"
