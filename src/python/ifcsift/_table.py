"""A table in memory."""

from __future__ import annotations

import ctypes
from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any, NoReturn

from ._arrow import Array, describe_table
from ._library import library, new_capsule

if TYPE_CHECKING:
    import pandas

ROWS_AT_A_TIME = 4096
ROWS_SHOWN = 5


class TablePointer(ctypes.c_void_p):
    """Owns an ifcsift_table."""

    def __del__(self) -> None:
        if library:
            library.ifcsift_table_free(self)


class Table:
    """The rows of `Model.table`. Each column has one type, and None stands for no value.

    Iterating gives a dict for each row. Polars, DuckDB and pyarrow take the table as it is, through
    Arrow's stream interface. It does not change, and outlives its model.
    """

    def __init__(self, pointer: TablePointer) -> None:
        self._pointer = pointer
        root = describe_table(pointer)
        self._length = root.length
        self._arrays = {array.name: array for array in root.children}

    @property
    def columns(self) -> list[str]:
        """The headings, as the command writes them."""
        return list(self._arrays)

    @property
    def types(self) -> dict[str, str]:
        """Each column's type: "str", "int", "float", "bool", "null", or such as "list[str]"."""
        return {
            name: f"list[{array.children[0].type}]" if array.children else array.type
            for name, array in self._arrays.items()
        }

    @property
    def units(self) -> dict[str, str]:
        """The unit, such as "mm", of each column whose numbers share one."""
        return {name: array.unit for name, array in self._arrays.items() if array.unit}

    def __len__(self) -> int:
        return self._length

    def _parts(self, array: Array) -> Iterator[list[Any]]:
        for start in range(0, self._length, ROWS_AT_A_TIME):
            yield array.read(start, min(start + ROWS_AT_A_TIME, self._length))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        names = self.columns
        for parts in zip(*map(self._parts, self._arrays.values()), strict=True):
            for row in zip(*parts, strict=True):
                yield dict(zip(names, row, strict=True))

    def column(self, heading: str) -> list[Any]:
        """The values of one column."""
        if heading not in self._arrays:
            raise KeyError(f"no column {heading!r}; the table has {self.columns}")
        values: list[Any] = []
        for part in self._parts(self._arrays[heading]):
            values += part
        return values

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """Arrow's stream interface. Nothing is copied, and a requested schema is ignored."""
        return new_capsule(self._pointer)

    def to_pandas(self) -> pandas.DataFrame:
        """A DataFrame, with the units in `attrs["units"]`. It is faster where pyarrow is installed.

        Integers and booleans get pandas' types that allow a missing value. Lists are Python's own.
        """
        import pandas

        dtypes = {"int": pandas.Int64Dtype(), "bool": pandas.BooleanDtype(), "float": "float64"}
        arrow, series = self._to_pyarrow(), {}
        for name, array in self._arrays.items():
            dtype = dtypes.get(array.type)
            if arrow is None or array.type in ("list", "null"):
                series[name] = pandas.Series(self.column(name), dtype=dtype)
            elif array.type in ("int", "bool"):
                series[name] = arrow[name].to_pandas(types_mapper={arrow[name].type: dtype}.get)
            else:
                series[name] = arrow[name].to_pandas()
        frame = pandas.DataFrame(series)
        frame.attrs["units"] = self.units
        return frame

    def _to_pyarrow(self) -> Any:
        try:
            from pyarrow import RecordBatchReader

            read = RecordBatchReader.from_stream
        except (ImportError, AttributeError):  # It is missing, or older than release 15.
            return None
        return read(self).read_all()

    def __repr__(self) -> str:
        lines = [f"<ifcsift.Table of {len(self)} rows: {self.types}>"]
        lines += map(repr, islice(self, ROWS_SHOWN))
        return "\n".join(lines + ["..."] * (len(self) > ROWS_SHOWN))

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Table cannot be pickled; pass on table.to_pandas() or list(table)")
