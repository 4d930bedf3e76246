"""Properties that hold for every stage, tried on seeded random cases."""

import functools
import json
import re
import tempfile
from pathlib import Path
from random import Random

import pytest
from support.program import FIXTURES, run
from support.respelling import WAYS, Respelling, canonical
from support.stages import stages_without

PATHS = "id,GlobalId,class,Name,predefined_type,type.Name,system.Name,storey.Name,material.Name,z"
REPORTS = [
    ["grep", "--json", "/ühl|°|暖|^Pset_Pipe/"],
    ["grep", "--json", "--depth", "2", "IfcValve", "--connected", "--hops", "1"],
    ["grep", "--guids", "flow, /Pset_.*/.NominalDiameter>=30mm + PredefinedType=BEND"],
    ["table", "IfcProduct", "-c", PATHS, "--all-properties"],
    ["table", "segments", "--group-by", "system.Name", "--sum", "/.*/.Length", "--si"],
    ["stats", "--json"],
    ["graph"],
    ["diff", "--format", "csv", "--match", "Name", str(FIXTURES[1])],
    ["check", "--skip", "syntax", "--format", "jsonl", "--require", "fp_model_flow_fitting"],
    ["fix", "--dry-run", "--promote", "--conflicts"],
]
EDITS = [
    ["extract", "pipes"],
    ["extract", "-v", "system=Heating", "--drop", "geometry"],
    ["fix"],
    ["link"],
    ["set", "fittings", "Name={type.Name} é", "PredefinedType=BEND", "Own.Checked=TRUE"],
    ["check", "--only", "schema", "--gate"],
]


def test_every_stage_that_has_one_output_is_tried():
    assert stages_without(REPORTS + EDITS) == {"split"}


def without_places(report):
    """A report less its lines and sizes, and any order that goes by size."""
    if '"read_as"' in report:
        summary = json.loads(report)
        summary["classes"].sort(key=lambda row: row["class"])
        report = json.dumps(summary, separators=(",", ":"))
    return re.sub(r'("line":|"bytes":|on line )\d+', "", report)


def without_new_guids(model):
    """They are derived from ids. Only the set Own and its relationship are new."""
    statements = canonical(model)
    own = {words[0] for words in statements if "'Own" in words}
    return [words[:4] + words[5:] if own & {*words} else words for words in statements]


def answers(data, restore=str):
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "m").write_bytes(data)
        found = {}
        for stages, reduce in (REPORTS, without_places), (EDITS, without_new_guids):
            for stage in stages:
                result = run(*stage, "m", cwd=folder, status=(0, 1))
                assert result.out, result.args
                text = re.sub("[\r\n]", "", result.out) if stages is EDITS else result.out
                found[" ".join(stage)] = result.returncode, reduce(restore(text))
        run("split", "--by", "system.Name", "-s", "ducts + cables", "-o", ".", "m", cwd=folder)
        for part in Path(folder).glob("*.ifc"):
            found[part.name] = canonical(restore(re.sub("[\r\n]", "", part.read_text("utf-8"))))
        return found


@functools.cache
def original_answers(path):
    return answers(path.read_bytes())


def seeds(quick, slow):
    return [*range(quick), *(pytest.param(n, marks=pytest.mark.slow) for n in range(quick, slow))]


@pytest.mark.parametrize("seed", seeds(9, 90))
def test_a_respelt_model_gives_the_same_answers(seed):
    random, path = Random(seed), FIXTURES[seed % len(FIXTURES)]
    ways = {WAYS[seed % len(WAYS)], *random.sample(WAYS, 3)}
    respelt = Respelling(path.read_text(), ways, random)
    wanted, found = original_answers(path), answers(respelt.data, respelt.restore)
    assert found.keys() == wanted.keys()
    for job in wanted:
        assert found[job] == wanted[job], f"{job}, respelt by {sorted(ways)}"


QUERIES = [
    "pipes",
    "flow",
    "fittings",
    "IfcValve + ducts",
    "system=Heating",
    "IfcElement, location=/.*1/",
    "IfcElement, Own.Mark=A",
    "IfcElement, Name=/new/",
    "IfcPump, PredefinedType=USERDEFINED",
    "IfcPropertySet, Name=Own",
    "IfcDistributionPort",
]
ASSIGNMENTS = [
    ["pipes", "Own.Mark=A"],
    ["IfcElement", "Own.Mark=B", "Name=new {Name}"],
    ["fittings", "PredefinedType=USERDEFINED"],
    ["IfcPipeSegment", "PredefinedType=GUTTER"],
    ["IfcPipeSegment, Name=/.*50/", "Pset_PipeSegmentTypeCommon.NominalDiameter=65"],
    ["IfcValve", "class=IfcBuildingElementProxy"],
    ["IfcElement, Own.Mark!=NULL", "Own.Mark=NULL", "ObjectType=NULL"],
]
LAST_STAGES = [
    ["grep", "--json", "--depth", "1", "flow"],
    ["table", "IfcElement", "-c", PATHS, "--all-properties"],
    ["graph", "--format", "jsonl"],
    ["check", "--summary"],
    ["fix", "--dry-run"],
]


def random_stage(random):
    query, drop = random.choice(QUERIES), random.choice(["geometry", "ports", "properties"])
    return random.choice(
        [
            ["extract", random.choice(QUERIES[:6]), *random.choice([[], ["--connected"]])],
            ["extract", random.choice(QUERIES[:6]), "--drop", drop],
            ["extract", "-v", query],
            ["fix", *random.choice([[], ["--promote", "--conflicts"], ["-s", query]])],
            ["set", *random.choice(ASSIGNMENTS)],
            ["set", *random.choice(ASSIGNMENTS)],
            ["check", "--gate", "--only", random.choice(["syntax,schema", "schema", "where"])],
        ]
    )


@pytest.mark.parametrize("seed", seeds(30, 900))
def test_a_chain_equals_its_pipe(seed):
    random = Random(seed)
    stages = [random_stage(random) for _ in range(random.randint(2, 5))]
    stages += random.sample(LAST_STAGES, random.randint(0, 1))
    data = source = FIXTURES[seed % len(FIXTURES)].read_bytes()
    status = 0
    for stage in stages:
        step = run(*stage, stdin=data, status=None)
        data, status = step.stdout, max(status, step.returncode)
        if not data:
            break
    words = [word for stage in stages for word in ["then", *stage]][1:]
    chain = run(*words, stdin=source, status=status)
    assert chain.out == data.decode(), words
