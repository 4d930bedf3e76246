"""Runs `link`, and holds what it finds against the links that a model states."""

import csv
import io
from dataclasses import dataclass

import ifcopenshell
import ifcopenshell.util.system as system_util

from support.program import run


def new_links(source, *options):
    """From each pair of GlobalIds to the kind of joint; and the messages."""
    result = run("link", "--dry-run", *options, stdin=source)
    rows = list(csv.DictReader(io.StringIO(result.out)))
    found = {frozenset((row["GlobalId"], row["new"])): row["source"] for row in rows}
    return found, result.err


def stated_links(model):
    """The pairs of GlobalIds that IfcOpenShell finds linked."""
    ends = [(link.RelatingPort, link.RelatedPort) for link in model.by_type("IfcRelConnectsPorts")]
    owners = [[owner_of(port) for port in pair] for pair in ends]
    return {frozenset(each.GlobalId for each in pair) for pair in owners if all(pair)}


def owner_of(port):
    if port.ContainedIn:
        return port.ContainedIn[0].RelatedElement
    nests = getattr(port, "Nests", ())
    return nests[0].RelatingObject if nests else None


def without_ports(path):
    """A file with no project is given as it is."""
    result = run("extract", "-q", "IfcProject", "--drop", "ports", path, status=(0, 1))
    return result.stdout or path.read_bytes()


@dataclass
class Score:
    stated: int
    back: int
    unstated: int
    contrary: int  # Of the unstated: both elements have their ports, all with links.


def score(path):
    model = ifcopenshell.open(path)
    stated, found = stated_links(model), set(new_links(without_ports(path))[0])

    def is_closed(guid):
        element = model.by_guid(guid)
        ports = system_util.get_ports(element)
        enough = len(ports) >= (2 if element.is_a("IfcFlowSegment") else 1)
        return enough and all(port.ConnectedTo or port.ConnectedFrom for port in ports)

    contrary = [pair for pair in found - stated if all(map(is_closed, pair))]
    return Score(len(stated), len(found & stated), len(found - stated), len(contrary))
