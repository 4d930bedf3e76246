"""An open model, and the functions that work on files."""

from __future__ import annotations

import contextlib
import json
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NoReturn

from ._job import Job, Result
from ._library import Status, library
from ._reports import Change, Changes, Finding, Findings, read_rows
from ._table import Table, TablePointer
from ._words import (
    FilePath,
    Selection,
    Texts,
    Word,
    c_text,
    c_words,
    options,
    query_operand,
    selection_options,
    word,
)

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack


class Model:
    """A model that has been scanned once, with the edits made to it since. `open` makes one.

    Threads may share it; their calls then run one after another.

    Where a method takes a query, it also takes the command's options that select: `ids` (a file, or
    the GlobalIds themselves), `file`, `connected`, `upstream`, `downstream`, `hops`, `stop_at` and
    `box`.
    """

    def __init__(self, job: Job, path: str) -> None:
        self._job = job
        self._path = path

    def table(
        self,
        query: str | None = None,
        columns: Texts | None = None,
        *,
        all_properties: bool = False,
        group_by: Texts | None = None,
        sum: Texts | None = None,
        sort: Texts | None = None,
        si: bool = False,
        **selection: Unpack[Selection],
    ) -> Table:
        """A schedule, with a row for each match; or with `group_by` or `sum`, a take-off."""
        job, pointer = self._job, TablePointer()
        own = options(columns=columns, group_by=group_by, sum=sum, sort=sort)
        own += options(all_properties=bool(all_properties), si=bool(si))
        with selection_options(selection) as common:
            words = c_words([*query_operand(query, selection), *own, *common])
            job.call(lambda: library.ifcsift_read_table(job.model, words, pointer))
        return Table(pointer)

    def count(self, query: str | None = None, **selection: Unpack[Selection]) -> int:
        """How many records match."""
        with selection_options(selection) as common:
            return int(self.apply("grep", "-c", *query_operand(query, selection), *common).output)

    def stats(
        self, select: str | None = None, *, properties: bool = False, **selection: Unpack[Selection]
    ) -> dict[str, Any]:
        """What is in the model, as `stats --json` has it."""
        own = options(json=True, select=select, properties=bool(properties))
        with selection_options(selection) as common:
            found: dict[str, Any] = json.loads(self.apply("stats", *own, *common).output)
        return found

    def check(
        self,
        select: str | None = None,
        *,
        require: FilePath | Iterable[FilePath] | None = None,
        only: Texts | None = None,
        skip: Texts | None = None,
        strict: bool = False,
        baseline: FilePath | None = None,
        columns: Texts | None = None,
        **selection: Unpack[Selection],
    ) -> Findings:
        """Validates the model. `require` names IDS files or functional parts."""
        own = options(format="jsonl", select=select, require=require, only=only, skip=skip)
        own += options(strict=bool(strict), baseline=baseline, columns=columns)
        with selection_options(selection) as common:
            result = self.apply("check", *own, *common)
        findings = Findings(read_rows(Finding, result.output))
        findings.passed = result.ok
        return findings

    def apply(self, *words: Word) -> Result:
        """Runs stages, given as the words of a command line. The model keeps their edits.

        If a stage that edits fails or is interrupted, the model can only be closed.
        """
        job, encoded = self._job, c_words(words)
        return job.call(lambda: library.ifcsift_apply(job.model, encoded))

    def write(self, path: FilePath) -> None:
        """Writes the model, whole or not at all. The endings .gz and .ifczip compress it."""
        job, encoded = self._job, c_text(word(path))
        job.call(lambda: library.ifcsift_write(job.model, encoded), capture_output=False)

    def close(self) -> None:
        """Frees the model. Its tables and findings stay valid. Closing again does nothing."""
        self._job.close()

    @property
    def closed(self) -> bool:
        return self._job.closed

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<{'closed ' * self.closed}ifcsift.Model {self._path!r}>"

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Model cannot be pickled; pass on its path, and open that")


def open(
    path: FilePath,
    *,
    threads: int | None = None,
    schema: str | None = None,
    encoding: str | None = None,
    no_limits: bool = False,
) -> Model:
    """Scans a model, which may be plain, gzip or ifcZIP. It uses every processor by default."""
    name = word(path)
    encoded = c_text(name)
    words = c_words(options(threads=threads, schema=schema, encoding=encoding, no_limits=no_limits))
    job = Job()

    def load() -> int:
        job.model = library.ifcsift_open(job.pointer, encoded, words)
        return Status.OK if job.model else Status.ERROR

    try:
        job.call(load)
    except BaseException:
        job.close()
        raise
    return Model(job, name)


def run(*words: Word) -> Result:
    """Does what the command does with these arguments, in this process."""
    encoded = c_words(words)
    with contextlib.closing(Job()) as job:
        return job.call(lambda: library.ifcsift_run(job.pointer, encoded))


def diff(
    old: FilePath,
    new: FilePath,
    select: str | None = None,
    *,
    ignore: Texts | None = None,
    match: str | None = None,
    **selection: Unpack[Selection],
) -> Changes:
    """What changed between two files."""
    own = options(format="jsonl", select=select, ignore=ignore, match=match)
    with selection_options(selection) as common:
        return Changes(read_rows(Change, run("diff", *own, *common, "--", old, new).output))
