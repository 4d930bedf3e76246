"""Results, judged against their targets, as Markdown."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from benchmark.jobs import GROWTH, MIB, Job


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


def jobs_table(results: list[Result]) -> str:
    header = ["Job", "From", "Model", "ms", "Baseline", "Ratio (target)"]
    header += ["RSS, MiB (target)", "Heap, MiB (limit)", "Verdict"]
    rows = [
        [
            f"`{each.job.command}{' -j 1' * (each.job.threads == 1)}`",
            each.job.source,
            each.model,
            against(each.seconds and each.seconds * 1000, None, ".1f"),
            each.baseline,
            against(each.ratio, each.job.time, ".2f"),
            against(each.peak_rss, each.job.rss, ".0f", MIB),
            against(each.peak_heap, each.heap_limit, ".0f", MIB),
            each.verdict(),
        ]
        for each in results
    ]
    return table(header, rows)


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
