#!/usr/bin/env python3
"""Measure ifcsift's jobs against their targets, and print a Markdown table.

A time is given as a ratio to a baseline that only reads the same input. The two run in turn, and
the median ratio is taken, so that a busy or a slow machine affects both alike. The models are
real exports grown by repetition, with gaps opened; they are kept in $IFCSIFT_BENCH_DIR.
Exit status: 0 if every job ran, even above its target; 1 if one failed.
"""

from __future__ import annotations

import argparse
import json
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from statistics import median

import chart
import jobs
import measure
import report
from inputs import ROOT, SMALL, SOURCES, Inputs
from jobs import BASE_MEMORY, JOBS, Job
from measure import Command
from report import Result

SMALL_REPEATS = 20  # A run of a millisecond needs more samples.


@dataclass
class Bench:
    program: Path
    version: str
    inputs: Inputs
    runs: int
    cold: bool

    def command(self, job: Job, plain: Path) -> Command:
        path = self.inputs.gzipped(plain) if job.source == "gzip" else plain
        limit = BASE_MEMORY + int(job.heap * plain.stat().st_size) if job.heap else None
        words = [str(self.program), *job.arguments()]
        if job.compresses:
            words += ["-o", str(self.inputs.folder / "out.ifc.gz")]
        if job.compares:
            words.append(str(self.inputs.edited(plain, self.program)))
        return Command(words, path, job.source == "pipe", limit, job.statuses)

    def ordered(self, job: Job, plain: Path) -> Result:
        words = ["wc", "-l"]
        if job.source == "gzip" and re.search("isa-?l", self.version, re.IGNORECASE):
            words = ["igzip", "-dc"]
        elif job.source == "gzip":
            words = ["pigz", "-dc"]
            job = replace(job, time=None if job.may_spool else jobs.ZLIB_TIME)
        command = self.command(job, plain)
        baseline = Command(words, command.path, command.piped)
        if job.compresses:
            words = ["igzip", "-1"]
            output = ["-f", "-o", str(self.inputs.folder / "igzip.gz")]
            baseline = Command([*words, *output], command.path)
        return self.compare(job, plain, baseline, f"`{' '.join(words)}`", self.runs)

    def shuffled(self, job: Job, plain: Path, ordered: Path) -> Result:
        job = replace(job, time=jobs.SHUFFLED_TIME, heap=job.heap and jobs.SHUFFLED_HEAP)
        return self.compare(job, plain, self.command(job, ordered), "ordered", self.runs)

    def small(self, job: Job, plain: Path) -> Result:
        job = replace(job, time=jobs.SMALL_TIME, heap=None, rss=None)
        baseline = Command(["cat"], plain)
        return self.compare(job, plain, baseline, "`cat`", self.runs * SMALL_REPEATS)

    def compare(self, job: Job, plain: Path, baseline: Command, name: str, runs: int) -> Result:
        command = self.command(job, plain)
        result = Result(job, plain.stem, plain.stat().st_size, name, command.heap_limit)
        try:
            peak = measure.memory(command)  # These two runs also warm the cache.
            measure.seconds(baseline, cold=False)
            pairs = [
                (measure.seconds(command, self.cold), measure.seconds(baseline, self.cold))
                for _ in range(runs)
            ]
        except measure.Failed as failure:
            return replace(result, failure=str(failure))
        result.seconds = median(ours for ours, _ in pairs)
        result.ratio = median(ours / theirs for ours, theirs in pairs)
        if plain.stem != SMALL:  # Such a run is over before it can be watched.
            result.peak_rss, result.peak_heap, result.spooled = peak.rss, peak.heap, peak.spooled
        return result


def results(bench: Bench, options: argparse.Namespace) -> Iterator[Result]:
    chosen = [job for job in JOBS if job.name in options.jobs]
    if SMALL in options.models and not options.shuffle:
        small = bench.inputs.small(bench.program)
        plain = (job for job in chosen if job.source == "file" and not job.compresses)
        yield from (bench.small(job, small) for job in plain)
    for model in (model for model in options.models if model != SMALL):
        for megabytes in options.size:
            ordered = bench.inputs.grown(model, megabytes)
            if options.shuffle:
                shuffled = bench.inputs.grown(model, megabytes, shuffled=True)
                kept = (job for job in chosen if not job.apart)
                yield from (bench.shuffled(job, shuffled, ordered) for job in kept)
            else:
                for job in chosen:
                    path = (
                        bench.inputs.apart(bench.program, model, megabytes)
                        if job.apart
                        else ordered
                    )
                    yield replace(bench.ordered(job, path), model=ordered.stem)


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add, names, models = parser.add_argument, [job.name for job in JOBS], [*SOURCES, SMALL]
    add("--jobs", nargs="+", choices=names, default=names, metavar="JOB", help=" ".join(names))
    add("--models", nargs="+", choices=models, default=models, help="default: all")
    add("--size", nargs="+", type=int, default=[1000], metavar="MB", help="several show growth")
    add("--runs", type=int, default=5, help="timed runs of each job (default: 5)")
    add("--shuffle", action="store_true", help="records in no id order, against ordered ones")
    add("--cold", action="store_true", help="evict the input from the page cache before each run")
    add("--json", type=Path, metavar="PATH", help="write the results there as well")
    add("--chart", type=Path, metavar="PATH", help="draw the jobs on plain files there, as SVG")
    options = parser.parse_args()
    if options.runs < 1:
        parser.error("--runs must be at least 1")
    return options


def describe_machine() -> str:
    name = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return f"{name[1] if name else os.uname().machine}, {len(os.sched_getaffinity(0))} cores"


def main() -> int:
    options, inputs = parse_options(), Inputs.from_environment()
    program = Path(os.environ.get("IFCSIFT", ROOT / "build/ifcsift")).resolve()
    version = " ".join(subprocess.check_output([program, "--version"], text=True).split())

    found = []
    for result in results(Bench(program, version, inputs, options.runs, options.cold), options):
        print(f"{result.model} {result.job.name}: {result.verdict()}", file=sys.stderr)
        found.append(result)

    cache = "cold" if options.cold else "warm"
    setup = f"{version}; {describe_machine()}; {cache} cache; median of {options.runs} runs."
    large = [result for result in found if result.model != SMALL]
    small = [result for result in found if result.model == SMALL]
    tables = [report.jobs_table(part) for part in (large, small) if part]
    print(*filter(None, [setup, *tables, report.growth_table(large)]), sep="\n\n")
    if options.chart:
        options.chart.write_text(chart.draw(large))
    if options.json:
        rows = [asdict(result) | {"verdict": result.verdict()} for result in found]
        options.json.write_text(json.dumps({"setup": setup, "results": rows}, indent=1) + "\n")
    return 1 if any(result.failure for result in found) else 0


if __name__ == "__main__":
    sys.exit(main())
