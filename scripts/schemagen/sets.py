"""Reads the standard's property and quantity sets, and writes the tables behind
src/schema/standard_sets.c. The cells of the CSV files are Python literals, with a few slips."""

import ast
import csv
import re
from pathlib import Path
from typing import Any

from . import emit
from .emit import Row
from .names import Names

# In the order of `enum edition`.
FILES = [
    ["gherkin-IFC2X3-pset_definitions.csv"],
    ["gherkin-IFC4-pset_definitions.csv", "gherkin-IFC4-qto_definitions.csv"],
    ["gherkin-IFC4X3-pset_definitions.csv", "gherkin-IFC4X3-qto_definitions.csv"],
]

TEMPLATES = {
    "": "TEMPLATE_UNSTATED",
    "TYPEDRIVENONLY": "TEMPLATE_TYPE_ONLY",
    "TYPEDRIVENOVERRIDE": "TEMPLATE_TYPE_OVERRIDE",
    "OCCURRENCEDRIVEN": "TEMPLATE_OCCURRENCE",
    "PERFORMANCEDRIVEN": "TEMPLATE_PERFORMANCE",
    "MATERIALDRIVEN": "TEMPLATE_MATERIAL",
    "PROFILEDRIVEN": "TEMPLATE_PROFILE",
}


def read(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def definitions(row: dict[str, str]) -> list[dict[str, Any]]:
    """A set's properties. Some type names in IFC2X3 have lost one of their quotes, or both."""
    mended = re.sub(r"(': \[?)(Ifc\w+)'?", r"\1'\2'", row["property_definitions"])
    return list(ast.literal_eval(mended))


def targets(row: dict[str, str]) -> list[tuple[str, str]]:
    """The classes that a set applies to, each with its predefined type or ""."""
    # IFC2X3 has conditions in a column of their own. Those on other records are left out.
    conditions = re.findall(
        r"(?:^|[|,])\s*(?:(Ifc\w+)\.)?\w+Type\s*=\s*([\w ]*\w)", row["applicable_type_value"]
    )
    found = []
    for entry in ast.literal_eval(row["applicable_entities"]):
        cls, _, predefined = entry.partition("/")
        stated = [value for owner, value in conditions if owner.upper() in ("", cls.upper())]
        found += [(cls, value) for value in stated or [predefined]]
    return list(dict.fromkeys(found))


def kind(definition: dict[str, Any]) -> str:
    """The property's class, if known. IFC2X3 often omits it; a time series needs a reference."""
    if definition["property_type"]:
        return str(definition["property_type"])
    series = definition["data_type"]["instance"] == "IfcTimeSeries"
    return "IfcPropertyReferenceValue" if series else ""


def data_types(definition: dict[str, Any]) -> list[str]:
    if kind(definition) == "IfcPropertyEnumeratedValue":
        return ["IfcLabel"]  # the files give the enumeration's name, and its values are labels
    if kind(definition) == "IfcComplexProperty":
        return []
    stated = definition.get("data_type", [])
    each = stated if isinstance(stated, list) else [stated]
    return [(entry["instance"] or "").strip() for entry in each]


class Tables:
    def __init__(self, names: Names) -> None:
        self.classes = names.classes
        self.strings = emit.Strings()
        self.values = emit.Runs()
        self.targets = emit.Runs()
        self.members = emit.Runs()
        self.properties: dict[Row, int] = {}

    def property(self, definition: dict[str, Any]) -> int:
        text = self.strings.add
        enumerated = kind(definition) == "IfcPropertyEnumeratedValue"
        values = definition["data_type"]["values"] if enumerated else []
        first, second = [*data_types(definition), "", ""][:2]
        row = (
            text(definition["property_name"]),
            text(first),
            text(second),
            self.classes[kind(definition)],
            *self.values.add([text(value.strip()) for value in values]),
        )
        return self.properties.setdefault(row, len(self.properties))

    def set(self, row: dict[str, str]) -> Row:
        applies = [(self.strings.add(value), self.classes[cls]) for cls, value in targets(row)]
        members = sorted(definitions(row), key=lambda each: each["property_name"].encode())
        return (
            self.strings.add(row["Name"]),
            *self.targets.add(applies),
            *self.members.add([self.property(each) for each in members]),
            TEMPLATES[row.get("template_type", "").partition("_")[2]],
        )


def tables(folder: Path, names: Names) -> str:
    made = Tables(names)
    sets: list[Row] = []
    starts = [0]
    for files in FILES:
        rows = [row for file in files for row in read(folder / file)]
        sets += [made.set(row) for row in sorted(rows, key=lambda row: row["Name"].encode())]
        starts.append(len(sets))
    return emit.file(
        made.strings.array("strings"),
        emit.array("uint32_t values[]", made.values.rows),
        emit.array("struct target_row targets[]", made.targets.rows),
        emit.array("struct property_row properties[]", made.properties),
        emit.array("uint16_t members[]", made.members.rows),
        emit.array("struct standard_set sets[]", sets),
        emit.array("uint16_t edition_starts[EDITION_COUNT + 1]", starts),
    )
