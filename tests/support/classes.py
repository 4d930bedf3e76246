"""What a class or a short name in a query means, worked out from IfcOpenShell's schemas."""

from ifcopenshell.ifcopenshell_wrapper import schema_by_name

SERVICES = {"pipes": "Pipe", "ducts": "Duct", "cables": "Cable", "trays": "CableCarrier"}
SHORT_NAMES = {
    **{name: [f"Ifc{word}Segment", f"Ifc{word}Fitting"] for name, word in SERVICES.items()},
    "segments": ["IfcFlowSegment"],
    "fittings": ["IfcFlowFitting"],
    "flow": ["IfcDistributionFlowElement"],
}


def lineage(schema, name):
    """A class and its supertypes; nothing where the schema lacks it."""
    try:
        declaration = schema_by_name(schema).declaration_by_name(name)
    except RuntimeError:
        return []
    names = []
    while declaration:
        names.append(declaration.name())
        declaration = declaration.supertype()
    return names


def by_type(model, name):
    return model.by_type(name) if lineage(model.schema_identifier, name) else []


def told_by_type(model, name):
    """The occurrences of a general class whose type says that they are of the class `name`."""
    modern = lineage("IFC4X3_ADD2", name)
    if "IfcDistributionElement" not in modern:
        return set()
    # A class may have changed its parent since, as IfcSpaceHeater did.
    older = [each.removesuffix("Type") for each in lineage(model.schema_identifier, name + "Type")]
    return {
        occurrence.id()
        for typing in model.by_type("IfcRelDefinesByType")
        if typing.RelatingType and typing.RelatingType.is_a(name + "Type")
        for occurrence in typing.RelatedObjects
        if occurrence.is_a("IfcDistributionElement") and occurrence.is_a() in modern + older
    }


def select(model, word):
    """The ids that a class or a short name matches."""
    matches = set()
    for name in SHORT_NAMES.get(word, [word]):
        matches |= {instance.id() for instance in by_type(model, name)} | told_by_type(model, name)
    return matches
