"""Workbooks that we write are read by openpyxl, pandas and LibreOffice, and theirs by us."""

import csv
import datetime
import io
import json
import os
import shutil
import subprocess
import zipfile

import openpyxl
import pandas
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from support.program import FIXTURES, corpus, models, run

COLUMNS = "GlobalId,id,Name,class,Tag,Description,predefined_type,type.Name,storey.Name"
TEXTS = [
    "007", "0.125", "1,250", "1/2", "5%", "2024-03-15", "true", "=1+1", "-A1", "@x", "'=x", "#N/A",
    "NULL", " x ", "a;b", "a\tb", "two\nlines", "two\r\nlines", "<&>\"", "管 😀", "1E5",
    "123456789012345678",
]  # fmt: skip
NUMBERS = [0.125, 1234.567, 0.1 + 0.2, 1 / 3, 1.234e-05, 1.5e20, -2.0]
needs_calc = pytest.mark.skipif(not shutil.which("soffice"), reason="no soffice")


def guid(i):
    return f"1Pipe{i:017}"


def write_model(path, records):
    path.write_text(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n"
        "FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\n"
        + "\n".join(records)
        + "\nENDSEC;\nEND-ISO-10303-21;\n"
    )
    return path


def pipes(path, names):
    """A pipe for each name, with one of NUMBERS as Odd.Run, and all but the first with Odd.On."""
    records = []
    for i, name in enumerate(names):
        string = f"\\X4\\{name.encode('utf-32-be').hex().upper()}\\X0\\"
        n = 10 * (i + 1)
        records += [
            f"#{n}=IFCPIPESEGMENT('{guid(i)}',$,'{string}',$,$,$,$,'T{i}',$);",
            f"#{n + 1}=IFCPROPERTYSINGLEVALUE('On',$,{'IFCBOOLEAN(.T.)' if i else '$'},$);",
            f"#{n + 2}=IFCPROPERTYSINGLEVALUE('Run',$,IFCREAL({NUMBERS[i % 7]:.16E}),$);",
            f"#{n + 3}=IFCPROPERTYSET('2Set{i:018}',$,'Odd',$,(#{n + 1},#{n + 2}));",
            f"#{n + 4}=IFCRELDEFINESBYPROPERTIES('3Rel{i:018}',$,$,$,(#{n}),#{n + 3});",
        ]
    return write_model(path, records)


@pytest.fixture
def model(tmp_path):
    return pipes(tmp_path / "m.ifc", TEXTS)


def export(model, path, columns=COLUMNS):
    run("table", "IfcElement", "-c", columns, "--all-properties", model, "-o", path, status=(0, 1))
    return path


def changes(book, model, *options):
    """What applying a workbook would change, as {(GlobalId, path): new}, and the messages."""
    done = run("set", "--from", book, "--dry-run", *options, model, status=(0, 1))
    return {(r[0], r[3]): r[5] for r in list(csv.reader(io.StringIO(done.out)))[1:]}, done.err


def refusal(book, model):
    return run("set", "--from", book, "--dry-run", model, status=2).err


def save(path, rows, prepare=lambda book: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    prepare(book)
    book.save(path)
    return path


def repack(path, change):
    with zipfile.ZipFile(path) as old:
        parts = {name: change(name, old.read(name).decode()) for name in old.namelist()}
    with zipfile.ZipFile(path, "w") as new:
        for name, text in parts.items():
            new.writestr(name, text)
    return path


def by_hand(path, cells):
    """A workbook whose second row has a GlobalId, and then these cells of XML."""
    save(path, [["GlobalId", "Tag", "Name"], [guid(0), 1]])
    end = "</c></row></sheetData>"

    def change(name, text):
        if "sheet1" not in name:
            return text
        return text[: text.index('<c r="B2"')] + cells + text[text.index(end) + len("</c>") :]

    return repack(path, change)


def test_cells_are_typed_and_none_is_a_formula(model, tmp_path):
    sheet = openpyxl.load_workbook(export(model, tmp_path / "t.xlsx", "Name")).active
    header, *rows = sheet.iter_rows()
    assert [cell.value for cell in header] == ["Name", "Odd.On", "Odd.Run"]
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", f"A1:C{len(TEXTS) + 1}")
    assert [(row[0].value, row[0].data_type) for row in rows] == [(text, "s") for text in TEXTS]
    assert [row[1].value for row in rows[:2]] == [None, True]
    assert [row[2].value for row in rows[:7]] == NUMBERS
    assert sheet.column_dimensions["A"].width > len(TEXTS[-1])


def test_the_bytes_are_always_the_same(tmp_path):
    model = pipes(tmp_path / "m.ifc", [f"P{i}" for i in range(3000)])
    command = ["table", "pipes", "-c", COLUMNS, "--all-properties", "--format", "xlsx"]
    piped = run(*command, "-j3", stdin=model.read_bytes(), env={"TZ": "Asia/Tokyo"}).stdout
    assert (
        piped
        == run(*command, "-j1", model).stdout
        == export(model, tmp_path / "t.xlsx").read_bytes()
    )


def test_text_that_xml_or_a_cell_cannot_hold(tmp_path):
    model = pipes(tmp_path / "m.ifc", ["a\x1bb\ufffe", "_x0041_", "😀" * 20000])
    book = tmp_path / "t.xlsx"
    done = run("table", "pipes", "-c", "GlobalId,Name", model, "-o", book)
    assert "cut the text of 1 cell" in done.err and "B4" in done.err
    xml = zipfile.ZipFile(book).read("xl/worksheets/sheet1.xml").decode()
    assert ">a_x001B_b_xFFFE_<" in xml and ">_x005F_x0041_<" in xml
    assert xml.count("😀") == 32767 // 2
    assert changes(book, model) == ({}, "set: 3 rows; nothing to change\n")


@pytest.mark.parametrize(
    "command",
    [["check"], ["check", "--summary"], ["check", "--list-rules"], ["diff", FIXTURES[1]]],
    ids=["findings", "summary", "rules", "diff"],
)
def test_other_stages_write_what_json_has(command):
    def output(name):
        return run(*command, "--format", name, FIXTURES[0], status=(0, 1)).stdout

    header, *rows = openpyxl.load_workbook(io.BytesIO(output("xlsx"))).active.values
    objects = [json.loads(line) for line in output("jsonl").splitlines()]
    assert len(rows) == len(objects) > 1
    for row, expected in zip(rows, objects, strict=True):
        cells = dict(zip(header, row, strict=True))
        assert all(cells[k] == v for k, v in expected.items() if v and not isinstance(v, list))


def through_openpyxl(book):
    openpyxl.load_workbook(book).save(book)


def through_pandas(book):
    pandas.read_excel(book).to_excel(book)


@pytest.mark.parametrize("resave", [through_openpyxl, through_pandas])
def test_odd_values_come_back_unchanged(model, tmp_path, resave):
    book = export(model, tmp_path / "t.xlsx")
    resave(book)
    assert changes(book, model) == ({}, f"set: {len(TEXTS)} rows; nothing to change\n")


@pytest.mark.parametrize("path", models(slow_above=1))
def test_real_models_come_back_unchanged(path, tmp_path):
    for resave in (lambda book: None, through_openpyxl, through_pandas):
        book = export(path, tmp_path / "t.xlsx")
        resave(book)
        assert changes(book, path)[0] == {}


def test_edits_that_csv_would_take_for_damage_apply(model, tmp_path):
    path = export(model, tmp_path / "t.xlsx", "GlobalId,Name")
    book = openpyxl.load_workbook(path)
    edits = {"B2": "7", "D2": 125, "D3": 1234.57, "D4": 1.125, "C3": False, "B15": "x"}
    for place, value in edits.items():
        book.active[place] = value
    book.save(path)
    assert changes(path, model)[0] == {
        (guid(0), "Name"): "7",
        (guid(0), "Odd.Run"): "125",
        (guid(1), "Odd.Run"): "1234.57",
        (guid(2), "Odd.Run"): "1.125",
        (guid(1), "Odd.On"): "FALSE",
        (guid(13), "Name"): "x",
    }


def test_booleans_that_pandas_made_numbers(model, tmp_path):
    book = save(tmp_path / "t.xlsx", [["GlobalId", "Odd.On"], [guid(1), 0], [guid(2), 1]])
    assert changes(book, model)[0] == {(guid(1), "Odd.On"): "FALSE"}


def test_a_workbook_made_from_csv_may_be_damaged(model, tmp_path):
    book = save(tmp_path / "t.xlsx", [["GlobalId", "Name", "Odd.Run"], [guid(0), 7, 125]])
    found, messages = changes(book, model)
    assert not found and messages.count("--exact applies it") == 2
    assert len(changes(book, model, "--exact")[0]) == 2


def test_a_new_column_has_the_type_of_its_cells(model, tmp_path):
    rows = [["GlobalId", "N.Real", "N.Code", "N.Flag"], [guid(0), 1.125, "101", True]]
    out = run("set", "--from", save(tmp_path / "t.xlsx", rows), model).out
    assert (
        "IFCREAL(1.125)" in out and "IFCLABEL('101')" in out and "'Flag',$,IFCBOOLEAN(.T.)" in out
    )


@pytest.mark.parametrize("calendar", ["1900", "1904", "iso"])
def test_number_formats(model, tmp_path, calendar):
    cases = [
        (datetime.date(2025, 3, 15), "dd.mm.yyyy", "2025-03-15"),
        (datetime.date(2025, 3, 15), "mm-dd-yy", "2025-03-15"),
        (datetime.datetime(2025, 3, 15, 14, 30), "d/m/yy h:mm", "2025-03-15T14:30:00"),
        (datetime.time(14, 30, 5), "h:mm:ss AM/PM", "14:30:05"),
        (0.6, "0%", "60%"),
        (7, "000", "007"),
        (2.345, '0.0 "days"', "2.345"),
        (2.5, "[Red]#,##0.00\\ \\m;-0", "2.5"),
        (1500, "0.00E+00", "1500"),
    ]

    def prepare(book):
        book.iso_dates = calendar == "iso"
        if calendar == "1904":
            book.epoch = CALENDAR_MAC_1904
        for i, case in enumerate(cases):
            book.active.cell(i + 2, 2).number_format = case[1]
        book.active["C2"] = 0.07
        book.active["C2"].number_format = "0.0%"

    rows = [["GlobalId", "Tag", "Odd.Run"], *([guid(i), case[0]] for i, case in enumerate(cases))]
    expected = {(guid(i), "Tag"): case[2] for i, case in enumerate(cases)}
    found = changes(save(tmp_path / "t.xlsx", rows, prepare), model)[0]
    assert found == expected | {(guid(0), "Odd.Run"): "0.07"}


def test_an_untidy_sheet(model, tmp_path):
    rich = CellRichText("P-", TextBlock(InlineFont(b=True), "1"))
    rows = [["Pipes"], [], [None, "Tag", None, "GUID"], [None, rich, "note", guid(0)], []]
    rows += [
        [None, "both", None, guid(1)],
        [None, None, None, guid(2)],
        [None, "#REF!", None, guid(3)],
    ]

    def prepare(book):
        book.active.merge_cells("A1:D1")
        book.active.merge_cells("B6:B7")
        book.active.row_dimensions[4].hidden = True
        book.create_sheet("Notes", 0).append(["Nothing", "here"])

    book = save(tmp_path / "t.xlsx", rows, prepare)
    found, messages = changes(book, model)
    assert found == {(guid(0), "Tag"): "P-1", (guid(1), "Tag"): "both", (guid(2), "Tag"): "both"}
    assert "t.xlsx:8: in the column 'Tag', 'T3' became '#REF!'" in messages
    assert "1 cell under no heading, the first C4" in messages
    listed = run("grep", "-c", "--ids", "-", model, stdin=book.read_bytes())
    assert listed.out == "4\n" and "1 hidden or filtered row is read too" in listed.err


def test_cells_merged_across_columns_are_refused(model, tmp_path):
    rows = [["GlobalId", "Tag", "Name"], [guid(0), "x"]]
    book = save(tmp_path / "t.xlsx", rows, lambda book: book.active.merge_cells("B2:C2"))
    assert "B2:C2 are merged across columns" in refusal(book, model)


def test_ids_need_no_header(model, tmp_path):
    book = save(tmp_path / "t.xlsx", [[guid(0), "a"], [None, guid(4)]])
    assert run("table", "--ids", book, "-c", "Tag", model).out == "Tag\nT0\nT4\n"
    assert "no header row" in refusal(book, model)


def test_several_sheets(model, tmp_path):
    def second(heading, state="visible"):
        def prepare(book):
            sheet = book.create_sheet("More")
            sheet.append(["GlobalId", heading])
            sheet.append([guid(1), "b"])
            sheet.sheet_state = state

        return save(tmp_path / "t.xlsx", [["GlobalId", "Tag"], [guid(0), "a"]], prepare)

    assert "t.xlsx[More]:2" in run("set", "--from", second("Tag"), "--dry-run", model).out
    assert "'Sheet' and 'More' both have a GlobalId column" in refusal(second("Name"), model)
    found, messages = changes(second("Name", "hidden"), model)
    assert found == {(guid(0), "Tag"): "a"} and "'More' is hidden" in messages


@pytest.mark.parametrize(
    ("cells", "tag"),
    [
        ('<c t="str"><f>"P"&amp;1</f><v>P1</v></c>', "P1"),
        ("<c><f>0.1+0.2</f><v>0.30000000000000004</v></c>", "0.3"),
        ('<c t="b"><v>0</v></c>', "FALSE"),
        ('<c t="inlineStr"><is><t>_x0050__xD83D__xDE00_</t><rPh><t>pi</t></rPh></is></c>', "P😀"),
        ('<c t="str"><f>""</f><v></v></c>', None),
    ],
)
def test_cells_as_excel_writes_them(model, tmp_path, cells, tag):
    found = changes(by_hand(tmp_path / "t.xlsx", cells), model)[0]
    assert found == ({(guid(0), "Tag"): tag} if tag else {})


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ("<c><f>1+1</f><v/></c>", "t.xlsx:2: the formula in B2 has never been calculated"),
        ("<c><f>1+1</f><v>0</v></c>", "never been calculated"),
        ('<c t="s"><v>99</v></c>', "B2 of the sheet 'Sheet' is corrupt: its shared string"),
        ("<c><v>1,5</v></c>", "it should hold a number"),
        ('<c r="A2"><v>1</v></c>', "a cell of row 2 is out of place"),
        ("<c>", "not well-formed XML"),
    ],
)
def test_cells_that_are_refused(model, tmp_path, cells, message):
    assert message in refusal(by_hand(tmp_path / "t.xlsx", cells), model)


def test_strict_with_prefixes_from_a_pipe(model, tmp_path):
    def change(name, text):
        old = "http://schemas.openxmlformats.org/"
        text = text.replace(
            old + "officeDocument/2006/", "http://purl.oclc.org/ooxml/officeDocument/"
        )
        text = text.replace(
            old + "spreadsheetml/2006/", "http://purl.oclc.org/ooxml/spreadsheetml/"
        )
        if name.endswith(".rels"):
            return text
        text = text.replace("<", "<x:").replace("<x:/", "</x:").replace("<x:?", "<?")
        return text.replace("xmlns=", "xmlns:x=")

    book = repack(save(tmp_path / "t.xlsx", [["GlobalId", "Tag"], [guid(0), "Strict"]]), change)
    assert "'Strict'" in run("set", "--from", "-", model, stdin=book.read_bytes()).out


def test_other_formats_are_refused_by_name(model, tmp_path):
    def archive(parts):
        with zipfile.ZipFile(data := io.BytesIO(), "w") as file:
            for name, text in parts.items():
                file.writestr(name, text)
        return data.getvalue()

    compound = bytes.fromhex("D0CF11E0A1B11AE1") + bytes(504)
    binary = '<Relationship Id="1" Type="x/officeDocument" Target="xl/workbook.bin"/>'
    whole = repack(export(model, tmp_path / "t.xlsx"), lambda name, text: text).read_bytes()
    for data, message in [
        (compound, "old format, .xls"),
        (compound + "EncryptedPackage".encode("utf-16-le"), "an encrypted workbook"),
        (archive({"mimetype": "", "content.xml": ""}), ".ods"),
        (archive({"_rels/.rels": binary}), ".xlsb"),
        (archive({"m.ifc": ""}), "a zip archive, but not a workbook"),
        (whole[:-30], "truncated"),
        (whole.replace(b">T1<", b">T9<"), "checksum does not match"),
    ]:
        (book := tmp_path / "book").write_bytes(data)
        assert message in refusal(book, model)
        assert message in run("grep", "--ids", book, model, status=2).err


@pytest.mark.slow
def test_more_rows_than_a_sheet_holds(tmp_path):
    count = 2**20 + 1
    records = (f"#{i + 1}=IFCPIPESEGMENT('{guid(i)}',$,$,$,$,$,$,'{i}',$);" for i in range(count))
    model, book = write_model(tmp_path / "m.ifc", records), tmp_path / "t.xlsx"
    run("table", "pipes", "-c", "GlobalId,Tag", model, "-o", book)
    first, second = openpyxl.load_workbook(book, read_only=True)
    assert first.max_row == 2**20
    last = [(guid(i), str(i)) for i in (count - 2, count - 1)]
    assert list(second.values) == [("GlobalId", "Tag"), *last]
    assert changes(book, model) == ({}, f"set: {count} rows; nothing to change\n")


@pytest.mark.slow
@needs_calc
@pytest.mark.parametrize("locale", ["de_DE", "en_US"])
def test_through_libreoffice(model, tmp_path, locale):
    real = [
        path for case in corpus("mep") if (path := case.values[0]) and path.stat().st_size < 4e6
    ]
    cases = []
    for i, path in enumerate([model, *FIXTURES, *real]):
        plain = export(path, tmp_path / f"{i}.xlsx")
        book = openpyxl.load_workbook(plain)
        sheet, new = book.active, book.active.max_column + 1
        if sheet.max_row < 2:
            continue
        sheet["C2"], own = '="Glührohr "&3+4', sheet["A2"].value
        sheet["C2"].number_format = "General"
        sheet.cell(1, new, "Handover.Cost"), sheet.cell(2, new, 1.125)
        book.save(edited := tmp_path / f"{i}-edited.xlsx")
        edits = {(own, "Name"): "Glührohr 7", (own, "Handover.Cost"): "1.125"}
        cases += [(plain, path, {}), (edited, path, edits)]
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "saved"]
        + [case[0] for case in cases],
        env=os.environ | {"LANG": f"{locale}.UTF-8", "LC_ALL": f"{locale}.UTF-8"},
        check=True,
        capture_output=True,
    )
    for book, path, expected in cases:
        saved = tmp_path / "saved" / book.name
        assert locale.replace("_", "-").encode() in zipfile.ZipFile(saved).read("docProps/core.xml")
        found, messages = changes(saved, path)
        assert found == expected and "ignored" not in messages, f"{path.name}: {messages}"
