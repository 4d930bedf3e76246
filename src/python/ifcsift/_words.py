"""Turns Python's arguments into the words of a command line. The library checks what they mean."""

from __future__ import annotations

import contextlib
import ctypes
import os
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias, TypedDict

FilePath: TypeAlias = "str | os.PathLike[str]"
Word: TypeAlias = "str | os.PathLike[str] | int | float"
Texts: TypeAlias = "str | Iterable[str]"  # a list, or one text with commas


class Selection(TypedDict, total=False):
    """The options that select, which every stage has."""

    file: FilePath | None
    ids: FilePath | Iterable[str] | None
    connected: bool
    upstream: bool
    downstream: bool
    hops: int | None
    stop_at: str | None
    box: str | Iterable[float | str] | None


def word(value: object) -> str:
    if isinstance(value, os.PathLike):
        path = os.fsdecode(value)
        # A path object is never an option, standard input, or the word that joins stages.
        return os.path.join(os.curdir, path) if path.startswith("-") or path == "then" else path
    if isinstance(value, bytes):
        return os.fsdecode(value)
    if isinstance(value, str) or hasattr(value, "__float__"):
        return str(value)
    raise TypeError(f"expected text, a path or a number, not {type(value).__name__}")


def c_text(text: str) -> bytes:
    if "\0" in text:
        raise ValueError(f"embedded null character in {text!r}")
    return text.encode(errors="surrogateescape")


def c_words(words: Iterable[object]) -> ctypes.Array[ctypes.c_char_p]:
    encoded = [c_text(word(each)) for each in words]
    return (ctypes.c_char_p * (len(encoded) + 1))(*encoded, None)


def list_items(value: object) -> list[str]:
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | os.PathLike):
        return [word(item) for item in value]
    return [word(value)]


def options(**values: object) -> list[str]:
    """For example, group_by=["a", "b"] is --group-by=a,b. None, False and [] give no word."""
    words = []
    for name, value in values.items():
        option = "--" + name.replace("_", "-")
        if value is True:
            words.append(option)
        elif value is not None and value is not False and (items := list_items(value)):
            words.append(f"{option}={','.join(items)}")
    return words


def query_operand(query: str | None, selection: Selection) -> Sequence[str]:
    """For a stage whose query is an operand, and is left out if a list selects."""
    if (query is None) == (selection.get("ids") is None and selection.get("file") is None):
        raise TypeError("give either a query, or ids= or file=")
    return [] if query is None else [query]


@contextlib.contextmanager
def selection_options(selection: Selection) -> Iterator[list[str]]:
    """The library reads GlobalIds from a file, so a list of them is written to a temporary one."""
    for name in selection.keys() - Selection.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    ids = selection.get("ids")
    if ids is None or isinstance(ids, str | bytes | os.PathLike):
        yield options(**selection)
        return
    with tempfile.NamedTemporaryFile(prefix="ids-") as file:
        file.writelines(c_text(word(each)) + b"\n" for each in ids)
        file.flush()
        yield options(**{**selection, "ids": file.name})
