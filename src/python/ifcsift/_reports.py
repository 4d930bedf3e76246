"""The reports of `check` and `diff`, read from their JSON Lines."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, ClassVar, Literal, TypeVar

if TYPE_CHECKING:
    import pandas


class Row(dict[str, Any]):
    """One line of a report. Its fields are both keys and attributes; but `class` is a key only."""

    __slots__ = ()

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name in self or name in type(self).__annotations__:
                return self.get(name)
            raise AttributeError(f"{type(self).__name__} has no field {name!r}")


class Finding(Row):
    """One failure of a rule: a dict with the fields of `check --format jsonl`, and any columns."""

    __slots__ = ()
    file: str
    line: int | None
    id: int | None
    guid: str | None
    severity: Literal["error", "warning", "note"]
    group: str
    rule: str
    message: str
    element: str | None
    name: str | None
    cause: str
    specification: int | None
    ids_file: str | None


class Change(Row):
    """One difference: a dict with the fields of `diff --format jsonl`."""

    __slots__ = ()
    change: Literal["added", "removed", "changed"]
    guid: str | None
    name: str | None
    path: str | None
    old: Any
    new: Any


R = TypeVar("R", bound=Row)


def read_rows(row: type[R], output: bytes) -> Iterator[R]:
    return (row(json.loads(line.decode())) for line in output.splitlines())


class Report(list[R]):
    _row: ClassVar[type[Row]]

    def to_pandas(self) -> pandas.DataFrame:
        """A DataFrame with a column for each field, even if the list is empty."""
        import pandas

        if not self:
            return pandas.DataFrame(columns=[*self._row.__annotations__, "class"])
        return pandas.DataFrame(self)


class Findings(Report[Finding]):
    """A list of findings.

    Attributes:
        passed: Whether the command would exit with 0. Warnings and notes allow that, unless the
            check is strict.
    """

    _row = Finding
    passed: bool


class Changes(Report[Change]):
    """A list of changes."""

    _row = Change
