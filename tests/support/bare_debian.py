"""A minimal Debian, made by debootstrap, to run commands in as a newcomer's machine would.

The first is kept in IFCSIFT_DEBIAN, or else build/debian, and each test works on a copy of it.
"""

import contextlib
import os
import shutil
import subprocess
from pathlib import Path

from support.installing import need_debian
from support.program import ROOT

RELEASE = "bookworm"
ORIGINAL = Path(os.environ.get("IFCSIFT_DEBIAN") or ROOT / "build/debian")
# What it needs of this machine's settings to reach the same package registries.
NETWORK_VARIABLES = (
    "http_proxy",
    "https_proxy",
    "no_proxy",
    "PIP_INDEX_URL",
    "PIP_DEFAULT_TIMEOUT",
)
CERTIFICATES = Path("/etc/ssl/certs/ca-certificates.crt")
# The mounts are in a namespace of their own, so they end with the command.
ENTER = (
    'mount -t proc proc "$0/proc" && mount -t sysfs -o ro sysfs "$0/sys" && '
    'mount --rbind /dev "$0/dev" && exec chroot "$0" "$@"'
)


class Debian:
    def __init__(self, root):
        self.root = root

    def run(self, script):
        """The output of a shell script, which must succeed."""
        variables = [
            f"{name}={os.environ[name]}" for name in NETWORK_VARIABLES if name in os.environ
        ]
        variables += ["PATH=/usr/sbin:/usr/bin:/sbin:/bin", "HOME=/root", "PIP_CERT=/host.crt"]
        inside = ["env", "-i", *variables, "bash", "-euo", "pipefail", "-c", f"cd; {script}"]
        ended = subprocess.run(
            ["unshare", "--mount", "sh", "-c", ENTER, self.root, *inside],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )
        assert ended.returncode == 0, f"{script}: exit {ended.returncode}\n{ended.stdout}"
        return ended.stdout

    def has(self, command):
        return bool(self.run(f"command -v {command} || true"))

    @property
    def home(self):
        return self.root / "root"


def make_original():
    need_debian("debootstrap: debootstrap --version")
    unfinished = ORIGINAL.with_name(ORIGINAL.name + ".part")
    shutil.rmtree(unfinished, ignore_errors=True)
    unfinished.mkdir(parents=True)
    command = ["unshare", "--mount", "debootstrap", "--variant=minbase", RELEASE, unfinished]
    subprocess.run(command, check=True)
    unfinished.rename(ORIGINAL)


@contextlib.contextmanager
def bare_debian(folder):
    """A system with no compiler and no Python, in a folder that is removed afterwards."""
    assert os.geteuid() == 0, "this test needs root"
    if not ORIGINAL.is_dir():
        make_original()
    root = folder / "debian"
    subprocess.run(["cp", "-a", ORIGINAL, root], check=True)
    try:
        shutil.copy("/etc/resolv.conf", root / "etc")
        shutil.copy("/etc/hosts", root / "etc")
        shutil.copy(CERTIFICATES, root / "host.crt")
        debian = Debian(root)
        assert not any(map(debian.has, ["cc", "make", "python3"]))
        yield debian
    finally:
        subprocess.run(["rm", "-rf", "--one-file-system", root], check=True)
