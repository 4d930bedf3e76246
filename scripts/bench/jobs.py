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


@dataclass(frozen=True)
class Job:
    name: str
    command: str
    time: float | None = None  # At most this many times the baseline.
    heap: float | None = None  # Runs under `ulimit -d` of BASE_MEMORY and this share of the input.
    rss: int | None = None
    source: Literal["file", "pipe", "gzip"] = "file"
    threads: int = 2
    may_spool: bool = True
    apart: bool = False  # Runs on a model whose copies stand apart and have no ports.
    compresses: bool = False  # It writes a gzipped file, and is timed against `igzip -1`.
    compares: bool = False  # It takes an edited copy of the model too.
    statuses: tuple[int, ...] = (0,)  # A job that matched nothing has not done the work.

    def title(self) -> str:
        """In Markdown. The columns of a table are too long to spell out."""
        command = self.command.replace(COLUMNS, "COLUMNS").replace(shlex.quote(str(IDS)), IDS.name)
        command += " -o out.ifc.gz" * self.compresses + " -j 1" * (self.threads == 1)
        return (
            f"`{command}`" + {"file": "", "pipe": " from a pipe", "gzip": " from gzip"}[self.source]
        )

    def arguments(self) -> list[str]:
        return [*shlex.split(self.command), "-j", str(self.threads)]


PORTS = Job("ports", "grep -c IfcDistributionPort", 1.5, rss=BASE_MEMORY, may_spool=False)
PIPES = Job("pipes", "grep -c pipes", 2.5, 0.10, may_spool=False)
EXTRACT = Job("extract", "extract pipes", 6, 0.10)
COLUMNS = "GlobalId,type.Name,system.Name,storey.Name,/.*/.Length"
IDS = Inputs.from_environment().shared / "cases/mep-handover.ids"

JOBS = [
    PORTS,
    replace(PORTS, name="ports-j1", time=3, threads=1),
    PIPES,
    Job("stats", "stats", 2.5, 0.10),
    Job("properties", "stats --properties", 8),
    Job("fix", "fix", 3, 0.10),
    Job("fix-to-gzip", "fix", 1, compresses=True),
    Job("set-attribute", "set pipes Description=Checked", 4),
    Job("set-property", "set pipes Handover.Checked=TRUE", 6),
    Job("set-system", "set pipes system=Checked", 6),
    Job("table", f"table pipes -c {COLUMNS}", 5, 0.10),
    Job("lengths", "table segments --sum geometry.length", 5, 0.25),
    Job("boxes", "table flow -c geometry.min_x,geometry.max_z", 12, 0.25),
    Job("link", "link", 30, 0.25, apart=True),
    EXTRACT,
    Job("fix-extract", "fix then extract pipes", 7, 0.10),
    Job("check", "check", 20, 0.25, statuses=(0, 1)),
    Job("ids", f"check --only ids --require {shlex.quote(str(IDS))}", 8, 0.25, statuses=(0, 1)),
    Job("diff", "diff", 40, 0.50, compares=True, statuses=(1,)),
    replace(PORTS, name="ports-pipe", time=None, source="pipe"),
    replace(PIPES, name="pipes-pipe", time=None, source="pipe"),
    replace(EXTRACT, name="extract-pipe", time=None, source="pipe"),
    replace(PORTS, name="ports-gzip", time=1.25, source="gzip"),
    replace(PIPES, name="pipes-gzip", time=1.25, source="gzip"),
    replace(EXTRACT, name="extract-gzip", time=2, source="gzip"),
]
