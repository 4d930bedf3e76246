"""Small models for the tests of single rules.

A case is a few lines of `ID Class Attribute=value ...`. IfcOpenShell knows where each attribute
goes; a GlobalId is made up, and all else is unset. A value is STEP text with no spaces.
"""

import functools
import json

import ifcopenshell

from support.program import run

# IfcOpenShell lacks the oldest schema. Its other classes here are laid out as in IFC2X3.
ROOTED = "GlobalId OwnerHistory Name Description"
FLOW = f"{ROOTED} ObjectType ObjectPlacement Representation Tag FlowElementType PredefinedType"
IFC2X_FINAL = {
    "IfcFlowSegment": FLOW,
    "IfcFlowFitting": f"{FLOW} PrimaryFittingType",
    "IfcRelConnectsPorts": f"{ROOTED} ConnectionGeometry RelatingElement RelatedElement "
    "FlowDirection PortConnectionType",
}
LAYOUT = {"IFC2X_FINAL": "IFC2X3", "IFC4X1": "IFC4", "IFC4X3": "IFC4X3_ADD2"}


@functools.cache
def attributes(schema, cls):
    if schema == "IFC2X_FINAL" and cls in IFC2X_FINAL:
        return IFC2X_FINAL[cls].split()
    declared = ifcopenshell.schema_by_name(LAYOUT.get(schema, schema)).declaration_by_name(cls)
    return [attribute.name() for attribute in declared.all_attributes()]


def guid(number):
    return f"{number:022}"


def record(schema, line):
    number, cls, *settings = line.split()
    given = dict(setting.split("=", 1) for setting in settings)
    names = attributes(schema, cls)
    assert set(given) <= set(names), line
    given.setdefault("GlobalId", f"'{guid(int(number))}'")
    return f"#{number}={cls.upper()}({','.join(given.get(name, '$') for name in names)});"


def wrap(schema, records):
    name = "IFC4X3_ADD2" if schema == "IFC4X3" else schema
    return (
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n"
        f"FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('{name}'));\nENDSEC;\nDATA;\n"
        + "\n".join(records)
        + "\nENDSEC;\nEND-ISO-10303-21;\n"
    ).encode()


def model(schema, *parts):
    """Lines are separated by `;`. A later line replaces an earlier one of the same id."""
    lines = {line.split()[0]: line for line in ";".join(parts).split(";") if line.strip()}
    return wrap(schema, [record(schema, line) for line in lines.values()])


def findings(data, *arguments):
    result = run("check", "--format", "jsonl", *arguments, stdin=data, status=(0, 1))
    return [json.loads(line) for line in result.out.splitlines()]


def flagged(data, rule, *arguments):
    """The ids of the records on which a rule fires, one for each finding."""
    return [finding["id"] for finding in findings(data, "--only", rule, *arguments)]


def refs(numbers):
    return "(" + ",".join(f"#{number}" for number in numbers) + ")"


def typed(type_id, *objects):
    return f"{type_id}01 IfcRelDefinesByType RelatingType=#{type_id} RelatedObjects={refs(objects)}"


def below(cls, parent, *children):
    return f"{parent}02 {cls} RelatingObject=#{parent} RelatedObjects={refs(children)}"


def members(group, *objects):
    return f"{group}03 IfcRelAssignsToGroup RelatingGroup=#{group} RelatedObjects={refs(objects)}"


def given(definition, *objects):
    return (
        f"{definition}04 IfcRelDefinesByProperties RelatingPropertyDefinition=#{definition} "
        f"RelatedObjects={refs(objects)}"
    )


def pset(number, name, *properties):
    """A set, and its properties as the following ids. Each is `Class Name Attribute=value ...`."""
    ids = range(number + 1, number + 1 + len(properties))
    head = (
        f"IfcElementQuantity MethodOfMeasurement='BaseQuantities' Quantities={refs(ids)}"
        if name.startswith("Qto")
        else f"IfcPropertySet HasProperties={refs(ids)}"
    )
    lines = [f"{number} {head} Name='{name}'"]
    for each, text in zip(ids, properties, strict=True):
        cls, label, *rest = text.split()
        lines.append(" ".join([str(each), cls, f"Name='{label}'", *rest]))
    return ";".join(lines)


def single(name, value):
    return f"IfcPropertySingleValue {name} NominalValue={value}"


def ports(schema, owner, *descriptions):
    """Ports with the ids owner * 10 + 1 and up. Each is `DIRECTION Attribute=value ...`."""
    ids = [owner * 10 + i + 1 for i in range(len(descriptions))]
    lines = []
    for port, text in zip(ids, descriptions, strict=True):
        direction, _, rest = text.partition(" ")
        lines.append(f"{port} IfcDistributionPort FlowDirection=.{direction}. {rest}")
        if schema == "IFC2X3":
            lines.append(
                f"{port}05 IfcRelConnectsPortToElement RelatingPort=#{port} RelatedElement=#{owner}"
            )
    if schema != "IFC2X3" and ids:
        lines.append(below("IfcRelNests", owner, *ids))
    return ";".join(lines)


def element(schema, number, cls, kind="NOTDEFINED", rest=""):
    """A segment or a fitting, with its type as the id number * 1000."""
    generic = "IfcFlowSegment" if cls.endswith("Segment") else "IfcFlowFitting"
    return (
        f"{number} {generic if schema == 'IFC2X3' else cls} {rest};"
        f"{number}000 {cls}Type Name='Kind' PredefinedType=.{kind}.;{typed(number * 1000, number)}"
    )
