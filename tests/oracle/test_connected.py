"""--connected and the port paths, against a network built from IfcOpenShell's records."""

import json
import random
from collections import defaultdict

import ifcopenshell
import pytest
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
