"""Tables go through the real LibreOffice, in several locales, and come back to `set --from`."""

import csv
import io
import os
import shutil
import subprocess
from dataclasses import dataclass

import pytest
from support.program import FIXTURES, SHARED, run

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not shutil.which("soffice"), reason="no soffice: install LibreOffice Calc"),
]

REAL_MODELS = [
    "revit20-lbd-mep-2x3.ifc",
    "revit13-duplex-electrical-2x3.ifc",
    "revit21-heatpump-dhw-ifc4.ifc",
    "ddscad6-electrical-2x3.ifc",
    "magicad-duct-fittings-2x3.ifc",
    "vdi3805-product-2x3.ifc",
]
EXPORTS = {"plain": [], "si": ["--si"], "excel": ["--si", "--excel"], "raw": ["--raw"]}
COLUMNS = "GlobalId,Name,class,Tag,Description,predefined_type,type.Name,storey.Name"
MOST_ROWS = 40

# Text that some spreadsheet takes for a number, a date, a time, a boolean or a formula.
TEXTS = [
    "0.125", "1.125", "12.500", "3.10", "1.2.3", "1.2.2024", "1.000.000", "1.234e-05", "1.5e+20",
    "123456789012345678", "007", "1-2", "1/2", "1 1/2", "1:50", "0:30", "25:30", "1:2:3.5", "12 PM",
    "5%", "12,5 %", "1.125%", "$5", "5 €", "€5", "$1,250.5", "(5)", "5-", "1,250", "1,250.50",
    "1 250", "true", "wahr", "2024-03-15T14:30:00.123", "2024-03-15 14:30", "15.03.2024",
    "03/15/2024", "Mai 5", "1 mai", "Dec-1", "1-2-3", "1.", ".5", "=1+1", "-A1", "+49 123", "12E4",
    "2E941", "2E-941", "1.5.", "(1.125)", "#N/A", " x ", "Valve; brass", "a;b;c", "a\tb", "x;",
    ";x", '2" pipe; 3" pipe', "two\nlines",
]  # fmt: skip
NUMBERS = [0.125, 1.125, -0.022, 1234.567, 27.3, 1.234e-05, 1e-05, 0.1 + 0.2, 1.5e20, 1 / 3, 1500.0]


@dataclass
class Table:
    """An export, perhaps with edits, and the rows of the change list that those must give."""

    name: str
    model: object
    rows: list
    changes: set


def tricky_model(folder):
    """Pipes with each of TEXTS as a name and a property, and each of NUMBERS as a length."""
    records = []
    for i, text in enumerate(TEXTS):
        string = "".join(c if " " <= c <= "~" else f"\\X2\\{ord(c):04X}\\X0\\" for c in text)
        number, n = f"{NUMBERS[i % len(NUMBERS)]:.16E}", 10 * (i + 1)
        records += [
            f"#{n}=IFCPIPESEGMENT('1Pipe{i:017}',$,'{string}',$,$,$,$,'T{i}',$);",
            f"#{n + 1}=IFCPROPERTYSINGLEVALUE('Code',$,IFCLABEL('{string}'),$);",
            f"#{n + 2}=IFCPROPERTYSINGLEVALUE('Run',$,IFCLENGTHMEASURE({number}),$);",
            f"#{n + 3}=IFCPROPERTYSET('2Set{i:018}',$,'Odd',$,(#{n + 1},#{n + 2}));",
            f"#{n + 4}=IFCRELDEFINESBYPROPERTIES('3Rel{i:018}',$,$,$,(#{n}),#{n + 3});",
        ]
    path = folder / "tricky.ifc"
    path.write_text(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n"
        "FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\n"
        + "\n".join(records)
        + "\nENDSEC;\nEND-ISO-10303-21;\n"
    )
    return path


def read_rows(text):
    return list(csv.reader(io.StringIO(text.removeprefix("\ufeff"), newline="")))


def edited(table, decimal):
    """A copy with a new name, a new number, and a new column, as a user of that locale types."""
    header, *rows = (list(row) for row in table.rows)
    rows[0][header.index("Name")] = "Glührohr 7"
    changes = {(rows[0][0], "Name")}
    lengths = [(row, i) for i, h in enumerate(header) if h.endswith(" [m]") for row in rows]
    for row, i in [(row, i) for row, i in lengths if row[i] and "," not in row[i]][:1]:
        row[i] = f"7{decimal}25"
        changes.add((row[0], header[i].removesuffix(" [m]")))
    for row, cost in zip(rows, [f"12{decimal}5", "80"] + [""] * len(rows), strict=False):
        row.append(cost)
        changes |= {(row[0], "Handover.Cost")} if cost else set()
    return Table(f"{table.name}-edited", table.model, [[*header, "Handover.Cost"], *rows], changes)


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    tricky = tricky_model(tmp_path_factory.mktemp("models"))
    real = [SHARED / "corpus/mep" / name for name in REAL_MODELS]
    result = []
    for model in [tricky, FIXTURES[0], *filter(os.path.exists, real)]:
        for label, options in EXPORTS.items():
            if model != tricky and label in ("raw", "si"):
                continue
            done = run("table", "IfcElement", "-c", COLUMNS, "--all-properties", *options, model)
            header, *rows = read_rows(done.out)
            step = 1 if model == tricky else len(rows) // MOST_ROWS + 1
            result.append(Table(f"{model.stem}-{label}", model, [header, *rows[::step]], set()))
    return result


def through_calc(tables, folder, profile, locale, opens_with, saves_with):
    """Opens and saves all the tables in one run, and gives the paths of the results."""
    for table in tables:
        with open(folder / f"{table.name}.csv", "w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(table.rows)
    csv_filter = "Text - txt - csv (StarCalc)"
    subprocess.run(
        [
            "soffice",
            f"-env:UserInstallation={profile.as_uri()}",
            "--headless",
            f"--infilter={csv_filter}:{opens_with}",
            "--convert-to",
            f"csv:{csv_filter}:{ord(saves_with)},34,76,1,,0,false,true,true",
            "--outdir",
            folder / "saved",
            *(folder / f"{table.name}.csv" for table in tables),
        ],
        env=os.environ | {"LANG": f"{locale}.UTF-8", "LC_ALL": f"{locale}.UTF-8"},
        check=True,
        capture_output=True,
    )
    return [folder / "saved" / f"{table.name}.csv" for table in tables]


def assert_changes(table, saved):
    done = run("set", "--from", saved, "--dry-run", table.model)
    rows = read_rows(done.out)[1:]
    assert {(row[0], row[3]) for row in rows} == table.changes, f"{table.name}: {rows}"
    costs = {row[5] for row in rows if row[3] == "Handover.Cost"}
    assert costs <= {"12.5", "80"}


@pytest.fixture(scope="module")
def profiles(tmp_path_factory):
    return tmp_path_factory.mktemp("profiles")


@pytest.mark.parametrize("separator", [",", ";", "\t"], ids=["comma", "semicolon", "tab"])
@pytest.mark.parametrize("special", ["false", "true"], ids=["default", "special-numbers"])
@pytest.mark.parametrize("locale", ["de_DE", "fr_FR", "en_US"])
def test_only_edits_are_applied(tables, profiles, tmp_path, locale, special, separator):
    decimal = "." if locale == "en_US" else ","
    tables = tables + [edited(table, decimal) for table in tables if table.name.endswith("excel")]
    opens_with = f"44,34,76,1,,0,false,{special}"
    saved = through_calc(tables, tmp_path, profiles / locale, locale, opens_with, separator)
    if locale == "de_DE":
        assert "1125" in saved[0].read_text(), "LibreOffice did not take the locale"
    for table, path in zip(tables, saved, strict=True):
        assert_changes(table, path)


@pytest.mark.parametrize("locale", ["de_DE", "en_US"])
def test_splitting_at_every_separator_changes_nothing(tables, profiles, tmp_path, locale):
    opens_with = "44/59/9,34,76,1,,0,false,false"
    saved = through_calc(tables, tmp_path, profiles / locale, locale, opens_with, ",")
    assert ", brass," in saved[0].read_text()
    for table, path in zip(tables, saved, strict=True):
        assert_changes(table, path)
