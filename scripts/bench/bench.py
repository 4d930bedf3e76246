#!/usr/bin/env python3
"""Measure ifcsift's jobs against their targets, and print a Markdown table.

A time is given as a ratio to a baseline that only reads the same input, or only writes the same
output. The two run in turn, and the median ratio is taken, so that a busy or a slow machine affects
both alike. The models are real exports grown by repetition, with gaps opened; they are kept in
$IFCSIFT_BENCH_DIR. Exit status: 0 if every job ran, even above its target; 1 if one failed.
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

import chart
import jobs
import report
from inputs import MOSTLY_PIPES, SMALL, SOURCES, Inputs
from jobs import BASE_MEMORY, JOBS, Job
from measure import Command
from report import Result
from trials import Runner, Trial

SMALL_REPEATS = 20  # A run of a millisecond needs more samples.
MODELS = [*SOURCES, MOSTLY_PIPES, SMALL]


def slack_of(plain: Path) -> float:
    return jobs.PIPES_SLACK if plain.name.startswith(MOSTLY_PIPES) else 1


def memory_limit(share: float | None, plain: Path) -> int | None:
    if share is None:
        return None
    return int((BASE_MEMORY + share * plain.stat().st_size) * slack_of(plain))


@dataclass
class Bench:
    inputs: Inputs
    has_isal: bool

    def command(self, job: Job, plain: Path) -> Command:
        path = self.inputs.gzipped(plain) if job.source == "gzip" else plain
        output = self.inputs.folder / job.output if job.output else None
        words = [str(self.inputs.program), *job.arguments()]
        if job.in_python:
            script = Path(__file__).with_name("python_table.py")
            words[:1] = sys.executable, str(script), str(self.inputs.program.with_name("python"))
        if output:
            words += ["-o", str(output)]
        others = (self.inputs.edited(plain, self.inputs.program),) if job.compares else ()
        words += map(str, others)
        limit = memory_limit(job.heap, plain)
        return Command(
            tuple(words), path, job.source == "pipe", limit, job.statuses, output, others
        )

    def baseline(self, job: Job, plain: Path) -> tuple[str, Command]:
        ours, copy = self.command(job, plain), self.inputs.folder / "baseline.out"
        if job.in_python:
            return "ifcsift", self.command(replace(job, in_python=False), plain)
        if job.against:
            return job.against, self.command(replace(job, command=job.against), plain)
        if job.output == jobs.PLAIN and ours.output:
            dd = ("sh", "-c", 'exec dd of="$0" if="$1" bs=4M conv=fsync', str(copy))
            return "dd conv=fsync", Command(dd, ours.output, output=copy)
        if job.output:
            return "igzip -1", Command(("igzip", "-1", "-o", str(copy)), ours.path, output=copy)
        name = "wc -l" if job.source != "gzip" else "igzip -dc" if self.has_isal else "pigz -dc"
        return name, Command(tuple(name.split()), ours.path, ours.piped)

    def trial(self, job: Job, plain: Path, model: str, name: str, baseline: Command) -> Trial:
        command = self.command(job, plain)
        result = Result(
            job,
            model,
            plain.stat().st_size,
            name,
            time_limit=job.time and job.time * slack_of(plain),
            heap_limit=command.heap_limit,
            rss_limit=memory_limit(job.rss, plain),
        )
        return Trial(result, command, baseline)

    def ordered(self, job: Job, model: str, megabytes: int) -> Trial:
        plain = grown = self.inputs.grown(model, megabytes)
        if job.apart:
            plain = self.inputs.apart(model, megabytes)
        if job.source == "gzip" and not self.has_isal:
            job = replace(job, time=None if job.may_spool else jobs.ZLIB_TIME)
        name, baseline = self.baseline(job, plain)
        return self.trial(job, plain, grown.stem, f"`{name}`", baseline)

    def shuffled(self, job: Job, model: str, megabytes: int) -> Trial:
        job = replace(job, time=jobs.SHUFFLED_TIME, heap=job.heap and jobs.SHUFFLED_HEAP, rss=None)
        baseline = self.command(job, self.inputs.grown(model, megabytes))
        plain = self.inputs.grown(model, megabytes, shuffled=True)
        return self.trial(job, plain, plain.stem, "ordered", baseline)

    def small(self, job: Job, plain: Path) -> Trial:
        job = replace(job, time=jobs.SMALL_TIME, heap=None, rss=None)
        return self.trial(job, plain, SMALL, "`cat`", Command(("cat",), plain))


def results(bench: Bench, options: argparse.Namespace) -> Iterator[Result]:
    listed = jobs.BEYOND_MEMORY if options.beyond_memory else JOBS
    chosen = [job for job in listed if job.name in options.jobs]
    if SMALL in options.models and not options.shuffle:
        small = bench.inputs.small()
        trials = [
            bench.small(job, small)
            for job in chosen
            if job.source == "file" and not job.output and not job.in_python
        ]
        yield from Runner(options.runs * SMALL_REPEATS, options.cold, watches=False).run(trials)
    make_trial = bench.shuffled if options.shuffle else bench.ordered
    if options.shuffle:
        chosen = [job for job in chosen if not job.apart and not job.output]
    for model in (model for model in options.models if model != SMALL):
        for size in options.size:
            trials = [
                make_trial(job, model, size) for job in chosen if job.only_on in (None, model)
            ]
            yield from Runner(options.runs, options.cold).run(trials)


def larger_than_memory() -> int:
    """Four thirds of it, in megabytes that make a whole number of gigabytes."""
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return round(memory * 4 / 3 / 1e9) * 1000


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add, names = parser.add_argument, [job.name for job in JOBS]
    add("--jobs", nargs="+", choices=names, default=names, metavar="JOB", help=" ".join(names))
    add("--models", nargs="+", choices=MODELS, help="default: all")
    add("--size", nargs="+", type=int, default=[1000], metavar="MB", help="several show growth")
    add(
        "--runs", type=int, help="of each job; fewer of a long one far from its target (default: 5)"
    )
    add("--shuffle", action="store_true", help="records in no id order, against ordered ones")
    add("--cold", action="store_true", help="evict the input from the page cache before each run")
    add(
        "--beyond-memory",
        nargs="?",
        type=int,
        const=larger_than_memory(),
        metavar="MB",
        help="instead, one cold run of pipes, fix and extract on revit2x3, with how often they read"
        " it (default: %(const)s, a third more than memory)",
    )
    add("--json", type=Path, metavar="PATH", help="write the results there as well")
    add("--reuse", type=Path, metavar="PATH", help="take jobs that are not run from that JSON")
    add("--chart", type=Path, metavar="PATH", help="draw the jobs on plain files there, as SVG")
    options = parser.parse_args()
    defaults = {"models": MODELS, "runs": 5}
    if options.beyond_memory:
        options.size, options.cold = [options.beyond_memory], True
        defaults = {"models": ["revit2x3"], "runs": 1}
    vars(options).update({key: v for key, v in defaults.items() if getattr(options, key) is None})
    if options.runs < 1:
        parser.error("--runs must be at least 1")
    return options


def describe_machine() -> str:
    name = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return f"{name[1] if name else os.uname().machine}, {len(os.sched_getaffinity(0))} cores"


def read_results(path: Path) -> list[Result]:
    rows = json.loads(path.read_text())["results"]
    for row in rows:
        del row["verdict"]
    return [Result(**row | {"job": Job(**row["job"])}) for row in rows]


def in_order(found: list[Result]) -> list[Result]:
    """By model, and then as in JOBS. Of two results for the same, the later one counts."""
    names = [job.name for job in JOBS]
    latest = {(each.model, each.job.name): each for each in found if each.job.name in names}
    models = list(dict.fromkeys(model for model, _ in latest))
    return sorted(
        latest.values(), key=lambda each: (models.index(each.model), names.index(each.job.name))
    )


def main() -> int:
    options, inputs = parse_options(), Inputs.from_environment()
    version = " ".join(subprocess.check_output([inputs.program, "--version"], text=True).split())
    bench = Bench(inputs, has_isal=bool(re.search("isa-?l", version, re.IGNORECASE)))

    found = read_results(options.reuse) if options.reuse else []
    for result in results(bench, options):
        figures = f"{report.timing(result)}, {result.verdict()}"
        print(f"{result.model} {result.job.name}: {figures}", file=sys.stderr)
        found.append(result)
    found = in_order(found)

    cache = "cold" if options.cold else "warm"
    setup = f"{version}; {describe_machine()}; {cache} cache; median of up to {options.runs} runs."
    large = [result for result in found if result.model != SMALL]
    small = [result for result in found if result.model == SMALL]
    tables = [report.jobs_table(part) for part in (large, small) if part]
    print(*filter(None, [setup, *tables, report.growth_table(large)]), sep="\n\n")
    if options.json:
        rows = [asdict(result) | {"verdict": result.verdict()} for result in found]
        options.json.write_text(json.dumps({"setup": setup, "results": rows}, indent=1) + "\n")
    if options.chart:
        options.chart.write_text(chart.draw(large))
    return 1 if any(result.failure for result in found) else 0


if __name__ == "__main__":
    sys.exit(main())
