"""The jobs as users of the peers would write them. Runs in the peers' environment.

    peer_jobs.py PEER JOB MODEL OUTPUT LIMIT [OTHER_MODEL]

It prints the seconds that the job took. Starting Python, importing and freeing the model are left
out, since on a small model they would flatter ifcsift. After LIMIT seconds, SIGALRM ends it.
"""

from __future__ import annotations

import csv
import os
import re
import signal
import sys
import time
from collections import defaultdict
from collections.abc import Iterable, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from jobs import IDS

PIPE_CLASSES = ("IfcPipeSegment", "IfcPipeFitting")
PIPE_TYPES = tuple(f"{name}Type" for name in PIPE_CLASSES)
TYPE_LABELS = ("ElementType", "ProcessType", "ResourceType")


def write_rows(out: str, rows: Iterable[Sequence[object]]) -> None:
    with open(out, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)


def identifiers() -> list[str]:
    """Of the specifications, in order. Neither peer gives them."""
    return re.findall(r'identifier="([^"]*)"', IDS.read_text(encoding="utf-8"))


def failure_row(rule: str, class_name: str, guid: str) -> list[str]:
    """In the columns that `check --format csv` has."""
    return ["", "", "", class_name, guid, "error", "ids", rule]


def is_gap(record: Any, label: str) -> bool:
    kind = getattr(record, "PredefinedType", None)
    return kind == "USERDEFINED" and not (getattr(record, label) or "").strip()


def label_of(kind: Any) -> str | None:
    return next((name for name in TYPE_LABELS if hasattr(kind, name)), None)


def give_label(record: Any, label: str, text: str | None) -> None:
    if text and text.strip():
        setattr(record, label, text)
    else:
        record.PredefinedType = "NOTDEFINED"


class IfcOpenShell:
    """Opened lazily, which its manual gives as the quick way. Its streaming modes are slower."""

    def __init__(self) -> None:
        self.core = import_module("ifcopenshell")
        self.util = import_module("ifcopenshell.util.element")
        self.systems = import_module("ifcopenshell.util.system")
        self.validate = import_module("ifcopenshell.validate")
        self.differ = import_module("ifcdiff")
        self.patch = import_module("ifcpatch")
        import_module("ifcpatch.recipes.ExtractElements")

    def open(self, path: str) -> None:
        self.model = self.core.open(path, lazy=True)

    def diff(self, path: str, other: str, out: str) -> None:
        """Not lazily: ifcdiff then crashes, or finds changes where there are none."""
        self.models = self.core.open(path), self.core.open(other)
        differ = self.differ.IfcDiff(*self.models)
        differ.diff()
        write_rows(out, [["changed", guid] for guid in differ.change_register])

    def find_pipes(self) -> list[Any]:
        if self.model.schema != "IFC2X3":
            return [each for name in PIPE_CLASSES for each in self.model.by_type(name)]
        ties = self.model.by_type("IfcRelDefinesByType")
        ties = [tie for tie in ties if tie.RelatingType.is_a() in PIPE_TYPES]
        return list({each.id(): each for tie in ties for each in tie.RelatedObjects}.values())

    def ports(self, out: str) -> None:
        write_rows(out, [[len(self.model.by_type("IfcDistributionPort"))]])

    def pipes(self, out: str) -> None:
        write_rows(out, [[len(self.find_pipes())]])

    def extract(self, out: str) -> None:
        query = ", ".join(PIPE_CLASSES)
        if self.model.schema == "IFC2X3":
            query = ", ".join(each.GlobalId for each in self.find_pipes())
        job = {"file": self.model, "recipe": "ExtractElements", "arguments": [query]}
        self.patch.write(self.patch.execute(job), out)

    def fix(self, out: str) -> None:
        for kind in self.model.by_type("IfcTypeObject"):
            if (label := label_of(kind)) and is_gap(kind, label):
                labels = {each.ObjectType for each in self.util.get_types(kind)}
                give_label(kind, label, (len(labels) == 1 and labels.pop()) or kind.Name)
        for each in self.model.by_type("IfcObject"):
            if is_gap(each, "ObjectType"):
                self.fix_occurrence(each, self.util.get_type(each))
        self.model.write(out)

    def fix_occurrence(self, each: Any, kind: Any) -> None:
        value = getattr(kind, "PredefinedType", None)
        if value in (None, "NOTDEFINED"):
            name = (kind and kind.Name) or re.sub(r":\d+$", "", each.Name or "")
            give_label(each, "ObjectType", name)
            return
        if value == "USERDEFINED":
            each.ObjectType = getattr(kind, label_of(kind) or "Name")
        each.PredefinedType = None

    def set(self, out: str) -> None:
        for each in self.find_pipes():
            each.Description = "Checked"
        self.model.write(out)

    def table(self, out: str) -> None:
        rows = []
        for each in self.find_pipes():
            kind = self.util.get_type(each)
            systems = ", ".join(one.Name for one in self.systems.get_element_systems(each))
            storey = self.util.get_container(each, ifc_class="IfcBuildingStorey")
            rows.append([each.GlobalId, kind and kind.Name, systems, storey and storey.Name])
        write_rows(out, rows)

    def check(self, out: str) -> None:
        logger = self.validate.json_logger()
        self.validate.validate(self.model, logger)
        faulty = [found["instance"] for found in logger.statements if found.get("instance")]
        write_rows(out, [["", "", each.id()] for each in faulty])


class IfcTester:
    def __init__(self) -> None:
        self.core = import_module("ifcopenshell")
        tester: Any = import_module("ifctester.ids")
        # Left to itself, it would fetch the schemas that its own imports.
        schema = import_module("xmlschema").XMLSchema
        tester.schema = schema(f"{tester.cwd}/ids.xsd", allow="local")
        self.tester = tester

    def open(self, path: str) -> None:
        self.model = self.core.open(path)

    def ids(self, out: str) -> None:
        document = self.tester.open(str(IDS))
        document.validate(self.model)
        rows = [
            failure_row(rule, element.is_a(), element.GlobalId)
            for rule, each in zip(identifiers(), document.specifications, strict=True)
            for element in (each.failed_entities if each.maxOccurs else each.applicable_entities)
        ]
        write_rows(out, rows)


class IfcFastIds:
    """It checks a path, not a model that it has opened."""

    def __init__(self) -> None:
        self.core = import_module("ifcfast")
        import_module("pandas")

    def open(self, path: str) -> None:
        self.path = path

    def ids(self, out: str) -> None:
        names = identifiers()
        found = self.core.validate_ids(IDS, self.path).elements
        failed = found[found.status == "fail"]
        columns = zip(failed.spec_index, failed.entity, failed.guid, strict=True)
        write_rows(out, [failure_row(names[index], *element) for index, *element in columns])


class IfcFast:
    """With its cache neither read nor written."""

    def __init__(self) -> None:
        self.core = import_module("ifcfast")
        import_module("pandas")

    def open(self, path: str) -> None:
        self.model = self.core.open(path, use_cache=False, write_cache=False)

    def diff(self, path: str, other: str, out: str) -> None:
        self.open(path)
        self.other = self.core.open(other, use_cache=False, write_cache=False)
        changed = self.model.diff(self.other, sample=sys.maxsize)["products"]["changed"]
        write_rows(out, [["changed", each["guid"]] for each in changed])

    def find_pipes(self) -> list[Any]:
        types = {each.guid for each in self.model.type_objects if each.entity in PIPE_TYPES}
        return [
            each for each in self.model if each.entity in PIPE_CLASSES or each.type_guid in types
        ]

    def ports(self, out: str) -> None:
        write_rows(out, [[self.model.types().get("IfcDistributionPort", 0)]])

    def pipes(self, out: str) -> None:
        write_rows(out, [[len(self.find_pipes())]])

    def extract(self, out: str) -> None:
        self.model.subset([each.guid for each in self.find_pipes()], out_path=out)

    def set(self, out: str) -> None:
        edit = {"op": "rename", "description": "Checked"}
        self.model.mutate([edit | {"guid": each.guid} for each in self.find_pipes()], out_path=out)

    def table(self, out: str) -> None:
        groups, systems = self.model.groups, defaultdict(list)
        for member, group in zip(groups.member_guid, groups.group_guid, strict=True):
            systems[member].append(group)
        rows = [
            [each.guid, each.type_name, ", ".join(systems[each.guid]), each.storey_name]
            for each in self.find_pipes()
        ]
        write_rows(out, rows)


def main() -> None:
    name, job, path, out, limit, *other = sys.argv[1:]
    peers: dict[str, Any] = {"IfcOpenShell": IfcOpenShell, "IfcTester": IfcTester}
    peer = peers.get(name, IfcFastIds if job == "ids" else IfcFast)()
    Path(out).unlink(missing_ok=True)
    signal.setitimer(signal.ITIMER_REAL, float(limit))
    start = time.perf_counter()
    if other:
        peer.diff(path, *other, out)
    else:
        peer.open(path)
        getattr(peer, job)(out)
    print(time.perf_counter() - start, flush=True)
    os._exit(0)


if __name__ == "__main__":
    main()
