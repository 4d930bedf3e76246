"""Ports, their owners and links, and systems, from IfcOpenShell's records alone."""

from collections import defaultdict

from support.classes import by_type, lineage, told_by_type


def port_owners(model):
    """From each port's id to the ids of its owners, by either mechanism."""
    owners = {port.id(): set() for port in by_type(model, "IfcPort")}
    pairs = [
        (tie.RelatingPort, tie.RelatedElement)
        for tie in model.by_type("IfcRelConnectsPortToElement")
    ] + [
        (part, tie.RelatingObject)
        for tie in model.by_type("IfcRelNests")
        for part in tie.RelatedObjects or ()
    ]
    for port, owner in pairs:
        if port and owner and port.is_a("IfcPort"):
            owners[port.id()].add(owner.id())
    return owners


def links(model):
    """The pairs of linked ports, each once, with the lower id first."""
    return {
        tuple(sorted((link.RelatingPort.id(), link.RelatedPort.id())))
        for link in model.by_type("IfcRelConnectsPorts")
        if link.RelatingPort and link.RelatedPort
    }


def systems(model):
    return [
        system
        for system in model.by_type("IfcSystem")
        if not system.is_a("IfcZone") and not system.is_a("IfcStructuralAnalysisModel")
    ]


def memberships(model):
    """From each member's id to the ids of its systems."""
    found = defaultdict(set)
    wanted = set(systems(model))
    for tie in model.by_type("IfcRelAssignsToGroup"):
        if tie.RelatingGroup in wanted:
            for member in tie.RelatedObjects:
                found[member.id()].add(tie.RelatingGroup.id())
    return found


def meanings(model):
    """From each element's id to the class that it means."""
    meant = {element.id(): element.is_a() for element in model.by_type("IfcElement")}
    for name in {each.is_a().removesuffix("Type") for each in model.by_type("IfcTypeProduct")}:
        for number in told_by_type(model, name):
            if len(lineage("IFC4X3_ADD2", name)) > len(lineage("IFC4X3_ADD2", meant[number])):
                meant[number] = name
    return meant
