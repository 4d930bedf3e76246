#!/usr/bin/env python3
"""Run the built test suites side by side, and add up their results. scripts/test calls this.

A suite that crashes, hangs, stops short or holds no test counts as a failure.
"""

from __future__ import annotations

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path

DEFAULT_SUITES = ("unit", "cli", "python")
SUITES = (*DEFAULT_SUITES, "platforms")
CORES = len(os.sched_getaffinity(0))
HUNG_AFTER_SECONDS = None if os.environ.get("IFCSIFT_SLOW") == "1" else 900
PYTEST = [sys.executable, "-m", "pytest", "-q", "-rfEs", "--tb=short", "--color=no"]
PYTEST += ["-p", "no:cacheprovider"]
# A sanitizer's own exit status is 1, which a test would take for "no match".
SANITIZER_OPTIONS = "exitcode=99:print_stacktrace=1"


@dataclass
class Tally:
    passed: int = 0
    failed: int = 0
    skipped: int = 0

    def __add__(self, other: Tally) -> Tally:
        return Tally(
            self.passed + other.passed, self.failed + other.failed, self.skipped + other.skipped
        )

    def __str__(self) -> str:
        skipped = f", {self.skipped} skipped" if self.skipped else ""
        return f"{self.passed} passed, {self.failed} failed{skipped}"


@dataclass
class Job:
    name: str
    command: list[str]
    read: Callable[[str], Tally]
    timeout: int | None = HUNG_AFTER_SECONDS


def read_tap(log: str) -> Tally:
    """The output of cmocka and of bats. A test that was planned but never ran has failed."""
    results = re.findall(r"^(ok|not ok) \d+(.*)", log, re.MULTILINE)
    planned = sum(map(int, re.findall(r"^1\.\.(\d+)$", log, re.MULTILINE)))
    ran = [verdict for verdict, rest in results if "# skip" not in rest.lower()]
    lost = max(0, planned - len(results))
    return Tally(ran.count("ok"), ran.count("not ok") + lost, len(results) - len(ran))


def read_pytest(log: str) -> Tally:
    summaries = re.findall(r"^(\d+ \w+(?:, \d+ \w+)*) in [\d.]+s", log, re.MULTILINE)
    found = re.findall(r"(\d+) (\w+)", summaries[-1] if summaries else "")
    counts = {word: int(number) for number, word in found}

    def total(*words: str) -> int:
        return sum(counts.get(word, 0) for word in words)

    return Tally(total("passed"), total("failed", "error", "errors"), total("skipped", "xfailed"))


def find_jobs(suites: list[str], build: Path) -> list[Job]:
    """The longest comes first, so that the short ones fill the cores around it."""
    jobs = []
    if "platforms" in suites:
        # One after another: they install packages, and build on every core.
        command = [*PYTEST, "tests/platforms"]
        jobs.append(Job("tests/platforms", command, read_pytest, timeout=None))
    if "python" in suites:
        spread = ["-n", str(min(CORES, 8)), "--dist", "worksteal"]
        jobs.append(Job("tests/*/test_*.py", [*PYTEST, *spread, "tests"], read_pytest))
    if "cli" in suites:
        for path in sorted(Path("tests/cli").glob("*.bats")):
            command = ["bats", "--tap", "--print-output-on-failure", str(path)]
            jobs.append(Job(str(path), command, read_tap))
    if "unit" in suites:
        for path in sorted(Path("tests/unit").glob("*_test.c")):
            jobs.append(Job(str(path), [str(build / path.with_suffix(""))], read_tap))
    return jobs


def execute(job: Job) -> tuple[int, str]:
    """Through a file, since a pipe would be held open by any process that a test leaves behind."""
    with tempfile.TemporaryFile() as log:
        try:
            status = subprocess.call(
                job.command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                timeout=job.timeout,
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            status = 127
            log.write(f"{error}\n".encode())
        log.seek(0)
        return status, log.read().decode(errors="replace")


def run(job: Job) -> tuple[Tally, str]:
    started = time.monotonic()
    status, log = execute(job)
    tally = job.read(log)
    if not tally.failed and (status or tally == Tally()):
        tally.failed = 1
    lines = [line for line in log.splitlines() if not re.match(r"ok \d+|1\.\.\d", line)]
    if tally.failed:
        shown = [*lines, f"exit status {status}"]
    else:
        shown = re.findall(r"(?im)^(?:(?:not )?ok \d+ )?(.*# skip.*|skipped .*|left out: .*)", log)
    verdict, seconds = "FAIL" if tally.failed else "ok", time.monotonic() - started
    head = f"{verdict:4} {job.name} ({tally}; {seconds:.0f} s)"
    return tally, "\n    ".join([head, *shown])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=Path("build"))
    parser.add_argument("suites", nargs="*", metavar="|".join(SUITES))
    options = parser.parse_args()
    for unknown in set(options.suites) - set(SUITES):
        parser.error(f"no suite named {unknown}")
    os.environ.setdefault("IFCSIFT", str(options.build.resolve() / "ifcsift"))
    os.environ.setdefault("ASAN_OPTIONS", SANITIZER_OPTIONS)
    os.environ.setdefault("UBSAN_OPTIONS", SANITIZER_OPTIONS)
    os.environ["CMOCKA_MESSAGE_OUTPUT"] = "TAP"

    jobs, total = find_jobs(options.suites or list(DEFAULT_SUITES), options.build), Tally()
    left_out: list[str] = []
    with ThreadPoolExecutor(CORES) as pool:
        for done in as_completed([pool.submit(run, job) for job in jobs]):
            tally, report = done.result()
            total += tally
            left_out += re.findall(r"left out: .*", report)
            print(report, flush=True)
    print(*left_out, total, sep="\n")
    return 1 if total.failed or not total.passed else 0


if __name__ == "__main__":
    sys.exit(main())
