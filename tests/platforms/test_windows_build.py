"""What scripts/build-windows makes, and its stand-ins for the C library."""

import collections
import os
import re
import shlex
import subprocess
import zipfile
from pathlib import Path

import pytest
from support.installing import need_debian
from support.program import PROGRAM, ROOT, run
from support.sketch import valves
from support.wine import BUILD, COMPILER, EXE, exe, wine

pytestmark = pytest.mark.usefixtures("windows")


def objdump(option, path):
    return subprocess.check_output(["x86_64-w64-mingw32-objdump", option, path], text=True)


def test_the_program_needs_only_what_windows_has():
    libraries = re.findall(r"DLL Name: (\S+)", objdump("-p", EXE).replace(".DLL", ".dll"))
    assert {name.lower() for name in libraries} == {"kernel32.dll", "msvcrt.dll", "advapi32.dll"}


def test_it_has_the_same_kernel_as_on_linux_and_the_fast_inflater():
    assert exe("--version").out.splitlines() == [
        *run("--version").out.splitlines()[:2],
        "inflater: ISA-L",
    ]


def test_no_avx_move_needs_an_aligned_stack():
    code = objdump("-d", BUILD / "objects/src/step/scan/avx2.o")
    assert "%ymm" in code
    assert not re.findall(r"vmov(?:dqa|aps|apd).*\(%r[sb]p\).*", code)


def test_every_call_to_isal_saves_the_registers():
    symbols = objdump("-t", BUILD / "objects/libifcsift.a")
    called = set(re.findall(r"(?m)\(sec  0\).* (isal_\w+|crc32_gzip\w+)$", symbols))
    assert "isal_inflate" in called
    assert called <= set(re.findall(r"__wrap_(\w+)", symbols))


def test_the_zip_holds_the_program_the_manual_and_every_licence():
    (path,) = BUILD.glob("ifcsift-*-windows.zip")
    with zipfile.ZipFile(path) as archive:
        archive.extractall("unpacked")
    folder = Path("unpacked")
    assert wine(folder / "ifcsift.exe", "grep", "-c", "pipes", folder / "plant.ifc").out == "17\n"
    assert all((folder / example.name).exists() for example in ROOT.glob("fixtures/*.i??"))
    assert (folder / "LICENSE.txt").read_text() == (ROOT / "LICENSE").read_text()
    for name, words in {
        "zlib": "Jean-loup Gailly",
        "xxhash": "Yann Collet",
        "pcre2": "Zoltan Herczeg",
        "expat": "Thai Open Source",
        "libisal": "Intel",
        "mingw-w64": "winpthreads",
        "gcc-mingw-w64": "Runtime Library Exception",
    }.items():
        assert words in (folder / f"licences/{name}.txt").read_text(encoding="utf-8"), name
    pages = list(folder.rglob("*.html"))
    assert len(pages) == len(list(ROOT.glob("docs/*.md"))) + 1
    for page in pages:
        for link in re.findall(r'(?:href|src)="([^":#]+)[#"]', page.read_text(encoding="utf-8")):
            assert (page.parent / link).exists(), f"{page.name} links to {link}"


def by_subject(text):
    lines = collections.defaultdict(list)
    for line in text.splitlines():
        subject, rest = line.split(" ", 1)
        lines[subject].append(rest)
    return lines


def test_the_c_library_gives_what_glibc_does():
    source = ROOT / "tests/platforms/libc_probe.c"
    common = [source, "-O1", "-D_GNU_SOURCE", f"-I{ROOT}/src", "-pthread", "-Wl,--wrap=malloc"]
    native = [*shlex.split(os.environ.get("CC", "cc")), *common, PROGRAM.parent / "libifcsift.a"]
    subprocess.run([*native, "-lm", "-o", "probe"], check=True)
    own = ["-include", ROOT / "src/base/system/windows/include/libc.h"]
    own += [BUILD / "objects/libifcsift.a", "-Wno-missing-field-initializers"]
    subprocess.run([*COMPILER, *common, *own, "-o", "probe.exe"], check=True)
    wanted = by_subject(subprocess.check_output(["./probe"], text=True))
    found = by_subject(wine("probe.exe").out)
    assert {line.split()[1] for line in found["sort"]} == {"0"}, "equal items changed places"
    for subject in ["usual", "remainder", "round", "number", "date", "search", "sort"]:
        assert found.pop(subject) == wanted.pop(subject), subject
    # Neither library always finds the nearest double, so a few results differ in their last bit.
    for subject, numbers in wanted.items():
        gaps = [abs(int(a) - int(b)) for a, b in zip(numbers, found[subject], strict=True)]
        assert (max(gaps) <= 1, sum(gaps) < len(gaps) / 100) == (True, True), subject


@pytest.mark.parametrize(
    "name, text",
    [
        ("windows-1250", "Łódź"),
        ("CP1251", "Труба №1"),
        ("cp850", "Größe"),
        ("ISO-8859-2", "Žlutý"),
        ("iso8859-7", "Σωλήνας"),
        ("latin1", "Größe"),
        ("KOI8-R", "Труба"),
        ("macintosh", "Größe"),
        ("Shift_JIS", "表ｿ配管"),
        ("GBK", "管道乗"),
        ("Big5", "功能"),
        ("EUC-KR", "배관"),
        ("EUC-JP", "配管"),
        ("utf-8", "配管🔧"),
    ],
)
def test_an_encoding_is_read(name, text):
    data = valves(text, encoding=name)
    job = ["table", "IfcValve", "-c", "Name", "--encoding", name]
    assert exe(*job, stdin=data).out.split("\n")[1] == text


@pytest.mark.parametrize(
    "name", ["cp1252", "cp1253", "cp1255", "ascii", "utf-8", "utf-16", "cp0", "none"]
)
def test_bad_bytes_and_bad_encodings_are_treated_as_on_linux(name):
    data = valves("a\x81b\xaac\xffd", encoding="latin-1")
    job = ["table", "IfcValve", "-c", "Name", "--encoding", name]
    ours, wanted = exe(*job, stdin=data, status=None), run(*job, stdin=data, status=None)
    assert (ours.returncode, ours.out) == (wanted.returncode, wanted.out)


def test_every_part_of_iso_8859_is_read_as_on_linux():
    upper_half = "".join(f"\\S\\{chr(code)}" for code in range(0x20, 0x7F)).replace("'", "''")
    data = valves(*(f"<{part}>" for part in "ABCDEFGHI"))
    for part in "ABCDEFGHI":
        data = data.replace(f"<{part}>".encode(), f"\\P{part}\\{upper_half}".encode())
    job = ["table", "IfcValve", "-c", "Name"]
    assert exe(*job, stdin=data).out == run(*job, stdin=data).out


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("src/**/windows/*.c")), ids=lambda path: path.name
)
def test_the_linter_accepts_what_is_for_windows(path):
    need_debian("clang-tidy: clang-tidy --version")
    own = "src/base/system/windows/include"
    flags = ["--target=x86_64-w64-mingw32", "-std=c11", "-D_GNU_SOURCE", "-D_FILE_OFFSET_BITS=64"]
    flags += ["-Iinclude", "-Isrc", f"-I{own}", "-include", f"{own}/libc.h"]
    flags += ["-isystem", BUILD / "libraries/include"]
    flags += ["-Xclang", "-analyzer-config", "-Xclang", "max-nodes=10000"]
    # MinGW's headers give the parameters of sin or qsort reserved names.
    checks = "--checks=-readability-inconsistent-declaration-parameter-name"
    subprocess.run(["clang-tidy", "--quiet", checks, path, "--", *flags], cwd=ROOT, check=True)
