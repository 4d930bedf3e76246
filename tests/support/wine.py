"""Builds the program for Windows, and runs it under Wine."""

import contextlib
import os
import shutil
import subprocess

from support.installing import need_debian
from support.program import ROOT

BUILD = ROOT / "build/windows"
EXE = BUILD / "ifcsift.exe"
HARNESS = BUILD / "harness.exe"
PREFIX = BUILD / "wine"
COMPILER = ["x86_64-w64-mingw32-gcc", "-O1", "-Wall", "-Wextra", "-Werror", "-static"]
SETTINGS = {
    "WINEPREFIX": str(PREFIX),
    "WINEDEBUG": "-all",
    "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=",
    "LC_ALL": "C.UTF-8",
}
# A folder that Windows programs see as the network drive N: and as the share \\files\models.
NETWORK = PREFIX / "network"
SILENT = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.DEVNULL)


def environment(**more):
    return os.environ | SETTINGS | more


def create_prefix():
    shutil.rmtree(PREFIX, ignore_errors=True)
    PREFIX.mkdir()
    drives = ["reg", "add", r"HKLM\Software\Wine\Drives", "/v", "n:", "/d", "network", "/f"]
    subprocess.run(["wine", *drives], env=environment(), check=True, **SILENT)
    subprocess.run(["wineserver", "--wait"], env=environment(), check=True)
    (PREFIX / "dosdevices/unc/files").mkdir(parents=True)
    (PREFIX / "dosdevices/unc/files/models").symlink_to(NETWORK)
    (PREFIX / "dosdevices/n:").symlink_to(NETWORK)
    NETWORK.mkdir()


@contextlib.contextmanager
def running():
    """Builds everything, and keeps Wine's server up, without which each start takes seconds."""
    need_debian("wine: test -x /usr/bin/wine", "wine64: test -x /usr/lib/wine/wine64")
    subprocess.run([ROOT / "scripts/build-windows"], check=True)
    source = ROOT / "tests/platforms/windows/harness.c"
    options = ["-municode", "-Wno-missing-field-initializers"]
    subprocess.run([*COMPILER, *options, source, "-o", HARNESS], check=True)
    if not NETWORK.is_dir():
        create_prefix()
    subprocess.run(["wineserver", "--persistent"], env=environment(), **SILENT)
    try:
        subprocess.run(["wine", "cmd", "/c", "exit"], env=environment(), check=True, **SILENT)
        yield
    finally:
        subprocess.run(["wineserver", "--kill"], env=environment())


def wine(program, *arguments, stdin=b"", status=0, cwd=None, **variables):
    """As support.program.run, for a Windows program. A `status` of None allows any."""
    result = subprocess.run(
        ["wine", program, *map(str, arguments)],
        input=stdin,
        capture_output=True,
        cwd=cwd,
        env=environment(**variables),
        timeout=600,
    )
    result.out = result.stdout.decode(errors="replace")
    result.err = result.stderr.decode(errors="replace")
    assert status in (None, result.returncode), f"exit {result.returncode}\n{result.err}"
    return result


def exe(*arguments, **options):
    return wine(EXE, *arguments, **options)


def windows_path(path):
    return "Z:" + str(path).replace("/", "\\")


def command_line(*arguments):
    """A run of the program, as the harness takes it."""
    return subprocess.list2cmdline([windows_path(EXE), *arguments])


@contextlib.contextmanager
def paused(*arguments):
    """Runs the harness up to where it waits. Afterwards, `out` is the rest of what it printed."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(["wine", HARNESS, *arguments], env=environment(), **pipes) as process:
        assert process.stdout.readline() == "ready\n"
        yield process
        process.out = process.communicate(timeout=120)[0]
    assert process.returncode == 0


def held(path, by="Excel"):
    """Keeps a file open in another program, as one of these would."""
    read, write, delete = 1, 2, 4  # the same bits stand for access and for sharing
    access, sharing = {
        "Excel": (read | write, read),
        "a viewer": (read, read | write),
        "a reader that shares all": (read, read | write | delete),
        "a writer that shares nothing": (read | write, 0),
    }[by]
    return paused("hold", path, str(access), str(sharing))
