"""A peer's time counts only if its answer is right. The peers here are shell scripts."""

import os
import sys
from dataclasses import replace
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "scripts/bench"))

from bench_peers import Track, race  # noqa: E402
from contests import CONTESTS  # noqa: E402

MODEL = ROOT / "fixtures/plant.ifc"
PORTS = MODEL.read_text(encoding="utf-8").count("=IFCDISTRIBUTIONPORT(")


@pytest.mark.parametrize(
    "peer, verdict",
    [
        (f'echo {PORTS} >"$5"; echo 9999', "met"),
        (f'echo {PORTS} >"$5"; echo 0.000001', "MISSED 10 ×"),
        (f'echo {PORTS + 1} >"$5"; echo 9999', "ANSWERS DIFFER"),
        ("exit 3", "FAILED"),
        ("echo its own fault >&2; exit 3", "peer cannot"),
        ("kill -ALRM $$", "met; answer unknown"),
    ],
)
def test_verdicts(peer, verdict, tmp_path):
    python = tmp_path / "python"
    python.write_text(f"#!/bin/sh\n{peer}\n")
    python.chmod(0o755)
    program = Path(os.environ.get("IFCSIFT", ROOT / "build/ifcsift")).resolve()
    track = Track(program, python, MODEL, tmp_path / "output", limit=9999)
    [row] = race(track, replace(CONTESTS[0], peers={"ifcfast": ""}, known_fault="own fault"))
    assert row[-2] == verdict
