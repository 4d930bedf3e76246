"""Judges an extract in two independent ways.

Record by record, against the subset that subset.py works out; and element by element, by asking
IfcOpenShell the same questions of the source and of the extract.
"""

import functools
import re

import ifcopenshell
from ifcopenshell.util import element as util
from ifcopenshell.util.placement import get_local_placement

from support.classes import by_type
from support.steptext import HIDDEN, StepText
from support.subset import ids, instances


def related(model, each, name, attribute):
    """The ids on one side of the relationships of a class that hold `each` on another."""
    ties = [tie for tie in model.get_inverse(each) if tie.is_a(name)]
    sides = [ids(getattr(tie, attribute)) for tie in ties]
    return set().union(*(side for side in sides if each.id() not in side))


def shape_records(model, each):
    shapes = instances(getattr(each, "Representation", None))
    shapes += instances(getattr(each, "RepresentationMaps", None))
    # Styles and layers hang on representations and their items, so faces can go unvisited.
    found = []
    while shapes:
        shape = shapes.pop()
        found.append(shape)
        for name in ("Representations", "Items", "MappingSource", "MappedRepresentation"):
            shapes += instances(getattr(shape, name, None))
    return found


def on_shape(name):
    def ask(model, each):
        return {
            (shape.id(), other.id(), other.Name)
            for shape in shape_records(model, each)
            for other in model.get_inverse(shape)
            if other.is_a(name)
        }

    return ask


def across(name, *attributes):
    return lambda model, each: set().union(*(related(model, each, name, a) for a in attributes))


def ports(model, each):
    owned = related(model, each, "IfcRelNests", "RelatedObjects")
    owned |= related(model, each, "IfcRelConnectsPortToElement", "RelatingPort")
    return {number for number in owned if model.by_id(number).is_a("IfcPort")}


def properties(model, each):
    sets = related(model, each, "IfcRelDefinesByProperties", "RelatingPropertyDefinition")
    sets |= ids(getattr(each, "HasPropertySets", None))
    return {str(record) for number in sets for record in model.traverse(model.by_id(number))}


def materials(model, each):
    return {(material.id(), material.Name) for material in util.get_materials(each) if material}


def world_placement(model, each):
    placement = getattr(each, "ObjectPlacement", None)
    if placement and placement.is_a("IfcLocalPlacement"):
        return get_local_placement(placement).tolist()
    return str(placement)


# Questions whose answers are the same after an extract.
SAME = {
    "properties": properties,
    "materials": materials,
    "classifications": across("IfcRelAssociatesClassification", "RelatingClassification"),
    "documents": across("IfcRelAssociatesDocument", "RelatingDocument"),
    "styles": on_shape("IfcStyledItem"),
    "layers": on_shape("IfcPresentationLayerAssignment"),
    "placement": world_placement,
}
# Questions whose answers are objects, of which the kept ones remain.
SURVIVING = {
    "type": across("IfcRelDefinesByType", "RelatingType"),
    "container": across("IfcRelContainedInSpatialStructure", "RelatingStructure"),
    "parent": across("IfcRelAggregates", "RelatingObject"),
    "systems": across("IfcRelAssignsToGroup", "RelatingGroup"),
    "ports": ports,
    "links": across("IfcRelConnectsPorts", "RelatingPort", "RelatedPort"),
}


@functools.lru_cache(maxsize=10_000)
def answers(source, number):
    """Kept, since one source is compared with many extracts."""
    each = source.model.by_id(number)
    return {name: ask(source.model, each) for name, ask in (SAME | SURVIVING).items()}


def element_faults(subset, extract):
    model = subset.source.model
    present = {each.id() for each in by_type(extract, "IfcObjectDefinition")}
    for number in sorted(present - subset.objects):
        yield "other object", str(extract.by_id(number))
    for number in sorted(subset.objects - present):
        yield "missing object", str(model.by_id(number))
    for number in sorted(present & subset.objects):
        after = extract.by_id(number)
        emptied = {"styles", "layers"} if number in subset.shapeless else set()
        emptied |= {"properties"} & set(subset.drop)
        for name, ask in (SAME | SURVIVING).items():
            expected = set() if name in emptied else answers(subset.source, number)[name]
            if name in SURVIVING:
                expected = expected & subset.objects
            if (found := ask(extract, after)) != expected:
                yield name, f"{after} has {found}, not {expected}"


def bare(record):
    """A record less its references, and the punctuation that goes when they are cut."""
    return re.sub(b"(" + HIDDEN + rb")|#\d+|[\s,()$]", lambda match: match[1] or b"", record)


def record_faults(subset, text):
    source = subset.source.text
    for number in sorted(subset.required - text.records.keys()):
        yield "lost record", source.records[number]
    for number in sorted(text.records.keys() - subset.allowed):
        yield "orphan", text.records[number]
    for number in sorted(text.dangling() - source.dangling()):
        yield "dangling", f"#{number}"
    for number in sorted(subset.required & text.records.keys()):
        old, new, cut = source.records[number], text.records[number], subset.cut.get(number)
        if not cut:
            is_right = new == old
        else:
            expected = [n for n in source.references[number] if n not in cut]
            is_right = text.references[number] == expected and bare(new) == bare(old)
        if not is_right:
            yield "changed", new
    if text.order != [number for number in source.order if number in text.records]:
        yield "order", "the records are not in the order of the source"
    if text.header != source.header or not text.data.rstrip().endswith(b"END-ISO-10303-21;"):
        yield "frame", "the header or the trailer differs"


def faults(subset, path):
    """All that is wrong with the extract at `path`, as (kind, detail)."""
    return [
        *record_faults(subset, StepText(path.read_bytes())),
        *element_faults(subset, ifcopenshell.open(path)),
    ]
