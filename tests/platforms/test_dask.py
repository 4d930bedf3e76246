"""The manual's Dask recipe, as it is written, on its two local workers."""

import csv
import gzip
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from support.installing import need_python
from support.program import FIXTURES, PYTHON_PATH, ROOT, run


def test_the_recipe_takes_off_every_model_that_can_be_read(tmp_path):
    need_python(dask="dask", distributed="distributed")
    section = (ROOT / "docs/recipes.md").read_text(encoding="utf-8").split("with Dask\n")[1]
    (tmp_path / "recipe.py").write_text(re.search(r"```python\n(.*?)```", section, re.DOTALL)[1])
    archive = tmp_path / "archive"
    (archive / "old").mkdir(parents=True)
    models = [Path(shutil.copy(path, archive)) for path in FIXTURES] + [archive / "old/a.ifc.gz"]
    models[-1].write_bytes(gzip.compress(FIXTURES[0].read_bytes()))
    run("extract", "ducts", FIXTURES[0], "-o", archive / "no-pipes.ifczip")
    (archive / "cut.ifc").write_bytes(FIXTURES[0].read_bytes()[:5000])

    output = subprocess.check_output(
        [sys.executable, "recipe.py"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(PYTHON_PATH)},
        text=True,
        timeout=600,
    )
    assert re.fullmatch(r"left out: .*/cut\.ifc:\d+: .*\n", output)
    with open(tmp_path / "pipes.csv", newline="") as file:
        rows = [
            (r["file"], r["system.Name"], r["geometry.length [m]"]) for r in csv.DictReader(file)
        ]
    lengths = [("Chilled Water", "2.55"), ("Heating", "10.45")]
    assert rows == [(str(path), *length) for path in sorted(models) for length in lengths]
