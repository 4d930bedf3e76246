"""Tables: their types, their values, and the libraries that take them."""

import gc
import json
import os
import pickle
import sys
from pathlib import Path

import pytest
from support.program import corpus, fixtures, run

# For each property: what three pipes have, the column's type, and its values.
PROPERTIES = {
    "Text": (["IFCLABEL('S\\X2\\00FC\\X0\\d')", None, "IFCLABEL('')"], "str", ["Süd", None, ""]),
    "Code": (["IFCLABEL('007')", "IFCLABEL('=A1')", None], "str", ["007", "=A1", None]),
    "Count": (["IFCINTEGER(-3)", None, "IFCCOUNTMEASURE(4.)"], "int", [-3, None, 4]),
    "Large": (
        [f"IFCINTEGER({2**53 + 1})", f"IFCINTEGER({-(2**63)})", None],
        "int",
        [2**53 + 1, -(2**63), None],
    ),
    "Huge": ([f"IFCINTEGER({2**63})", None, None], "str", [str(2**63), None, None]),
    "Real": (["IFCREAL(2.)", "IFCREAL(3.)", None], "float", [2.0, 3.0, None]),
    "Length": (
        ["IFCLENGTHMEASURE(25.)", None, "IFCLENGTHMEASURE(800.)"],
        "float",
        [25.0, None, 800.0],
    ),
    "Numbers": (["IFCINTEGER(1)", "IFCREAL(0.1)", "IFCREAL(1.E20)"], "float", [1.0, 0.1, 1e20]),
    "Unfilled": (["IFCREAL(1.5)", "IFCLABEL('')", None], "float", [1.5, None, None]),
    "Flag": (["IFCBOOLEAN(.T.)", None, "IFCBOOLEAN(.F.)"], "bool", [True, None, False]),
    "Logical": (["IFCLOGICAL(.T.)", "IFCLOGICAL(.U.)", None], "str", ["TRUE", "UNKNOWN", None]),
    "Mixed": (
        ["IFCINTEGER(-50)", "IFCLABEL('DN50')", "IFCREAL(0.5)"],
        "str",
        ["-50", "DN50", "0.5"],
    ),
    "Tasks": (
        ["(IFCLABEL('a, b'),IFCLABEL('c'))", "IFCLABEL('d')", None],
        "list[str]",
        [["a, b", "c"], ["d"], None],
    ),
    "Sizes": (
        [None, "(IFCINTEGER(1),IFCLABEL(''),IFCINTEGER(2))", "IFCINTEGER(3)"],
        "list[int]",
        [None, [1, None, 2], [3]],
    ),
    "Nothing": ([None, None, None], "null", [None, None, None]),
}
VALUES = {f"P.{name}": values for name, (_, _, values) in PROPERTIES.items()}


def write_model(repeats=1):
    records = [
        "#1=IFCPROJECT('0Project00000000000000',$,$,$,$,$,$,$,#2);",
        "#2=IFCUNITASSIGNMENT((#3));",
        "#3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);",
    ]

    def add(text):
        records.append(f"#{len(records) + 1}={text.replace('GUID', f'{len(records):022}')};")
        return f"#{len(records)}"

    pipes = [add("IFCPIPESEGMENT('GUID',$,$,$,$,$,$,$,$)") for _ in range(3 * repeats)]
    for row in range(3):
        members = [
            add(f"IFCPROPERTY{'LIST' if value[0] == '(' else 'SINGLE'}VALUE('{name}',$,{value},$)")
            for name, (written, _, _) in PROPERTIES.items()
            if (value := written[row])
        ]
        properties = add(f"IFCPROPERTYSET('GUID',$,'P',$,({','.join(members)}))")
        add(f"IFCRELDEFINESBYPROPERTIES('GUID',$,$,$,({','.join(pipes[row::3])}),{properties})")
    head = "ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;"
    Path("typed.ifc").write_text("\n".join([head, *records, "ENDSEC;END-ISO-10303-21;"]))
    return "typed.ifc"


def typed_table(ifcsift, repeats=1):
    """Its model is closed."""
    with ifcsift.open(write_model(repeats)) as model, pytest.warns(ifcsift.Warning) as caught:
        table = model.table("pipes", list(VALUES))
    assert [str(w.message).split()[1] for w in caught if "all are text" in str(w.message)] == [
        "P.Mixed"
    ]
    return table


def test_a_column_has_one_type(ifcsift):
    table = typed_table(ifcsift)
    assert table.types == {f"P.{name}": kind for name, (_, kind, _) in PROPERTIES.items()}
    assert repr({name: table.column(name) for name in table.columns}) == repr(VALUES)
    assert table.units == {"P.Length": "mm"}


def test_many_rows_keep_their_order(ifcsift):
    table = typed_table(ifcsift, repeats=1500)
    assert list(table) == [{name: VALUES[name][i % 3] for name in VALUES} for i in range(4500)]


def test_units(ifcsift):
    with ifcsift.open(write_model()) as model:
        table = model.table("pipes", ["P.Length", "P.Length [cm]", "P.Real", "P.Real"], si=True)
        totals = model.table("pipes", group_by="P.Length", sum=["P.Length", "P.Count"])
    assert table.units == {"P.Length [m]": "m", "P.Length [cm]": "cm"}
    assert list(table)[2] == {
        "P.Length [m]": 0.8,
        "P.Length [cm]": 80,
        "P.Real": None,
        "P.Real (2)": None,
    }
    assert totals.units == {"P.Length": "mm", "P.Length (2)": "mm"}
    assert list(totals.types.values()) == ["float", "float", "float", "int", "int", "int"]
    assert totals.column("P.Count") == [-3, 4, None]


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_table_with_no_rows_has_its_columns(plant):
    import pyarrow

    for table, types in [
        (plant.table("IfcWindow", "Tag,geometry.length [m]"), ["null", "float"]),
        (plant.table("IfcWindow", group_by="Tag"), ["null", "int"]),
    ]:
        assert (len(table), list(table), list(table.types.values())) == (0, [], types)
        assert list(table.to_pandas().columns) == table.columns
        pyarrow.table(table).validate(full=True)


def test_pyarrow_takes_it_and_may_keep_a_part(ifcsift):
    import pyarrow

    table = typed_table(ifcsift)
    arrow = pyarrow.table(table)
    arrow.validate(full=True)
    assert arrow.to_pydict() == VALUES
    assert arrow.schema.field("P.Length").metadata == {b"unit": b"mm"}
    kept, unread = arrow["P.Tasks"], table.__arrow_c_stream__()
    del table, arrow
    gc.collect()
    assert kept.to_pylist() == VALUES["P.Tasks"]
    assert pyarrow.RecordBatchReader._import_from_c_capsule(unread).read_all().to_pydict() == VALUES


def test_a_stream_that_is_dropped_loses_no_exception(plant):
    with pytest.raises(ZeroDivisionError):
        print(plant.table("pipes").__arrow_c_stream__(), 1 / 0)


def test_pandas_takes_it_with_or_without_pyarrow(ifcsift, monkeypatch):
    import pandas

    table = typed_table(ifcsift)
    frame = table.to_pandas()
    assert frame.astype(object).where(frame.notna(), None).to_dict("list") == VALUES
    dtypes = [str(frame[name].dtype) for name in ("P.Large", "P.Real", "P.Flag")]
    assert dtypes == ["Int64", "float64", "boolean"]
    assert frame.attrs == {"units": {"P.Length": "mm"}}
    monkeypatch.delattr(sys.modules["pyarrow"], "RecordBatchReader")
    pandas.testing.assert_frame_equal(table.to_pandas(), frame)


def test_polars_takes_it(ifcsift):
    import polars

    frame = polars.DataFrame(typed_table(ifcsift))
    assert frame.to_dict(as_series=False) == VALUES
    assert frame.schema["P.Sizes"] == polars.List(polars.Int64)


def test_duckdb_takes_it_any_number_of_times(ifcsift):
    import duckdb

    pipes = typed_table(ifcsift)  # noqa: F841, since DuckDB finds it by its name
    assert duckdb.sql("FROM pipes").fetchall() == list(zip(*VALUES.values(), strict=True))
    assert duckdb.sql('SELECT sum("P.Length") FROM pipes').fetchall() == [(825,)]


def test_a_file_name_that_is_not_utf8_gives_valid_text(ifcsift):
    name = os.fsdecode(b"caf\xe9.ifc")
    os.rename("plant.ifc", name)
    with ifcsift.open(name) as model:
        assert model.table("IfcProject", "file").column("file") == ["caf\ufffd.ifc"]


def test_a_table_says_that_it_cannot_be_pickled(plant):
    for thing in plant, plant.table("pipes"):
        with pytest.raises(TypeError, match="cannot be pickled"):
            pickle.dumps(thing)


def as_in_json(cell, kind):
    """What a cell of JSON Lines, with its numbers as text, is in a column of this type."""
    if cell is None:
        return None
    if kind.startswith("list"):
        return [as_in_json(item, kind[5:-1]) for item in (cell if type(cell) is list else [cell])]
    if kind == "str":
        return str(cell).upper() if type(cell) is bool else cell
    return None if cell == "" else float(cell) if kind in ("int", "float") else cell


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("path", fixtures() + corpus("mep", slow_above=1))
def test_the_cells_are_the_commands(ifcsift, path):
    schedule = ["--all-properties", "-c", "id,system.Name,connected,geometry.length,geometry.z"]
    take_off = ["--group-by", "class,geometry.diameter", "--sum", "geometry.length"]
    with ifcsift.open(path) as model:
        for si in False, True:
            for words, options in [
                (schedule, {"all_properties": True, "columns": schedule[2]}),
                (take_off, {"group_by": take_off[1], "sum": take_off[3]}),
            ]:
                table = model.table("IfcElement", si=si, sort="-class", **options)
                words = [*words, "--sort=-class", "--format=jsonl", *["--si"] * si]
                lines = run("table", "IfcElement", *words, path).stdout.splitlines()
                rows = [json.loads(line, parse_int=str, parse_float=str) for line in lines]
                types = table.types
                assert list(table) == [
                    {key: as_in_json(cell, types[key]) for key, cell in row.items()} for row in rows
                ]
