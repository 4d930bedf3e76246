"""Installs what a test of tests/platforms needs. Nothing is touched when all is there."""

import importlib
import importlib.util
import subprocess
import sys

from support.program import ROOT


def need_debian(*rows):
    """Each row is "package: a command that succeeds once it is there", as in setup.bash."""
    script = 'source scripts/lib/setup.bash && install_missing "$@"'
    subprocess.run(["bash", "-c", script, "bash", *rows], cwd=ROOT, check=True)


def need_python(**requirements):
    """Each keyword is a module, and its value what pip installs if that module is missing."""
    missing = [text for name, text in requirements.items() if not importlib.util.find_spec(name)]
    if missing:
        pip = [sys.executable, "-m", "pip", "install", "-q", "--disable-pip-version-check"]
        subprocess.run([*pip, *missing], check=True)
        importlib.invalidate_caches()
