"""The models that jobs run on. They are grown from real exports once, and then reused."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SOURCES = {
    "brep": "ddscad6-heating-electrical-2x3.ifc",
    "revit2x3": "revit20-lbd-mep-2x3.ifc",
    "revit4": "revit21-heatpump-radiators-ifc4.ifc",
}
SMALL = "small"


def edited_path(plain: Path) -> Path:
    return plain.with_suffix(".edited.ifc")


@dataclass(frozen=True)
class Inputs:
    shared: Path
    folder: Path

    @classmethod
    def from_environment(cls) -> Inputs:
        shared = os.environ.get("IFCSIFT_SHARED", ROOT.parent / "shared")
        return cls(Path(shared), Path(os.environ.get("IFCSIFT_BENCH_DIR", ROOT / "build/bench")))

    def grown(self, name: str, megabytes: int, shuffled: bool = False) -> Path:
        path = self.folder / f"{name}-{megabytes}{'-shuffled' * shuffled}.ifc"
        if not path.exists():
            tool, source = self.shared / "tools/scale_model.py", SOURCES[name]
            if not tool.exists():
                sys.exit(f"cannot grow {path}: set IFCSIFT_SHARED to the folder that holds tools/")
            options = ["--gaps", *["--shuffle"] * shuffled]
            arguments = map(str, [self.shared / "corpus/mep" / source, megabytes, self.draft(path)])
            subprocess.run([sys.executable, tool, *arguments, *options], check=True, stdout=2)
            self.draft(path).rename(path)
        return path

    def gzipped(self, plain: Path) -> Path:
        path = plain.with_suffix(".ifc.gz")
        if not path.exists():
            print(f"compressing {plain}", file=sys.stderr)
            with self.draft(path).open("wb") as out:
                subprocess.run(
                    [shutil.which("pigz") or "gzip", "-c", plain], check=True, stdout=out
                )
            self.draft(path).rename(path)
        return path

    def edited(self, plain: Path, program: Path) -> Path:
        """Another week's export, in which the fittings have other names."""
        path = edited_path(plain)
        if not path.exists() or path.stat().st_mtime < plain.stat().st_mtime:
            job = ["set", "-q", "fittings", "Name=Renamed"]
            subprocess.run([program, *job, plain, "-o", path], check=True)
        return path

    def small(self, program: Path) -> Path:
        """About 20 KB, with something for every job: the bundled model's pipes, with no shapes."""
        path = self.folder / "small.ifc"
        self.folder.mkdir(parents=True, exist_ok=True)
        plant = ROOT / "fixtures/plant.ifc"
        job = ["extract", "-q", "pipes", "--drop", "geometry"]
        subprocess.run([program, *job, plant, "-o", path], check=True)
        return path

    def draft(self, path: Path) -> Path:
        """Written first and renamed when whole, so that a stopped run leaves nothing to reuse."""
        self.folder.mkdir(parents=True, exist_ok=True)
        return path.with_name(path.name + ".part")
