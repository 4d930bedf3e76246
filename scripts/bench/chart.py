"""The times of the jobs on plain files, as a bar chart in SVG."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from html import escape
from statistics import median

from report import Result, by_job

WIDTH, LEFT, RIGHT, TOP, BAR, GAP = 860, 340, 60, 44, 11, 9
COLOURS = ["#1b6ca8", "#e08a1e", "#3d9970", "#8e5ea2"]


def text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {style}>{escape(words)}</text>'


def box(x: float, y: float, width: float, colour: str) -> str:
    return f'<rect x="{x:.0f}" y="{y:.0f}" width="{width:.0f}" height="{BAR - 1}" fill="{colour}"/>'


def bars(title: str, seconds: list[float], y: int, scale: float) -> Iterator[str]:
    yield text(LEFT - 10, y + BAR * len(seconds) / 2 + 3, title, 'text-anchor="end" class="job"')
    for number, value in enumerate(seconds):
        if not value:
            continue
        top = y + number * BAR
        yield box(LEFT, top, value * scale, COLOURS[number % len(COLOURS)])
        yield text(LEFT + value * scale + 5, top + BAR - 2, f"{value:.2f} s", 'font-size="10"')


def draw(results: list[Result]) -> str:
    plain = [each for each in results if each.baseline == "`wc -l`" and each.job.source == "file"]
    plain = [each for each in plain if each.job.threads > 1 and not each.failure]
    if not plain:
        sys.exit("nothing to draw: no job ran on a plain file against `wc -l`")
    models = list(dict.fromkeys(each.model for each in plain))
    rows = {
        "wc -l (for scale)": [
            median((each.seconds or 0) / (each.ratio or 1) for each in plain if each.model == model)
            for model in models
        ]
    }
    for row in by_job(plain):
        took = {each.model: each.seconds for each in row}
        rows[row[0].job.title().strip("`")] = [took.get(model) or 0 for model in models]
    scale = (WIDTH - LEFT - RIGHT) / max(max(seconds) for seconds in rows.values())
    step = BAR * len(models) + GAP
    height, parts = TOP + len(rows) * step, []
    for number, model in enumerate(models):
        parts += [box(LEFT + 125 * number, 16, BAR, COLOURS[number % len(COLOURS)])]
        parts += [text(LEFT + 125 * number + 16, 25, model)]
    for number, (title, seconds) in enumerate(rows.items()):
        parts += bars(title, seconds, TOP + number * step, scale)
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}"'
            f' width="{WIDTH}" font-family="sans-serif" font-size="12" fill="#222">',
            "<style>.job { font-family: monospace }</style>",
            '<rect width="100%" height="100%" fill="white"/>',
            *parts,
            "</svg>\n",
        ]
    )
