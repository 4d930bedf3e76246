"""Results, judged against their targets, as Markdown."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from jobs import GROWTH, MIB, Job


@dataclass
class Result:
    job: Job
    model: str
    input_bytes: int
    baseline: str
    heap_limit: int | None
    failure: str | None = None  # If set, none of the figures below is.
    seconds: float | None = None
    ratio: float | None = None
    peak_rss: int | None = None
    peak_heap: int | None = None
    spooled: bool = False

    def verdict(self) -> str:
        if self.failure:
            return f"FAILED ({self.failure})"
        job = self.job
        misses = {
            "time": job.time and self.ratio and self.ratio > job.time,
            "RSS": job.rss and self.peak_rss and self.peak_rss > job.rss,
            "temporary file": self.spooled and not job.may_spool,
        }
        missed = [name for name, is_missed in misses.items() if is_missed]
        return f"missed: {', '.join(missed)}" if missed else "met"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(
        "| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines
    )


def against(value: float | None, target: float | None, form: str, unit: int = 1) -> str:
    shown = format(value / unit, form) if value else "-"
    return f"{shown} ({target / unit:{'.0f' if unit > 1 else 'g'}})" if target else shown


def by_job(results: list[Result]) -> list[list[Result]]:
    rows: dict[tuple[str, str], list[Result]] = {}
    for each in results:
        rows.setdefault((each.job.name, each.baseline), []).append(each)
    return list(rows.values())


def timing(result: Result) -> str:
    if not result.ratio or not result.seconds:
        return "-"
    took = f"{result.seconds:.2f} s" if result.seconds > 0.1 else f"{result.seconds * 1000:.1f} ms"
    return f"{result.ratio:.2f} × ({took})"


def job_row(row: list[Result], models: list[str]) -> list[str]:
    job, timings = row[0].job, {each.model: timing(each) for each in row}
    hungriest = max(row, key=lambda each: each.peak_heap or 0)
    misses = [f"{each.model} {each.verdict()}" for each in row if each.verdict() != "met"]
    return [
        job.title(),
        f"{job.time:g} × {row[0].baseline}" if job.time else row[0].baseline,
        *(timings.get(model, "-") for model in models),
        against(hungriest.peak_heap, hungriest.heap_limit, ".0f", MIB),
        against(max(each.peak_rss or 0 for each in row), job.rss, ".0f", MIB),
        "; ".join(misses) or "met",
    ]


def jobs_table(results: list[Result]) -> str:
    """A row for each job, and a column for each model. Memory is the most that any model took."""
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
