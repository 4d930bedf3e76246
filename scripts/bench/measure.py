"""Runs a command for its time, or for its memory. Watching memory takes a core, so never both."""

from __future__ import annotations

import contextlib
import os
import re
import resource
import subprocess
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path


class Failed(Exception):
    """A command ended in a way that makes its time meaningless."""


@dataclass(frozen=True)
class Command:
    words: list[str]
    path: Path
    piped: bool = False
    heap_limit: int | None = None
    statuses: tuple[int, ...] = (0,)


@dataclass
class Memory:
    rss: int = 0
    heap: int = 0  # The highest VmData seen. A brief peak can pass unseen, but not the limit.
    spooled: bool = False


def evict(path: Path) -> None:
    with path.open("rb") as file:
        os.fdatasync(file)  # Dirty pages would stay.
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


@contextlib.contextmanager
def started(command: Command) -> Iterator[subprocess.Popen[bytes]]:
    """The running command. Leaving the block waits for it, and judges how it ended."""
    words = command.words if command.piped else [*command.words, str(command.path)]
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


def seconds(command: Command, cold: bool) -> float:
    if cold:
        evict(command.path)
    start = time.perf_counter()
    with started(command) as process:
        process.wait()
        return time.perf_counter() - start


def look(pid: int, peak: Memory) -> None:
    with contextlib.suppress(OSError):  # It may end, or close a file, at any moment.
        status = Path(f"/proc/{pid}/status").read_text()
        sizes = {key: int(size) << 10 for key, size in re.findall(r"(Vm\w+):\s+(\d+) kB", status)}
        peak.rss = max(peak.rss, sizes.get("VmHWM", 0))
        peak.heap = max(peak.heap, sizes.get("VmData", 0))
        files = [file for file in Path(f"/proc/{pid}/fd").iterdir() if int(file.name) > 2]
        peak.spooled |= any(os.readlink(file).endswith("(deleted)") for file in files)


def memory(command: Command) -> Memory:
    peak = Memory()
    with started(command) as process:
        while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
            look(process.pid, peak)
        process.returncode = os.waitstatus_to_exitcode(ended[1])
    # The kernel's own peak is exact, but a child starts with that of its parent.
    if ended[2].ru_maxrss > resource.getrusage(resource.RUSAGE_SELF).ru_maxrss:
        peak.rss = ended[2].ru_maxrss << 10
    return peak
