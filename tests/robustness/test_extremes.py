"""Cycles, deep chains, long lists and limits: each stage ends, under a cap on memory and on time.

The caps are generous for work that is linear in the file, and hopeless for work that is quadratic.
"""

import os
import shutil
import subprocess
import zlib

import pytest
from support.program import PROGRAM, run
from support.sketch import model, records
from support.stages import STAGES
from support.steptext import StepText

PATHS = "z,storey.Name,parent.Name,container.Name,system.Name,type.Name,zone.Name,material.Name"
JOBS = [
    ["table", "IfcObjectDefinition", "-c", PATHS + ",classification.Name,S.P,predefined_type"],
    ["grep", "-c", "location=x + parent=N + group=x + classification=x + material=x + layer=x"],
    ["grep", "--depth", "9999999", "#11"],
    ["grep", "-c", "#11", "--connected"],
    ["extract", "#1"],
    ["extract", "#11"],
    ["extract", "-v", "#1"],
    ["extract", "-v", "#11"],
    ["set", "pipes", "PredefinedType=GUTTER", "S.Q=1"],
    ["check", "--summary", "--require", "fp_model_flow_segment"],
    *(STAGES[name] for name in ("stats", "graph", "fix", "split")),
]
PIPE = "=IFCPIPESEGMENT(@,$,'N',$,$,$,$,$,.USERDEFINED.);"

# A link of a chain. {a}1 is its main record, which leads to {b}1 of the next link.
CHAINS = {
    "references": "#{a}1=IFCBOOLEANRESULT(.UNION.,#{b}1,#{b}1);",
    "placements": """#{a}1=IFCLOCALPLACEMENT(#{b}1,#3);
        #{a}2=IFCPIPESEGMENT(@,$,$,$,$,#{a}1,...);""",
    "groups": """#{a}1=IFCDISTRIBUTIONSYSTEM(@,$,'N',...);
        #{a}2=IFCRELASSIGNSTOGROUP(@,$,$,$,(#{b}1),$,#{a}1);""",
    "aggregates": "#{a}1" + PIPE + "\n#{a}2=IFCRELAGGREGATES(@,$,$,$,#{b}1,(#{a}1));",
    "spaces": """#{a}1=IFCSPACE(@,$,'N',...);
        #{a}2=IFCRELAGGREGATES(@,$,$,$,#{a}1,(#{b}1));""",
    "nests": """#{a}1=IFCDISTRIBUTIONPORT(@,$,'N',...);
        #{a}2=IFCRELNESTS(@,$,$,$,#{b}1,(#{a}1));""",
    "types": """#{a}1=IFCPIPESEGMENTTYPE(@,...,.USERDEFINED.);
        #{a}2=IFCRELDEFINESBYTYPE(@,$,$,$,(#{a}1),#{b}1);""",
    "ports": "#{a}1"
    + PIPE
    + """
        #{a}2=IFCDISTRIBUTIONPORT(@,...);
        #{a}3=IFCRELNESTS(@,$,$,$,#{a}1,(#{a}2));
        #{a}4=IFCRELCONNECTSPORTS(@,$,$,$,#{a}2,#{b}2,$);""",
    "classifications": "#{a}1=IFCCLASSIFICATIONREFERENCE($,$,'N',#{b}1,...);",
    "properties": "#{a}1=IFCCOMPLEXPROPERTY('P',$,'U',(#{b}1,#{b}1));",
    "materials": "#{a}1=IFCMATERIALLIST((#{b}1,#{b}1));",
    "units": """#{a}1=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'N',#{a}2);
        #{a}2=IFCMEASUREWITHUNIT(IFCREAL(1.),#{b}1);""",
    "maps": """#{a}1=IFCMAPPEDITEM(#{a}2,$);
        #{a}2=IFCREPRESENTATIONMAP($,#{a}3);
        #{a}3=IFCSHAPEREPRESENTATION($,'Body',$,(#{b}1,#{b}1));""",
}
# Leads into a chain by every door, whatever its class.
ENTRY = """
    #1=IFCPIPESEGMENT(@,$,'N',$,$,#11,#4,$,.USERDEFINED.);
    #2=IFCCARTESIANPOINT((0.,0.,1.));
    #3=IFCAXIS2PLACEMENT3D(#2,$,$);
    #4=IFCPRODUCTDEFINITIONSHAPE($,$,(#5));
    #5=IFCSHAPEREPRESENTATION($,'Body',$,(#11));
    #6=IFCRELASSOCIATESMATERIAL(@,$,$,$,(#1),#11);
    #7=IFCRELASSOCIATESCLASSIFICATION(@,$,$,$,(#1),#11);
    #8=IFCPROPERTYSET(@,$,'S',$,(#11));
    #9=IFCRELDEFINESBYPROPERTIES(@,$,$,$,(#1),#8);
    #10=IFCUNITASSIGNMENT((#11));
    #20=IFCPROJECT(@,...,#10);"""


def chain(link, length, closed, entry=ENTRY, schema="IFC4"):
    link = records(link, schema).replace("(@", "('1{a:019}#'")
    link = "\n".join(line.replace("#'", f"{n:02}'") for n, line in enumerate(link.split("\n")))
    last = 1 if closed else length + 1
    links = (link.format(a=n, b=n + 1 if n < length else last) for n in range(1, length + 1))
    text = ("DATA;\n" + "\n".join(links)).encode()
    return model(entry, schema).replace(b"DATA;", text)


def capped(*arguments, seconds=60, megabytes=1500, **options):
    # A sanitizer's own mappings would break a cap on memory.
    memory = "" if os.environ.get("SANITIZE") else f"ulimit -d {megabytes << 10};"
    command = ["sh", "-c", f'ulimit -t {seconds}; {memory} exec "$@"', "sh", PROGRAM, "-j2"]
    options.setdefault("stdout", subprocess.DEVNULL)
    return subprocess.run([*command, *arguments], stderr=subprocess.PIPE, **options)


def assert_all_end(data, folder, jobs=JOBS):
    (folder / "m.ifc").write_bytes(data)
    for job in jobs:
        result = capped(*job, "m.ifc", cwd=folder)
        assert result.returncode in (0, 1), (job, result.stderr)
    shutil.rmtree(folder)  # pytest would keep it, and it may be large


@pytest.mark.parametrize("length", [3, pytest.param(1, marks=pytest.mark.slow)])
@pytest.mark.parametrize("kind", CHAINS)
def test_a_cycle_ends(kind, length, tmp_path):
    assert_all_end(chain(CHAINS[kind], length, closed=True), tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("kind", CHAINS)
def test_a_deep_chain_ends(kind, closed, tmp_path):
    length = 1_000_000 if kind == "references" else 100_000
    assert_all_end(chain(CHAINS[kind], length, closed), tmp_path)


def test_a_chain_deeper_than_any_stack_is_followed_both_ways():
    data = chain(CHAINS["references"], 50_000, closed=True, entry="#1=IFCCSGSOLID(#11);")
    assert run("extract", "#1", stdin=data).stdout == data
    assert StepText(run("extract", "-v", "#11", stdin=data).stdout).order == []


def test_a_pipe_is_placed_through_a_long_chain():
    data = chain(CHAINS["placements"], 5000, closed=False).replace(b"(#50011,", b"($,")
    assert run("table", "#1", "-c", "z", stdin=data).out == "z\n5000\n"


def test_in_ifc2x3_a_long_run_of_elements_may_hang_from_each_other():
    link = """#{a}1=IFCFLOWSEGMENT(@,$,$,$,$,#{a}2,...);
        #{a}2=IFCLOCALPLACEMENT(#{b}4,$);
        #{a}3=IFCDISTRIBUTIONPORT(@,$,$,$,$,#{a}4,...);
        #{a}4=IFCLOCALPLACEMENT(#{a}2,$);
        #{a}5=IFCRELCONNECTSPORTTOELEMENT(@,$,$,$,#{a}3,#{a}1);"""
    data = chain(link, 500, closed=False, entry="#1=IFCPROJECT(@,...);", schema="IFC2X3")
    assert run("extract", "#11", stdin=data).stdout == data
    assert run("extract", "-v", "#2501", stdin=data).stdout == data
    # With the ports placed apart from their owners, each element is a level of its own.
    apart = link.replace("(#{a}2,$)", "($,$)")
    data = chain(apart, 500, closed=False, entry="#1=IFCPROJECT(@,...);", schema="IFC2X3")
    assert "limit of 64 levels" in run("extract", "#11", stdin=data, status=2).err


LISTS = """
    #1=IFCBUILDINGSTOREY(@,...);
    #2=IFCRELCONTAINEDINSPATIALSTRUCTURE(@,$,$,$,(ALL),#1);
    #3=IFCDISTRIBUTIONSYSTEM(@,...);
    #4=IFCRELASSIGNSTOGROUP(@,$,$,$,(ALL),$,#3);
    #5=IFCPIPESEGMENTTYPE(@,...,.USERDEFINED.);
    #6=IFCRELDEFINESBYTYPE(@,$,$,$,(ALL),#5);
    #7=IFCPROPERTYSET(@,$,'S',$,(#8));
    #8=IFCPROPERTYSINGLEVALUE('P',$,IFCINTEGER(2),$);
    #9=IFCRELDEFINESBYPROPERTIES(@,$,$,$,(ALL),#7);"""


@pytest.mark.parametrize("count", [5000, pytest.param(1_000_000, marks=pytest.mark.slow)])
def test_long_lists_end(count, tmp_path):
    members = ",".join(f"#{n}1" for n in range(1, count + 1)).encode()
    data = chain("#{a}1" + PIPE, count, False, LISTS).replace(b"ALL", members)
    assert run("extract", "#21", stdin=data).out.count("(#21)") == 4
    assert_all_end(data, tmp_path, [*JOBS, ["set", "GlobalId=/.*[05]00$/", "S.P=1"]])


@pytest.mark.parametrize("stride", [2**10, 2**16 + 1, 2**32, 2**44])
@pytest.mark.parametrize("count", [20_000, pytest.param(1_000_000, marks=pytest.mark.slow)])
def test_ids_that_share_their_low_bits_are_told_apart(stride, count):
    ids = [n * stride for n in range(count, 0, -1)]
    text = "\n".join(f"#{n}=IFCCSGSOLID(#{n - stride or ids[0]});" for n in ids)
    data = model("X").replace(b"\nX\n", f"\n{text}\n".encode())
    assert capped("extract", f"#{ids[0]}", input=data, stdout=subprocess.PIPE).stdout == data


@pytest.mark.parametrize("stage", STAGES)
def test_brackets_are_limited(stage, tmp_path):
    def nested(levels):
        return model(f"#1=IFCPIPESEGMENT{'(' * levels}{')' * levels};")

    assert b"256 levels" not in capped(*STAGES[stage], "-", input=nested(256), cwd=tmp_path).stderr
    for levels in 257, 100_000:
        result = capped(*STAGES[stage], "-", input=nested(levels), cwd=tmp_path)
        assert result.returncode == 2
        assert b":8: more than the limit of 256 levels" in result.stderr


def test_keywords_are_limited():
    result = capped("stats", input=model("".join(f"#{n}=K{n}();" for n in range(40_000))))
    assert result.returncode == 2
    assert b"limit of 32768 different keywords" in result.stderr


@pytest.mark.parametrize("item", ["'a;'", "'a;''b'", r"';\S\';'", "/*;'*/1"])
def test_a_long_record_with_semicolons_inside_ends_at_its_own(item):
    long = f"#1=A({','.join([item] * (12_000_000 // len(item)))});"
    data = model(long + "#2=A(';');")
    result = capped("grep", "-c", "#1, #2", input=data, stdout=subprocess.PIPE)
    assert (result.returncode, result.stdout) == (0, b"2\n")


def endless(start, line):
    """The error for a pipe that gives `start`, and then `line` for ever."""
    command = ["sh", "-c", 'printf %s "$0"; yes "$1"', start, line]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as source:
        result = capped("grep", "#1", stdin=source.stdout, megabytes=1400)
    assert result.returncode == 2
    return result.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    "start, line",
    [
        ("#1=IFCMATERIAL('", "a"),
        ("#1=IFCMATERIAL('", "a;"),
        ("#1=A(", "#2,"),
        ("#1=A(", "'a;',"),
        ("#1=A(", "/*;*/"),
        ("/*", ";"),
        ("", ""),
    ],
)
def test_an_endless_record_is_refused(start, line):
    assert b"limit of 1 GiB in one record" in endless(model(start)[:-27], line)


@pytest.mark.slow
@pytest.mark.parametrize("start", ["ISO-10303-21;HEADER;FILE_NAME('", model("")])
def test_an_endless_header_or_trailer_is_refused(start):
    assert b"limit of 1 GiB before or after the records" in endless(start, " ")


def test_a_header_of_endless_statements_is_refused():
    assert b":100000: more than the limit of 100000 statements" in endless(
        "ISO-10303-21;HEADER;", "A();"
    )


@pytest.mark.slow
def test_a_gzip_bomb_is_refused():
    member = zlib.compress(f"#1=IFCMATERIAL('{'x' * 9999}',$,$);".encode() * 1000, wbits=31)
    bomb = zlib.compress(model("")[:-27], wbits=31) + member * 1000
    result = capped("grep", "-c", "IfcWall", input=bomb, megabytes=100)
    assert result.returncode == 2
    assert b"limit of 200 to 1" in result.stderr
