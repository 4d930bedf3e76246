"""Every job that is measured, with its targets."""

from __future__ import annotations

import shlex
from dataclasses import dataclass, replace
from typing import Literal

from inputs import Inputs

MIB = 1 << 20
BASE_MEMORY = 64 * MIB
ZLIB_TIME = 1.1  # Of `pigz -dc`: what a gzip grep may take when built without ISA-L.
SMALL_TIME = 5.0  # Of `cat`: what any job may take on a small file.
SHUFFLED_TIME, SHUFFLED_HEAP = 3.0, 0.40  # Of the same job on the ordered model; of the input.
GROWTH = 1.2  # Time and memory may grow this much faster than the input.
COMPRESSED_SIZE = 1.05  # Of the file that `igzip -1` writes.
PIPES_SLACK = 1.5  # Limits on time and memory are this much wider on the model of pipes.

# The names of outputs. Each kind has a baseline of its own.
PLAIN, GZIP, ZIP, FOLDER = "out.ifc", "out.ifc.gz", "out.ifczip", "out"


@dataclass(frozen=True)
class Job:
    name: str
    command: str
    time: float | None = None  # At most this many times the baseline.
    heap: float | None = None  # Runs under `ulimit -d` of BASE_MEMORY and this share of the input.
    rss: float | None = None  # At most BASE_MEMORY and this share of the input.
    readings: float | None = None  # At most this many times the input is read from the disk.
    source: Literal["file", "pipe", "gzip"] = "file"
    output: str | None = None  # None for /dev/null.
    threads: int = 2
    may_spool: bool = True
    apart: bool = False  # Runs on a model whose copies stand apart and have no ports.
    compares: bool = False  # It takes an edited copy of the model too.
    against: str | None = None  # Its baseline is this other command of ours.
    in_python: bool = False  # python_table.py does it, and its baseline is the command.
    only_on: str | None = None  # The one model that suits it.
    statuses: tuple[int, ...] = (0,)  # A job that matched nothing has not done the work.

    def title(self) -> str:
        """In Markdown. The columns of a table are too long to spell out."""
        command = self.command.replace(COLUMNS, "COLUMNS").replace(shlex.quote(str(IDS)), IDS.name)
        command += f" -o {self.output}" * bool(self.output) + " -j 1" * (self.threads == 1)
        source = {"file": "", "pipe": " from a pipe", "gzip": " from gzip"}[self.source]
        return f"`{command}`{source}" + " in Python" * self.in_python

    def arguments(self) -> list[str]:
        return [*shlex.split(self.command), "-j", str(self.threads)]


def to_file(job: Job) -> Job:
    """The same job, with the disk's time included. That has no target."""
    return replace(job, name=f"{job.name}-to-file", time=None, output=PLAIN)


PORTS = Job("ports", "grep -c IfcDistributionPort", 1.5, rss=0, may_spool=False)
PIPES = Job("pipes", "grep -c pipes", 2, 0.10, may_spool=False)
FIX = Job("fix", "fix", 2.5, 0.10, 0.25)
SET = Job("set-attribute", "set pipes Description=Checked", 4)
LINK = Job("link", "link", 30, 0.25, apart=True)
EXTRACT = Job("extract", "extract pipes", 4, 0.10, 0.25)
COLUMNS = "GlobalId,type.Name,system.Name,storey.Name,/.*/.Length"
IDS = Inputs.from_environment().shared / "cases/mep-handover.ids"

JOBS = [
    PORTS,
    replace(PORTS, name="ports-j1", time=3, threads=1),
    PIPES,
    Job("text", "grep -c /Pipe/", 2.5),
    Job("json", "grep --json IfcCartesianPoint", 10),
    Job("stats", "stats", 2, 0.10),
    Job("properties", "stats --properties", 8),
    FIX,
    SET,
    Job("set-property", "set pipes Handover.Checked=TRUE", 6),
    Job("set-system", "set pipes system=Checked", 6),
    Job("table", f"table pipes -c {COLUMNS}", 4, 0.10, 0.25),
    # At 1000 MB, that is 1.1 million rows.
    Job("python", f"table IfcRoot -c id,Name,{COLUMNS}", 1.5, in_python=True, only_on="revit4"),
    Job("all-properties", "table pipes --all-properties", 8, rss=0.25),
    Job("lengths", "table segments --sum geometry.length", 5, 0.25),
    Job("boxes", "table flow -c geometry.min_x,geometry.max_z", 12, 0.25),
    LINK,
    EXTRACT,
    Job("fix-extract", "fix then extract pipes", 5, 0.10),
    Job("check", "check", 20, 0.25, statuses=(0, 1)),
    Job("ids", f"check --only ids --require {shlex.quote(str(IDS))}", 8, 0.25, statuses=(0, 1)),
    Job("diff", "diff", 40, 0.50, compares=True, statuses=(1,)),
    *map(to_file, [FIX, SET, LINK, EXTRACT]),
    Job("fix-to-gzip", "fix", 1, output=GZIP),
    Job("fix-to-zip", "fix", 1, output=ZIP),
    # The copies in a grown model share their names. At 1000 MB, brep has about 3,400 systems.
    Job(
        "split",
        "split --by system",
        2,
        output=FOLDER,
        against="split --by system.Name",
        only_on="brep",
    ),
    replace(PORTS, name="ports-pipe", time=None, source="pipe"),
    replace(PIPES, name="pipes-pipe", time=None, source="pipe"),
    replace(EXTRACT, name="extract-pipe", time=None, source="pipe"),
    replace(PORTS, name="ports-gzip", time=1.25, source="gzip"),
    replace(PIPES, name="pipes-gzip", time=1.25, source="gzip"),
    replace(EXTRACT, name="extract-gzip", time=2, source="gzip"),
]

# On a model that is larger than memory.
BEYOND_MEMORY = [
    replace(PIPES, time=None, readings=1.1),
    replace(FIX, time=None, readings=2.1),
    replace(EXTRACT, time=2.5, readings=2.2),
]
