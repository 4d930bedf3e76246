"""stats, grep, table, graph and check give one answer on elements, systems and open ports.

The real files show that the stages agree. The small models show that what they agree on is right,
for each way of writing a network that once had several answers.
"""

import json
from collections import Counter
from dataclasses import dataclass

import pytest
from support.program import corpus, fixtures, run
from support.sketch import model

JSONL = ("--format", "jsonl")


def rows(*arguments):
    return [json.loads(line) for line in run(*arguments, status=(0, 1)).out.splitlines()]


def count(query, path):
    return int(run("grep", "-c", query, path, status=(0, 1)).out)


def listed(cell):
    return [] if cell is None else cell if isinstance(cell, list) else [cell]


@dataclass
class Network:
    systems: dict[int, set[int]]  # of each element
    open_ports: set[int]
    links: set[tuple[int, int]]  # between elements


def agreed_systems(path, stats, table, nodes, findings):
    systems = {row["id"]: set(listed(row["system.id"])) for row in table}
    members = Counter(system for each in systems.values() for system in each)
    assert members == Counter({row["id"]: row["elements"] for row in stats["systems"]})
    for system in list(members)[:3]:
        assert count(f"IfcElement, system.id={system}", path) == members[system]
    for number, node in nodes.items():
        assert {system["id"] for system in node["systems"]} == systems.get(number, set())

    in_none = {row["id"] for row in rows("grep", "--json", "flow, system=NULL", path)}
    assert len(in_none) == stats["no_system"] and not any(systems[each] for each in in_none)
    faulted = {row["id"] for row in findings if row["rule"] == "no-system"}
    has_none = any(row["rule"] == "file-without-systems" for row in findings)
    assert faulted == (in_none if stats["systems"] else set())
    assert has_none == bool(in_none and not stats["systems"])
    return systems


def agreed_open_ports(path, stats, nodes, findings):
    products = rows("table", "IfcProduct + IfcTypeProduct", "-c", "open_ports.id", *JSONL, path)
    owned = {port for row in products for port in listed(row["open_ports.id"])}
    assert owned == {row["id"] for row in findings if row["rule"] == "open-end"}
    # A port with no owner is a node of the graph, and `check` faults it for that first.
    drawn = {port for node in nodes.values() for port in node["open_ports"]}
    assert drawn - owned <= {row["id"] for row in findings if row["rule"] == "port-owner"}
    assert drawn >= owned and len(drawn) == stats["ports"]["open"]
    with_open = sum(row["open_ports.id"] is not None for row in products)
    assert count("IfcProduct, open_ports.count>0", path) == with_open
    return drawn


def agreed_network(path):
    (stats,) = rows("stats", "--json", path)
    table = rows("table", "IfcElement", "-c", "id,system.id,connected.id", *JSONL, path)
    graph = rows("graph", *JSONL, path)
    nodes = {row["id"]: row for row in graph if row["kind"] == "node"}
    findings = rows("check", "--only", "flow", *JSONL, path)

    assert stats["elements"] == count("IfcElement", path) == len(table)
    assert sum(row["count"] for row in stats["flow"]) == count("flow", path)
    elements = {row["id"] for row in table}
    distribution = rows("table", "IfcDistributionElement", "-c", "id", *JSONL, path)
    assert {row["id"] for row in distribution} <= nodes.keys()

    links = {(row["id"], other) for row in table for other in listed(row["connected.id"])}
    edges = {(row["from"], row["to"]) for row in graph if row["kind"] == "edge"}
    assert {(a, b) for a, b in links if b in elements} == {
        pair for a, b in edges if a != b and {a, b} <= elements for pair in ((a, b), (b, a))
    }
    for start, _ in sorted(links)[:1]:
        reached = 1 + sum(a == start for a, _ in links)
        near = run("grep", "-c", f"#{start}", "--connected", "--hops", "1", path)
        assert int(near.out) == reached
    return Network(
        agreed_systems(path, stats, table, nodes, findings),
        agreed_open_ports(path, stats, nodes, findings),
        {(a, b) for a, b in links if a < b},
    )


@pytest.mark.parametrize("path", fixtures() + corpus("mep") + corpus("mep-more") + corpus("other"))
def test_real_files(path):
    stats = run("stats", "--json", path, status=(0, 2))
    if stats.returncode == 2:
        assert "truncated" in path.name
        for stage in ["grep", "flow"], ["table", "flow"], ["graph"], ["check"]:
            run(*stage, path, status=2)
    elif json.loads(stats.out)["read_as"] is None:  # not IFC 2x or later
        assert count("IfcElement", path) == json.loads(stats.out)["elements"] == 0
    else:
        agreed_network(path)


def network_of(text, tmp_path, schema="IFC4"):
    (path := tmp_path / "m.ifc").write_bytes(model(text, schema))
    return agreed_network(path)


def test_ports_inside_ports(tmp_path):
    """Two cables whose plugs are linked by one core of a sheath, and a third that is not."""
    ports = "\n".join(f"#{n}=IFCDISTRIBUTIONPORT(@,...);" for n in (11, 12, 13, 14, 21, 22, 31, 32))
    network = network_of(
        f"""
        #1=IFCCABLESEGMENT(@,...);
        #2=IFCCABLESEGMENT(@,...);
        #3=IFCCABLESEGMENT(@,...);
        {ports}
        #40=IFCRELNESTS(@,$,$,$,#1,(#11));
        #41=IFCRELNESTS(@,$,$,$,#11,(#12));
        #42=IFCRELNESTS(@,$,$,$,#12,(#13,#14));
        #43=IFCRELNESTS(@,$,$,$,#2,(#21));
        #44=IFCRELNESTS(@,$,$,$,#21,(#22));
        #45=IFCRELNESTS(@,$,$,$,#3,(#31));
        #46=IFCRELNESTS(@,$,$,$,#31,(#32));
        #50=IFCRELCONNECTSPORTS(@,$,$,$,#13,#22,$);
        """,
        tmp_path,
    )
    assert (network.links, network.open_ports) == ({(1, 2)}, {31})


def test_a_types_port_is_not_open_but_one_with_no_owner_is(tmp_path):
    network = network_of(
        """
        #1=IFCPUMP(@,...);
        #2=IFCPUMPTYPE(@,...);
        #11=IFCDISTRIBUTIONPORT(@,...);
        #12=IFCDISTRIBUTIONPORT(@,...);
        #13=IFCDISTRIBUTIONPORT(@,...);
        #20=IFCRELNESTS(@,$,$,$,#1,(#12));
        #21=IFCRELNESTS(@,$,$,$,#2,(#11));
        """,
        tmp_path,
    )
    assert network.open_ports == {12, 13}


def test_links_between_elements_in_the_oldest_schema(tmp_path):
    pipe = "IFCFLOWSEGMENT(@,$,$,$,$,$,$,$,.NOTDEFINED.,.PIPESEGMENT.);"
    link = "IFCRELCONNECTSPORTS(@,$,$,$,$,#{},#{},.NOTDEFINED.,.NOTDEFINED.);"
    text = f"#1={pipe}\n#2={pipe}\n#3={pipe}\n#4={link.format(1, 2)}\n#5={link.format(3, 2)}"
    assert network_of(text, tmp_path, "IFC2X_FINAL").links == {(1, 2), (2, 3)}
    assert run("grep", "-c", "#1", "--connected", tmp_path / "m.ifc").out == "3\n"


def test_systems_by_port_assembly_part_and_group(tmp_path):
    network = network_of(
        """
        #1=IFCCOIL(@,$,'by its port',...);
        #2=IFCUNITARYEQUIPMENT(@,$,'assigned',...);
        #3=IFCELEMENTASSEMBLY(@,$,'part of #2',...);
        #4=IFCFAN(@,$,'part of #3',...);
        #5=IFCFILTER(@,$,'part of #2, but assigned',...);
        #6=IFCCHILLER(@,$,'by its part',...);
        #7=IFCCOMPRESSOR(@,$,'part of #6',...);
        #8=IFCVALVE(@,$,'by its group',...);
        #9=IFCPUMP(@,$,'in a zone and an analysis model',...);
        #11=IFCDISTRIBUTIONPORT(@,...);
        #12=IFCRELNESTS(@,$,$,$,#1,(#11));
        #13=IFCRELAGGREGATES(@,$,$,$,#2,(#3,#5));
        #14=IFCRELAGGREGATES(@,$,$,$,#3,(#4));
        #15=IFCRELAGGREGATES(@,$,$,$,#6,(#7));
        #20=IFCDISTRIBUTIONSYSTEM(@,$,'Warm',...);
        #21=IFCDISTRIBUTIONSYSTEM(@,$,'Air',...);
        #22=IFCGROUP(@,...);
        #23=IFCZONE(@,...);
        #24=IFCSTRUCTURALANALYSISMODEL(@,...);
        #30=IFCRELASSIGNSTOGROUP(@,$,$,$,(#11,#5,#7,#22),$,#20);
        #31=IFCRELASSIGNSTOGROUP(@,$,$,$,(#2),$,#21);
        #32=IFCRELASSIGNSTOGROUP(@,$,$,$,(#8),$,#22);
        #33=IFCRELASSIGNSTOGROUP(@,$,$,$,(#9),$,#23);
        #34=IFCRELASSIGNSTOGROUP(@,$,$,$,(#9),$,#24);
        """,
        tmp_path,
    )
    warm, air = {20}, {21}
    assert list(network.systems.values()) == [warm, air, air, air, warm, warm, warm, warm, set()]
    piped = run("grep", "-c", "IfcElement, system=Air", stdin=(tmp_path / "m.ifc").read_bytes())
    assert piped.out == "3\n"


def test_an_analysis_model_is_no_system(tmp_path):
    text = """
        #1=IFCPUMP(@,...);
        #2=IFCSTRUCTURALANALYSISMODEL(@,...);
        #3=IFCRELASSIGNSTOGROUP(@,$,$,$,(#1),$,#2);
        """
    assert network_of(text, tmp_path).systems == {1: set()}


def test_a_class_that_the_schema_lacks_is_an_element_to_every_stage_but_check(tmp_path):
    """IfcMember came with IFC2X3, and Revit wrote it into IFC2X2 files."""
    (path := tmp_path / "m.ifc").write_bytes(
        model(
            """
            #1=IFCMEMBER(@,$,'Brace',$,$,$,#2,$);
            #2=IFCPRODUCTDEFINITIONSHAPE($,$,());
            #3=IFCBUILDINGSTOREY(@,$,'Deck',$,$,$,$,$,.ELEMENT.,$);
            #4=IFCRELCONTAINEDINSPATIALSTRUCTURE(@,$,$,$,(#1),#3);
            """,
            "IFC2X2_FINAL",
        )
    )
    assert agreed_network(path).systems == {1: set()}
    assert rows("stats", "--json", path)[0]["storeys"][0]["elements"] == 1
    assert count("IfcBuildingElement, location=Deck", path) == 1
    assert "'Brace',$,$,$,$,$)" in run("extract", "IfcMember", "--drop", "geometry", path).out
    assert "'Brace',$,$,$,#2,'B')" in run("set", "IfcMember", "Tag=B", path).out
    assert [row["id"] for row in rows("check", "--only", "class", *JSONL, path)] == [1]


def test_a_projection_has_its_host_as_parent():
    data = model(
        """
        #1=IFCWALL(@,$,'Host',...);
        #2=IFCPROJECTIONELEMENT(@,...);
        #3=IFCRELPROJECTSELEMENT(@,$,$,$,#1,#2);
        """
    )
    assert run("table", "#2", "-c", "parent", stdin=data).out == "parent\nHost\n"
    assert run("grep", "-c", "parent=Host", stdin=data).out == "2\n"
