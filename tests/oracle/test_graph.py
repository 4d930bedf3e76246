"""`graph` against a network that is built from IfcOpenShell's records."""

import json
import re

import ifcopenshell
import pytest
from support.classes import select
from support.network import links, meanings, memberships, port_owners
from support.program import fixtures, models, run

OUTFLOW = {"SOURCE": 1, "SINK": -1}


def edge_key(start, end, directed):
    """Each end is an element and its port."""
    return (start, end, True) if directed else (*sorted((start, end)), False)


def expected_network(model, matches):
    """The selected nodes, the open ports of every node, and the edges."""
    owners = {port: found or {port} for port, found in port_owners(model).items()}
    selected = {each.id() for each in model.by_type("IfcDistributionElement")}
    selected = selected.union(*owners.values())
    selected -= {each.id() for each in model.by_type("IfcTypeObject")}
    selected &= selected if matches is None else matches
    edges, pairs = [], links(model)
    for pair in pairs:
        flows = {p: OUTFLOW.get(getattr(model.by_id(p), "FlowDirection", None), 0) for p in pair}
        start, end = sorted(pair, key=flows.get, reverse=True)
        edges += [
            edge_key((one, start), (other, end), flows[start] != flows[end])
            for one in owners[start]
            for other in owners[end]
            if {one, other} & selected
        ]
    nodes = {node: set() for node in selected.union(end[0] for edge in edges for end in edge[:2])}
    for port in owners.keys() - {port for pair in pairs for port in pair}:
        for owner in owners[port] & nodes.keys():
            nodes[owner].add(port)
    return selected, nodes, sorted(edges)


def graph(path, *arguments):
    out = run("graph", "--format", "jsonl", *arguments, path, status=(0, 1)).out
    lines = [json.loads(line) for line in out.split("\n")[:-1]]
    return [[line for line in lines if line["kind"] == kind] for kind in ("node", "edge")]


@pytest.mark.parametrize("query", [None, "fittings"])
@pytest.mark.parametrize("path", models(slow_above=1_400_000))
def test_network(source, query):
    model, arguments = ifcopenshell.open(source), ["-s", query] if query else []
    selected, open_ports, expected = expected_network(model, query and select(model, query))
    nodes, edges = graph(source, *arguments)
    member_of, meant = memberships(model), meanings(model)

    assert sorted(node["id"] for node in nodes) == sorted(open_ports)
    for node in nodes:
        each = model.by_id(node["id"])
        assert (node["guid"], node["name"]) == (each.GlobalId, each.Name or None)
        assert (node["class"], node["means"]) == (each.is_a(), meant.get(each.id(), each.is_a()))
        assert {system["id"] for system in node["systems"]} == member_of[each.id()]
        assert sorted(node["open_ports"]) == sorted(open_ports[each.id()])
        assert node["selected"] == (each.id() in selected)
    ends = [((e["from"], e["from_port"]), (e["to"], e["to_port"]), e["directed"]) for e in edges]
    assert sorted(edge_key(*each) for each in ends) == expected
    assert all(edge["leaves"] != ({edge["from"], edge["to"]} <= selected) for edge in edges)

    dot = run("graph", *arguments, source, status=0 if selected else 1).out
    drawn = re.findall(r"^ +n(\d+) \[label=.*?(penwidth=2)?\];$", dot, re.MULTILINE)
    assert sorted((int(number), bool(marked)) for number, marked in drawn) == sorted(
        (node, node in selected and bool(ports)) for node, ports in open_ports.items()
    )
    arrows = re.findall(r"^  n(\d+) -> n(\d+)(.*);$", dot, re.MULTILINE)
    assert [(int(a), int(b), "none" not in how, "dashed" in how) for a, b, how in arrows] == [
        (edge["from"], edge["to"], edge["directed"], edge["leaves"]) for edge in edges
    ]


@pytest.mark.parametrize("path", fixtures())
def test_the_bundled_models_exercise_both_mechanisms(path):
    model = ifcopenshell.open(path)
    assert bool(model.by_type("IfcRelConnectsPortToElement")) == (model.schema == "IFC2X3")
    nodes, edges = graph(path)
    assert len(edges) == len(model.by_type("IfcRelConnectsPorts")) > 0
    assert any(node["open_ports"] for node in nodes)
    assert any(len(node["systems"]) > 1 for node in nodes)
