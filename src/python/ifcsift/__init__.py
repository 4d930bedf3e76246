"""Select, extract, rewrite and validate IFC models too large to open.

    with ifcsift.open("plant.ifc") as model:
        frame = model.table("pipes", ["GlobalId", "geometry.length"], si=True).to_pandas()

Queries, paths and options are those of the ifcsift command, and its C library does all the work.
"""

from ._errors import Error, Warning
from ._job import Result
from ._library import library as _library
from ._model import Model, diff, open, run
from ._reports import Change, Changes, Finding, Findings
from ._table import Table

__version__: str = _library.ifcsift_version().decode()

__all__ = [
    "Change",
    "Changes",
    "Error",
    "Finding",
    "Findings",
    "Model",
    "Result",
    "Table",
    "Warning",
    "diff",
    "open",
    "run",
]
