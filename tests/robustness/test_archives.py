"""Archives as other programs make them, and what is left of one after its model is rewritten."""

import io
import random
import struct
import subprocess
import zipfile
from pathlib import Path

import pytest
from support.packing import unzipped, zipped
from support.program import FIXTURES, run
from support.sketch import model

DATA = model("#1=IFCPIPESEGMENT(@,$,'P',$,$,$,$,$,.USERDEFINED.);")
FIXED = DATA.replace(b"'P',$,$", b"'P',$,'P'")
NOTES = b"Flush the pipes before the handover.\n" * 40
DEFLATE64 = 9


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def tool(*command, stdin=None):
    return subprocess.run(command, input=stdin, capture_output=True, check=True).stdout


def description(info):
    return info.orig_filename, info.date_time, info.comment, info.extra, info.external_attr


def members(path):
    """For each member, what the directory says and all of its bytes, from its local header on."""
    data = Path(path).read_bytes()
    with zipfile.ZipFile(path) as archive:
        infos = archive.infolist()
        ends = [info.header_offset for info in infos[1:]] + [archive.start_dir]
    return [
        (description(info), info.flag_bits, info.CRC, data[info.header_offset : end])
        for info, end in zip(infos, ends, strict=True)
    ]


def assert_rewritten_whole(path, place, *target):
    before = members(path)
    run("fix", path, *(target or ["-i"]), env={"TZ": "CET-1CEST,M3.5.0,M10.5.0/3"})
    after = members(path)
    assert after.pop(place)[0] == before.pop(place)[0]
    assert after == before
    with zipfile.ZipFile(path) as archive:
        assert archive.read(archive.infolist()[place]) == FIXED


def test_names_dates_comments_and_extra_fields_stay():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.comment = b"for\0tender"
        for name, method in ("AAAA.txt", 12), ("AAAA.ifc", 8), ("Kühlung.txt", 14):
            # An hour that the clocks skipped, in the time zone of the rewrite.
            info = zipfile.ZipInfo(name, (2024, 3, 31, 2, 30, 0))
            info.comment, info.extra = b"checked", struct.pack("<HH3s", 0xCAFE, 3, b"own")
            archive.writestr(info, DATA if method == 8 else NOTES, method)
    Path("m.ifczip").write_bytes(stream.getvalue().replace(b"AAAA", "План".encode("cp866")))
    assert_rewritten_whole("m.ifczip", 1)
    with zipfile.ZipFile("m.ifczip") as archive:
        assert (archive.comment, archive.testzip()) == (b"for\0tender", None)


@pytest.mark.parametrize(
    "add",
    [
        ["zip", "-Psecret"],
        ["7z", "a", "-tzip", "-psecret", "-mem=AES256"],
        ["7z", "a", "-tzip", "-mm=Deflate64"],
        ["7z", "a", "-tzip", "-mm=PPMd"],
    ],
    ids=" ".join,
)
def test_a_member_in_any_method_stays(add):
    Path("m.zip").write_bytes(zipped({"a.ifc": DATA}))
    Path("notes.txt").write_bytes(NOTES)
    tool(*add, "m.zip", "notes.txt")
    assert_rewritten_whole("m.zip", 0)
    assert tool("7z", "e", "-so", "-psecret", "m.zip", "notes.txt") == NOTES


def test_an_archive_that_was_written_to_a_pipe():
    """Its sizes follow the data, as in those that macOS and Java make."""
    names = ["before.txt", "a.ifc", "after.txt"]
    for name in names:
        Path(name).write_bytes(DATA if name == "a.ifc" else NOTES)
    Path("m.zip").write_bytes(tool("zip", "-", *names))
    assert_rewritten_whole("m.zip", 1)
    tool("unzip", "-t", "m.zip")


def test_an_archive_under_a_plain_name_stays_an_archive():
    Path("m.ifc").write_bytes(zipped({"a.ifc": DATA, "notes.txt": NOTES}))
    assert_rewritten_whole("m.ifc", 0, "-o", "m.ifc")


def test_more_members_than_16_bits_can_count():
    others = {str(n): b"" for n in range(66000)}
    Path("m.zip").write_bytes(zipped({"a.ifc": DATA} | others, zipfile.ZIP_STORED))
    run("fix", "-i", "m.zip")
    assert tool("zipinfo", "-t", "m.zip").startswith(b"66001 files")
    assert tool("unzip", "-p", "m.zip", "a.ifc") == FIXED


@pytest.mark.slow
def test_a_member_that_moves_beyond_4_gib_and_back():
    small = DATA.replace(b"DATA;", b"DATA;/*%s*/" % random.Random(1).randbytes(300).hex().encode())
    with zipfile.ZipFile("m.zip", "w") as archive:
        with archive.open("scan.e57", "w", force_zip64=True) as member:
            for size in [1 << 26] * 63 + [(1 << 26) - 900]:
                member.write(bytes(size))
        archive.writestr("a.ifc", small, zipfile.ZIP_DEFLATED)
        archive.writestr("notes.txt", NOTES)
    for name, is_far in (random.Random(2).randbytes(900).hex(), True), ("P", False):
        run("set", "pipes", f"Description={name}", "-i", "m.zip")
        with zipfile.ZipFile("m.zip") as archive:
            assert (archive.getinfo("notes.txt").header_offset >> 32 > 0) == is_far
        assert tool("unzip", "-p", "m.zip", "notes.txt") == NOTES
        assert name.encode() in tool("7z", "e", "-so", "m.zip", "a.ifc")
    Path("m.zip").unlink()


@pytest.mark.parametrize(
    "archive",
    [
        zipped({"job\\": b"", "job\\._a.ifc": b"\0", "job\\a.ifc": DATA}),
        zipped({"a.ifc": DATA}) + bytes(3000),
        zipped({"a.ifc": DATA, "old.zip": zipped({"b.ifc": b"x"})}, zipfile.ZIP_STORED),
    ],
    ids=["backslashes", "padding", "archive inside"],
)
def test_the_model_is_found(archive):
    assert run("fix", stdin=archive).stdout == FIXED


def test_a_part_of_a_split_archive_is_named():
    Path("a.ifc").write_bytes(random.Random(1).randbytes(100000))
    tool("zip", "-s64k", "m.zip", "a.ifc")
    assert "one part of several" in run("stats", "m.z01", status=2).err


def with_comment(text):
    return DATA.replace(
        b"DATA;", b"DATA;/*" + text.replace(b"\0", b"0").replace(b"*", b"+") + b"*/"
    )


NOISE = random.Random(1).randbytes(200000)
DEFLATE64_MODELS = {
    "small": DATA,
    "plant": FIXTURES[0].read_bytes(),
    "distances beyond 32 KiB": with_comment(NOISE[:40000] * 3 + NOISE[:65000] * 20),
    "runs": with_comment(b" " * 3000000),
    "stored blocks": with_comment(bytes(b for b in NOISE if b not in b"\0*") + NOTES * 9),
    "long codes": with_comment(
        bytes(random.Random(2).choices(range(64, 104), [1.5**n for n in range(40)], k=700000))
    ),
}


@pytest.mark.parametrize("level", ["-mx1", "-mx5"])
@pytest.mark.parametrize("data", DEFLATE64_MODELS.values(), ids=DEFLATE64_MODELS)
def test_deflate64_from_7zip(data, level):
    Path("a.ifc").write_bytes(data)
    tool("7z", "a", "-tzip", "-mm=Deflate64", level, "m.zip", "a.ifc")
    with zipfile.ZipFile("m.zip") as archive:
        assert archive.getinfo("a.ifc").compress_type == DEFLATE64
    wanted = run("fix", "a.ifc", status=(0, 1)).stdout
    assert run("fix", "m.zip", status=(0, 1)).stdout == wanted
    assert run("fix", "-j1", stdin=Path("m.zip").read_bytes(), status=(0, 1)).stdout == wanted
    run("fix", "-i", "m.zip", status=(0, 1))
    assert unzipped(Path("m.zip").read_bytes()) == {"a.ifc": wanted}


def test_deflate64_with_the_longest_match():
    """7-Zip never writes one, so this is a block in the fixed codes, made by hand."""
    before, after = DATA.split(b"DATA;")
    before, longest = before + b"DATA; ", 65538
    data = before + b" " * (longest * 20) + after

    def literals(text):
        return "".join(f"{0x30 + byte:08b}" for byte in text)

    match = "11000101" + "1" * 16 + "00000"  # the symbol 285, its extra bits, and the distance 1
    bits = "110" + literals(before) + match * 20 + literals(after) + "0" * 7
    packed = int(bits[::-1], 2).to_bytes((len(bits) + 7) // 8, "little")
    archive = bytearray(zipped({"a.ifc": packed}, zipfile.ZIP_STORED))
    for at in 8, archive.rindex(b"PK\1\2") + 10:
        struct.pack_into("<H4xIII", archive, at, 9, zipfile.crc32(data), len(packed), len(data))
    Path("m.zip").write_bytes(archive)
    assert tool("7z", "e", "-so", "m.zip") == data
    assert run("extract", "pipes", "m.zip").stdout == data
