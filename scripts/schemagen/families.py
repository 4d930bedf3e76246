"""Tells what a rule asks from its body. Names will not do: IfcEvent's CorrectTypeAssigned is
about a label, and older schemas only number their rules."""

import re

from .express import Entity, Rule
from .names import Names


def normal(body: str) -> str:
    """The body without white space, letter case, and the schema's name before a type's."""
    return re.sub(r"'IFC(\d\w*\.|\w*\.(?=IFC))", "'", "".join(body.upper().split()))


def shape(rule: Rule) -> str:
    """The normal body, with attributes named bare."""
    return re.sub(r"SELF(\\\w+)?\.", "", normal(rule.body))


_UNSET = r"(?:\(?NOT\(?EXISTS\((?P<unset>\w+)\)+OR\(?)?"
_OTHER = r"(?:\((?P<a>\w+)<>\w+\.USERDEFINED\)|NOT\((?P<b>\w+)=\w+\.USERDEFINED\))"
_SAME = r"(?:\(\((?P<same>\w+)=\w+\.USERDEFINED\)AND\(?)?"
LABEL = re.compile(rf"{_UNSET}{_OTHER}OR{_SAME}EXISTS\((?P<label>\w+)\)+")
TYPE_ASSIGNED = re.compile(
    r"\(SIZEOF\(ISTYPEDBY\)=0\)OR\('(\w+)'INTYPEOF\(ISTYPEDBY\[1\]\.RELATINGTYPE\)\)"
)


def label_attributes(rule: Rule) -> tuple[str, str] | None:
    """The enumeration and the label, if the rule says only that USERDEFINED needs a label."""
    match = LABEL.fullmatch(shape(rule))
    if not match:
        return None
    tested = set(filter(None, match.group("unset", "a", "b", "same")))
    return (tested.pop(), match["label"]) if len(tested) == 1 else None


def assigned_type(entity: Entity, rule: Rule, names: Names) -> str | None:
    """The class, if the rule says only that an occurrence's type must be of that class."""
    match = TYPE_ASSIGNED.fullmatch(shape(rule))
    if not match:
        return None
    # IFC4 misspells the type of a transformer.
    return match[1] if match[1] in names.classes else entity.name + "Type"
