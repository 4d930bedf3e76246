"""Makes the library's calls: one at a time for each job, and so that Ctrl-C stops them.

Python handles signals only in the main thread, and only while that runs Python code. So the main
thread hands each call to another thread, and waits. If a handler raises an exception meanwhile, the
call is cancelled.
"""

from __future__ import annotations

import ctypes
import errno
import io
import os
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import dataclass, field
from typing import TypeVar

from ._errors import KINDS, Error, warn
from ._library import Message, MessageFunction, OutputFunction, Status, library

T = TypeVar("T")

# How often the main thread looks for a signal that another thread took, and that did not wake it.
POLL_SECONDS = 0.05
# How long it waits for a cancelled call. One that takes longer ends in the background.
CANCEL_SECONDS = 1.0


@dataclass(frozen=True)
class Result:
    """What a command gave. It is true if the command's exit status would be 0.

    Attributes:
        ok: False if nothing matched, gaps remain, or there are findings.
        messages: The summaries, such as "fix: closed 7 gaps", and the findings of `check --gate`.
        output: What the command would write to standard output.
    """

    ok: bool
    messages: tuple[str, ...]
    output: bytes = field(repr=False)

    def __bool__(self) -> bool:
        return self.ok

    @property
    def text(self) -> str:
        """The output, decoded."""
        return self.output.decode(errors="replace")


class Call:
    """What the library's callbacks give during one call."""

    def __init__(self) -> None:
        self.messages: list[str] = []
        self.warnings: list[str] = []
        self.output = io.BytesIO()

    def take_message(self, user: None, kind: int, text: bytes) -> None:
        is_warning = kind in (Message.WARNING, Message.SKIPPED)
        (self.warnings if is_warning else self.messages).append(text.decode(errors="replace"))

    def take_output(self, user: None, address: int, size: int) -> int:
        try:
            self.output.write(ctypes.string_at(address, size))
        except MemoryError:
            return errno.ENOMEM
        return 0


class Job:
    """An ifcsift_job, and the model that was opened through it, if any. Threads may share it."""

    pointer: int | None = None
    model: int | None = None

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._running: Future[Result] | None = None  # a call that may still run
        self.closed = False
        self.pointer = library.ifcsift_new()
        if not self.pointer:
            raise Error("out of memory", "memory")
        library.ifcsift_guard_files(self.pointer)

    def call(self, work: Callable[[], int], capture_output: bool = True) -> Result:
        """`work` makes one call of the library, and returns its status."""
        call = Call()
        try:
            with self._lock:
                if self._running:
                    wait_for(self._running)
                self._running = None
                if self.closed:
                    raise Error("the model is closed")
                library.ifcsift_resume(self.pointer)
                result = self._interruptibly(lambda: self._run(call, work, capture_output))
        except Error:
            give_warnings(call)
            raise
        give_warnings(call)
        return result

    def _run(self, call: Call, work: Callable[[], int], capture_output: bool) -> Result:
        on_message = MessageFunction(call.take_message)
        on_output = OutputFunction(call.take_output) if capture_output else OutputFunction()
        library.ifcsift_on_message(self.pointer, on_message, None)
        library.ifcsift_on_output(self.pointer, on_output, None)
        if (status := work()) == Status.ERROR:
            raise self._error()
        return Result(status == Status.OK, tuple(call.messages), call.output.getvalue())

    def _error(self) -> Error:
        details = library.ifcsift_last_error(self.pointer)
        return Error(
            library.ifcsift_error(self.pointer).decode(errors="replace"),
            KINDS[details.kind],
            os.fsdecode(details.file) if details.file else None,
            details.line or None,
            details.system_error or None,
        )

    def _interruptibly(self, work: Callable[[], Result]) -> Result:
        if threading.current_thread() is not threading.main_thread():
            return work()
        future = self._running = Future()
        try:
            start(future, work)
            wait_for(future)
        except BaseException:
            if not future.cancel():
                library.ifcsift_cancel(self.pointer)
                wait([future], CANCEL_SECONDS)
            raise
        self._running = None
        return future.result()

    def close(self) -> None:
        """Waits for the calls of other threads, but not for one that was cancelled."""
        with self._lock:
            was_closed, self.closed = self.closed, True
            running, self._running = self._running, None
        if running:
            running.add_done_callback(lambda _: self._free())
        elif not was_closed:
            self._free()

    def _free(self) -> None:
        model, pointer, self.model, self.pointer = self.model, self.pointer, None, None
        library.ifcsift_close(model)
        library.ifcsift_free(pointer)

    def __del__(self) -> None:
        if self.pointer and library:
            self._free()


def start(future: Future[T], work: Callable[[], T]) -> None:
    def run() -> None:
        if future.set_running_or_notify_cancel():
            try:
                future.set_result(work())
            except BaseException as error:
                future.set_exception(error)

    try:
        threading.Thread(target=run, name="ifcsift", daemon=True).start()
    except RuntimeError:  # The system has no thread to spare, or Python is shutting down.
        run()


def wait_for(future: Future[T]) -> None:
    while not future.done():
        wait([future], POLL_SECONDS)


def give_warnings(call: Call) -> None:
    for text in call.warnings:
        warn(text)
