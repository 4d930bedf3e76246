"""The models that jobs run on. They are grown from real exports once, and then reused."""

from __future__ import annotations

import mmap
import os
import re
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
ORIGIN = b"(000000000.,000000000.,0.)"  # As wide as any place that it is moved to.


def with_movable_origin(model: bytes) -> bytes:
    """Makes every placement in the world relative to a new one, which lies at ORIGIN."""
    last = max(map(int, re.findall(rb"#(\d+)\s*=", model)))
    model = re.sub(rb"(?<=IFCLOCALPLACEMENT\()\$", b"#%d" % (last + 3), model)
    records = (
        b"#%d=IFCCARTESIANPOINT(%s);\n" % (last + 1, ORIGIN)
        + b"#%d=IFCAXIS2PLACEMENT3D(#%d,$,$);\n" % (last + 2, last + 1)
        + b"#%d=IFCLOCALPLACEMENT($,#%d);\n" % (last + 3, last + 2)
    )
    end = model.rindex(b"ENDSEC;")
    return model[:end] + records + model[end:]


def move_copies(path: Path, step: int) -> None:
    """Gives each ORIGIN a place of its own, in rows of 40."""
    with path.open("r+b") as file, mmap.mmap(file.fileno(), 0) as text:
        at, copy = text.find(ORIGIN), 0
        while at >= 0:
            place = b"(%09d.,%09d.,0.)" % (copy % 40 * step, copy // 40 * step)
            text[at : at + len(ORIGIN)] = place
            at, copy = text.find(ORIGIN, at + 1), copy + 1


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
            self.grow(self.source(name), megabytes, path, *["--shuffle"] * shuffled)
            self.draft(path).rename(path)
        return path

    def apart(self, program: Path, name: str, megabytes: int) -> Path:
        """A grown model with no ports, whose copies stand side by side."""
        path = self.folder / f"{name}-{megabytes}-apart.ifc"
        if not path.exists():
            job = ["extract", "-q", "IfcProject", "--drop", "ports", str(self.source(name))]
            seed = self.draft(path).with_suffix(".seed")
            bare = subprocess.run([program, *job], check=True, stdout=subprocess.PIPE).stdout
            seed.write_bytes(with_movable_origin(bare))
            self.grow(seed, megabytes, path)
            seed.unlink()
            move_copies(self.draft(path), 200_000 if b".MILLI.,.METRE." in bare else 200)
            self.draft(path).rename(path)
        return path

    def source(self, name: str) -> Path:
        return self.shared / "corpus/mep" / SOURCES[name]

    def grow(self, source: Path, megabytes: int, path: Path, *options: str) -> None:
        """Writes the draft of `path`."""
        tool = self.shared / "tools/scale_model.py"
        if not tool.exists():
            sys.exit(f"cannot grow {path}: set IFCSIFT_SHARED to the folder that holds tools/")
        arguments = map(str, [source, megabytes, self.draft(path), "--gaps", *options])
        subprocess.run([sys.executable, tool, *arguments], check=True, stdout=2)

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
