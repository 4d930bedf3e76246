"""The reports of `check` on a terminal, and in HTML, BCF and SARIF as other programs read them."""

import contextlib
import html.parser
import io
import json
import os
import pty
import re
import shutil
import subprocess
import zipfile
import zlib
from collections import Counter
from xml.etree import ElementTree

import jsonschema
import pytest
import xmlschema
from bcf.bcfxml import load as load_bcf
from support.checking import model
from support.program import FIXTURES, PROGRAM, SHARED, corpus, models, needs_shared, run

PLANT = FIXTURES[0]
HOSTILE = '<script>alert("x")</script> ]]> &amp; --> {0} [a](b) `c`'


def report(name, *arguments, status=1):
    return run("check", "--format", name, *arguments, status=status).stdout


def findings(*arguments):
    return [json.loads(line) for line in report("jsonl", *arguments).splitlines()]


@pytest.fixture
def hostile(tmp_path):
    """A model with markup and control characters in its own name, and in those of its records."""
    name = HOSTILE + r"\X\00\X\1B\X2\FFFF\X0\ end"
    path = tmp_path / '<b>&" é.ifc'
    text = model(
        [
            f"#1=IFCPROJECT('{name}',$,'{name}',$,$,$,$,$,$);",
            f"#2=IFCPUMP('{2:022}',$,'{name}',$,$,$,$,.\xff\x01.,$);",
            f"#3=IFCPROPERTYSET('{3:022}',$,'Pset_{name}',$,());",
            f"#4=IFCRELDEFINESBYPROPERTIES('{4:022}',$,$,$,(#2),#3);",
        ]
    )
    path.write_bytes(text.replace(b"2024-01-01", b"2023-02-29"))
    return path


def pumps(tmp_path, count):
    """A model whose pumps all have a Tag of the wrong type."""
    path = tmp_path / "pumps.ifc"
    records = [f"#{i}=IFCPUMP('{i:022}',$,'P{i}.',$,$,$,$,1,$);" for i in range(1, count + 1)]
    path.write_bytes(model([*records, "#9999999=IFCMATERIAL($,$,$);"]))
    return path


@pytest.mark.parametrize("name", ["html", "bcf", "sarif"])
def test_same_bytes_in_a_file_and_a_pipe_on_any_threads(name, tmp_path):
    path = pumps(tmp_path, 4200)
    run("check", "-j1", PLANT, path, "-o", tmp_path / f"r.{name}", status=1)
    assert (tmp_path / f"r.{name}").read_bytes() == report(name, "-j5", PLANT, path)


@pytest.mark.parametrize("path", models(slow_above=1e6) + corpus("mep-more"))
def test_a_terminal_counts_every_finding_in_two_screens(path):
    ours, theirs = pty.openpty()
    environment = os.environ | {"COLUMNS": "80", "NO_COLOR": "1"}
    with subprocess.Popen([PROGRAM, "check", "-q", path], stdout=theirs, env=environment):
        os.close(theirs)
        shown = b""
        with contextlib.suppress(OSError):  # which is how a terminal ends
            while part := os.read(ours, 4096):
                shown += part
    os.close(ours)
    lines = shown.decode().splitlines()
    assert len(lines) <= 46 and all(len(line) <= 80 for line in lines)
    counts = [int(line.split()[0]) for line in lines if line[0].isdigit()]
    assert sum(counts) == len(report("text", path, status=(0, 1)).splitlines())


class Page(html.parser.HTMLParser):
    def __init__(self, data):
        super().__init__()
        self.tags, self.links, self.ids, self.text = Counter(), set(), set(), ""
        self.counts = []
        self.feed(data.decode())

    def handle_starttag(self, tag, attributes):
        named = dict(attributes)
        self.tags[tag] += 1
        self.links |= {named[key] for key in ("href", "src") if key in named}
        self.ids.add(named.get("id"))
        self.counts += [int(named["data-count"])] if "data-count" in named else []

    def handle_data(self, data):
        self.text += data


def test_html_lists_every_finding_and_links_only_to_itself():
    rows, page = findings(*FIXTURES), Page(report("html", "-c", "storey.Name", *FIXTURES))
    causes = Counter((row["file"], row["rule"], row["cause"]) for row in rows)
    assert sorted(page.counts) == sorted(causes.values())
    assert all(row["element"] in page.text for row in rows if row["element"])
    assert all(path.name in page.text for path in FIXTURES)
    assert "storey.Name" in page.text
    assert page.links and all(link[0] == "#" and link[1:] in page.ids for link in page.links)
    assert not re.search(r"url\(|@import|https?:", page.text)


def test_html_keeps_names_as_text(hostile):
    data = report("html", "-c", "Name", hostile)
    page = Page(data)
    assert page.tags["script"] == 1
    assert HOSTILE + r"\x00\x1b" in page.text and hostile.name in page.text
    assert not re.search(rb"[\x00-\x09\x0b-\x1f]", data)


def test_html_cuts_only_long_lists_and_says_so(tmp_path):
    data = report("html", "--only", "schema", pumps(tmp_path, 30_000))
    assert data.count(b'<td class="place">') == 10_000
    assert b"IfcMaterial" in data
    assert b"leaves out 20&#8239;001 findings" in data


def test_html_names_a_file_that_could_not_be_checked(tmp_path):
    page = Page(report("html", "--only", "syntax", PLANT, tmp_path / "gone.ifc", status=2))
    assert "gone.ifc could not be checked" in page.text
    assert "Passed" in page.text


PROBE = """<script>
addEventListener("load", () => {
  const words = document.getElementById("words"), status = document.getElementById("status");
  const shown = () => Array.from(document.querySelectorAll(".cause tbody tr"))
    .filter((row) => row.offsetParent).length;
  const filter = (typed, index) => {
    words.value = typed;
    status.selectedIndex = index;
    words.dispatchEvent(new Event("input", { bubbles: true }));
    return [shown(), document.getElementById("matches").textContent];
  };
  const results = [[shown(), ""], filter("p77. IFCPUMP", 0), filter("required", 0), filter("", 2),
                   filter("", 0)];
  document.querySelector(".more:not([hidden])").click();
  document.body.textContent = "RESULTS" + JSON.stringify([...results, [shown(), ""]]);
});
</script>"""


@pytest.mark.skipif(not shutil.which("chromium"), reason="no chromium")
@pytest.mark.slow
def test_the_filter_in_a_browser(tmp_path):
    page = tmp_path / "page.html"
    page.write_bytes(report("html", "--only", "schema", pumps(tmp_path, 300)) + PROBE.encode())
    options = ["--headless", "--no-sandbox", "--disable-background-networking", "--dump-dom"]
    command = ["chromium", *options, f"--user-data-dir={tmp_path}/profile", page.as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert json.loads(re.search(r"RESULTS(\[.*\]\])", dom)[1]) == [
        [6, ""],
        [1, "1 of 301 findings"],
        [1, "1 of 301 findings"],
        [0, "0 of 301 findings"],
        [6, ""],
        [206, ""],
    ]


def topics(data, tmp_path):
    """Each topic as bcf-client reads it, with the GlobalIds that each of its viewpoints selects."""
    (tmp_path / "read.bcf").write_bytes(data)
    with load_bcf(tmp_path / "read.bcf") as bcf:
        assert bcf.version.version_id == "2.1"
        return [
            (handler.topic, [view.get_selected_guids() for view in handler.viewpoints.values()])
            for handler in bcf.topics.values()
        ]


def test_bcf_has_a_topic_for_each_cause_that_selects_its_elements(tmp_path):
    rows, found = findings(PLANT), topics(report("bcf", PLANT), tmp_path)
    wanted = {}
    for row in rows:
        wanted.setdefault(f"{row['rule']}: {row['cause']}", set()).add(row["element"])
    assert sorted(topic.title for topic, _ in found) == sorted(wanted)
    for topic, [selected] in found:
        # The occurrences of a type are selected with it.
        more = set()
        for element in wanted[topic.title]:
            listed = run(
                "table", f'type.GlobalId="{element}"', "-c", "GlobalId", PLANT, status=None
            )
            more |= set(listed.out.split()[1:])
        assert sorted(selected) == sorted(wanted[topic.title] | more)
    assert len(topics(report("bcf", PLANT, PLANT), tmp_path)) == 2 * len(wanted)


def test_bcf_selects_at_most_1000_in_a_viewpoint(tmp_path):
    data = report("bcf", "--only", "schema", pumps(tmp_path, 2001))
    views = {topic.index: selected for topic, selected in topics(data, tmp_path)}
    assert [len(selected) for selected in views[0]] == [1000, 1000, 1]
    assert len(set().union(*views[0])) == 2001
    assert views[1] == []


def test_bcf_camera_looks_at_the_element_in_metres(tmp_path):
    """A block of 2 by 4 by 4 m fits a sphere of 3 m, which fills 60 degrees from 6 m away."""
    (tmp_path / "m.ifc").write_bytes(
        model(f"""
        #1=IFCPROJECT('{1:022}',$,'P',$,$,$,$,$,#2);#2=IFCUNITASSIGNMENT((#3));
        #3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
        #4=IFCPUMP('{4:022}',$,$,$,$,#5,#8,1,$);
        #5=IFCLOCALPLACEMENT($,#6);#6=IFCAXIS2PLACEMENT3D(#7,$,$);
        #7=IFCCARTESIANPOINT((5000.,0.,0.));
        #8=IFCPRODUCTDEFINITIONSHAPE($,$,(#9));#9=IFCSHAPEREPRESENTATION($,'Body','CSG',(#10));
        #10=IFCBLOCK(#6,2000.,4000.,4000.);""")
    )
    archive = zipfile.ZipFile(io.BytesIO(report("bcf", "--only", "value-type", tmp_path / "m.ifc")))
    [name] = [name for name in archive.namelist() if name.endswith(".bcfv")]
    camera = ElementTree.fromstring(archive.read(name)).find("PerspectiveCamera")
    eye, direction, up = ([float(axis.text) for axis in vector] for vector in camera[:3])
    assert [a + 6 * b for a, b in zip(eye, direction, strict=True)] == pytest.approx([11, 2, 2])
    assert sum(a * b for a, b in zip(up, direction, strict=True)) == pytest.approx(0, abs=1e-9)
    assert up[2] > 0


def test_bcf_snapshots_are_png():
    archive = zipfile.ZipFile(io.BytesIO(report("bcf", PLANT)))
    rest = archive.read(next(name for name in archive.namelist() if name.endswith("snapshot.png")))
    assert rest[:8] == b"\x89PNG\r\n\x1a\n"
    chunks, rest = {}, rest[8:]
    while rest:
        end = 8 + int.from_bytes(rest[:4])
        assert zlib.crc32(rest[4:end]) == int.from_bytes(rest[end : end + 4])
        chunks[rest[4:8]], rest = rest[8:end], rest[end + 4 :]
    assert list(chunks) == [b"IHDR", b"PLTE", b"IDAT", b"IEND"]
    width, height = int.from_bytes(chunks[b"IHDR"][:4]), int.from_bytes(chunks[b"IHDR"][4:8])
    assert len(zlib.decompress(chunks[b"IDAT"])) == height * (1 + width // 8)


def test_bcf_keeps_names_as_text_and_may_be_empty(hostile, tmp_path):
    assert any(
        HOSTILE in topic.description for topic, _ in topics(report("bcf", hostile), tmp_path)
    )
    assert topics(report("bcf", "--only", "syntax", PLANT, status=0), tmp_path) == []


@needs_shared
def test_bcf_is_valid(hostile):
    kinds = {".version": "version", ".bcf": "markup", ".bcfv": "visinfo"}
    folder = SHARED / "standard/bcf/2.1"
    schemas = {ending: xmlschema.XMLSchema(folder / f"{kinds[ending]}.xsd") for ending in kinds}
    archive = zipfile.ZipFile(io.BytesIO(report("bcf", PLANT, hostile)))
    for ending, schema in schemas.items():
        names = [name for name in archive.namelist() if name.endswith(ending)]
        assert names
        for name in names:
            schema.validate(ElementTree.fromstring(archive.read(name)))


def test_sarif_has_a_result_for_each_finding():
    [sarif] = json.loads(report("sarif", *FIXTURES))["runs"]
    rows, rules = findings(*FIXTURES), sarif["tool"]["driver"]["rules"]
    assert len(sarif["results"]) == len(rows)
    for result, row in zip(sarif["results"], rows, strict=True):
        place = result["locations"][0]["physicalLocation"]
        assert result["ruleId"] == rules[result["ruleIndex"]]["id"] == row["rule"]
        assert (result["level"], result["message"]["text"]) == (row["severity"], row["message"])
        assert place["artifactLocation"]["uri"].endswith(row["file"].split("/")[-1])
        assert place.get("region", {}).get("startLine") == row["line"]
        assert result["properties"].get("element") == row["element"]


def test_sarif_makes_no_link_or_placeholder_of_a_name(hostile):
    [sarif] = json.loads(report("sarif", "--only", "PJS003", hostile))["runs"]
    [result] = sarif["results"]
    assert r"{{0}} \[a\](b)" in result["message"]["text"]
    uri = result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"]
    assert uri == hostile.as_uri()


@needs_shared
def test_sarif_is_valid(hostile, tmp_path):
    schema = json.loads((SHARED / "standard/sarif/sarif-schema-2.1.0.json").read_text())
    for arguments, status in [
        (("-c", "Name,z", PLANT, FIXTURES[1], hostile), 1),
        (("--only", "syntax", PLANT), 0),
        (("--only", "syntax", tmp_path / "gone.ifc", PLANT), 2),
    ]:
        sarif = json.loads(report("sarif", *arguments, status=status))
        jsonschema.validate(sarif, schema)
        assert sarif["runs"][0]["invocations"][0]["executionSuccessful"] == (status != 2)


def test_html_shows_every_specification_with_its_result():
    arguments = ("--only", "ids", "--require", PLANT.with_name("handover.ids"), PLANT)
    page = report("html", *arguments).decode()
    totals = [json.loads(line) for line in report("jsonl", "--summary", *arguments).splitlines()]
    results = re.findall(r'<section class="rule (\w+)"', page)
    assert results == ["failed" if row["count"] else "passed" for row in totals]
    assert {"failed", "passed"} == set(results)
    for row in (row for row in totals if row["applicable"]):
        assert f"{row['applicable'] - row['failed']} of {row['applicable']} element" in page
