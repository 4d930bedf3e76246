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
MOSTLY_PIPES = "pipes"  # What `extract pipes` keeps of revit2x3.
SMALL = "small"
DISK_MARGIN = 1.1  # A grown model may come out a little larger than was asked for.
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
    program: Path

    @classmethod
    def from_environment(cls) -> Inputs:
        shared = os.environ.get("IFCSIFT_SHARED", ROOT.parent / "shared")
        folder = os.environ.get("IFCSIFT_BENCH_DIR", ROOT / "build/bench")
        program = os.environ.get("IFCSIFT", ROOT / "build/ifcsift")
        return cls(Path(shared), Path(folder), Path(program).resolve())

    def grown(self, name: str, megabytes: int, shuffled: bool = False) -> Path:
        path = self.folder / f"{name}-{megabytes}{'-shuffled' * shuffled}.ifc"
        if not path.exists():
            self.grow(self.source(name), megabytes, path, *["--shuffle"] * shuffled)
            self.draft(path).rename(path)
        return path

    def apart(self, name: str, megabytes: int) -> Path:
        """A grown model with no ports, whose copies stand side by side."""
        path = self.folder / f"{name}-{megabytes}-apart.ifc"
        if not path.exists():
            job = ["extract", "-q", "IfcProject", "--drop", "ports", str(self.source(name))]
            seed = self.draft(path).with_suffix(".seed")
            bare = subprocess.check_output([self.program, *job])
            seed.write_bytes(with_movable_origin(bare))
            self.grow(seed, megabytes, path)
            seed.unlink()
            move_copies(self.draft(path), 200_000 if b".MILLI.,.METRE." in bare else 200)
            self.draft(path).rename(path)
        return path

    def source(self, name: str) -> Path:
        if name != MOSTLY_PIPES:
            return self.shared / "corpus/mep" / SOURCES[name]
        return self.extract(self.source("revit2x3"), "pipes.seed.ifc", "pipes")

    def extract(self, source: Path, name: str, *arguments: str) -> Path:
        self.folder.mkdir(parents=True, exist_ok=True)
        path = self.folder / name
        subprocess.run([self.program, "extract", "-q", *arguments, source, "-o", path], check=True)
        return path

    def grow(self, source: Path, megabytes: int, path: Path, *options: str) -> None:
        """Writes the draft of `path`."""
        tool = self.shared / "tools/scale_model.py"
        if not tool.exists():
            sys.exit(f"cannot grow {path}: set IFCSIFT_SHARED to the folder that holds tools/")
        free = shutil.disk_usage(self.draft(path).parent).free // 10**6
        if free < megabytes * DISK_MARGIN:
            sys.exit(
                f"cannot grow {path}: it needs {megabytes} MB, and the disk has {free} MB free"
            )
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

    def small(self) -> Path:
        """About 20 KB, with something for every job: the bundled model's pipes, with no shapes."""
        return self.extract(ROOT / "fixtures/plant.ifc", "small.ifc", "pipes", "--drop", "geometry")

    def draft(self, path: Path) -> Path:
        """Written first and renamed when whole, so that a stopped run leaves nothing to reuse."""
        self.folder.mkdir(parents=True, exist_ok=True)
        return path.with_name(path.name + ".part")
