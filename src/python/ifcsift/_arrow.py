"""Reads the library's Arrow arrays as Python values, for when no Arrow library is at hand.

The structs are those of src/format/arrow_abi.h.
"""

from __future__ import annotations

import ctypes
import sys
from ctypes import CFUNCTYPE, POINTER, byref, c_char_p, c_int, c_int64, c_void_p
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

from ._errors import Error
from ._library import library

Release = CFUNCTYPE(None, c_void_p)
Get = CFUNCTYPE(c_int, c_void_p, c_void_p)
TYPE_NAMES = {"n": "null", "b": "bool", "l": "int", "g": "float", "U": "str", "+L": "list"}
VALID, VALUES, TEXT = range(3)  # an array's buffers
BITS_OF_BYTE = [[bool(byte >> bit & 1) for bit in range(8)] for byte in range(256)]


class ArrowSchema(ctypes.Structure):
    pass


class ArrowArray(ctypes.Structure):
    pass


ArrowSchema._fields_ = [
    ("format", c_char_p),
    ("name", c_char_p),
    ("metadata", c_void_p),
    ("flags", c_int64),
    ("n_children", c_int64),
    ("children", POINTER(POINTER(ArrowSchema))),
    ("dictionary", c_void_p),
    ("release", Release),
    ("private_data", c_void_p),
]
ArrowArray._fields_ = [
    *((name, c_int64) for name in ("length", "null_count", "offset", "n_buffers", "n_children")),
    ("buffers", POINTER(c_void_p)),
    ("children", POINTER(POINTER(ArrowArray))),
    ("dictionary", c_void_p),
    ("release", Release),
    ("private_data", c_void_p),
]


class ArrowArrayStream(ctypes.Structure):
    _fields_ = (
        ("get_schema", Get),
        ("get_next", Get),
        ("get_last_error", c_void_p),
        ("release", Release),
        ("private_data", c_void_p),
    )


@dataclass(frozen=True)
class Array:
    """Where an array's buffers are. They last as long as their ifcsift_table."""

    name: str
    type: str
    unit: str | None
    length: int
    buffers: list[int]
    children: list[Array]

    def read(self, start: int, stop: int) -> list[Any]:
        if self.type == "null":
            return [None] * (stop - start)
        values = self._values(start, stop)
        if not self.buffers[VALID]:
            return values
        valid = self._bits(VALID, start, stop)
        return [value if is_valid else None for value, is_valid in zip(values, valid, strict=True)]

    def _values(self, start: int, stop: int) -> list[Any]:
        if self.type == "bool":
            return self._bits(VALUES, start, stop)
        if self.type in ("int", "float"):
            return self._numbers("q" if self.type == "int" else "d", start, stop)
        offsets = self._numbers("q", start, stop + 1)
        first, last = offsets[0], offsets[-1]
        if self.type == "list":
            items = self.children[0].read(first, last)
            return [items[a - first : b - first] for a, b in pairwise(offsets)]
        text = self._bytes(TEXT, first, last)
        return [text[a - first : b - first].decode() for a, b in pairwise(offsets)]

    def _bytes(self, buffer: int, start: int, stop: int) -> bytes:
        return ctypes.string_at(self.buffers[buffer] + start, stop - start)

    def _numbers(self, code: Literal["q", "d"], start: int, stop: int) -> list[Any]:
        return list(memoryview(self._bytes(VALUES, 8 * start, 8 * stop)).cast(code))

    def _bits(self, buffer: int, start: int, stop: int) -> list[bool]:
        packed = self._bytes(buffer, start // 8, (stop + 7) // 8)
        bits = [bit for byte in packed for bit in BITS_OF_BYTE[byte]]
        return bits[start % 8 :][: stop - start]


def unit_of(metadata: int | None) -> str | None:
    """The only metadata is the unit. Counts and lengths have four bytes."""
    if not metadata:
        return None
    length_at = metadata + 4 + 4 + len("unit")
    length = int.from_bytes(ctypes.string_at(length_at, 4), sys.byteorder)
    return ctypes.string_at(length_at + 4, length).decode()


def describe(schema: ArrowSchema, array: ArrowArray) -> Array:
    return Array(
        schema.name.decode(),
        TYPE_NAMES.get(schema.format.decode(), "table"),
        unit_of(schema.metadata),
        array.length,
        [buffer or 0 for buffer in array.buffers[: array.n_buffers]],
        [describe(schema.children[i][0], array.children[i][0]) for i in range(array.n_children)],
    )


def describe_table(table: ctypes.c_void_p) -> Array:
    """The array whose children are the table's columns."""
    stream, schema, batch = ArrowArrayStream(), ArrowSchema(), ArrowArray()
    try:
        if (
            library.ifcsift_table_stream(table, byref(stream))
            or stream.get_schema(byref(stream), byref(schema))
            or stream.get_next(byref(stream), byref(batch))
        ):
            raise Error("out of memory", "memory")
        return describe(schema, batch)
    finally:
        for struct in stream, schema, batch:
            if struct.release:
                struct.release(byref(struct))
