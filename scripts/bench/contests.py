"""The jobs that other tools are timed on: who can do each, and how answers are compared."""

from __future__ import annotations

import csv
import re
import subprocess
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from jobs import JOBS

# Times faster: than each IFC tool on any job, and than any peer on extract, diff and an IDS.
TARGET, EXTRACT_TARGET, DIFF_TARGET, IDS_TARGET = 10, 20, 20, 50
COMMANDS = {job.name: job.command for job in JOBS}
PIPE = re.compile(rb"=\s*IFC(?:FLOW|PIPE)(?:SEGMENT|FITTING)\s*\(\s*'([^']*)'")
OF_ONE_CLASS = {f"MEP-{number:02}" for number in (1, 2, 10, 11, 13)}

# From the program and an output, what any two outputs must agree on.
Answer = Callable[[Path, Path], object]


def rows(output: Path) -> list[list[str]]:
    with output.open(newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def count(_: Path, output: Path) -> object:
    return int(output.read_text())


def pipes_kept(_: Path, output: Path) -> object:
    return sorted(PIPE.findall(output.read_bytes()))


def read_back(query: str, columns: str) -> Answer:
    def answer(program: Path, output: Path) -> object:
        table = subprocess.check_output([program, "table", "-q", query, "-c", columns, output])
        return sorted(table.splitlines())

    return answer


def schedule(_: Path, output: Path) -> object:
    """Of the system, only whether there is one: ifcfast has no names for groups."""
    body = [row for row in rows(output) if row[0] != "GlobalId"]
    return sorted((guid, kind, bool(system), storey) for guid, kind, system, storey in body)


def faulty_records(_: Path, output: Path) -> object:
    return sorted({row[2] for row in rows(output) if row[2].isdigit()})


def failing_elements(_: Path, output: Path) -> object:
    """By specification. In IFC2X3, ifcfast finds no element for an enumeration of IFC4 classes, so
    only the specifications of one class are compared there. MEP-09 is left out, since IfcTester
    does not convert its degrees Celsius."""
    failed = [row for row in rows(output) if row[0] != "file" and row[4] and row[7] != "MEP-09"]
    is_ifc2x3 = any(row[3] == "IfcFlowSegment" for row in failed)
    return sorted({(row[7], row[4]) for row in failed if not is_ifc2x3 or row[7] in OF_ONE_CLASS})


def changed_elements(_: Path, output: Path) -> object:
    return sorted({row[1] for row in rows(output) if row[0] == "changed"})


@dataclass(frozen=True)
class Contest:
    name: str
    command: str
    answer: Answer
    peers: dict[str, str]  # Those that can do it, and how their work differs from ifcsift's.
    target: int = TARGET
    statuses: tuple[int, ...] = (0,)
    compares: bool = False  # It takes an edited and renumbered copy of the model too.
    known_fault: str | None = None  # How a peer fails through a fault of its own.
    # ripgrep's pattern, by the schemas in which text alone can tell the answer.
    patterns: dict[str, str] = field(default_factory=dict)


BY_LINES = "less: counts lines, and cannot tell a record from a string or a comment"
INDEXES = "more: indexes the whole model first"
REWRITES = "more: parses and writes every record anew"
# What ifcfast's diff does not compare.
BEYOND_NAMES = (
    "Description,properties,position,geometry,type,parent,system,group,material,classification,"
    "connected"
)

CONTESTS = [
    Contest(
        "ports",
        COMMANDS["ports"],
        count,
        {"IfcOpenShell": INDEXES, "ifcfast": INDEXES, "ripgrep": BY_LINES},
        patterns=dict.fromkeys(["IFC2X3", "IFC4"], r"IFCDISTRIBUTIONPORT\("),
    ),
    Contest(
        "pipes",
        COMMANDS["pipes"],
        count,
        {"IfcOpenShell": "the same", "ifcfast": "more: lists every product", "ripgrep": BY_LINES},
        patterns={"IFC4": r"IFCPIPE(SEGMENT|FITTING)\("},
    ),
    Contest(
        "extract",
        COMMANDS["extract"],
        pipes_kept,
        {"IfcOpenShell": "ifcpatch; more: copies and renumbers", "ifcfast": "keeps the bytes too"},
        target=EXTRACT_TARGET,
        known_fault="IndexError: tuple index out of range",  # ifcpatch 0.9, on an empty list
    ),
    Contest(
        "fix",
        COMMANDS["fix"],
        read_back("IfcObject + IfcTypeObject", "id,predefined_type"),
        {"IfcOpenShell": f"a script of ours; {REWRITES}"},
    ),
    Contest(
        "set",
        COMMANDS["set-attribute"],
        read_back("IfcProduct", "id,Description"),
        {"IfcOpenShell": REWRITES, "ifcfast": "the same"},
    ),
    Contest(
        "table",
        "table pipes --raw -c GlobalId,type.Name,system.Name,storey.Name",
        schedule,
        {"IfcOpenShell": "the same", "ifcfast": "less: gives a system's GlobalId, not its name"},
    ),
    Contest(
        "check",
        "check --only schema --format csv",
        faulty_records,
        {"IfcOpenShell": "less: misses attribute counts and repeats in sets; no WHERE rules"},
        statuses=(0, 1),
    ),
    Contest(
        "diff",
        "diff --format csv",
        changed_elements,
        {
            "IfcOpenShell": "ifcdiff; less: only attributes and meshes",
            "ifcfast": "less: only classes, storeys and four attributes",
        },
        target=DIFF_TARGET,
        statuses=(1,),
        compares=True,
    ),
    Contest(
        "diff-names",
        f"diff --format csv --ignore {BEYOND_NAMES}",
        changed_elements,
        {"ifcfast": "about the same: classes, storeys and attributes, but of no types"},
        target=DIFF_TARGET,
        statuses=(1,),
        compares=True,
    ),
    Contest(
        "ids",
        COMMANDS["ids"] + " --format csv",
        failing_elements,
        {"IfcTester": "the same", "ifcfast": "less: misses some classes of IFC2X3"},
        target=IDS_TARGET,
        statuses=(0, 1),
    ),
]
