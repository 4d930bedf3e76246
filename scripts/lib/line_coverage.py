#!/usr/bin/env python3
"""Add up gcov's line counts for each layer. `make coverage` builds, runs the tests and calls this.

The lines that never ran are listed in BUILD/untested.txt.
"""

from __future__ import annotations

import argparse
import json
import subprocess
from collections import Counter
from pathlib import Path


def read_counts(build: Path) -> dict[tuple[str, int], int]:
    """A line of a header counts once, however many files include it."""
    notes = sorted(map(str, build.rglob("*.gcno")))
    reports = subprocess.run(
        ["gcov", "--json-format", "--stdout", *notes], check=True, capture_output=True, text=True
    )
    counts: Counter[tuple[str, int]] = Counter()
    for report in reports.stdout.splitlines():
        for source in json.loads(report)["files"]:
            if source["file"].startswith("src/"):
                for line in source["lines"]:
                    counts[source["file"], line["line_number"]] += line["count"]
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    build = parser.parse_args().build
    counts = read_counts(build)
    lines = Counter(Path(file).parts[1] for file, _ in counts)
    ran = Counter(Path(file).parts[1] for (file, _), count in counts.items() if count)
    rows = [(layer, ran[layer], lines[layer]) for layer in sorted(lines)]
    for name, part, whole in [*rows, ("total", sum(ran.values()), len(counts))]:
        print(f"{name:6} {part / whole:6.1%} {part:6} of {whole} lines")

    texts = {file: Path(file).read_text().splitlines() for file in {file for file, _ in counts}}
    untested = sorted(place for place, count in counts.items() if not count)
    (build / "untested.txt").write_text(
        "".join(f"{file}:{line}: {texts[file][line - 1].strip()}\n" for file, line in untested)
    )


if __name__ == "__main__":
    main()
