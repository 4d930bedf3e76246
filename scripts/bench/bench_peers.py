#!/usr/bin/env python3
"""Time the same jobs in ifcsift, IfcOpenShell, IfcTester, ifcfast and ripgrep, as a Markdown table.

Each tool reads a warm file and writes to a file, with no cache of its own. Its best time counts,
and only if its answer is ifcsift's. One that runs out of time is at least that slow, but its
answer is unknown. The peers are installed beside the models, in $IFCSIFT_BENCH_DIR.
Exit status: 0 if every target is met, and 1 if one is missed, a tool fails or answers differ.
"""

from __future__ import annotations

import argparse
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import report
from bench import describe_machine
from contests import CONTESTS, Contest
from inputs import ROOT, SOURCES, Inputs
from measure import Failed

PARTS = ROOT / "scripts/bench"
MAX_RUNS, REPEAT_FOR = 5, 2.0  # A job is run again until it has had this many runs or seconds.


def install_peers(venv: Path) -> Path:
    wanted, installed = PARTS / "peers.txt", venv / "peers.txt"
    if not shutil.which("rg"):
        sys.exit("ripgrep is not installed. On Debian or Ubuntu: apt-get install ripgrep")
    if not installed.exists() or installed.read_text() != wanted.read_text():
        print(f"Installing the peers in {venv}", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", venv], check=True)
        pip = [venv / "bin/pip", "install", "-q", "--disable-pip-version-check", "-r", wanted]
        subprocess.run(list(map(str, pip)), check=True, stdout=2)
        shutil.copy(wanted, installed)
    return venv / "bin/python"


def versions(program: Path, python: Path) -> str:
    ask = "from importlib.metadata import version as v; print('{0}', v('{0}'))"
    commands = [[str(program), "--version"], ["rg", "--version"]]
    commands += [
        [str(python), "-c", ask.format(name)] for name in ("ifcopenshell", "ifctester", "ifcfast")
    ]
    return ", ".join(subprocess.check_output(each, text=True).split("\n")[0] for each in commands)


def best_time(run: Callable[[], float]) -> float:
    until, times = time.monotonic() + REPEAT_FOR, [run()]
    while len(times) < MAX_RUNS and time.monotonic() < until:
        times.append(run())
    return min(times)


def renumbered(model: bytes) -> bytes:
    """The ids keep their order, but no two that are far apart move by the same amount."""

    def renumber(found: re.Match[bytes]) -> bytes:
        return b"#%d" % (int(found[1]) * 9 // 8 + 777) if found[1] else found[0]

    return re.sub(rb"'[^']*'|#(\d+)", renumber, model)


@dataclass
class Track:
    """Runs tools on one model. The latest one's result is in `output`."""

    program: Path
    python: Path
    model: Path
    output: Path
    limit: float

    @cached_property
    def other_export(self) -> Path:
        """An edited copy of the model, in which no id is as it was."""
        edited = Inputs.from_environment().edited(self.model, self.program)
        path = self.output.with_name("other.ifc")
        path.write_bytes(renumbered(edited.read_bytes()))
        return path

    def models(self, contest: Contest) -> list[str]:
        return [str(self.model), *([str(self.other_export)] if contest.compares else [])]

    def execute(self, words: list[str], statuses: tuple[int, ...] = (0,)) -> float:
        self.output.unlink(missing_ok=True)
        with self.output.open("wb") as out:
            start = time.perf_counter()
            done = subprocess.run(words, stdout=out, stderr=subprocess.PIPE)
            seconds = time.perf_counter() - start
        require(done, statuses)
        return seconds

    def ours(self, contest: Contest) -> float:
        words = [str(self.program), *shlex.split(contest.command), *self.models(contest)]
        return self.execute(words, contest.statuses)

    def theirs(self, contest: Contest, peer: str) -> float:
        model, *other = self.models(contest)
        if peer == "ripgrep":
            return self.execute(["rg", "--no-config", "-c", contest.patterns[self.schema()], model])
        words = [self.python, PARTS / "peer_jobs.py", peer, contest.name, model, self.output]
        done = subprocess.run([*map(str, words), str(self.limit), *other], capture_output=True)
        if done.returncode == -signal.SIGALRM:
            raise TimeoutError
        require(done, (0,))
        return float(done.stdout.split()[-1])

    def schema(self) -> str:
        with self.model.open("rb") as file:
            return "IFC2X3" if b"'IFC2X3'" in file.read(4096) else "IFC4"

    def kept(self, contest: Contest) -> str:
        if contest.name != "extract":
            return ""
        text = self.output.read_bytes()
        ports = text.count(b"IFCDISTRIBUTIONPORT(")
        return f"{len(re.findall(rb'(?m)^#', text)):,} records and {ports:,} ports"


def require(done: subprocess.CompletedProcess[bytes], statuses: tuple[int, ...]) -> None:
    if done.returncode not in statuses:
        said = done.stderr.decode(errors="replace").strip().splitlines()[-1:]
        raise Failed(": ".join([f"exit {done.returncode}", *said]))


def judge(contest: Contest, peer: str, factor: float, finished: bool) -> str:
    if peer == "ripgrep":
        return "no target"
    if factor >= contest.target:
        return "met" if finished else "met; answer unknown"
    return f"MISSED {contest.target} ×" if finished else "UNKNOWN: raise --limit"


def race(track: Track, contest: Contest) -> Iterator[list[str]]:
    ours = best_time(lambda: track.ours(contest))
    answer, we_kept = contest.answer(track.program, track.output), track.kept(contest)

    def against(peer: str, work: str) -> list[str]:
        try:
            theirs = best_time(lambda: track.theirs(contest, peer))
        except TimeoutError:
            verdict = judge(contest, peer, track.limit / ours, finished=False)
            return [f"> {track.limit * 1000:.0f}", f"> {track.limit / ours:.0f}", verdict, work]
        except Failed as failure:
            known = contest.known_fault and contest.known_fault in str(failure)
            return ["-", "-", "peer cannot" if known else "FAILED", str(failure)]
        if contest.answer(track.program, track.output) != answer:
            return ["-", "-", "ANSWERS DIFFER", work]
        if we_kept:
            work += f"; keeps {track.kept(contest)}, against {we_kept}"
        verdict = judge(contest, peer, theirs / ours, finished=True)
        return [f"{theirs * 1000:.0f}", f"{theirs / ours:.1f}", verdict, work]

    for peer, work in contest.peers.items():
        if peer != "ripgrep" or track.schema() in contest.patterns:
            yield [contest.name, track.model.stem, f"{ours * 1000:.1f}", peer, *against(peer, work)]


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add, names = parser.add_argument, [contest.name for contest in CONTESTS]
    add("--jobs", nargs="+", choices=names, default=names, help="default: all")
    add("--models", nargs="+", choices=SOURCES, default=list(SOURCES), help="default: all")
    add("--size", type=int, default=20, metavar="MB", help="default: %(default)s")
    add("--limit", type=float, default=40, metavar="SECONDS", help="of a run; default: %(default)s")
    return parser.parse_args()


def main() -> int:
    options, inputs = parse_options(), Inputs.from_environment()
    program = Path(os.environ.get("IFCSIFT", ROOT / "build/ifcsift")).resolve()
    python, rows = install_peers(inputs.folder / "peers"), []
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.models:
            model = inputs.grown(name, options.size)
            track = Track(program, python, model, Path(scratch, "output.ifc"), options.limit)
            for contest in (each for each in CONTESTS if each.name in options.jobs):
                for row in race(track, contest):
                    print(*row[:-1], file=sys.stderr)
                    rows.append(row)

    header = ["Job", "Model", "ms", "Peer", "Its ms", "Times faster", "Verdict", "The peer's work"]
    print(f"{versions(program, python)}; {describe_machine()}.\n\n{report.table(header, rows)}")
    verdicts = [row[header.index("Verdict")] for row in rows]
    return 0 if all(each.startswith(("met", "no target", "peer")) for each in verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
