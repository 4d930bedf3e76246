"""Runs a command, and measures its time, its memory and what it reads and writes."""

from __future__ import annotations

import contextlib
import os
import re
import resource
import select
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

WATCH_EVERY = 0.02  # Seconds. A look takes about a hundredth of that.
BLOCK_SIZE = 512  # The unit of ru_inblock.


class Failed(Exception):
    """A command ended in a way that makes its time meaningless."""


@dataclass(frozen=True)
class Command:
    words: tuple[str, ...]
    path: Path  # The input. It follows the words, unless it is piped in.
    piped: bool = False
    heap_limit: int | None = None
    statuses: tuple[int, ...] = (0,)
    output: Path | None = None  # A file or a folder that the words name.
    other_inputs: tuple[Path, ...] = ()  # Files that the words name, and that it reads.


@dataclass
class Run:
    seconds: float = 0
    disk_bytes: int = 0  # Read from the disk, and not from the page cache.
    output_bytes: int = 0
    output_files: int = 0
    # The rest is known only of a run that was watched.
    rss: int = 0
    heap: int = 0  # The highest VmData seen. A brief peak can pass unseen, but not the limit.
    spooled: bool = False


def evict(path: Path) -> None:
    with path.open("rb") as file:
        os.fdatasync(file)  # Dirty pages would stay.
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def warm(path: Path) -> None:
    with path.open("rb", buffering=0) as file:
        buffer = bytearray(1 << 20)
        while file.readinto(buffer):
            pass


def remove(path: Path | None) -> None:
    if path and path.is_dir():
        shutil.rmtree(path)
    elif path:
        path.unlink(missing_ok=True)


@contextlib.contextmanager
def started(command: Command) -> Iterator[subprocess.Popen[bytes]]:
    """The running command. Leaving the block waits for it, and judges how it ended."""
    words = [*command.words] if command.piped else [*command.words, str(command.path)]
    if command.heap_limit:
        words = ["sh", "-c", f'ulimit -d {command.heap_limit // 1024} && exec "$@"', "sh", *words]
    with contextlib.ExitStack() as stack:
        errors, feed = stack.enter_context(tempfile.TemporaryFile()), None
        if command.piped:
            cat = subprocess.Popen(["cat", command.path], stdout=subprocess.PIPE)
            feed = stack.enter_context(cat).stdout
        try:
            process = subprocess.Popen(
                words, stdin=feed or subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=errors
            )
        except FileNotFoundError as error:
            raise Failed(f"{words[0]} is not installed") from error
        yield process
        if (status := process.wait()) not in command.statuses:
            errors.seek(0)
            said = errors.read().decode(errors="replace").strip().splitlines()[-1:]
            raise Failed(
                ": ".join([f"signal {-status}" if status < 0 else f"exit {status}", *said])
            )


def look(pid: int, peak: Run) -> None:
    with contextlib.suppress(OSError):  # It may end, or close a file, at any moment.
        status = Path(f"/proc/{pid}/status").read_text()
        sizes = {key: int(size) << 10 for key, size in re.findall(r"(Vm\w+):\s+(\d+) kB", status)}
        peak.rss = max(peak.rss, sizes.get("VmHWM", 0))
        peak.heap = max(peak.heap, sizes.get("VmData", 0))
        files = [file for file in Path(f"/proc/{pid}/fd").iterdir() if int(file.name) > 2]
        peak.spooled |= any(os.readlink(file).endswith("(deleted)") for file in files)


def watch(pid: int, peak: Run) -> None:
    """Returns as soon as the process has ended."""
    with open(os.pidfd_open(pid), "rb") as process:
        while not select.select([process], [], [], WATCH_EVERY)[0]:
            look(pid, peak)


def run(command: Command, cold: bool = False, watched: bool = False) -> Run:
    """The output is left for the caller to remove."""
    remove(command.output)
    if cold:
        evict(command.path)
    measured, start = Run(), time.perf_counter()
    with started(command) as process:
        if watched:
            watch(process.pid, measured)
        _, status, usage = os.wait4(process.pid, 0)
        measured.seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
    measured.disk_bytes = usage.ru_inblock * BLOCK_SIZE
    # The kernel's own peak is exact, but a child starts with that of its parent.
    if usage.ru_maxrss > resource.getrusage(resource.RUSAGE_SELF).ru_maxrss:
        measured.rss = usage.ru_maxrss << 10
    if command.output:
        files = list(command.output.iterdir()) if command.output.is_dir() else [command.output]
        measured.output_files = len(files)
        measured.output_bytes = sum(file.stat().st_size for file in files)
    return measured


def seconds_to_make_files(folder: Path, count: int) -> float:
    """Files of one byte, each of which is synced, in a folder that is then removed."""
    with tempfile.TemporaryDirectory(dir=folder) as made:
        start = time.perf_counter()
        for number in range(count):
            with Path(made, str(number)).open("wb", buffering=0) as file:
                file.write(b"\n")
                os.fsync(file)
        return time.perf_counter() - start
