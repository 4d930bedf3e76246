"""Results, judged against their targets, as Markdown."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from jobs import COMPRESSED_SIZE, GROWTH, MIB, Job


@dataclass
class Result:
    job: Job
    model: str
    input_bytes: int
    baseline: str
    time_limit: float | None  # The job's targets, as they stand for this model.
    heap_limit: int | None
    rss_limit: int | None
    failure: str | None = None  # If set, none of the figures below is.
    runs: int = 0
    seconds: float | None = None
    ratio: float | None = None
    peak_rss: int | None = None
    peak_heap: int | None = None
    spooled: bool = False
    readings: float | None = None  # The bytes read from the disk, over those of the input.
    size_ratio: float | None = None  # Of compressed output, to the baseline's.
    files: int = 0  # In a folder of output.
    baseline_files: int = 0
    seconds_to_make_files: float = 0  # As many empty ones. The target does not count this.

    def verdict(self) -> str:
        if self.failure:
            return f"FAILED ({self.failure})"
        counted = 1 - self.seconds_to_make_files / (self.seconds or 1)
        misses = {
            "time": exceeds(self.ratio and self.ratio * counted, self.time_limit),
            "RSS": exceeds(self.peak_rss, self.rss_limit),
            "readings": exceeds(self.readings, self.job.readings),
            "size": exceeds(self.size_ratio, COMPRESSED_SIZE),
            "temporary file": self.spooled and not self.job.may_spool,
        }
        missed = [name for name, is_missed in misses.items() if is_missed]
        return f"missed: {', '.join(missed)}" if missed else "met"


def exceeds(value: float | None, limit: float | None) -> bool:
    return value is not None and limit is not None and value > limit


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(
        "| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines
    )


def memory(peaks: Iterable[tuple[int | None, int | None]]) -> str:
    """Of several peaks with their limits, the one nearest to its limit, or else the highest."""
    peak, limit = max(peaks, key=lambda pair: (pair[0] or 0) / (pair[1] or 1))
    shown = f"{peak / MIB:.0f}" if peak else "-"
    return f"{shown} ({limit / MIB:.0f})" if limit else shown


def by_job(results: list[Result]) -> list[list[Result]]:
    rows: dict[tuple[str, str], list[Result]] = {}
    for each in results:
        rows.setdefault((each.job.name, each.baseline), []).append(each)
    return list(rows.values())


def timing(result: Result) -> str:
    if not result.ratio or not result.seconds:
        return "-"
    took = f"{result.seconds:.2f} s" if result.seconds > 0.1 else f"{result.seconds * 1000:.1f} ms"
    parts = [f"{result.ratio:.2f} × ({took})"]
    if result.job.readings:
        parts.append(f"{result.readings:.2f} readings")
    if result.size_ratio:
        parts.append(f"size {result.size_ratio:.2f}")
    if result.files:
        making = f"making them takes {result.seconds_to_make_files:.2f} s"
        parts.append(f"{result.files} files against {result.baseline_files}; {making}")
    return "; ".join(parts)


def target(result: Result) -> str:
    job = result.job
    parts = [f"{job.time:g} × {result.baseline}" if job.time else result.baseline]
    if job.readings:
        parts.append(f"{job.readings:g} readings")
    if result.size_ratio:
        parts.append(f"size {COMPRESSED_SIZE:g}")
    if result.files:
        parts.append("plus making the files")
    return "; ".join(parts)


def job_row(row: list[Result], models: list[str]) -> list[str]:
    timings = {each.model: timing(each) for each in row}
    misses = [f"{each.model} {each.verdict()}" for each in row if each.verdict() != "met"]
    return [
        row[0].job.title(),
        target(row[0]),
        *(timings.get(model, "-") for model in models),
        memory((each.peak_heap, each.heap_limit) for each in row),
        memory((each.peak_rss, each.rss_limit) for each in row),
        "; ".join(misses) or "met",
    ]


def jobs_table(results: list[Result]) -> str:
    """A row for each job, and a column for each model."""
    models = list(dict.fromkeys(each.model for each in results))
    header = ["Job", "Target", *models, "Heap, MiB (limit)", "RSS, MiB (limit)", "Verdict"]
    return table(header, (job_row(row, models) for row in by_job(results)))


def growth_table(results: list[Result]) -> str:
    """How each job's cost grows from one size of a model to the next. Empty for a single size."""
    series: dict[tuple[str, str], list[Result]] = {}
    for each in sorted(results, key=lambda each: each.input_bytes):
        series.setdefault((each.job.name, each.model.partition("-")[0]), []).append(each)
    rows = []
    for low, high in (pair for sizes in series.values() for pair in pairwise(sizes)):
        if low.seconds and high.seconds and low.peak_heap and high.peak_heap:
            size = high.input_bytes / low.input_bytes
            costs = high.seconds / low.seconds, high.peak_heap / low.peak_heap
            verdict = "met" if max(costs) <= GROWTH * size else "missed"
            factors = [f"{factor:.1f}" for factor in (size, *costs)]
            rows.append([low.job.name, f"{low.model} to {high.model}", *factors, verdict])
    return table(["Job", "Models", "Input ×", "Time ×", "Heap ×", "Verdict"], rows) if rows else ""
