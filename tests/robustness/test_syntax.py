"""Spellings that real exporters write, and that have broken other readers."""

import csv
import io
import json
import re
import zipfile

import pytest
from support.packing import gzipped, unzipped, zipped
from support.program import run
from support.sketch import model
from support.stages import STAGES, TRAILER
from support.steptext import StepText

PIPE = "#1=IFCPIPESEGMENT(@,$,'P',...);"
GAP = "#1=IFCPIPESEGMENT(@,$,{},$,$,$,$,$,.USERDEFINED.);"


def cells(data, query, paths, *options):
    result = run("table", query, "-c", paths, "--raw", *options, stdin=data)
    return list(csv.reader(io.StringIO(result.out)))[1:]


def found(data, query, *options):
    result = run("grep", "--json", query, *options, stdin=data)
    return [json.loads(line) for line in result.stdout.splitlines()]


def rules_broken(data):
    result = run("check", "--only", "syntax,schema", "--format", "jsonl", stdin=data, status=1)
    return {(row["group"], row["line"]) for row in map(json.loads, result.stdout.splitlines())}


TEXTS = [
    (r"'rule \S\' 9'", "rule § 9"),
    (r"'E:\S\'", "E:\\S\\"),
    (r"'a\\S\\'", "a\\S\\"),
    (r"'F:\plans\north\b.ifc'", r"F:\plans\north\b.ifc"),
    (r"'top\\'", "top\\"),
    ("'3'' tube'", "3' tube"),
    (r"'b\X\27'", "b'"),
    (r"'b\\X2\00F6\X0\'", "b\\X2\\00F6\\X0\\"),
    (r"'\X\C3\XB6'", "Ã\\XB6"),
    (r"'a\X2\\X0\b'", "ab"),
    (r"'\X2\00F\X0\'", "\\X2\\00F\\X0\\"),
    (r"'\X2\00f6\X0\'", "ö"),
    (r"'\X2\D83DDEB0\X0\'", "🚰"),
    (r"'\X2\D83D\X0\!'", "\ufffd!"),
    (r"'\X4\0001F6B0\X0\'", "🚰"),
    (r"'\PB\\S\9'", "š"),
    (r"'\PE\\S\b'", "т"),
    ("'\xc3\xb6'", "ö"),
    ("'\xf6 \x80'", "ö €"),
    (r"'a\N\b\F\c'", "abc"),
    (r"'a\\N\\b'", "a\\N\\b"),
    (r"'\N\\S\' 9'", "§ 9"),
    ("'a/*b'", "a/*b"),
    ("'b;\n#7=IFCWALL(c'", "b;#7=IFCWALL(c"),
    ("'\\X2\\00\r\nF6\\X0\n\\'", "ö"),
    ("'3'\n' tube'", "3' tube"),
]


@pytest.mark.parametrize(("written", "text"), TEXTS)
def test_text_is_decoded_matched_and_copied(written, text):
    data = model(GAP.format(written) + "\n" + r"#2=IFCPIPESEGMENT(@,$,'\S\9',...);")
    assert [row["Name"] for row in found(data, "IfcPipeSegment")] == [text, "¹"]
    pattern = "".join(f"\\x{{{ord(character):x}}}" for character in text)
    assert [row["id"] for row in found(data, f"Name=/{pattern}$/")] == [1]
    assert run("extract", "pipes", stdin=data).stdout == data
    assert found(run("fix", stdin=data).stdout, "#1")[0]["ObjectType"] == text


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp1252", "Kühlung €"),
        ("cp1251", "Труба"),
        ("shift_jis", "ソケット表"),  # two second bytes are backslashes
        ("gbk", "乗管"),
        ("big5", "蓋"),
    ],
)
def test_an_edit_to_a_file_in_a_code_page_reads_back(encoding, text):
    raw = text.encode(encoding)
    data = model(GAP.format(f"'{raw.decode('latin-1')}:4711'"))
    option = ["--encoding", encoding]
    edit = ["fix", "then", "set", f'Name*="{text}"', "Tag={ObjectType}\\é"]
    edited = run(*edit, *option, stdin=data).stdout
    assert cells(edited, "pipes", "ObjectType,Tag", *option) == [[text, text + "\\é"]]
    # What is copied keeps the file's spelling, and what is new needs no code page.
    assert edited.count(raw) == 2
    assert cells(edited, "pipes", "Tag") == [[text + "\\é"]]


def test_a_guess_at_the_encoding_is_owned_up_to():
    data = model(GAP.format("'\xd2\xf0\xf3\xe1\xe0'"))
    assert "read as Windows-1252" in run("set", "pipes", "Tag={Name}", stdin=data).err
    assert "1252" not in run("table", "pipes", "--encoding", "cp1251", stdin=data).err
    assert "1252" not in run("table", "pipes", stdin=model(GAP.format("'\xc3\xb6'"))).err


def test_a_page_that_a_string_names_beats_the_option():
    data = model(GAP.format(r"'\S\p\PB\\S\9'"))
    assert cells(data, "pipes", "Name", "--encoding", "cp1251") == [["рš"]]


@pytest.mark.parametrize(
    ("encoding", "written", "text"),
    [
        ("UTF-8", r"W\X\E4rme \S\d", "Wärme ä"),
        ("UTF-8", "\xc3\xb6\\X\\E4", "öä"),
        ("UTF-8", r"\X\C3\X\B6", "ö"),
        ("shift_jis", r"caf\X\E9", "café"),
        ("cp1251", r"\PA\W\S\drme \X\E4", "Wärme ä"),
    ],
)
def test_an_escape_that_cannot_be_in_the_encoding_is_latin_1(encoding, written, text):
    data = model(GAP.format(f"'{written}'"))
    assert cells(data, "pipes", "Name", "--encoding", encoding) == [[text]]


@pytest.mark.parametrize("encoding", ["cp850", "macintosh", "cp1252"])
@pytest.mark.parametrize("written", [r"W\X\E4rme", r"W\S\drme", "W\xc3\xa4rme"])
def test_the_encoding_of_a_table_leaves_the_model_alone(encoding, written, tmp_path):
    data = model(GAP.format(f"'{written}'"))
    [[guid]] = cells(data, "pipes", "GlobalId")
    (tmp_path / "t.csv").write_text(f"GlobalId,Name,Tag\n{guid},Wärme,Süd\n", encoding)
    edited = run("set", "--from", tmp_path / "t.csv", "--encoding", encoding, stdin=data).stdout
    assert written.encode("latin-1") in edited
    assert cells(edited, "pipes", "Name,Tag") == [["Wärme", "Süd"]]


def test_a_print_directive_is_no_fault():
    run("check", "--only", "syntax", stdin=model(GAP.format(r"'a\N\b\F\'")))


@pytest.mark.parametrize("codec", ["utf-16", "utf-16-be", "utf-16-le"])
@pytest.mark.parametrize("option", [[], ["--encoding", "cp1251"]])
def test_utf16_is_read_and_written_as_utf8(codec, option):
    text = model(PIPE).decode().replace("'P'", "'Труба 🚰'")
    assert cells(text.encode(codec), "pipes", "Name", *option) == [["Труба 🚰"]]
    result = run("fix", *option, stdin=text.encode(codec))
    assert result.stdout == text.encode()
    assert "UTF-16" in result.err


def test_a_byte_order_mark_is_skipped():
    assert run("extract", "pipes", stdin=b"\xef\xbb\xbf" + model(PIPE)).stdout == model(PIPE)


LAYOUTS = {
    "comments": "/* #12=IFCWALL('; /* */#12/* 'b#2; */=IFCMATERIAL/*(*/('M'/*,*/,$,$)/*;*/;",
    "broken tokens": "#1\n2=IFCMAT\r\nERIAL('M',$,$);",
    "case and spaces": "#12 = IfcMaterial\t( 'M' , $ , $ ) ;",
    "leading zeros": "#0012=IFCMATERIAL('M',$,$);",
}


@pytest.mark.parametrize("material", LAYOUTS.values(), ids=LAYOUTS)
def test_layout_means_nothing(material):
    data = model(f"{PIPE}\n{material}\n#3=IFCRELASSOCIATESMATERIAL(@,$,$,$,(#1),#1\n2);")
    assert cells(data, "pipes", "material.Name,material.id") == [["M", "12"]]
    assert len(found(data, "/./")) == 3
    assert run("extract", "pipes", stdin=data).stdout == data


def test_ids_have_64_bits_and_any_order():
    low, high = 5, 5 + 2**32
    data = model(f"""
        #{2**64 - 1}=IFCRELASSOCIATESMATERIAL(@,$,$,$,(#1),#{high});
        #{low}=IFCMATERIAL('low',...);
        #{high}=IFCMATERIAL('high',...);
        {PIPE}""")
    assert StepText(run("extract", "pipes", stdin=data).stdout).order == [2**64 - 1, high, 1]


@pytest.mark.parametrize(
    ("written", "test"),
    [
        ("IFCINTEGER(-5000000001)", "=-5000000001"),
        ("IFCREAL(3e-07)", "=0.0000003"),
        ("IFCREAL(2.5E+11.)", "=250000000000"),
        ("IFCREAL(7)", ">6.5"),
    ],
)
def test_numbers_are_read_leniently_in_any_locale(written, test):
    data = model(f"""{PIPE}
        #2=IFCPROPERTYSINGLEVALUE('N',$,{written},$);
        #3=IFCPROPERTYSET(@,$,'S',$,(#2));
        #4=IFCRELDEFINESBYPROPERTIES(@,$,$,$,(#1),#3);""")
    assert run("grep", "-c", f"S.N{test}", stdin=data, env={"LC_ALL": "de_DE.UTF-8"}).out == "1\n"


@pytest.mark.parametrize("numbers", ["-1.#IND,0.", "1.#INF00,1.#QNAN", "-nan(ind).,inf."])
def test_reals_that_are_no_numbers_pass_through_and_are_flagged(numbers):
    point = f"#2=IFCCARTESIANPOINT(({numbers}));"
    assert run("extract", "#2", stdin=model(f"{point}\n{PIPE}")).stdout == model(point)
    assert ("syntax", 8) in rules_broken(model(point))
    assert len(found(model(point), "#2")[0]["Coordinates"]) == 2


def test_of_two_records_with_one_id_the_first_is_meant_and_written():
    data = model(f"""{PIPE}
        #5=IFCMATERIAL('first',...);
        #5=IFCMATERIAL('second',...);
        #6=IFCRELASSOCIATESMATERIAL(@,$,$,$,(#1),#5);""")
    result = run("extract", "pipes", stdin=data)
    assert b"first" in result.stdout and b"second" not in result.stdout
    assert ":10: #5 is already defined on line 9" in result.err


def test_a_dangling_reference_gets_a_warning_and_stays():
    data = model("""
        #1=IFCPIPESEGMENT(@,$,$,$,$,#2,#2,...);
        #2=IFCPRODUCTDEFINITIONSHAPE($,$,(#505,#1,#404));""")
    result = run("extract", "pipes", stdin=data)
    assert result.stdout == data
    assert "#404 is referred to, but not defined" in result.err
    assert "warning" not in run("extract", "pipes", stdin=model(PIPE)).err


@pytest.mark.parametrize("attributes", ["$,$,$,$,$,.USERDEFINED.", "$,$,$,$,$,$,.USERDEFINED.,$"])
def test_a_record_of_the_wrong_length_is_never_edited(attributes):
    data = model(f"#1=IFCPIPESEGMENTTYPE(@,$,'T',{attributes});")
    assert run("fix", stdin=data, status=1).stdout == data
    assert run("set", "#1", "ElementType=E", stdin=data, status=(1, 2)).stdout in (b"", data)
    assert ("schema", 8) in rules_broken(data)


def test_an_unset_mandatory_attribute_is_empty_and_reported():
    data = model(f"""{PIPE}
        #2=IFCRELDEFINESBYTYPE(@,$,$,$,(#1),$);
        #3=IFCRELDEFINESBYTYPE(@,$,$,$,$,#4);
        #4=IFCPIPESEGMENTTYPE(@,$,'T',...,.GUTTER.);""")
    assert cells(data, "#1", "Name,type.Name") == [["P", ""]]
    assert {("schema", 9), ("schema", 10)} <= rules_broken(data)


def test_an_early_end_is_told_with_its_line():
    result = run("fix", stdin=model(f"{PIPE}\n#2=IFCMATERIAL('Brass');").split(b"ss'")[0], status=2)
    assert "(standard input):9: truncated" in result.err
    assert TRAILER not in result.stdout


@pytest.mark.parametrize("name", [b"", b"FILE_NAME($,'',($),$);", rb"FILE_NAME('F:\x\n.ifc');"])
def test_only_the_schema_is_needed_of_a_header(name):
    data = re.sub(rb"FILE_DESCRIPTION.*\n.*", lambda _: name, model(PIPE))
    assert run("extract", "pipes", stdin=data).stdout == data
    assert json.loads(run("stats", "--json", stdin=data).out)["records"] == 1


@pytest.mark.parametrize(
    ("written", "read_as"),
    [
        ("IFC2x3", "IFC2X3"),
        ("IFC2X_FINAL", "IFC2X_FINAL"),
        ("IFC4 { 1 0 16739 4 }", "IFC4"),
        ("IFC4X2", "IFC4X2"),
        ("IFC4X3", "IFC4X3_ADD2"),
        ("IFC4X3_ADD1", "IFC4X3_ADD2"),
        ("IFC4x3_RC4", "IFC4X3_ADD2"),
        ("IFC20_LONGFORM", None),
    ],
)
def test_schema_names(written, read_as):
    data = model("#1=IFCNOVELTY(1);").replace(b"'IFC4'", f"'{written}'".encode())
    assert json.loads(run("stats", "--json", stdin=data).out)["read_as"] == read_as
    assert run("extract", "#1", stdin=data).stdout == data


def test_user_keywords_and_complex_instances_pass_through():
    data = model("#1=!OWNTHING(#2);\n#2=(ALPHA(#3)BETA());\n#3=GAMMA();")
    assert run("extract", "#1", stdin=data).stdout == data


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
@pytest.mark.parametrize("target", [["-i"], ["-o", "m.zip"]])
def test_an_archive_that_is_rewritten_keeps_its_other_files(method, target, tmp_path):
    others = {"job/": b"", "__MACOSX/job/._a.ifc": b"\0\5\26\7", "job/plan.pdf": b"%PDF-"}
    data = model(GAP.format("'P'"))
    archive = zipped(others | {"job/a.IFC": data}, method, zip64=True)
    fixed = data.replace(b"'P',$,$", b"'P',$,'P'")
    assert run("fix", stdin=archive).stdout == fixed
    (tmp_path / "m.zip").write_bytes(archive)
    run("fix", "m.zip", *target, cwd=tmp_path)
    assert unzipped((tmp_path / "m.zip").read_bytes()) == others | {"job/a.IFC": fixed}
    run("fix", "m.zip", "-o", "new.ifcZIP", cwd=tmp_path)
    assert unzipped((tmp_path / "new.ifcZIP").read_bytes()) == {"new.ifc": fixed}


SMALL = model(PIPE)
NEAR_MISSES = [
    ("ifcXML", b'<?xml version="1.0"?>\n<ifcXML xmlns="x"/>'),
    ("IFC5", b'{"header": {"ifcxVersion": "alpha"}}'),
    ("Git LFS", b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n"),
    ("HTML", b"\n<!DOCTYPE html><title>Sign in</title>"),
    ("does not start with ISO-10303-21", b"Dear colleague"),
    ("zstd", b"\x28\xb5\x2f\xfd\0\0"),
    ("xz", b"\xfd7zXZ\0\0"),
    ("empty", b""),
    ("empty", gzipped(b"")),
    ("joined", SMALL + SMALL),
    ("joined", gzipped(SMALL) * 2),
    ("compressed twice", gzipped(gzipped(SMALL))),
    ("holds no model", zipped({"notes.txt": b"x"})),
    ("ifcXML", zipped({"a.ifcxml": b"<ifcXML/>"})),
    ("more than one model: a.ifc, b.ifc", zipped({"a.ifc": SMALL, "b.ifc": SMALL})),
    ("other than deflate", zipped(SMALL, zipfile.ZIP_BZIP2)),
    ("ANCHOR", SMALL.replace(b"DATA;", b"ANCHOR;\n<a>=#1;\nENDSEC;\nDATA;")),
    ("second DATA", SMALL.replace(TRAILER, b"DATA;\nENDSEC;\n" + TRAILER)),
    ("no FILE_SCHEMA", re.sub(rb"FILE_SCHEMA.*", b"", SMALL)),
    ("a folder", None),
]


@pytest.mark.parametrize(("name", "data"), NEAR_MISSES, ids=[name for name, _ in NEAR_MISSES])
def test_a_near_miss_is_named_by_every_stage(name, data, tmp_path):
    path = tmp_path / "m.ifc"
    path.mkdir() if data is None else path.write_bytes(data)
    for stage in STAGES.values():
        result = run(*stage, "m.ifc", cwd=tmp_path, status=2)
        assert name in result.err and "m.ifc" in result.err
        assert TRAILER not in result.stdout
