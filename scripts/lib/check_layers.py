#!/usr/bin/env python3
"""Fail on an #include that points up the layers of src/."""

from __future__ import annotations

import argparse
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# From the top down, as in docs/architecture.md.
LAYERS = [
    "python",
    "tools",
    "cli",
    "api",
    "stage",
    "rules",
    "query",
    "subset",
    "edit",
    "network",
    "geometry",
    "ifc",
    "model",
    "schema",
    "step",
    "format",
    "io",
    "base",
]
INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)[">]')


def faults(source: Path) -> Iterator[str]:
    for path in sorted(p for p in source.rglob("*") if p.suffix in (".c", ".h", ".inc")):
        layer = path.relative_to(source).parts[0]
        if layer not in LAYERS:
            yield f"{path}: is in no layer"
            continue
        above = LAYERS[: LAYERS.index(layer)]
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
            if not (include := INCLUDE.match(line)):
                continue
            parts = Path(include[1]).parts
            if ".." in parts:
                yield f"{path}:{number}: name {include[1]} from src/, so that its layer shows"
            elif parts[0] in above:
                yield f"{path}:{number}: {layer} includes {include[1]}, from a layer above it"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path, nargs="?", default=Path("src"))
    source = parser.parse_args().source
    if not source.is_dir():
        parser.error(f"{source} is not a folder")
    found = list(faults(source))
    for fault in found:
        print(fault)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
