"""Builds the C code when pip makes a wheel, and adds the library and the program to it.

The program is installed as it is, so it starts no Python. The library is loaded by ctypes, so one
wheel suits every version of Python.

make_wheel has built both already, and names their folder in IFCSIFT_BUILT.
"""

from __future__ import annotations

import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

BUILD = "build/pip"
LIBRARY = "ifcsift/libifcsift-python.so"
DEBIAN_PACKAGES = (
    "gcc libc6-dev make pkg-config zlib1g-dev libxxhash-dev libpcre2-dev libexpat1-dev"
)


def build(root: Path) -> Path:
    """The Makefile names any library that is missing."""
    if not sys.platform.startswith("linux"):
        sys.exit(f"The Python package of ifcsift is for Linux, and this is {sys.platform}.")
    tools = ["make", shlex.split(os.environ.get("CC") or "cc")[0]]
    if missing := [tool for tool in tools if not shutil.which(tool)]:
        sys.exit(
            f"Building ifcsift needs {' and '.join(missing)}.\n"
            f"On Debian or Ubuntu: apt-get install {DEBIAN_PACKAGES}"
        )
    jobs = f"-j{len(os.sched_getaffinity(0))}"
    make = ["make", "-s", jobs, f"BUILD={BUILD}", "all", "python-package"]
    if subprocess.run(make, cwd=root, env={"CFLAGS": "-O2", **os.environ}).returncode:
        sys.exit("The C code of ifcsift could not be built; the lines above say why.")
    return root / BUILD


class BuildHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        built = Path(os.environ.get("IFCSIFT_BUILT") or build(Path(self.root)))
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")
        if version != "editable":
            build_data["force_include"][str(built / "python" / LIBRARY)] = LIBRARY
        build_data["shared_scripts"][str(built / "ifcsift")] = "ifcsift"
