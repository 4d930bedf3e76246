"""Each file of `split` is the `extract` of the elements that IfcOpenShell gives its value."""

import re
from collections import defaultdict

import ifcopenshell
import pytest
from ifcopenshell.util.element import get_type
from support.classes import select
from support.network import memberships
from support.program import corpus, fixtures, run
from test_stats import storey

REAL = [
    param
    for pattern in ("revit20-lbd*", "magicad-duct*", "ddscad6-heating-e*", "revit21*underfloor*")
    for param in corpus("mep", pattern, slow_above=1_000_000)
]


def value_records(model, by):
    """From an element to the ids of the records whose names are its values."""
    member_of = memberships(model)
    return {
        "system.Name": lambda each: member_of[each.id()],
        "storey.Name": lambda each: {storey(each)} - {None},
        "type.Name": lambda each: {found.id() for found in [get_type(each)] if found},
    }[by]


@pytest.mark.parametrize(
    "by, query, drop",
    [
        ("system.Name", "flow", []),
        ("storey.Name", None, []),
        ("system.Name", None, ["--drop", "ports,context-geometry"]),
        ("type.Name", "pipes", ["--drop", "geometry"]),
    ],
)
@pytest.mark.parametrize("path", fixtures() + REAL)
def test_each_file_is_an_extract(source, by, query, drop, tmp_path):
    model, folder = ifcopenshell.open(source), tmp_path / "parts"
    parts, named_by = defaultdict(list), value_records(model, by)
    for number in select(model, query or "IfcElement"):
        names = {model.by_id(each).Name for each in named_by(model.by_id(number))} - {None}
        for name in names or [None]:
            parts[name].append(number)

    arguments = ["--by", by, *drop, *(["-s", query] if query else []), source, "-o", folder]
    summary = run("split", *arguments, status=0 if parts else 1).err
    line = re.compile(r'^split: (.*?): \d+ match(?:es)? with (?:no value|"(.*)")$', re.MULTILINE)
    files = {match[2]: folder / match[1] for match in line.finditer(summary)}
    assert files.keys() == parts.keys()
    assert sorted(files.values()) == sorted(folder.glob("*"))
    for name, members in parts.items():
        listed = ", ".join(f"#{number}" for number in members)
        assert files[name].read_bytes() == run("extract", listed, *drop, source).stdout, name
